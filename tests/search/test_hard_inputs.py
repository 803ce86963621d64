"""The inputs that people really bring."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from support import METHODS, TEN, boundaries_expected, load, loglik, name_of, simplex_maximum

import scipy_lifedists as ld

RNG = np.random.default_rng(7)
SCIPY = [stats.weibull_min, stats.gamma, stats.lognorm]
HARD = {
    "seven decades": 10 ** RNG.uniform(-3, 4, 60),
    "a cluster and an outlier": np.append(RNG.uniform(100, 100.1, 30), [0.01, 5000]),
    "within 1%": RNG.uniform(100, 101, 50),
    "4 failures of 124": ld.LifeData(
        [120, 340, 560, 810, 1000], [1, 1, 1, 1, 0], counts=[1, 1, 1, 1, 120]
    ),
}


@pytest.mark.parametrize("dist", [ld.poisson_half_logistic, ld.mo_weibull, *SCIPY], ids=name_of)
@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_relative_standard_errors_ignore_the_unit(dist, unit):
    def relative_errors(x):
        result = ld.fit(dist, x)
        return np.sqrt(np.diag(result.cov())) / np.delete(result.params, -2)

    x = load("carbon_fibre")
    assert_allclose(relative_errors(x * unit), relative_errors(x), rtol=1e-5)


@boundaries_expected
@pytest.mark.parametrize("dist", TEN + SCIPY, ids=name_of)
@pytest.mark.parametrize("case", HARD)
def test_hard_samples_give_usable_parameters(dist, case):
    result = ld.fit(dist, HARD[case])
    assert result.status != "failed"
    assert loglik(result.frozen, HARD[case]) == pytest.approx(result.loglik, abs=1e-5)


@pytest.mark.parametrize("dist", SCIPY, ids=name_of)
@pytest.mark.parametrize("case", HARD)
def test_no_simplex_improves_on_hard_samples(dist, case):
    result = ld.fit(dist, HARD[case])
    _, value = simplex_maximum(
        lambda a, s: loglik(dist(a, scale=s), HARD[case]), result.params[::2]
    )
    assert result.loglik >= value - 1e-7
    table = result.conf_int()
    assert ((table["lower"] < table["estimate"]) & (table["estimate"] < table["upper"])).all()


def test_a_huge_but_finite_optimum_is_converged():
    x = HARD["within 1%"]
    result = ld.fit(ld.poisson_half_logistic, x)
    # So far from 0 the law is a Gumbel law to the last digit.
    loc, scale = stats.gumbel_r.fit(x)
    assert result.status == "converged"
    assert_allclose(
        [np.log(2 * result.params.lam), result.params.scale], [loc / scale, scale], rtol=1e-6
    )


def test_an_optimum_beyond_the_floats_is_a_boundary():
    with pytest.warns(ld.FitWarning, match=r"floats.*lam -> inf"):
        result = ld.fit(ld.poisson_half_logistic, 1e4 + RNG.normal(size=30))
    assert np.isfinite(result.frozen.median())


@pytest.mark.parametrize(
    "dist", [ld.poisson_half_logistic, ld.new_log_weibull, ld.hlmoxg, *SCIPY], ids=name_of
)
@pytest.mark.parametrize(
    "data", [[3.0] * 10, [2.5], ld.LifeData([1, 2, 3, 5], events=[0, 0, 0, 1])]
)
def test_failures_without_spread_are_a_boundary(dist, data):
    with pytest.warns(ld.FitWarning, match=r"no spread.*point mass"):
        result = ld.fit(dist, data)
    assert result.status == "boundary"
    with pytest.raises(ValueError, match="no estimate"):
        result.conf_int()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (ld.LifeData([1, 2], events=[0, 0]), "no failure"),
        (ld.LifeData.from_intervals([0, 0], [1, 2]), "no unit is known to have survived"),
        ([0, 0], "no unit is known to have survived"),
    ],
)
def test_data_without_an_estimate_are_refused(data, message):
    with pytest.raises(ValueError, match=message):
        ld.fit(ld.quasi_lindley, data)


def test_data_outside_every_support_fail():
    with pytest.warns(ld.FitWarning, match="No parameters"):
        assert ld.fit(stats.beta, [0.5, 2, 3], fixed={"scale": 1}).status == "failed"


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("censored", [False, True])
def test_counts_equal_repeated_rows(method, censored):
    values, counts = np.unique(np.round(load("carbon_fibre") * 2) / 2, return_counts=True)
    events = ~(censored & (np.arange(len(values)) % 4 == 2))
    table = ld.LifeData(values, events, counts=counts)
    rows = ld.LifeData(np.repeat(values, counts), np.repeat(events, counts))
    one, other = (ld.fit(ld.poisson_half_logistic, data, method) for data in (table, rows))
    assert_allclose(
        [*one.params, one.loglik, one.bic], [*other.params, other.loglik, other.bic], rtol=1e-6
    )


def test_counts_cost_only_the_distinct_rows():
    # Expanding these rows would need terabytes.
    data = ld.LifeData([1, 2, 4], counts=[1e12, 2e12, 1e12])
    assert ld.fit(stats.weibull_min, data).params == pytest.approx(
        ld.fit(stats.weibull_min, [1, 2, 2, 4]).params, rel=1e-6
    )


@boundaries_expected
@pytest.mark.parametrize(
    "dist",
    [ld.poisson_half_logistic, ld.quasi_lindley, ld.nadarajah_haghighi, ld.hlmoxg, stats.expon],
    ids=name_of,
)
def test_an_exact_zero_is_used_where_the_density_allows(dist):
    x = np.append(load("vinyl_chloride"), 0)
    result = ld.fit(dist, x)
    assert result.loglik == pytest.approx(loglik(result.frozen, x), abs=1e-8)
    assert result.frozen.pdf(0) < 2


@pytest.mark.parametrize(
    "dist", [ld.inverted_modified_lindley, ld.new_log_weibull, *SCIPY], ids=name_of
)
def test_an_exact_zero_is_otherwise_refused(dist):
    with pytest.raises(ValueError, match=r"exactly 0.*position 1.*left-censored"):
        ld.fit(dist, [1, 0, 2, 3])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("loc", [0, 0.3])
def test_censoring_at_or_below_loc_contributes_nothing(method, loc):
    x = load("carbon_fibre")
    padded = ld.LifeData([0, loc / 2, *x], events=np.arange(102) > 1)
    one, other = (
        ld.fit(stats.weibull_min, data, method, fixed={"loc": loc}) for data in (x, padded)
    )
    assert_allclose([*one.params, one.loglik], [*other.params, other.loglik], rtol=1e-7)


@pytest.mark.parametrize("method", ["mle", "cvm", "mps"])
def test_a_large_sample_is_polished_on_every_row(method):
    x = np.sort(stats.weibull_min(1.7, scale=40).rvs(60_000, random_state=3))
    result = ld.fit(stats.weibull_min, x, method)
    shape, _, scale = result.params
    z = (x / scale) ** shape
    if method == "mle":
        assert_allclose([z.mean(), (np.log(z) * (z - 1)).mean()], 1, atol=1e-8)
    elif method == "cvm":
        pull = (-np.expm1(-z) - (np.arange(len(x)) + 0.5) / len(x)) * z * np.exp(-z)
        assert_allclose([pull.mean(), (pull * np.log(z)).mean()], 0, atol=1e-9)
    else:
        assert_allclose(result.params, ld.fit(stats.weibull_min, x).params, rtol=5e-4)
