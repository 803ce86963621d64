"""The beta function and its incomplete ratio, in log space."""

import numpy as np
from scipy import special

from .arrays import Array, Real
from .logspace import log1mexp, softplus
from .roots import solve_increasing


def log_beta(a: Real, b: Real) -> Array:
    """log B(a, b). scipy's subtracts large log-gammas when one argument is much the larger."""
    small, large = np.minimum(a, b), np.maximum(a, b)
    total = small + large
    growth = (large - 0.5) * np.log1p(small / large) + small * (np.log(total) - 1.0)
    stirling = special.gammaln(small) - growth + _stirling_error(large) - _stirling_error(total)
    return np.where(large < 20.0, special.betaln(a, b), stirling)


def _stirling_error(x: Array) -> Array:
    s = 1.0 / (x * x)
    return (1 / 12 - s * (1 / 360 - s * (1 / 1260 - s * (1 / 1680 - s / 1188)))) / x


def beta_odds(y: Real, a: Real, b: Real) -> Array:
    """The log-odds of I(F; a, b), from the log-odds of F."""
    y, a, b = np.broadcast_arrays(np.atleast_1d(y), a, b)
    # Mirror the upper half, so that the argument is the probability that is known precisely.
    upper_half = y > 0
    a, b = np.where(upper_half, b, a), np.where(upper_half, a, b)
    log_x, log_rest = -softplus(np.abs(y)), -softplus(-np.abs(y))
    x = np.exp(log_x)
    below = special.betainc(a, b, x)
    above = 1.0 - below
    close = above < 1e-3
    above[close] = special.betaincc(a[close], b[close], x[close])
    log_below, log_above = np.log(below), np.log(above)
    lost = (below < 1e-250) | (x < 1e-290)
    if lost.any():
        log_below[lost] = _log_tail(log_x[lost], log_rest[lost], a[lost], b[lost])
        log_above[lost] = log1mexp(np.minimum(log_below[lost], 0.0))
    lost = (above < 1e-250) & ~lost
    if lost.any():
        log_above[lost] = _log_tail(log_rest[lost], log_x[lost], b[lost], a[lost])
    return np.where(upper_half, log_above - log_below, log_below - log_above)


def _log_tail(log_x: Array, log_rest: Array, a: Array, b: Array) -> Array:
    """log I(x; a, b) far below the mean, where its continued fraction (DLMF 8.17.22) is short."""
    x = np.exp(log_x)
    fraction = np.ones_like(x)
    for m in range(20, -1, -1):
        even = (m + 1) * x * (b - m - 1) / (a + 2 * m + 1) / (a + 2 * m + 2)
        odd = (a + m) / (a + 2 * m) * x * (a + b + m) / (a + 2 * m + 1)
        fraction = 1.0 - odd / (1.0 + even / fraction)
    return a * log_x + b * log_rest - np.log(a * fraction) - log_beta(a, b)


def inverse_beta_odds(y: Real, a: Real, b: Real) -> Array:
    """The inverse of `beta_odds` in its first argument."""

    def gap(t: Array, y: Array, a: Array, b: Array, log_b: Array) -> tuple[Array, Array]:
        odds = beta_odds(t, a, b)
        log_density = -a * softplus(-t) - b * softplus(t) - log_b
        return odds - y, np.exp(log_density + softplus(odds) + softplus(-odds))

    tail = np.where(y < 0, a, b)
    start = np.log(a / b) + y / np.minimum(tail, np.sqrt(tail * np.maximum(np.abs(y), 2.0)))
    return solve_increasing(gap, start, y, a, b, log_beta(a, b))
