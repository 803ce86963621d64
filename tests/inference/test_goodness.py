"""`gof` and `compare`."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats
from support import load, name_of

import scipy_lifedists as ld


@pytest.mark.parametrize(
    ("dist", "name", "expected"),
    [
        (ld.poisson_half_logistic, "carbon_fibre", {"ks": 0.089526}),
        (ld.new_log_weibull, "bladder_remission", {"ks": 0.044533}),
        (ld.new_log_weibull, "repairable_item", {"ks": 0.063732}),
        (
            ld.inverted_modified_lindley,
            "toy_prices",
            {"ks": 0.122502, "r2": 0.982059, "rmse": 0.037387},
        ),
    ],
    ids=name_of,
)
def test_statistics(dist, name, expected):
    x = load(name)
    result = ld.fit(dist, x)
    table = result.gof(n_resamples=0)
    assert_allclose(table["statistic"][list(expected)], list(expected.values()), atol=1e-6)
    assert table["pvalue"].isna().all()
    cdf, known = result.frozen.cdf, result.params._asdict()
    assert table.loc["ks", "plain_ks_pvalue"] == pytest.approx(stats.kstest(x, cdf).pvalue)
    assert table.loc["cvm", "statistic"] == pytest.approx(stats.cramervonmises(x, cdf).statistic)
    anderson = stats.goodness_of_fit(dist, x, known_params=known, n_mc_samples=1).statistic
    assert table.loc["ad", "statistic"] == pytest.approx(anderson)


def test_chen_and_balakrishnans_statistics_are_the_papers():
    # Wang, Feng and Almaspoor print them as CM and AD.
    table = ld.fit(ld.new_log_weibull, load("bladder_remission")).gof(0)
    assert_allclose(table["statistic"][["cvm_star", "ad_star"]], [0.043, 0.288], atol=5e-4)
    x = load("carbon_fibre")
    table = ld.fit(stats.lognorm, x).gof(19, rng=0)
    normal = stats.cramervonmises(stats.zscore(np.log(x), ddof=1), "norm").statistic
    assert table.loc["cvm_star", "statistic"] == pytest.approx(normal * 1.005)
    assert table.loc["ad_star", "pvalue"] == 0.05
    censored = ld.fit(stats.expon, load("generator_fans")).gof(19, rng=0)
    assert censored.loc[["cvm_star", "ad_star"]].isna().all(axis=None)


def test_counts_give_the_statistics_of_repeated_rows():
    x = np.round(load("carbon_fibre"), 1)
    values, counts = np.unique(x, return_counts=True)
    one, other = (
        ld.fit(stats.gamma, data).gof(0) for data in (x, ld.LifeData(values, counts=counts))
    )
    assert_allclose(one, other, rtol=1e-6)


def test_censored_statistics_are_integrals_against_kaplan_meier():
    data = load("generator_fans")
    result = ld.fit(stats.weibull_min, data)
    estimate = stats.ecdf(stats.CensoredData.right_censored(data.lower, np.isinf(data.upper))).cdf
    u = np.linspace(1e-9, result.frozen.cdf(data.lower.max()), 400_001)
    gap = estimate.evaluate(result.frozen.ppf(u)) - u
    expected = [
        np.abs(gap).max(),
        *(70 * integrate.trapezoid(gap**2 * w, u) for w in (1, 1 / u / (1 - u))),
    ]
    assert_allclose(result.gof(0)["statistic"][:3], expected, rtol=1e-3)


def test_pvalues_allow_for_estimation():
    # Stephens' formula for the Anderson-Darling test of normality with both parameters estimated.
    table = ld.fit(stats.norm, load("carbon_fibre")).gof(1999, rng=0)
    a = table.loc["ad", "statistic"] * (1 + 0.75 / 100 + 2.25 / 100**2)
    assert table.loc["ad", "pvalue"] == pytest.approx(
        np.exp(0.9177 - 4.279 * a - 1.38 * a * a), abs=0.035
    )
    assert table.loc["ks", "plain_ks_pvalue"] > table.loc["ks", "pvalue"] + 0.2


def test_a_poor_fit_is_rejected_repeatably():
    result = ld.fit(ld.xgamma, load("disk_failures"))
    table = result.gof(199, rng=1)
    assert table["pvalue"].max() <= 0.01
    assert table.equals(result.gof(199, rng=1))


def test_gof_refuses_other_censoring_by_name():
    result = ld.fit(stats.expon, ld.LifeData.from_intervals([1, 2], [3, 2]))
    with pytest.raises(ValueError, match="interval-censored"):
        result.gof()


def test_the_default_comparison():
    table = ld.compare(load("bladder_remission"))
    assert len(table) == 16
    assert table["aic"].is_monotonic_increasing
    best = table.iloc[0]
    assert (best.name, best["n_params"], best["delta_aic"]) == ("mo_weibull", 3, 0)
    assert best["aic"] == best["result"].aic == pytest.approx(6 + 2 * 409.498344)
    assert table.loc["new_log_weibull", "ks"] == pytest.approx(0.044533, abs=1e-6)
    assert table.loc["quasi_lindley", "status"] == "boundary"
    marked = set(table.index[table["unit_dependent"]])
    assert marked == {"inverted_modified_lindley", "hlmoxg", "xgamma", "mo_xgamma"}


def test_the_names_that_engineers_use():
    table = ld.compare(load("carbon_fibre"), ["Weibull", "lognormal", "exponential", "loglogistic"])
    assert set(table.index) == {"weibull_min", "lognorm", "expon", "fisk"}


def test_a_degenerate_ridge_ranks_below_every_estimate():
    table = ld.compare([5.0, 5.0, 5.0], ["weibull", "xgamma", "expon"])
    assert list(table.index[[0, 2]]) == ["xgamma", "weibull_min"]
    assert table["delta_aic"].iloc[0] == 0 > table["delta_aic"].iloc[2]


def test_a_failing_candidate_does_not_stop_the_others():
    class Broken(stats.rv_continuous):
        def _pdf(self, x):
            raise RuntimeError("no density today")

    x = np.append(load("vinyl_chloride"), 0)
    table = ld.compare(x, {"mine": Broken(a=0), "weibull": "weibull_min", "plain": stats.expon})
    assert list(table.index) == ["plain", "mine", "weibull"]
    assert list(table["status"]) == ["converged", "failed", "failed"]
    assert table.loc["mine", "message"] == "no density today"
    assert "left-censored" in table.loc["weibull", "message"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dists": ["weibul"]}, "no continuous distribution is named"),
        ({"dists": []}, "empty"),
        ({"method": "bayes"}, "method must"),
        ({"data": [1, -2, 3]}, "negative"),
    ],
)
def test_bad_comparisons(options, message):
    with pytest.raises(ValueError, match=message):
        ld.compare(**{"data": [1, 2, 3]} | options)
