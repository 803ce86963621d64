"""The log-space functions, the root-finder and the quadrature."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from oracle import mp

from scipy_lifedists._numerics import logspace
from scipy_lifedists._numerics.arrays import BLOCK, blockwise
from scipy_lifedists._numerics.beta import beta_odds, beta_odds_of_jets, inverse_beta_odds, log_beta
from scipy_lifedists._numerics.differences import derivative, differentiate
from scipy_lifedists._numerics.jets import variable
from scipy_lifedists._numerics.line import from_line, to_line
from scipy_lifedists._numerics.quadrature import expectation, logistic_rule
from scipy_lifedists._numerics.roots import solve_increasing

ODDS = [-700, -350, -41, -3, -0.01, 0.04, 2, 45, 250, 600]
POSITIVE = [1e-5, 1e-3, 0.12, 0.13, 0.39, 0.41, 3, 200]


def cumhaz(y):
    return mp.log1p(mp.exp(y))


def tilted(y, a):
    cdf = mp.log1p(mp.expm1(a) / (1 + mp.exp(-y))) / a
    return mp.log(cdf / (1 - cdf))


FUNCTIONS = {
    "softplus": (logspace.softplus, cumhaz, ODDS),
    "expit": (logspace.expit, lambda y: 1 / (1 + mp.exp(-y)), ODDS),
    "log_cumhaz": (logspace.log_cumhaz_from_odds, lambda y: mp.log(cumhaz(y)), ODDS),
    "odds": (logspace.odds_from_log_cumhaz, lambda e: mp.log(mp.expm1(mp.exp(e))), ODDS[:-2]),
    "log_exprel": (logspace.log_exprel, lambda x: mp.log(mp.expm1(x) / x), ODDS),
    "gamma 2": (
        lambda x: logspace.gamma_cdf_over_x(2, x),
        lambda x: (1 - (1 + x) * mp.exp(-x)) / x,
        POSITIVE,
    ),
    "gamma 3": (
        lambda x: logspace.gamma_cdf_over_x(3, x),
        lambda x: (1 - (1 + x + x * x / 2) * mp.exp(-x)) / x,
        POSITIVE,
    ),
    "power": (
        lambda y: logspace.power_of_sf(y, 2.0),
        lambda y: mp.log(mp.expm1(mp.exp(2) * cumhaz(y))),
        ODDS,
    ),
    "tilt": (lambda y: logspace.logarithmic_tilt(y, 3.0), lambda y: tilted(y, 3), ODDS),
    "large tilt": (lambda y: logspace.logarithmic_tilt(y, 150.0), lambda y: tilted(y, 150), ODDS),
}


@pytest.mark.parametrize(("function", "exact", "points"), FUNCTIONS.values(), ids=FUNCTIONS)
def test_values_and_derivatives(function, exact, points):
    step = mp.mpf(10) ** -30
    for point in points:
        before, value, after = (exact(point + k * step) for k in (-1, 0, 1))
        x = np.array([float(point)])
        with np.errstate(all="ignore"):
            plain, jet = function(x), function(variable(x, 0))
        assert_allclose([plain, jet.value], float(value), 1e-13)
        assert_allclose(jet.first[0], float((after - before) / (2 * step)), 1e-11)
        assert_allclose(
            jet.second[0, 0], float((after - 2 * value + before) / step**2), 1e-9, 1e-12
        )


@pytest.mark.parametrize("a", [0.0, 1e-200, 1e-9, 3.0, 150.0, 900.0])
def test_the_two_tilts_are_inverses(a):
    y = np.array(ODDS, dtype=float)
    with np.errstate(all="ignore"):
        there = logspace.logarithmic_tilt(y, a)
        assert_allclose(logspace.exponential_tilt(there, a), y, 1e-12, 1e-12)


@pytest.mark.parametrize(("a", "b"), [(1e-4, 3.0), (2.5, 1e13), (19.0, 21.0), (1e6, 3e5)])
def test_the_beta_functions(a, b):
    y = np.array([-3000, -600, -2, 0.5, 30, 3000])
    with np.errstate(all="ignore"), mp.workdps(50):
        assert_allclose(log_beta(a, b), float(mp.log(mp.beta(a, b))), 1e-14)
        assert_allclose(beta_odds(inverse_beta_odds(y, a, b), a, b), y, 1e-9)


@pytest.mark.parametrize("ends", [(0, np.inf), (-np.inf, 2), (-np.inf, np.inf), (-1, 3)])
def test_the_map_to_the_line(ends):
    t = np.array([-8, -0.5, 0, 2, 9])
    with np.errstate(all="ignore"):
        x, log_slope = from_line(t, *ends)
        assert_allclose(to_line(x, *ends), t, atol=1e-11)
        rise = from_line(t + 1e-4, *ends)[0] - from_line(t - 1e-4, *ends)[0]
    assert_allclose(np.exp(log_slope), rise / 2e-4, 1e-7)


@pytest.mark.parametrize(
    "slope", [lambda t: 1 / (1 + t * t), lambda t: np.nan * t, lambda t: 0.3 / (1 + t * t)]
)
def test_roots_despite_a_poor_slope(slope):
    roots = np.array([-300, -0.3, 0, 7, 100])
    with np.errstate(all="ignore"):
        found = solve_increasing(lambda t, c: (np.arctan(t) - c, slope(t)), 40.0, np.arctan(roots))
    # The iteration ends on a step below 1e-10, which only an exact slope improves on.
    assert_allclose(found, roots, 1e-13, 1e-10)


def test_a_missing_root_is_infinite():
    with np.errstate(all="ignore"):
        found = solve_increasing(
            lambda t, c: (np.tanh(t) - c, np.cosh(t) ** -2), 0.0, np.array([-2, 2, np.nan])
        )
    assert_array_equal(found, [-np.inf, np.inf, np.nan])


def test_expectations_over_the_logistic_law():
    def integrand(y, log_weight):
        weight = np.exp(log_weight)
        return np.array(
            [y * y * weight, (y > 1) * weight, np.exp(0.5 * y + log_weight), np.exp(y + log_weight)]
        )

    assert_allclose(
        expectation(integrand), [np.pi**2 / 3, 1 / (1 + np.e), np.pi / 2, np.inf], 1e-11
    )
    nodes, weights = logistic_rule(0.5)
    assert_allclose(weights @ nodes**2, np.pi**2 / 3, 1e-10)


def test_blocks_cover_a_broadcast_array():
    x, column = np.arange(BLOCK + 7), np.array([[1.0], [2.0]])
    assert_array_equal(blockwise(lambda a, b, c: a * b + c, x, column, 3), x * column + 3)
    assert blockwise(np.add, np.empty((0, 2)), 1).shape == (0, 2)


@pytest.mark.parametrize(("order", "tolerance"), [(4, 1e-7), (6, 1e-10), (8, 1e-13)])
def test_derivative_and_the_bound_on_its_error(order, tolerance):
    x = np.array([0.3, 1.0, 2.5])
    slope, error = derivative(lambda h: np.sin(x + h), np.array([0.02, 0.03, 0.04]), order)
    assert np.all(np.abs(slope - np.cos(x)) < np.minimum(error, tolerance))


@pytest.mark.parametrize("precise", [False, True])
@pytest.mark.parametrize("k", [3, 20])
def test_differences_in_few_and_in_many_variables(k, precise):
    rates, at = np.linspace(-1, 1.5, k), np.full((k, 2), [0.0, 0.1])
    value, gradient, hessian = differentiate(
        lambda u: np.exp(np.einsum("i,i...->...", rates, u)), at, 1e-4, precise=precise
    )
    assert_allclose(gradient, np.outer(rates, value), atol=1e-7)
    assert_allclose(hessian, np.multiply.outer(np.outer(rates, rates), value), atol=1e-6)


@pytest.mark.parametrize(("y", "a", "b"), [(0.3, 2, 0.7), (-900, 2, 0.7), (2e6, 4, 1e-6)])
def test_the_beta_odds_keep_their_derivatives_at_huge_odds(y, a, b):
    def exact(y, a, b):
        sign, own, other = (1, a, b) if y < 0 else (-1, b, a)
        tail = mp.betainc(own, other, 0, 1 / (1 + mp.exp(abs(y))), regularized=True)
        return sign * mp.log(tail / (1 - tail))

    with np.errstate(all="ignore"):
        odds = beta_odds_of_jets(
            *(variable(np.array([v], float), i) for i, v in enumerate((y, a, b)))
        )
    with mp.workdps(60):
        for orders, found in (((1, 0, 0), odds.first[0]), ((1, 0, 1), odds.second[0, 2])):
            assert_allclose(
                found, float(mp.diff(exact, (y, a, b), orders)), 1e-7, 1e-9 * (y < -700)
            )
        bend = float(mp.diff(exact, (y, a, b), (2, 0, 0)))
        assert_allclose(odds.second[0, 0] * y * y, bend * y * y, atol=1e-8)
