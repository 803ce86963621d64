"""The mgf, residual lives and order statistics, against closed forms and mpmath."""

import pickle

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import scipy_lifedists as ld
from scipy_lifedists._distributions.reliability import (
    mgf,
    order_statistic,
    residual_life,
    reversed_residual_life,
)

PROBABILITIES = np.array([1e-100, 1e-12, 1e-3, 0.3, 0.9])


@pytest.fixture(autouse=True)
def many_digits():
    with mp.workdps(200):
        yield


def close(actual, expected, rtol=1e-12):
    assert_allclose(actual, np.array(expected, dtype=float), rtol=rtol, equal_nan=False)


def gamma_sf(x):
    return (1 + x + x**2 / 2) * mp.exp(-x)


def inverted_lindley_cdf(x):
    return mp.exp(-2 / x) + 2 / x * mp.exp(-4 / x) / 3


# name: (distribution, its survival function, ages)
SURVIVORS = {
    "quasi_lindley": (
        ld.quasi_lindley(1),
        lambda x: (1 + x / 2) * mp.exp(-x),
        [0, 1e-9, 2, 900, 1e12],
    ),
    "weibull": (stats.weibull_min(3), lambda x: mp.exp(-(x**3)), [0, 1e-5, 1, 1000, 1e12]),
    "weibull_heavy": (stats.weibull_min(0.5), lambda x: mp.exp(-mp.sqrt(x)), [1e-20, 1e12]),
    "nadarajah": (ld.nadarajah_haghighi(2), lambda x: mp.exp(1 - (1 + x) ** 2), [1, 1e12]),
    "inverted": (ld.inverted_modified_lindley(2), lambda x: 1 - inverted_lindley_cdf(x), [1, 1e12]),
    "gamma": (stats.gamma(3), gamma_sf, [2, 900, 1e5, 1e12]),
    "normal": (stats.norm(), lambda x: mp.ncdf(-x), [-5, 0, 40, 1e6]),
    "pareto": (stats.pareto(3), lambda x: x**-3, [1, 1e50]),
    "beta": (stats.beta(1, 3), lambda x: (1 - x) ** 3, [0, 0.9]),
}
# name: (distribution, its cdf, ages)
FAILURES = {
    "weibull": (stats.weibull_min(3), lambda x: -mp.expm1(-(x**3)), [1e-150, 1, 3]),
    "inverted": (ld.inverted_modified_lindley(2), inverted_lindley_cdf, [1e-12, 1e-3, 5]),
    "normal": (stats.norm(), mp.ncdf, [-1e6, -40, 1]),
    "uniform": (stats.uniform(), lambda x: x, [0.5, 1]),
}


def each_age(table):
    return [
        pytest.param(frozen, tail, age, id=f"{name}-{age:g}")
        for name, (frozen, tail, ages) in table.items()
        for age in ages
    ]


def check_conditional_law(derived, tail, age, direction):
    def sf(x):
        return tail(mp.mpf(age) + direction * mp.mpf(x)) / tail(mp.mpf(age))

    x = derived.ppf(PROBABILITIES)
    density = [(sf(mp.mpf(v) * (1 - mp.mpf("1e-30"))) - sf(v)) / v * 1e30 for v in x]
    close(PROBABILITIES, [1 - sf(v) for v in x], 1e-11)
    close(derived.cdf(x), [1 - sf(v) for v in x], 1e-11)
    close(derived.sf(x), [sf(v) for v in x], 1e-11)
    close(derived.pdf(x), density, 1e-11)
    close(derived.hazard(x), [f / sf(v) for f, v in zip(density, x, strict=True)], 1e-11)


@pytest.mark.parametrize(("frozen", "sf", "age"), each_age(SURVIVORS))
def test_residual_life_matches_mpmath(frozen, sf, age):
    check_conditional_law(residual_life(frozen, age), sf, age, 1)


@pytest.mark.parametrize(("frozen", "cdf", "age"), each_age(FAILURES))
def test_reversed_residual_life_matches_mpmath(frozen, cdf, age):
    check_conditional_law(reversed_residual_life(frozen, age), cdf, age, -1)


