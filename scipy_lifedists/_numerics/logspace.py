"""Functions that keep their digits in the tails, on arrays and on jets.

A position in a distribution is carried as its log-odds, y = log(F / S). That one number fixes both
F and S to full relative precision however far out it lies: log F = -softplus(-y) and
log S = -softplus(y). The cumulative hazard is H = softplus(y).
"""

from math import factorial
from math import log as _log

import numpy as np

from .arrays import Array, Floats, R, Real
from .jets import Jet, branch, exceeds, exp, expm1, log, log1p, value_of

LOG2 = _log(2.0)
# Below this log-odds, F, H and the odds agree to the last digit.
_LINEAR = -40.0
_TINY = 1e-300
_INVERSE_FACTORIALS = np.array([1.0 / factorial(j) for j in range(16)])


def softplus(x: R) -> R:
    """log(1 + e**x)."""
    v = value_of(x)
    value = np.maximum(v, 0.0) + np.log1p(np.exp(-np.abs(v)))
    if type(x) is not Jet:
        return value
    slope = np.exp(v - value)
    return x.chain(value, slope, slope * np.exp(-value))


def expit(y: R) -> R:
    """F from its log-odds."""
    value = 1.0 / (1.0 + np.exp(-value_of(y)))
    if type(y) is not Jet:
        return value
    complement = 1.0 / (1.0 + np.exp(y.value))
    slope = value * complement
    return y.chain(value, slope, slope * (complement - value))


def logit(p: Floats) -> Array:
    """The log-odds of a probability."""
    return np.log(p) - np.log1p(-p)


def log1mexp(x: R) -> R:
    """log(1 - e**x) for x <= 0, to absolute precision."""
    fall = -np.expm1(value_of(x))
    if type(x) is not Jet:
        return np.log(fall)
    slope = -np.exp(x.value)
    return x.relative(fall).chain(np.log(fall), slope, slope)


def log_expm1(x: R) -> R:
    """log(e**x - 1): the log-odds at cumulative hazard x."""
    v = value_of(x)
    fall = -np.expm1(-v)
    if type(x) is not Jet:
        return v + np.log(fall)
    return x.relative(fall).chain(v + np.log(fall), np.ones(()), -np.exp(-v))


def log_cumhaz_from_odds(y: R) -> R:
    """log H from the log-odds."""
    v = value_of(y)
    inner = np.maximum(v, _LINEAR)
    cumhaz = softplus(inner)
    value = np.log(cumhaz) + np.minimum(v - _LINEAR, 0.0)
    if type(y) is not Jet:
        return value
    slope = np.exp(inner - cumhaz) / cumhaz
    return y.chain(value, slope, slope * (np.exp(-cumhaz) - slope))


def odds_from_log_cumhaz(eta: R) -> R:
    """The log-odds from log H."""
    v = value_of(eta)
    cumhaz = np.exp(np.maximum(v, _LINEAR))
    cdf = -np.expm1(-cumhaz)
    value = cumhaz + np.log(cdf) + np.minimum(v - _LINEAR, 0.0)
    if type(eta) is not Jet:
        return value
    slope = cumhaz / cdf
    return eta.chain(value, slope, slope * (1.0 - slope * np.exp(-cumhaz)))


def log_cdf_from_log_cumhaz(eta: R) -> R:
    """log F from log H."""
    v = value_of(eta)
    cumhaz = np.exp(np.maximum(v, _LINEAR))
    inverse_odds = 1.0 / np.expm1(cumhaz)
    value = np.minimum(v - _LINEAR, 0.0) - np.log1p(inverse_odds)
    if type(eta) is not Jet:
        return value
    slope = cumhaz * inverse_odds
    return eta.chain(value, slope, slope * (1.0 - cumhaz - slope))


def log_exprel(x: R) -> R:
    """log((e**x - 1) / x), which is 0 at x = 0."""
    v = value_of(x)
    below = np.minimum(-np.abs(v), -_TINY)
    value = np.maximum(v, 0.0) + np.log(np.expm1(below) / below)
    if type(x) is not Jet:
        return value
    size = np.maximum(-below, 1.0)
    slope, curvature = _exprel_derivatives(-below, size)
    return x.relative(size).chain(value, np.where(v > 0, size - slope, slope), curvature)


