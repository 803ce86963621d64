"""The command with --covariates."""

import json

import pytest
from numpy.testing import assert_allclose

import scipy_lifedists as ld
from scipy_lifedists._cli.main import main

TABLE = ld.datasets.load("capacitors")
STRESSES = ("--dist", "weibull", "--covariates", "temperature + voltage")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run the command beside a file with awkward headings and a category."""
    monkeypatch.chdir(tmp_path)
    table = TABLE.assign(maker=["A, Inc", "B"] * 32)
    table.columns = ["hours", "failed", "Temp (C)", "voltage", "open('made','w')"]
    table.to_csv("test.csv", index=False)
    return lambda *arguments: (main(arguments), *capsys.readouterr())


def test_json_has_survregs_figures(run):
    at = ("--at", "voltage=200 temperature=170", "--at", "temperature=150, voltage=150")
    status, out, _ = run("capacitors", *STRESSES, *at, "--interval", "wald", "--json")
    best = json.loads(out, parse_constant=pytest.fail)["fits"][0]
    assert status == 0
    assert_allclose(best["coefficients"]["voltage"], -0.00591081950369, rtol=1e-7)
    assert_allclose(best["standard_errors"]["voltage"], 0.00103979268607, rtol=1e-7)
    assert_allclose(best["lr_tests"]["temperature"]["statistic"], 4.511844, rtol=1e-6)
    b10 = best["predictions"][3]
    assert (b10["name"], b10["covariates"]) == ("B10 life", {"temperature": 150, "voltage": 150})
    figures = [b10[key] for key in ("estimate", "lower", "upper")]
    assert_allclose(figures, [1581.2805, 763.5798, 3274.6390], rtol=1e-6)


def test_a_file_with_awkward_headings(run, tmp_path):
    formula = "`Temp (C)` + voltage + `open('made','w')`"
    at = "open('made','w')=A, Inc,Temp (C)=150,voltage=150"
    status, out, err = run("test.csv", "--dist", "weibull", "--covariates", formula, "--at", at)
    assert (status, err) == (0, "")
    table = TABLE.assign(maker=["A", "B"] * 32)
    b10 = ld.compare(table, "weibull", covariates=table)["result"].iloc[0].given([150, 150, "A"])
    assert f"{b10.ppf(0.1):.6g}" in next(line for line in out.splitlines() if "B10 life" in line)
    assert "time ratio" in out
    assert not (tmp_path / "made").exists()


def test_the_picture_is_saved(run, tmp_path):
    pytest.importorskip("matplotlib")
    status, out, _ = run("capacitors", *STRESSES, "--plot", "life.svg")
    assert status == 0 and '--at "temperature=...,voltage=..."' in out
    assert "Life by voltage" in (tmp_path / "life.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--covariates", "volts"), "no column 'volts' among 'hours'"),
        (("--covariates", "."), "must name its columns"),
        (("--covariates", "voltage", "--at", "volts=1"), 'as in "voltage=VALUE"'),
        (("--covariates", "voltage", "--at", "voltage=high"), "voltage must be a number"),
        (("--covariates", "C(voltage)", "--at", "voltage=150"), "unknown category (150.0)"),
        (("--covariates", "voltage", "--b-life", "1"), "add --at"),
        (("--covariates", "voltage", "--gof"), "cannot go with"),
        (("--at", "voltage=150"), "needs --covariates"),
    ],
)
def test_mistakes_are_named(run, arguments, message):
    status, _, err = run("test.csv", *arguments)
    assert status == 2 and message in err


def test_a_bundled_table_without_covariates_says_what_is_unused(run):
    status, out, _ = run("larynx_cancer", "--dist", "expon")
    assert status == 0 and "stage and age are not used" in out


def test_hazard_ratios_clusters_and_weights(run):
    def best(*arguments):
        out = run(*arguments, "--dist", "weibull", "--json")[1]
        return json.loads(out, parse_constant=pytest.fail)["fits"][0]

    # The logs of hazard ratios from an independent likelihood; then survreg's figures.
    trial = best("breast_cancer", "--covariates", "group", "--model", "ph")
    assert_allclose(list(trial["coefficients"].values()), [0.846539, 1.672433], 1e-6)
    kidney = best("kidney_catheters", "--covariates", "age + sex", "--cluster", "PATIENT")
    assert_allclose(kidney["standard_errors"]["sex"], 0.53121863, 1e-6)
    assert kidney["lr_tests"] is None and kidney["wald_tests"]["sex"]["df"] == 1
    weighted = best("test.csv", "--covariates", "voltage", "--weights", "3")
    expected = ld.regress("weibull", TABLE, TABLE, "voltage", weights="temperature")
    assert_allclose(weighted["coefficients"]["voltage"], expected.coef["voltage"])
    assert "need --covariates" in run("test.csv", "--model", "ph")[2]