@pytest.mark.parametrize(
    ("frozen", "age", "mean"),
    [
        (ld.quasi_lindley(1), 900, 903 / 902),
        (ld.quasi_lindley(1), 0, 1.5),
        (ld.quasi_lindley(1, scale=1e9), 900e9, 903e9 / 902),
        (ld.quasi_lindley(1, loc=1e-7, scale=1e-9), 1e-6, 903e-9 / 902),
        (ld.quasi_lindley(1, loc=1e9), 1e9 + 900, 903 / 902),
        (stats.gamma(2), 900, 902 / 901),
        (stats.gamma(2), 1e12, 1 + 1e-12),
        (stats.weibull_min(3), 1000, (1 - 2 / 3e9) / 3e6),
        (stats.norm(), 0, np.sqrt(2 / np.pi)),
        (stats.norm(), -50, 50),
        (stats.uniform(0.1, 0.2), 0.1, 0.1),
        (stats.uniform(2, 8), 7, 1.5),
        (stats.laplace(), -1e-3, (1e-3 + np.exp(-1e-3) / 2) / (1 - np.exp(-1e-3) / 2)),
        (stats.pareto(3), 1e12, 5e11),
        (stats.pareto(1), 10, np.inf),
        (stats.cauchy(), 0, np.inf),
        (ld.inverted_modified_lindley(2), 5, np.inf),
    ],
)
def test_mean_residual_life(frozen, age, mean):
    close(residual_life(frozen, age).mean(), mean)


@pytest.mark.parametrize(
    ("frozen", "age", "mean"),
    [
        (stats.expon(), 2, 2 / -np.expm1(-2) - 1),
        (stats.expon(scale=1e-9), 900e-9, 899e-9),
        (stats.weibull_min(3), 1e-150, 0.25e-150),
        (stats.uniform(0.1, 0.2), 0.1 + 0.2, 0.1),
        (stats.cauchy(), 0, np.inf),
    ],
)
def test_mean_inactivity_time(frozen, age, mean):
    close(reversed_residual_life(frozen, age).mean(), mean)


def test_the_exponential_law_has_no_memory():
    left = residual_life(stats.expon(scale=2), 1e12)
    close(left.stats("mvsk"), [2, 4, 2, 6])
    close([left.moment(3), left.entropy(), left.expect()], [48, 1 + np.log(2), 2])
    close(left.interval(0.9), stats.expon(scale=2).interval(0.9))
    close(left.cumulative_hazard([1e-9, 1e6, 1e13]), [5e-10, 5e5, 5e12])


def test_a_jump_in_the_density_just_after_the_age():
    steps = stats.rv_histogram(([1, 3], [0, 1, 2]), density=False)()
    age = 1 - 2.0**-12
    close(residual_life(steps, age).sf(0.125), steps.sf(age + 0.125) / steps.sf(age))


def test_ends_of_the_support():
    left = residual_life(stats.uniform(0, 10), 6)
    close(left.support(), [0, 4])
    close(left.cdf([-1, 0, 4, 5]), [0, 0, 1, 1])
    close(left.pdf([-1, 0, 4, 5]), [0, 0.25, 0.25, 0])
    close(left.ppf([0, 1]), [0, 4])
    close(residual_life(ld.quasi_lindley(1), 0).hazard([0, np.inf]), [0.5, 1])
    close(residual_life(stats.weibull_min(0.5), 0).pdf([0, np.inf]), [np.inf, 0])
    close(reversed_residual_life(stats.expon(), 1).pdf(1), 1 / -np.expm1(-1))


@pytest.mark.parametrize(("r", "n"), [(1, 1), (2, 3), (1, 10**6), (500_000, 10**6), (10**6, 10**6)])
def test_order_statistics_of_the_exponential_law(r, n):
    system = order_statistic(stats.expon(scale=1e9), r, n)
    rates = np.arange(n - r + 1.0, n + 1.0)
    close(system.mean(), 1e9 * np.sum(1 / rates))
    close(system.var(), 1e18 * np.sum(rates**-2), 1e-11)


def test_reliability_of_k_out_of_n():
    unit = ld.quasi_lindley(1, loc=3, scale=2)
    x = np.array([3.001, 5, 40, 600])
    system = order_statistic(unit, 2, 3)
    close(system.sf(x), unit.sf(x) ** 2 * (3 - 2 * unit.sf(x)))
    close(system.pdf(x), 6 * unit.cdf(x) * unit.sf(x) * unit.pdf(x))
    close(system.cdf(system.interval(0.9)), [0.05, 0.95])
    close(order_statistic(unit, 1, 5).hazard(2000), 5 * unit.hazard(2000))


def test_order_statistics_of_laws_without_a_mean():
    close(order_statistic(stats.pareto(1), 4, 5).stats(), [5, np.inf])
    assert order_statistic(stats.pareto(1), 5, 5).mean() == np.inf
    close(order_statistic(stats.cauchy(loc=7), 2, 3).mean(), 7)
    with mp.workdps(20):
        series = mp.quad(lambda x: (1 - inverted_lindley_cdf(x)) ** 2, [0, 1, 10, mp.inf])
    close(order_statistic(ld.inverted_modified_lindley(2), 1, 2).mean(), series)
    assert order_statistic(ld.inverted_modified_lindley(2), 2, 2).mean() == np.inf


