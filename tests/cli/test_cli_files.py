"""Layouts that people use, through the command: the right fit, or the option to give."""

import json
import shlex
from pathlib import Path

import pytest

from scipy_lifedists._cli.main import main

FILES = Path(__file__).parents[1] / "reference" / "files"


@pytest.fixture
def run(capsys):
    def run(command):
        name, *options = shlex.split(command)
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
    "one_mode.csv --until 2025-06-30 --failure 'Seal leak'": (3, 5, "blank"),
    "shipments_returns.csv": (0, 475, "warranty chart"),
    "hours_minutes.csv": (16, 8, "4257.5"),
    "durations.xlsx": (13, 11, "in hours"),
    "units_in_cells.csv": (16, 8, "Dropped the unit"),
    "no_failures.csv --fix c=2": (0, 12, "'Pass' as censored"),
    "accelerated.csv": (55, 17, "kelvin"),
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
    _, document, err = run("error_cell.xls")
    (warning,) = document["data"]["warnings"]
    assert "#DIV/0!" in warning and warning in err


def test_a_covariate_beside_a_certain_time_and_event_is_only_a_note(run):
    data = run("row_names.txt")[1]["data"]
    assert data["warnings"] == [] and "(sex)" in " ".join(data["notes"])
    assert data["failure_codes"] == ["1"]


# Each file's units and failures, and the Weibull's shape and scale by an independent likelihood or
# the column of the times. The cracked parts and tested_failed.csv are from Nelson (1982).
RIGHT = {
    "newly_cracked.csv": (167, 94, [1.485367, 71.69041]),
    "cracked_survived.csv": (167, 94, [1.485367, 71.69041]),
    "cumulative.csv": (77, 19, [1.445290, 4809.059]),
    "tested_failed.csv": (432, 106, [2.175780, 4677.723]),
    "found_failed.csv": (24, 16, {"time": "Age at inspection", "event": "Found failed"}),
    "stata_entry.csv": (24, 19, {"time": "_t", "event": "_d", "entry": "_t0"}),
    "downtime.csv": (24, 16, {"time": "Meter Reading", "event": "Failed"}),
    "repair_time.csv": (24, 24, {"start": "Install Date", "end": "Failure Date"}),
    "warranty_term.csv": (24, 24, {"start": "Sale Date", "end": "Return Date"}),
    "mixed_units.csv": (24, 12, {"time": "Age", "event": "Status"}),
    "one_mode.csv": (
        8,
        4,
        {"start": "In-Service Date", "end": "Claim Date", "event": "Failure Mode"},
    ),
    "null_cells.xlsx --covariates age": (23, 17, {"time": "time", "event": "event"}),
}


@pytest.mark.parametrize("command", RIGHT)
def test_every_line_of_advice_runs_and_the_first_is_right(run, command):
    status, _, err = run(command)
    lines = [line.partition("  # ") for line in err.splitlines() if line.startswith("  --")]
    assert status == 2 and 1 <= len(lines) <= 4
    documents = [run(f"{command} {options}")[1] for options, _, _ in lines]
    for document, (_, _, promise) in zip(documents, lines, strict=True):
        assert promise.startswith(f"{document['data']['units']} units")
    data, params = documents[0]["data"], documents[0]["fits"][0]["params"]
    units, failures, expected = RIGHT[command]
    assert (data["units"], data["units"] - data["censored"]) == (units, failures)
    if isinstance(expected, dict):
        assert data["columns"] == expected
    else:
        assert [params["c"], params["scale"]] == pytest.approx(expected, rel=1e-6)


def test_labels_stay_as_they_are_typed(run):
    groups = run("firmware.csv --group firmware")[1]["groups"]
    assert {one["group"]: one["data"]["units"] for one in groups} == {"1.1": 4, "1.10": 4, "1.2": 4}
    document = run("firmware.csv --covariates C(FIRMWARE) --at firmware=1.10")[1]
    assert len(document["fits"][0]["coefficients"]) == 2
    document = run("letter_case.csv --covariates x")[1]
    assert len(document["fits"][0]["coefficients"]) == 1
    assert "read 'male' as 'Male'" in " ".join(document["data"]["notes"])


def test_covariates_with_a_unit_or_in_merged_cells(run):
    best = run("units_in_cells.csv --covariates I(1/(temp+273)) --at temp=85C")[1]["fits"][0]
    assert best["predictions"][0]["covariates"] == {"Temp": 85}
    groups = run("merged_cells.xlsx --group temp")[1]["groups"]
    assert [one["data"]["units"] for one in groups] == [8, 8, 8]


def test_causes_from_a_file(run):
    # The whole unit's likelihood is the product of those of its causes, each fitted alone.
    command = "one_mode.csv --until 2025-06-30 --fix c=1"
    alone = [
        run(f"{command} --failure '{mode}'")[1]["fits"][0] for mode in ("Bearing", "Seal leak")
    ]
    best = run("one_mode.csv --until 2025-06-30 --causes 'failure mode'")[1]["fits"][0]
    assert [one["cause"] for one in best["causes"]] == ["Bearing", "Seal leak"]
    assert best["loglik"] >= sum(one["loglik"] for one in alone)
