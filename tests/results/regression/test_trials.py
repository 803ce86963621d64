"""Hazard ratios, contrasts, weights, clusters and offsets; and fits that no origin moves."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats
from support import UNSCALED, boundaries_expected, load, name_of

import scipy_lifedists as ld

WEIBULL = stats.weibull_min
CANCER, KIDNEY, LARYNX = map(load, ("breast_cancer", "kidney_catheters", "larynx_cancer"))
POOR, GOOD = {"group": "Poor"}, {"group": "Good"}


def row_of(summary, label, which=0):
    line = [line for line in summary.splitlines() if line.startswith(label)][which]
    return line[len(label) :].split()


def errors(model):
    return np.sqrt(np.diag(model.cov()))[-len(model.coef) :]


# The values of the breast cancer data are from an independent likelihood.
def test_weibull_hazard_ratios():
    model = pickle.loads(pickle.dumps(ld.regress(WEIBULL, CANCER, CANCER, "group", model="ph")))
    assert_allclose(model.loglik, -2576.011215, atol=1e-6, rtol=0)
    assert_allclose(np.exp(model.coef), [2.331564, 5.325107], 1e-6)
    assert_allclose(np.exp(model.conf_int().iloc[-1, 1:]), [3.887698, 7.411824], 1e-6)
    assert_allclose(
        model.contrast("sf", 1825, POOR, GOOD), [[-0.54417, -0.623077, -0.458193]], 2e-6
    )
    by_time = ld.regress(WEIBULL, CANCER, CANCER, "group").summary()
    for ours, theirs in ((1, 2), (2, 1)):
        label = "group[T.Poor]"
        assert row_of(model.summary(), label, ours) == row_of(by_time, label, theirs)


def test_a_law_that_cannot_multiply_its_hazard_gets_a_multiplier():
    model = ld.regress(stats.lognorm, CANCER, CANCER, "group", model="ph")
    assert_allclose(model.loglik, -2557.099446, atol=1e-6, rtol=0)
    assert_allclose(np.exp(model.coef), [2.302298, 5.018950], 1e-6)


@pytest.mark.parametrize("method", ["wald", "profile", "adjusted"])
def test_a_ratio_of_quantiles_is_the_time_ratio(method):
    model = ld.regress(WEIBULL, LARYNX, LARYNX, "age")
    ratio = model.contrast("ppf", [0.1, 0.5], {"age": 70}, {"age": 60}, "ratio", method=method)
    assert_allclose(ratio, [np.exp(10 * model.conf_int(method=method).loc["age"])] * 2, 1e-4)


def test_a_contrast_of_tables_averages_over_their_rows():
    model = ld.regress(WEIBULL, LARYNX, LARYNX, "age + C(stage)")
    late, early = (LARYNX.assign(stage=stage) for stage in (4, 1))
    means = [np.mean([model.given(t.loc[i]).sf(3) for i in t.index]) for t in (late, early)]
    estimate, lower, upper = model.contrast("sf", 3, late, early, method="wald").iloc[0]
    assert_allclose(estimate, means[0] - means[1])
    assert -1 < lower < estimate < upper < 0


def test_clusters_and_offsets_are_survregs():
    model = ld.regress(WEIBULL, KIDNEY, KIDNEY, "age + sex", cluster="patient")
    assert_allclose(model.coef, [-0.0040342, 0.9654836], atol=1e-7)
    assert_allclose(errors(pickle.loads(pickle.dumps(model))), [0.00977692, 0.53121863], 1e-6)
    assert model.conf_int().attrs["method"] == "wald"
    for refused in (model.lr_tests, lambda: model.conf_int(method="profile")):
        with pytest.raises(ValueError, match="not that of independent units"):
            refused()
    assert_allclose(float(row_of(model.summary(), "sex", 3)[2]), 2 * stats.norm.sf(1.81749), 1e-3)
    offset = ld.regress(WEIBULL, KIDNEY, KIDNEY, "sex + offset(log(age))")
    assert_allclose([offset.loglik, *offset.coef], [-341.997511, 1.2448979], 1e-7)


@pytest.mark.parametrize("factor", [1, 1000])
def test_weights_give_the_sandwich_of_weighted_scores(factor):
    weights = np.where(KIDNEY["sex"] == 1, 2.5, 0.75)
    model = ld.regress(WEIBULL, KIDNEY, KIDNEY, "age + sex", weights=factor * weights)
    # As survreg's. Its robust errors, 0.00796 and 0.260, leave the weights out of the scores.
    assert_allclose(model.coef, [0.0092094, 1.1118159], atol=1e-7)
    c, design = model.params.c, np.c_[np.ones(76), KIDNEY[["age", "sex"]]]
    z = c * (np.log(KIDNEY["time"] / model.params.scale) - design[:, 1:] @ model.coef).to_numpy()
    # For z = c log t - x b, by (b, c); the delta method then gives b / c.
    by, failed = np.c_[-design, np.log(KIDNEY["time"])], KIDNEY["event"].to_numpy()
    scores = (failed - np.exp(z))[:, None] * by + np.outer(failed / c, [0, 0, 0, 1])
    information = (by.T * weights * np.exp(z)) @ by + np.diag([0, 0, 0, weights @ failed / c**2])
    influence = np.linalg.solve(information, scores.T * weights)
    expected = (influence[1:3] - np.outer(model.coef, influence[3])) / c
    assert_allclose(errors(model), np.linalg.norm(expected, axis=1), 1e-6)


@boundaries_expected
@pytest.mark.parametrize("model", ["aft", "ph"])
@pytest.mark.parametrize("dist", [*UNSCALED, stats.lognorm, stats.gamma], ids=name_of)
def test_no_fit_depends_on_an_origin_a_reference_or_the_unit_of_time(dist, model):
    one = ld.regress(dist, KIDNEY, KIDNEY, "age + C(sex)", model=model)
    moved = KIDNEY.assign(age=KIDNEY["age"] + 1900, sex=-KIDNEY["sex"])
    hours = ld.LifeData(24 * KIDNEY["time"], KIDNEY["event"])
    other = ld.regress(dist, hours, moved, "age + C(sex)", model=model)
    assert_allclose(
        other.loglik + KIDNEY["event"].sum() * np.log(24), one.loglik, atol=1e-4, rtol=0
    )
    assert_allclose(other.coef * [1, -1], one.coef, 5e-3)


def test_an_unbounded_shape_has_the_identity_link():
    law = ld.define(
        "typed",
        cdf=lambda x, mu, sigma: special.ndtr((np.log(x) - mu) / sigma),
        ranges={"mu": (-np.inf, np.inf)},
    )
    table, in_use = load("capacitors"), {"temperature": 150, "voltage": 150}
    expected = ld.regress(stats.lognorm, table, table).given(in_use).median()
    formula = {"mu": "temperature + voltage"}
    for unit in (1, 1000):
        data = ld.LifeData(table["time"] / unit, table["event"])
        assert_allclose(
            unit * ld.regress(law, data, table, formula).given(in_use).median(), expected
        )
    bent = ld.regress(law, table, table, formula, links={"mu": "arcsinh"})
    assert pickle.loads(pickle.dumps(bent)).given(in_use).median() > 1.05 * expected


def test_a_normal_law_on_single_inspections_is_the_lognormal_of_the_ages():
    rng = np.random.default_rng(0)
    table, seen = pd.DataFrame({"x": rng.normal(size=300)}), rng.normal(5, 1.5, 300)
    failed = rng.normal(5 + table["x"], np.exp(0.3 * table["x"])) < seen
    logs = np.where(failed, -np.inf, seen), np.where(failed, seen, np.inf)
    data, ages = (ld.LifeData.from_intervals(*ends) for ends in (logs, np.exp(logs)))
    normal = ld.regress(stats.norm, data, table, {"loc": "x", "scale": "x"})
    lognormal = ld.regress(stats.lognorm, ages, table, {"scale": "x", "s": "x"})
    assert normal.status == "converged"
    assert_allclose(normal.loglik, lognormal.loglik)


@boundaries_expected
def test_the_summary_prints_no_ratio_that_means_nothing():
    table = load("capacitors")
    arrhenius = ld.regress(WEIBULL, table, table, "I(1/(temperature + 273.15))").summary()
    assert "inf" not in arrhenius and "per 1e-05" in arrhenius and "p-value" in arrhenius
    assert ld.regress(WEIBULL, LARYNX, LARYNX, "bs(age, df=4)").summary().count("[1]") == 1
    spared = ld.LifeData(LARYNX["time"], LARYNX["event"] * (LARYNX["stage"] != 2))
    summary = ld.regress(WEIBULL, spared, LARYNX, "C(stage)").summary()
    assert [row_of(summary, "C(stage)[T.2]", i)[0] for i in range(3)] == ["-"] * 3


def test_the_generalised_gamma_is_profiled_through_the_lognormal():
    # From an independent likelihood in Prentice's parameters.
    model = ld.regress(stats.gengamma, KIDNEY, KIDNEY, "sex")
    assert_allclose(model.loglik, -332.119990, atol=1e-6, rtol=0)
    table = model.conf_int(method="profile")
    assert_allclose(table.loc["sex"], [1.372832, 0.720639, 2.032187], 2e-6)
    assert table.loc["c", "lower"] < 0 < table.loc["c", "upper"] < np.inf
    assert list(table.loc["scale", ["lower", "upper"]]) == [0, np.inf]
