"""Intervals, tests, residuals and resamples of a regression, and fits that have no optimum."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats
from support import boundaries_expected, load, name_of

import scipy_lifedists as ld
from scipy_lifedists._inference.designs import Lifetimes

WEIBULL = stats.weibull_min
CAPACITORS, LARYNX = load("capacitors"), load("larynx_cancer")
IN_USE = {"temperature": 150, "voltage": 150}
MODEL = ld.regress(WEIBULL, CAPACITORS, CAPACITORS, "temperature + voltage")
CUTOFF = stats.chi2.ppf(0.95, 1)


def best_weibull(table, log_scale, start):
    """The greatest log-likelihood over log c and the parameters of a function for the log scale."""
    logs, failed = np.log(table["time"].to_numpy()), table["event"].to_numpy()

    def cost(p):
        z = np.exp(p[0]) * (logs - log_scale(np.exp(p[0]), *p[1:]))
        return np.exp(z).sum() - failed @ (p[0] + z - logs)

    with np.errstate(all="ignore"):
        return -optimize.minimize(cost, start, method="BFGS", jac="3-point").fun


def without_failures(*stages):
    return LARYNX.assign(event=LARYNX["event"] * ~LARYNX["stage"].isin(stages))


def test_survregs_intervals_and_tests():
    ends = MODEL.conf_int(method="profile").loc["voltage"].iloc[1:]
    assert_allclose(ends, [-0.00807644, -0.00375941], atol=1e-8)
    tests = MODEL.lr_tests()
    assert list(tests.index) == ["temperature", "voltage"]
    assert_allclose(tests.iloc[0, :3], [4.511844, 1, stats.chi2.sf(4.511844, 1)], rtol=1e-6)
    bound = MODEL.predict("ppf", 0.1, IN_USE, 0.975, "wald", alternative="greater")
    assert_allclose(bound.iloc[0], [1581.2805, 763.5798, np.inf], rtol=1e-6)


def test_the_profile_interval_of_a_prediction():
    hotter, higher = (CAPACITORS["temperature"] - 150) / 10, (CAPACITORS["voltage"] - 150) / 100
    for end in MODEL.predict("ppf", 0.1, IN_USE, method="profile").iloc[0, 1:]:

        def log_scale(c, a, b, end=end):
            return (np.log(end) - np.log(-np.log(0.9)) / c + a * hotter + b * higher).to_numpy()

        fall = MODEL.loglik - best_weibull(CAPACITORS, log_scale, [1, -0.3, -0.6])
        assert_allclose(2 * fall, CUTOFF, atol=1e-5)


def test_many_columns_have_the_profile_intervals_of_least_squares():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(60, 25)) + np.arange(25)
    logs, design = x @ rng.normal(size=25) / 20 + rng.normal(size=60), np.insert(x, 0, 1, axis=1)
    plane, (squares,) = np.linalg.lstsq(design, logs, rcond=None)[:2]
    model = ld.regress(stats.lognorm, np.exp(logs), x)
    rows = np.vstack([np.eye(26)[1:], design[:2]])
    variance = np.einsum("ij,jk,ik->i", rows, np.linalg.inv(design.T @ design), rows)
    reach = np.sqrt(variance * squares * np.expm1(CUTOFF / 60))
    medians = model.predict("ppf", 0.5, x[:2], method="profile")
    found = np.vstack([model.conf_int(method="profile")[2:], np.log(medians)])
    assert_allclose(found, (rows @ plane)[:, None] + np.outer(reach, [0, -1, 1]), atol=1e-6)


def test_predictions_are_by_row_and_then_by_age():
    rows = CAPACITORS.loc[[40, 3]]
    table = MODEL.predict("sf", [300, 500, 900], rows, method="wald", given=200)
    assert list(table.index) == [(row, age) for row in (40, 3) for age in (300, 500, 900)]
    for row in rows.index:
        law = MODEL.given(rows.loc[row])
        assert_allclose(table.loc[row, "estimate"], law.sf([300, 500, 900]) / law.sf(200))
    means = MODEL.predict("mean", covariates=rows, method="wald")["estimate"]
    assert_allclose(means, [MODEL.given(rows.loc[row]).mean() for row in means.index])
    assert len(MODEL.predict("hazard", 500, method="wald")) == 64


def test_a_published_rate_is_that_at_covariates_of_zero():
    table = CAPACITORS.assign(
        voltage=(CAPACITORS["voltage"] - 200) / 100, time=CAPACITORS["time"] / 1e3
    )
    model = ld.regress(ld.mo_weibull, table, table, "voltage", fixed={"tau": 1.0})
    theta, scale = model.params.theta, model.params.scale
    assert_allclose(model.published["gamma"], scale**-theta)
    slopes = scale**-theta * np.array([-np.log(scale), -theta / scale, 0])
    assert_allclose(
        model.cov(form="published").loc["gamma", "gamma"], slopes @ model.cov() @ slopes
    )


def test_a_term_is_tested_without_its_interactions():
    def loglik(formula):
        return ld.regress(WEIBULL, LARYNX, LARYNX, formula).loglik

    tests = ld.regress(WEIBULL, LARYNX, LARYNX, "C(stage) * age").lr_tests()
    additive = loglik("C(stage) + age")
    gains = [
        additive - loglik("age"),
        additive - loglik("C(stage)"),
        loglik("C(stage) * age") - additive,
    ]
    assert_allclose(tests["statistic"], 2 * np.array(gains), atol=1e-7)
    assert list(tests["df"]) == [3, 1, 3]


def test_the_only_term_of_a_law_that_is_held_can_be_tested():
    model = ld.regress(WEIBULL, LARYNX["time"], LARYNX, "age", fixed={"c": 1.2, "scale": 5})
    without = WEIBULL.logpdf(LARYNX["time"], 1.2, scale=5).sum()
    assert_allclose(model.lr_tests()["statistic"], 2 * (model.loglik - without))


def test_the_summary_has_time_ratios():
    text = MODEL.summary(method="profile")
    line = [line for line in text.splitlines() if line.startswith("voltage")][1]
    expected = np.exp([-0.00591081950369, -0.00807644, -0.00375941])
    assert_allclose([float(word) for word in line.split()[1:]], expected, rtol=1e-6)
    assert "time ratio" not in ld.regress(stats.norm, LARYNX, LARYNX, "age").summary(method="wald")


def test_residuals_are_the_hazard_gathered_under_observation():
    x = np.array([0.0, 1, 2, 0, 1, 2, 0, 1])
    lower, upper = np.array([[2.0, 3, 9, 4, 1, 0, 5, 7], [2, 3, np.inf, 4, 6, 8, 5, 7]])
    entry = np.array([1.0, 0, 4, 0, 0.5, 0, 0, 0])
    model = ld.regress(WEIBULL, ld.LifeData.from_intervals(lower, upper, entry), x)
    law = WEIBULL(model.params.c, scale=model.params.scale * np.exp(model.coef["x0"] * x))
    low, high = law.logsf(entry) - law.logsf([lower, upper])
    low[4:6] = [stats.expon.expect(lb=low[i], ub=high[i], conditional=True) for i in (4, 5)]
    assert_allclose(model.residuals(), low)


def test_each_cell_of_a_test_is_resampled_under_its_own_stopping_rule():
    drawn_from = Lifetimes(MODEL._fits.model.law, MODEL._fits.found.params[:, 0])
    drawn = MODEL._design().draw(drawn_from, np.random.default_rng(0), 400)
    for _, cell in CAPACITORS.groupby(["temperature", "voltage"]):
        assert (np.isfinite(drawn.upper[:, cell.index]).sum(axis=1) == 4).all()
        first = MODEL.given(cell.iloc[0]).sf(drawn.lower[:, cell.index].min(axis=1)) ** 8
        assert stats.kstest(first, "uniform").pvalue > 1e-3


def test_calibrated_intervals_are_students_for_a_complete_lognormal_sample():
    x = np.arange(6.0)
    logs = 0.3 * x + np.array([0.2, -0.5, 0.1, 0.7, -0.4, 0.0])
    line, model = stats.linregress(x, logs), ld.regress(stats.lognorm, np.exp(logs), x)
    ends = model.conf_int(0.9, "calibrated", n_resamples=1500, rng=0).loc["x0"].iloc[1:]
    # The plain profile reaches 1.51 standard errors, and Student's t 2.13.
    assert_allclose((ends - line.slope) / line.stderr, stats.t.ppf([0.05, 0.95], 4), rtol=0.12)


@pytest.mark.parametrize("dist", [WEIBULL, ld.poisson_half_logistic, stats.invgauss], ids=name_of)
def test_a_group_without_a_failure_is_named_and_costs_the_others_nothing(dist):
    table = without_failures(3)
    with pytest.warns(ld.FitWarning, match=r"with stage = 3\. .* as C\(stage\)\[T\.3\] -> inf\."):
        model = ld.regress(dist, table, table, "C(stage) + age")
    rest = table[table["stage"] != 3]
    others = ld.regress(dist, rest, rest, "C(stage) + age")
    assert model.status == "boundary"
    assert_allclose(model.loglik, others.loglik, atol=1e-6)
    assert_allclose(model.coef[others.coef.index], others.coef, rtol=1e-4)
    with pytest.raises(ValueError, match="not valid on a boundary fit"):
        model.cov()
    with pytest.raises(ValueError, match="cannot bound a term that runs away"):
        model.conf_int(method="bootstrap")


@boundaries_expected
def test_a_reference_group_without_a_failure_bounds_the_others_on_one_side():
    table = without_failures(1).query("stage in (1, 4)")
    model, late = ld.regress(WEIBULL, table, table, "C(stage)"), (table["stage"] == 4).to_numpy()
    assert "stage = 1. It keeps improving as C(stage)[T.4] -> -inf" in model.message
    ends = model.conf_int()
    assert (ends.loc["C(stage)[T.4]", "lower"], ends.loc["scale", "upper"]) == (-np.inf, np.inf)
    bound = ends.loc["C(stage)[T.4]", "upper"]
    fall = model.loglik - best_weibull(table, lambda c, a: a + bound * late, [0, 4])
    assert_allclose(2 * fall, CUTOFF, atol=1e-4)


@boundaries_expected
def test_what_runs_away_is_read_off_the_design():
    table = without_failures(1, 2)
    model = ld.regress(WEIBULL, table, table, "C(stage) + age")
    assert "do not determine C(stage)[T.2]." in model.message
    assert "age" not in model.message.replace("stage", "")
    assert list(model.conf_int().loc["C(stage)[T.2]"].iloc[1:]) == [-np.inf, np.inf]
    for voltage, status in [(350, "boundary"), (300, "converged")]:
        # Survivors on both sides of the only failing voltage bound the slope.
        table = CAPACITORS.assign(event=CAPACITORS["event"] * (CAPACITORS["voltage"] == voltage))
        assert ld.regress(WEIBULL, table, table, "I(voltage * 1e9)").status == status
    x, times = np.repeat([0, 1], 4), np.arange(1.0, 9)
    found_failed = ld.LifeData.from_intervals(times * (1 - x), times)
    assert (
        "first seen. It keeps improving as x0 -> -inf"
        in ld.regress(WEIBULL, found_failed, x).message
    )
    with pytest.raises(ValueError, match=r"separate the units .* completely"):
        ld.regress(WEIBULL, ld.LifeData.from_intervals(times * x, np.where(x, np.inf, times)), x)


@pytest.mark.parametrize("dist", [WEIBULL, stats.lognorm, stats.gamma], ids=name_of)
def test_an_exact_fit_is_no_estimate(dist):
    # Two failures fix a line, and every survivor lies below it.
    data = ld.LifeData([3.0, 11.0, 2.0, 5.0], [1, 1, 0, 0])
    with pytest.warns(ld.FitWarning, match="account for every failure time exactly"):
        model = ld.regress(dist, data, [0.1, 0.7, 0.3, 0.6])
    for ask in (model.conf_int, model.lr_tests):
        with pytest.raises(ValueError, match="there is no estimate"):
            ask()


def test_a_single_failure_cannot_have_its_own_shape():
    table = {"g": list("aaaab")}
    with pytest.warns(
        ld.FitWarning, match=r"c: g\[T\.b\] -> inf.* g = 'b' alone.* not an estimate"
    ):
        model = ld.regress(WEIBULL, [1, 2, 4, 3.5, 6], table, {"scale": "g", "c": "g"})
    assert model.status == "boundary"


def test_a_very_large_regression_has_the_profile_intervals_of_least_squares():
    rng = np.random.default_rng(0)
    x, logs = rng.normal(size=(30_000, 40)), rng.normal(size=30_000)
    design = np.insert(x, 0, 1, axis=1)
    plane, (squares,) = np.linalg.lstsq(design, logs, rcond=None)[:2]
    variance = np.diag(np.linalg.inv(design.T @ design))[1:]
    reach = np.sqrt(variance * squares * np.expm1(CUTOFF / 30_000))
    table = ld.regress(stats.lognorm, np.exp(logs), x).conf_int(method="profile")
    assert_allclose(
        (table[2:].to_numpy() - plane[1:, None]) / reach[:, None],
        [[0, -1, 1]] * 40,
        atol=CUTOFF / 30_000,
    )
    ratios = (table.iloc[0, 0] / table.iloc[0, 1:]) ** 2
    assert_allclose(30_000 * (ratios - 1 - np.log(ratios)), CUTOFF, 1e-3)
