"""Plain subclasses of `rv_continuous`, and scipy's hooks at shapes where they fail."""

import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats
from support import boundaries_expected, load, loglik

import scipy_lifedists as ld
from scipy_lifedists._distributions.fitted import fitted_distribution
from scipy_lifedists._laws.registry import law_of
from scipy_lifedists._laws.scipy_adapter import ScipyLaw


class PowerLindley(stats.rv_continuous):
    def _cdf(self, x, a, b):
        return 1 - (1 + b * x**a / (b + 1)) * np.exp(-b * x**a)


class WeibullCdf(stats.rv_continuous):
    def _cdf(self, x, k):
        return 1 - np.exp(-(x**k))


class GammaDensity(stats.rv_continuous):
    def _pdf(self, x, k):
        return np.exp((k - 1) * np.log(x) - x - special.gammaln(k))


def gamma_where(argcheck):
    return type("Restricted", (GammaDensity,), {"_argcheck": staticmethod(argcheck)})(a=0)


def test_information_from_a_cdf_alone():
    frozen = PowerLindley(a=0)(0.8302038, 0.2943265)
    matrix = ld.fisher_information(frozen, fixed=["scale"])
    assert_allclose(matrix, [[13.328196, 15.101397], [15.101397, 22.490291]], 1e-6)


@pytest.mark.parametrize("k", [0.05, 0.5, 3.0, 400.0, 1e5])
@np.errstate(all="ignore")
def test_the_density_from_a_cdf_alone(k):
    x = stats.weibull_min.ppf([1e-5, 0.01, 0.5, 0.99, 1 - 1e-5], k)
    found = law_of(WeibullCdf(a=0)).at(x, k).log_pdf
    assert_allclose(found, stats.weibull_min.logpdf(x, k), rtol=0, atol=1e-8)


def test_fits_from_a_cdf_alone_where_the_density_has_a_pole():
    samples = stats.weibull_min.rvs(0.5, size=(10, 200), random_state=0)
    for x in samples:
        result = ld.fit(WeibullCdf(a=0), x)
        assert result.status == "converged"
        assert_allclose(result.params, stats.weibull_min.fit(x, floc=0), 2e-4)
    assert result.loglik == pytest.approx(loglik(result.frozen, x), abs=1e-7)


@pytest.mark.parametrize("start", [None, {"k": 20}])
@pytest.mark.parametrize("argcheck", [lambda k: k > 10, lambda k: 0 < k < 50])
def test_argcheck_may_exclude_the_usual_starts_or_take_only_numbers(argcheck, start):
    x = stats.gamma.rvs(22, size=60, random_state=1)
    result = ld.fit(gamma_where(argcheck), x, start=start)
    assert result.status == "converged"
    assert_allclose(result.params, stats.gamma.fit(x, floc=0), 1e-5)


def test_a_start_serves_in_a_range_too_narrow_to_be_found():
    x = stats.gamma.ppf(np.arange(0.5, 60) / 60, 1500)
    k = stats.gamma.fit(x, floc=0)[0]
    result = ld.fit(gamma_where(lambda value: abs(value - k) < 20), x, start={"k": k + 9})
    assert result.params.k == pytest.approx(k, rel=1e-4)


@boundaries_expected
def test_the_end_of_a_range_from_argcheck_is_a_boundary():
    result = ld.fit(gamma_where(lambda k: k >= 10), load("carbon_fibre"))
    assert (result.status, result.params.k) == ("boundary", 10)


@pytest.mark.parametrize(
    ("argcheck", "ranges"),
    [
        (lambda a, b: (a > 10) & (b > -1) & (b < 1), [(10, np.inf), (-1, 1)]),
        (lambda a, b: 0 < a < b, [(0, np.inf), (0, np.inf)]),
        (lambda a, b: a != 0 and b <= -2.5, [(-np.inf, np.inf), (-np.inf, -2.5)]),
    ],
)
def test_ranges_are_read_from_argcheck(argcheck, ranges):
    dist = type("Restricted", (PowerLindley,), {"_argcheck": staticmethod(argcheck)})(a=0)
    assert [shape.endpoints for shape in law_of(dist).shapes] == ranges


class TwoHumps(stats.rv_continuous):
    def _pdf(self, x):
        return 0.3 * stats.lognorm.pdf(x, 0.2) + 0.7 * stats.lognorm.pdf(x, 0.1, scale=30)


