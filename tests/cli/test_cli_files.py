"""Layouts that people use, through the command: the right fit, or the option to give."""

import json
from pathlib import Path

import pytest

from scipy_lifedists._cli.main import main

FILES = Path(__file__).parents[1] / "reference" / "files"


@pytest.fixture
def run(capsys):
    def run(command):
        name, *options = command.split()
        if name.endswith("xlsx"):
            pytest.importorskip("openpyxl")
        status = main([str(FILES / name), *options, "--dist", "weibull_min", "--json"])
        out, err = capsys.readouterr()
        return status, out and json.loads(out), err

    return run


# Failures, censored units, and what a note must mention.
COUNTED = {
    "legend_inverted.csv": (4, 2, "read 0 as a failure"),
    "wrong_time.csv --time followup": (3, 1, "age_years"),
    "row_names.txt": (3, 2, "row names"),
    "mtbf_footer.csv": (4, 0, "MTBF"),
    "sum_formula.xlsx": (6, 0, "=SUM(A2:A7)"),
    "runout.csv": (4, 2, "blank as a failure"),
    "in_service.csv": (4, 2, "'no' as a failure"),
    "in_service.csv --event 2": (4, 2, "'no' as a failure"),
    "three_codes.csv --failure 2": (2, 3, "0, 1 as censored"),
    "three_codes.csv --failure 2 --failure 1": (3, 2, "1, 2 as a failure"),
    "dates.csv --until 2021-06-30": (2, 1, "days from"),
    "units_row.csv": (2, 1, "Skipped line 2"),
    "units_row.csv --time Time --drop-incomplete": (2, 1, "Skipped line 2"),
    "two_columns.csv": (4, 2, ""),
}


@pytest.mark.parametrize("command", COUNTED)
def test_failures_and_censored_units(run, command):
    status, document, _ = run(command)
    data, (failures, censored, note) = document["data"], COUNTED[command]
    assert (status, data["failures"], data["censored"]) == (0, failures, censored)
    assert note in " ".join(data["notes"])


@pytest.mark.parametrize(
    ("command", "units", "expected", "tolerance"),
    [
        # scipy's fits of the same rows.
        ("inspection_intervals.csv", 73, {"c": 4.88378, "scale": 49.3734}, 1e-4),
        ("grouped_states.csv", 42, {"scale": 8517}, 0.5),
        ("age_at_entry.csv --entry none", 6, {"scale": 742}, 0.5),
    ],
)
def test_fits(run, command, units, expected, tolerance):
    document = run(command)[1]
    params = document["fits"][0]["params"]
    assert document["data"]["units"] == units
    assert {name: params[name] for name in expected} == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize(
    ("name", "option"),
    [
        ("wrong_time.csv", "--time"),
        ("age_at_entry.csv", "--entry none"),
        ("three_codes.csv", "--failure"),
        ("dates.csv", "--until"),
        ("serial_as_time.csv", "--time"),
    ],
)
def test_questions(run, name, option):
    status, document, err = run(name)
    assert (status, document) == (2, "") and option in err


def test_a_warning_reaches_standard_error_and_the_json(run):
    _, document, err = run("row_names.txt")
    (warning,) = document["data"]["warnings"]
    assert "(sex)" in warning and warning in err
    assert document["data"]["failure_codes"] == ["1"]