def test_nesting():
    unit = ld.quasi_lindley(1)
    close(residual_life(residual_life(unit, 400), 500).mean(), 903 / 902)
    close(residual_life(order_statistic(stats.expon(), 2, 3), 900).mean(), 0.5)
    close(residual_life(order_statistic(stats.expon(), 1, 10**6), 5).mean(), 1e-6, 1e-11)
    close(order_statistic(residual_life(stats.expon(), 900), 2, 3).mean(), 5 / 6)
    close(order_statistic(order_statistic(stats.expon(), 1, 2), 1, 3).mean(), 1 / 6)
    close(reversed_residual_life(residual_life(stats.uniform(), 0.5), 0.25).mean(), 0.125)
    close(mgf(residual_life(unit, 900), [0.5, 1]), [(901 * 2 + 4) / 902, np.inf])
    close(mgf(order_statistic(stats.expon(), 2, 3), [1, 2]), [3, np.inf])


@pytest.mark.parametrize(
    "derive",
    [
        lambda: residual_life(stats.gamma(2, scale=3), 2700),
        lambda: reversed_residual_life(ld.hlmoxg(2, 0.7, 1.5), 1),
        lambda: order_statistic(ld.quasi_lindley(1), 2, 3),
    ],
)
def test_results_pickle_and_sample(derive):
    derived = derive()
    copy = pickle.loads(pickle.dumps(derived))
    sample = copy.rvs(size=(20, 100), random_state=1)
    assert np.array_equal(sample, derived.rvs(size=(20, 100), random_state=1))
    assert stats.kstest(sample.ravel(), derived.cdf).pvalue > 0.01
    assert np.ndim(copy.rvs(random_state=1)) == np.ndim(copy.hazard(0.5)) == 0
    assert copy.sf([]).shape == (0,)


@pytest.mark.parametrize(
    ("frozen", "formula", "points"),
    [
        (
            ld.quasi_lindley(1),
            lambda t: (2 - t) / (2 * (1 - t) ** 2),
            [-1e200, -1e9, -1, 1e-300, 0.5, 0.999],
        ),
        (ld.quasi_lindley(0, scale=1e9), lambda t: (1 - 1e9 * t) ** -2, [-1, 0.9e-9]),
        (stats.expon(2e-9, 1e-9), lambda t: mp.exp(2e-9 * t) / (1 - 1e-9 * t), [-1e11, 0.9e9]),
        (stats.gamma(0.01), lambda t: (1 - t) ** -0.01, [-1e100, 0.999]),
        (stats.gamma(50), lambda t: (1 - t) ** -50, [-1e5, 0.99]),
        (stats.norm(), lambda t: mp.exp(t**2 / 2), [-37, -1, 30]),
        (stats.norm(-50), lambda t: mp.exp(t**2 / 2 - 50 * t), [100]),
        (stats.uniform(), lambda t: mp.expm1(t) / t, [-1e12, 1, 700]),
        (stats.arcsine(), lambda t: mp.hyp1f1(0.5, 1, t), [-50, 50]),
        (stats.laplace(), lambda t: 1 / (1 - t**2), [-0.999, 0.5, 0.999]),
        (stats.logistic(), lambda t: mp.pi * t / mp.sinpi(t), [-0.999, 0.5]),
        (stats.gumbel_r(), lambda t: mp.gamma(1 - t), [-100, 0.999]),
        (stats.levy(), lambda t: mp.exp(-mp.sqrt(-2 * t)), [-1e4, -1e-6]),
        (stats.pareto(1), lambda t: mp.exp(t) + t * mp.e1(-t), [-100, -1e-9]),
        (
            ld.nadarajah_haghighi(2),
            lambda t: 1 + t * mp.sqrt(mp.pi) / 2 * mp.exp((1 - t / 2) ** 2) * mp.erfc(1 - t / 2),
            [-1e6, 40],
        ),
    ],
)
def test_mgf_matches_closed_forms(frozen, formula, points):
    close(mgf(frozen, points), [formula(mp.mpf(t)) for t in points], 1e-11)