def _exprel_derivatives(a: Array, size: Array) -> tuple[Array, Array]:
    """The two derivatives of `log_exprel` at -a, times `size` and its square."""
    ratio, inverse = size / a, size / np.expm1(a)
    square = a * a
    # The closed forms are differences of two poles at 0.
    small = a < 0.05
    return (
        np.where(small, 0.5 - a * (1 / 12 - square * (1 / 720 - square / 30240)), ratio - inverse),
        np.where(
            small,
            1 / 12 - square * (1 / 240 - square / 6048),
            ratio * ratio - inverse * (size + inverse),
        ),
    )


def gamma_cdf_over_x(k: int, x: R) -> R:
    """P(k, x) / x for the gamma law of shape k = 1, 2 or 3; dividing by x delays underflow."""
    v = np.maximum(np.atleast_1d(value_of(x)), _TINY)
    value = -np.expm1(-v) / v
    if k > 1:
        value -= np.exp(-v) * (1.0 if k == 2 else 1.0 + 0.5 * v)
        # Nearer to 0, that difference loses two digits or more.
        reach, terms = (0.125, 10) if k == 2 else (0.4, 12)
        small = np.nonzero(v < reach)
        if len(small[0]):
            near = v[small]
            value[small] = _exponential_tail(near, k, terms) * near ** (k - 1) * np.exp(-near)
    if type(x) is not Jet:
        return value
    density = np.exp(-v) if k == 1 else np.exp(-v) * v ** (k - 1) / factorial(k - 1)
    slope = density - value
    return x.relative(v).chain(value, slope, density * (k - 1 - v) - 2.0 * slope)


def _exponential_tail(x: Array, k: int, terms: int) -> Array:
    """The sum of x ** j / (k + j)! over some terms."""
    coefficients = _INVERSE_FACTORIALS[k : k + terms]
    if len(x) < 100:
        # With few points, the number of operations is all that counts.
        return np.einsum("ij,j->i", np.vander(x, terms, increasing=True), coefficients)
    series = x * coefficients[-1]
    for coefficient in coefficients[-2:0:-1]:
        series += coefficient
        series *= x
    return series + coefficients[0]


def plain_within(reach: float, *arguments: Real) -> bool:
    """Whether there are no derivatives to carry, and no value far enough out to underflow."""
    if any(type(argument) is Jet for argument in arguments):
        return False
    return all(np.abs(value_of(argument)).max(initial=0.0) < reach for argument in arguments)


def power_of_sf(y: R, log_power: R) -> R:
    """The log-odds after S is raised to a power."""
    if plain_within(300.0, y, log_power):
        return log_expm1(log1p(exp(y)) * exp(log_power))
    return odds_from_log_cumhaz(log_cumhaz_from_odds(y) + log_power)


def exponential_tilt(y: R, a: R) -> R:
    """The log-odds of (exp(a F) - 1) / (exp(a) - 1), for any real a."""
    return y + log_exprel(expit(y) * -a) - log_exprel(expit(-y) * a)


def logarithmic_tilt(y: Real, a: Real) -> Real:
    """The log-odds of log(1 + (exp(a) - 1) F) / a, for a >= 0: the inverse of the tilt above."""
    if plain_within(200.0, y, a) and exceeds(a, 1e-100):
        odds = exp(y)
        share = expm1(a) / (1.0 + odds)
        lower = share * odds
        return log(log1p(lower) / log1p(share / (1.0 + lower)))

    def moderate() -> Real:
        factor = expm1(a)
        lower = expit(y) * factor
        grown = log1p(lower)
        upper = log1p(expit(-y) * factor / (1.0 + lower))
        return y + grown - log_exprel(grown) + log_exprel(upper)

    def large() -> Real:
        # exp(a) would overflow.
        log_cdf = -softplus(-y)
        lower = a + log_cdf
        return log_cumhaz_from_odds(lower) - log_cumhaz_from_odds(-y - softplus(-lower))

    return branch(value_of(a) < 100.0, moderate, large)
