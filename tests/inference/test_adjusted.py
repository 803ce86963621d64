"""Intervals by the modified signed root, and the default that rests on it."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats
from support import boundaries_expected, load

import scipy_lifedists as ld

WEIBULL = stats.weibull_min
FIVE_OF_TWENTY = ld.LifeData.progressive([11, 24, 30, 47, 52], [0, 0, 0, 0, 15])


def ends(table):
    return table[["lower", "upper"]].to_numpy()


def lognormal_regression(n, k):
    """The model, with its design, coefficients and residual sum of squares by least squares."""
    rng = np.random.default_rng(0)
    x, logs = rng.normal(size=(n, k)), rng.normal(size=n)
    design = np.insert(x, 0, 1, axis=1)
    plane, (squares,) = np.linalg.lstsq(design, logs, rcond=None)[:2]
    return ld.regress(stats.lognorm, np.exp(logs), x), design, plane, squares


@pytest.mark.parametrize(("n", "k", "error"), [(10, 1, 0.003), (40, 8, 0.004)])
def test_a_lognormal_regression_has_the_exact_tails(n, k, error):
    model, design, plane, squares = lognormal_regression(n, k)
    free, inverse = n - k - 1, np.linalg.inv(design.T @ design)
    table, s = model.conf_int(method="adjusted"), np.sqrt(squares / free)
    b10 = np.log(ends(model.predict("ppf", 0.1, np.zeros((1, k)), method="adjusted"))[0])
    spread, shift = np.sqrt(inverse[0, 0]), stats.norm.isf(0.1)
    tails = [
        stats.chi2.sf(squares / ends(table)[0] ** 2, free),
        stats.t.cdf((ends(table)[2] - plane[1]) / (s * np.sqrt(inverse[1, 1])), free),
        stats.nct.sf((plane[0] - b10) / (s * spread), free, shift / spread),
    ]
    # The profile's tails reach 0.07 and more here.
    assert_allclose(tails, [[0.025, 0.975]] * 3, atol=2.5 * error)


def test_the_exponential_has_its_closed_form():
    # In an exponential family r* needs no covariances: u is Wald's statistic for the rate.
    def modified(mean):
        ratio = 14 / mean
        plain = np.sign(ratio - 1) * np.sqrt(8 * (ratio - 1 - np.log(ratio)))
        return plain + np.log(2 * (ratio - 1) / plain) / plain

    z = stats.norm.isf(0.025)
    expected = [optimize.brentq(lambda m, s=s: modified(m) - s * z, 1, 200) for s in (1, -1)]
    test = ld.fit(stats.expon, ld.LifeData.progressive([1, 2, 4, 7], [0, 0, 0, 6]))
    assert_allclose(ends(test.predict("mean", method="adjusted"))[0], expected, 2e-3)
    # The exact ends, by chi-squared.
    assert_allclose(expected, 112 / stats.chi2.ppf([0.975, 0.025], 8), 2e-3)


def test_it_repeats_and_follows_the_unit_the_side_and_the_form():
    result = ld.fit(WEIBULL, FIVE_OF_TWENTY)
    table = result.conf_int(0.9, "adjusted")
    result.predict("sf", [0, 20, 80, np.inf], method="adjusted")
    pd.testing.assert_frame_equal(result.conf_int(0.9, "adjusted"), table, check_exact=True)
    assert_allclose(
        result.conf_int(0.95, "adjusted", alternative="greater")["lower"], table["lower"]
    )
    longer = ld.LifeData.progressive(1e6 * np.array([11, 24, 30, 47, 52]), [0, 0, 0, 0, 15])
    assert_allclose(
        ld.fit(WEIBULL, longer).conf_int(0.9, "adjusted"), table.to_numpy() * [[1], [1e6]], 1e-6
    )
    fibre = ld.fit(ld.poisson_half_logistic, load("carbon_fibre"))
    rate = fibre.conf_int(method="adjusted", form="published").loc["alpha"]
    assert_allclose(1 / rate[["upper", "lower"]], ends(fibre.conf_int(method="adjusted"))[1], 1e-4)


def test_a_study_covers_where_the_profile_does_not():
    study = {"censoring": ("type2", 5), "replicates": 1000, "rng": 0}
    adjusted, profile = (
        ld.simulate(WEIBULL(1.5), 20, interval=method, **study)["coverage"]
        for method in ("adjusted", "profile")
    )
    assert_allclose(adjusted, 0.95, atol=0.02)
    assert (profile < 0.91).all()


def test_inspected_units_have_an_adjusted_interval():
    # Inspections this close leave the exact t interval of the complete sample.
    x = stats.lognorm.ppf((np.arange(12) + 0.5) / 12, 1)
    result = ld.fit(stats.lognorm, ld.LifeData.from_intervals(x * 0.999, x * 1.001))
    median = np.log(ends(result.conf_int(method="adjusted"))[1])
    assert_allclose(stats.t.cdf(median / stats.sem(np.log(x)), 11), [0.025, 0.975], atol=0.006)


@boundaries_expected
def test_an_end_is_never_moved_to_the_other_side_of_an_open_interval():
    data = ld.LifeData([0.2, 0.45, 0.5, 0.5], [1, 1, 1, 0], counts=[1, 1, 1, 47])
    for lam in (-9, -8, -7):
        frozen = ld.poisson_half_logistic(lam)
        study = {"censoring": ("type1", frozen.ppf(0.06)), "replicates": 40, "rng": 0}
        lengths = ld.simulate(frozen, 50, interval="adjusted", **study)["length"]
        assert (lengths > 0).all()
    table = ld.fit(ld.poisson_half_logistic, data).conf_int(method="adjusted")
    assert (table["lower"] < table["upper"]).all()


@pytest.mark.parametrize(
    ("data", "method"), [(FIVE_OF_TWENTY, "adjusted"), (load("generator_fans"), "profile")]
)
def test_every_door_gives_the_same_default(data, method):
    result = ld.fit(WEIBULL, data)
    b10 = result.predict("ppf", 0.1)
    assert b10.attrs["method"] == result.conf_int().attrs["method"] == method
    assert_allclose(b10, result.predict("ppf", 0.1, method=method))
    row = next(line for line in result.summary().splitlines() if line.startswith("B10"))
    assert_allclose(np.array(row.split()[2:], float), b10.iloc[0], 1e-5)
    assert f"95% {method} band" in result.plot("probability").get_legend_handles_labels()[1]
    assert result.predict("ppf", 0.1, method="wald").attrs["method"] == "wald"


def test_a_large_sample_keeps_the_released_defaults():
    result = ld.fit(WEIBULL, load("bladder_remission"))
    assert result.conf_int().attrs["method"] == "profile"
    assert result.predict("ppf", 0.1).attrs["method"] == "wald"


def test_the_default_counts_the_coefficients():
    assert lognormal_regression(40, 8)[0].conf_int().attrs["method"] == "adjusted"
    assert lognormal_regression(200, 1)[0].conf_int().attrs["method"] == "profile"


def test_a_small_sample_on_a_boundary_is_called_approximate():
    with pytest.warns(ld.FitWarning, match="no finite optimum"):
        result = ld.fit(ld.nadarajah_haghighi, [3, 4, 5, 6, 7, 8])
    with pytest.warns(ld.FitWarning, match='approximate.*method="calibrated"'):
        table = result.conf_int()
    assert table.attrs["method"] == "profile" and "approximate" in repr(table)
    assert_allclose(result.conf_int(method="profile"), table)
    with pytest.warns(ld.FitWarning, match="modified root does not apply"):
        assert_allclose(result.conf_int(method="adjusted"), table)


def test_a_correction_beyond_the_cutoff_is_called_approximate():
    with pytest.warns(ld.FitWarning, match="32 failures these intervals are approximate, for 17"):
        lognormal_regression(32, 15)[0].predict("ppf", 0.5, np.zeros((1, 15)))


@pytest.mark.parametrize("formula", ["x0 + x1 + x2", "C(lot) + x0", "C(lot) * x0"])
def test_adjusted_pvalues_are_those_of_the_f_test(formula):
    rng = np.random.default_rng(1)
    table = pd.DataFrame(rng.normal(size=(24, 3))).add_prefix("x").assign(lot=[*"abcd"] * 6)
    logs = rng.normal(size=24) + 0.4 * table["x0"] + 0.9 * (table["lot"] == "a")
    tests = ld.regress(stats.lognorm, np.exp(logs), table, formula).lr_tests()
    # A term that is part of the interaction is tested without it.
    columns = 1 + np.where(tests.index.str.contains(":"), tests["df"].sum(), 0)
    columns = np.where(columns > 1, columns, 1 + tests["df"][~tests.index.str.contains(":")].sum())
    ratio = np.expm1(tests["statistic"] / 24) * (24 - columns) / tests["df"]
    exact = stats.f.sf(ratio, tests["df"], 24 - columns)
    assert_allclose(tests["adjusted_pvalue"], exact, rtol=0.12)
    assert abs(tests["adjusted_pvalue"] - exact).max() < 0.3 * (exact - tests["pvalue"]).max()