@np.errstate(all="ignore")
def test_tails_from_a_density_alone():
    x = np.array([0.3, 1.0, 1.3, 6.0, 28.0, 80.0])
    sf = 0.3 * stats.lognorm.sf(x, 0.2) + 0.7 * stats.lognorm.sf(x, 0.1, scale=30)
    assert_allclose(law_of(TwoHumps(a=0)).at(x).log_sf, np.log(sf), 1e-9, 1e-15)
    for k in (0.004, 0.5, 1e4):
        x = stats.gamma.isf([0.8, 0.1, 1e-20], k)
        assert_allclose(law_of(GammaDensity(a=0)).at(x, k).log_sf, np.log([0.8, 0.1, 1e-20]), 1e-9)


@pytest.mark.parametrize(
    ("name", "shapes", "recovered"),
    [
        ("gengamma", (1e-3, 900.0), True),
        ("gengamma", (1e-3, -900.0), True),
        ("nakagami", (2e-3,), True),
        ("burr", (900.0, 1e-3), False),
        ("burr12", (900.0, 1e-3), False),
        ("exponweib", (1e-3, 900.0), False),
    ],
)
@np.errstate(all="ignore")
def test_a_hook_that_fails_is_mended_or_gives_nothing(name, shapes, recovered):
    # Our own formulas for these laws, which mpmath vouches for, stand witness for the adapter.
    dist, shapes = getattr(stats, name), np.array(shapes)
    x = law_of(dist).quantile(np.linspace(-6, 6, 201), *shapes)
    x = x[x > 1e-300]
    true, found = law_of(dist).at(x, *shapes), ScipyLaw(dist).at(x, *shapes)
    assert not np.allclose(dist.logcdf(x, *shapes), true.log_cdf, 0, 1e-4)
    assert not (found.log_pdf > true.log_pdf + 1e-6).any()
    assert not (np.abs(found.log_odds - true.log_odds) > 1e-6).any()
    assert np.isfinite(found.log_odds).all() == recovered


@np.errstate(all="ignore")
def test_a_quantile_hook_that_overflows_is_not_believed():
    a, q = 1000.0, np.array([0.01, 0.3])
    exact = q * (a / -np.expm1(a * np.log(q))) ** (1 / a)
    assert_allclose(law_of(stats.kappa3).quantile(special.logit(q), a), exact, 1e-10)


@np.errstate(all="ignore")
def test_a_hook_that_raises_an_overflow_loses_only_that_point():
    class Exponential(stats.rv_continuous):
        def _pdf(self, x):
            return 1 / np.vectorize(math.exp)(x)

    assert_allclose(law_of(Exponential(a=0)).at(np.array([1, 800, 3.0])).log_pdf, [-1, np.nan, -3])


@boundaries_expected
def test_frozen_agrees_with_the_fit_where_scipys_formulas_fail():
    result = ld.fit(stats.exponweib, load("generator_fans"))
    frozen = pickle.loads(pickle.dumps(result.frozen))
    assert frozen.ppf(0.1) == pytest.approx(2792.5, rel=1e-3)
    assert (frozen.dist.name, frozen.args) == ("exponweib", result.params[:2])
    assert frozen.kwds == {"loc": 0, "scale": result.params.scale}


@pytest.mark.parametrize(
    ("dist", "params", "mean"),
    [
        (stats.invweibull, (0.6, 0, 1), np.inf),
        (stats.gompertz, (1e12, 0, 5e12), 5.0),
        (stats.lomax, (1e18, 0, 5e18), 5.0),
        (GammaDensity(a=0), (4000.0, 0, 1), 4000.0),
    ],
)
def test_the_frozen_mean_is_right(dist, params, mean):
    assert fitted_distribution(dist, params).mean() == pytest.approx(mean, rel=1e-8)


@pytest.mark.parametrize(
    "name",
    ["weibull_min", "gamma", "lognorm", "expon", "fisk", "gompertz", "invgauss", "rice", "norm"],
)
def test_a_regular_fit_gives_scipys_own_frozen_distribution(name):
    dist = getattr(stats, name)
    assert type(ld.fit(dist, load("carbon_fibre")).frozen.dist) is type(dist)