@pytest.mark.parametrize(
    ("frozen", "points"),
    [
        (ld.quasi_lindley(1), [1, 1 + 1e-9, 2, 1e300, np.inf]),
        (ld.quasi_lindley(1, scale=49), [1 / 49]),
        (ld.hlmoxg(2, 0.7, 1.5), [3]),
        (ld.poisson_half_logistic(7), [1]),
        (ld.nadarajah_haghighi(1), [1]),
        (ld.nadarajah_haghighi(0.999), [1e-300, 0.1]),
        (ld.inverted_modified_lindley(2), [1e-300]),
        (stats.weibull_min(0.999999), [1e-300, 0.1]),
        (stats.lognorm(0.01, scale=1e-9), [5e-324, 1]),
        (stats.cauchy(), [-1e-300, 1e-300]),
        (stats.t(100), [-1e-9, 1e-9]),
        (stats.gamma(0.01), [1]),
        (stats.laplace(), [-1, 1]),
    ],
)
def test_mgf_is_infinite_where_it_diverges(frozen, points):
    assert np.all(mgf(frozen, points) == np.inf)
    assert mgf(frozen, 0) == 1


class TemperedLomax(stats.rv_continuous):
    """S = exp(-x) / (1 + x) ** 2, so that the mgf at 1 is 1 + 1."""

    def _logsf(self, x):
        return -x - 2 * np.log1p(x)

    def _cdf(self, x):
        return -np.expm1(self._logsf(x))

    def _logpdf(self, x):
        return self._logsf(x) + np.log1p(2 / (1 + x))


def test_mgf_can_be_finite_at_its_abscissa():
    close(mgf(TemperedLomax(a=0)(), [1, 1 + 1e-9]), [2, np.inf], 1e-8)


def test_mgf_of_a_density_that_stops_short_of_its_declared_support():
    close(mgf(stats.pearson3(-2), 1), np.e / 2)


def test_mgf_beyond_the_range_of_floats():
    close(mgf(stats.norm(), [-np.inf, 40, 1e10, 1e300]), [np.inf] * 4)
    close(mgf(stats.uniform(1, 1), [-np.inf, -1e300, -1e3, 1e3]), [0, 0, 0, np.inf])
    assert mgf(stats.weibull_min(1.001), 1.5) == np.inf


def test_mgf_keeps_the_shape_of_t():
    t = np.linspace(-3, 0.9, 200).reshape(2, 100)
    close(mgf(stats.gumbel_r(), t), special.gamma(1 - t))
    assert isinstance(mgf(stats.expon(), 0.5), float)
    assert mgf(stats.expon(), []).shape == (0,)
    assert np.isnan(mgf(stats.expon(), np.nan))


@pytest.mark.parametrize(
    ("function", "arguments"),
    [(mgf, [1]), (residual_life, [1]), (reversed_residual_life, [1]), (order_statistic, [1, 2])],
)
@pytest.mark.parametrize(
    ("baseline", "error", "message"),
    [
        (stats.poisson(3), TypeError, "discrete"),
        (ld.quasi_lindley, TypeError, "frozen"),
        ([1, 2], TypeError, "frozen"),
        (stats.gamma([1, 2]), ValueError, "scalar"),
        (stats.gamma(-1), ValueError, "invalid parameters"),
    ],
)
def test_bad_baselines(function, arguments, baseline, error, message):
    with pytest.raises(error, match=message):
        function(baseline, *arguments)


@pytest.mark.parametrize(
    ("function", "arguments", "error", "message"),
    [
        (residual_life, [1], ValueError, "support of uniform, from 2 to 5, not 1"),
        (residual_life, [5], ValueError, "upper end of the support"),
        (residual_life, [np.nan], ValueError, "finite"),
        (residual_life, [[3, 4]], ValueError, "one number"),
        (residual_life, ["3"], TypeError, "real"),
        (reversed_residual_life, [2], ValueError, "lower end of the support"),
        (reversed_residual_life, [6], ValueError, "within the support"),
        (order_statistic, [4, 3], ValueError, "r=4 and n=3"),
        (order_statistic, [0, 3], ValueError, "r must be a whole number"),
        (order_statistic, [1, 2.5], ValueError, "n must be a whole number"),
        (order_statistic, [1, np.inf], ValueError, "n must be a whole number"),
        (order_statistic, [True, 2], TypeError, "real"),
        (mgf, [1j], TypeError, "real"),
    ],
)
def test_bad_arguments(function, arguments, error, message):
    with pytest.raises(error, match=message):
        function(stats.uniform(2, 3), *arguments)


def test_an_age_whose_log_survival_overflows():
    with pytest.raises(ValueError, match="too far in the tail"):
        residual_life(ld.nadarajah_haghighi(100), 1e6)
