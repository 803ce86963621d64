"""The beta function and its incomplete ratio, in log space."""

import numpy as np
from scipy import special

from .arrays import Array, Real
from .differences import differentiate
from .jets import Jet, expansion, log, value_of
from .logspace import expit, log1mexp, softplus
from .roots import solve_increasing

# With both shapes above this, a log F + b log S - log B cancels to three digits or more.
LARGE_SHAPE = 300.0
# The log-odds beyond which the kernel and the tail cancel.
_DEEP = 600.0


def log_beta(a: Real, b: Real) -> Real:
    """log B(a, b), on arrays and on jets."""
    p, q = value_of(a), value_of(b)
    if Jet not in (type(a), type(b)):
        return _log_beta(p, q)
    (by_p, by_pp), (by_q, by_qq) = _polygamma_falls(p, q), _polygamma_falls(q, p)
    cross = -special.zeta(2.0, p + q)
    return expansion(_log_beta(p, q), [by_p, by_q], [[by_pp, cross], [cross, by_qq]], [a, b])


def _polygamma_falls(a: Array, b: Array) -> tuple[Array, Array]:
    """The digamma and trigamma functions at a, less their values at a + b."""
    total = a + b
    gap = b / total / a
    mean = 0.5 * (1.0 / a + 1.0 / total)
    large = a > 1e4
    return (
        np.where(
            large, -np.log1p(b / a) - gap * (0.5 + mean / 6), special.psi(a) - special.psi(total)
        ),
        np.where(large, gap * (1.0 + mean), special.zeta(2.0, a) - special.zeta(2.0, total)),
    )


def _log_beta(a: Array, b: Array) -> Array:
    # scipy's subtracts large log-gammas when one argument is much the larger.
    small, large = np.minimum(a, b), np.maximum(a, b)
    total = small + large
    growth = (large - 0.5) * np.log1p(small / large) + small * (np.log(total) - 1.0)
    stirling = special.gammaln(small) - growth + stirling_error(large) - stirling_error(total)
    return np.where(large < 20.0, special.betaln(a, b), stirling)


def stirling_error(x: Array) -> Array:
    """log Gamma(x) less Stirling's formula, for x above 20."""
    s = 1.0 / (x * x)
    return (1 / 12 - s * (1 / 360 - s * (1 / 1260 - s * (1 / 1680 - s / 1188)))) / x


def log_kernel(y: Array, a: Array, b: Array) -> Array:
    """log(F ** a * S ** b / B(a, b)): the density of the log-odds of a beta variable."""
    plain = -a * softplus(-y) - b * softplus(y) - _log_beta(a, b)
    large = np.minimum(a, b) > LARGE_SHAPE
    if not np.any(large):
        return plain
    total, offset = a + b, y - np.log(a / b)
    errors = stirling_error(total) - stirling_error(a) - stirling_error(b)
    peak = 0.5 * np.log(a / total * b / (2.0 * np.pi)) + errors
    drop = a * np.log1p(b / total * np.expm1(-offset)) + b * np.log1p(a / total * np.expm1(offset))
    return np.where(large & (np.abs(offset) < 3.0), peak - drop, plain)


def beta_odds(y: Array, a: Array, b: Array) -> Array:
    """The log-odds of I(F; a, b), from the log-odds of F."""
    y, a, b = np.broadcast_arrays(np.atleast_1d(y), a, b)
    # Mirror the upper half, so that the argument is the probability that is known precisely.
    upper_half = y > 0
    a, b = np.where(upper_half, b, a), np.where(upper_half, a, b)
    y = -np.abs(y)
    x = expit(y)
    below: Array = special.betainc(a, b, x)
    above = 1.0 - below
    close = above < 1e-3
    above[close] = special.betaincc(a[close], b[close], x[close])
    log_below, log_above = np.log(below), np.log(above)
    # With large shapes betainc loses digits (3e-11 in SciPy 1.15) long before it underflows.
    least = np.where(np.minimum(a, b) > LARGE_SHAPE, 1e-20, 1e-250)
    lost = (below < least) | (x < 1e-290)
    if lost.any():
        log_below[lost] = _log_tail(y[lost], a[lost], b[lost])
        log_above[lost] = log1mexp(np.minimum(log_below[lost], 0.0))
    lost = (above < 1e-250) & ~lost
    if lost.any():
        log_above[lost] = _log_tail(-y[lost], b[lost], a[lost])
    return np.where(upper_half, log_above - log_below, log_below - log_above)


def beta_odds_of_jets(y: Real, a: Real, b: Real) -> Real:
    """`beta_odds` with derivatives. Only those by the shapes need differences.

    With a tiny shape y is huge, and differences in it would be mostly rounding.
    """
    at, p, q = np.broadcast_arrays(*map(value_of, (y, a, b)))
    odds, (by_p, by_q), ((pp, pq), (_, qq)) = differentiate(
        lambda logs: beta_odds(at.reshape(-1), *np.exp(logs)),
        np.log([p, q]).reshape(2, -1),
        1e-3,
        precise=True,
    )
    odds, by_p, by_q, pp, pq, qq = (c.reshape(at.shape) for c in (odds, by_p, by_q, pp, pq, qq))
    log_slope = log_kernel(at, p, q) + softplus(odds) + softplus(-odds)
    for side, own, other in ((1.0, p, q), (-1.0, q, p)):
        if (deep := side * odds < -_DEEP).any():
            log_slope[deep] = log_kernel_over_tail(side * at[deep], own[deep], other[deep])
    slope, tilt = np.exp(log_slope), np.tanh(0.5 * odds)
    falls = [_polygamma_falls(*map(value_of, pair))[0] for pair in ((a, b), (b, a))]
    yy = slope * (tilt * slope + p * expit(-at) - q * expit(at))
    yp = slope * (tilt * by_p - p * (softplus(-at) + falls[0]))
    yq = slope * (tilt * by_q - q * (softplus(at) + falls[1]))
    bends = [[yy, yp, yq], [yp, pp, pq], [yq, pq, qq]]
    return expansion(odds, [slope, by_p, by_q], bends, [y, log(a), log(b)])


def _log_tail(y: Array, a: Array, b: Array) -> Array:
    return log_kernel(y, a, b) - log_kernel_over_tail(y, a, b)


def log_kernel_over_tail(y: Array, a: Array, b: Array) -> Array:
    """`log_kernel` - log I, far below the mean, where I's fraction (DLMF 8.17.22) is short."""
    x, a, b = np.broadcast_arrays(expit(y), a, b)
    ratio = np.array(np.log(a))
    # Mostly x is so small that the fraction is 1.
    if (matters := ~(x * (a + b) < 1e-17)).any():
        ratio[matters] += np.log(_fraction(x[matters], a[matters], b[matters]))
    return ratio


def _fraction(x: Array, a: Array, b: Array) -> Array:
    fraction = np.ones_like(x)
    for m in range(20, -1, -1):
        even = (m + 1) * x * (b - m - 1) / (a + 2 * m + 1) / (a + 2 * m + 2)
        odd = (a + m) / (a + 2 * m) * x * (a + b + m) / (a + 2 * m + 1)
        fraction = 1.0 - odd / (1.0 + even / fraction)
    return fraction


def inverse_beta_odds(y: Array, a: Array, b: Array) -> Array:
    """The inverse of `beta_odds` in its first argument."""

    def gap(t: Array, y: Array, a: Array, b: Array, log_b: Array) -> tuple[Array, Array]:
        odds = beta_odds(t, a, b)
        log_density = -a * softplus(-t) - b * softplus(t) - log_b
        slope = np.exp(log_density + np.abs(odds)) * (1.0 + np.exp(-np.abs(odds))) ** 2
        # Halley's correction, since each value is costly.
        growth = a * expit(-t) - b * expit(t) + slope * np.tanh(0.5 * odds)
        return odds - y, slope * np.clip(1.0 - 0.5 * growth * (odds - y) / slope, 0.5, 2.0)

    start = _rough_inverse(y, a, b)
    return solve_increasing(gap, start, y, a, b, _log_beta(a, b), tolerance=1e-7)


def _rough_inverse(y: Array, a: Array, b: Array) -> Array:
    """A start: a power-law tail, or the smaller shape's gamma quantile by Wilson and Hilferty."""
    sign = np.where(a <= b, 1.0, -1.0)
    small, large, odds, norm = np.minimum(a, b), np.maximum(a, b), sign * y, _log_beta(a, b)
    lower = (np.log(small) + norm - softplus(-odds)) / small
    upper = (softplus(odds) - np.log(large) - norm) / large
    z = -np.sign(odds) * special.ndtri_exp(-softplus(np.abs(odds)))
    root = 1.0 - 1.0 / (9.0 * small) + z * np.sqrt(1.0 / small + 1.0 / large) / 3.0
    gamma = np.log(small / large) + 3.0 * np.log(np.maximum(root, 0.0))
    return sign * np.where(upper > 2.0 + np.log1p(small), upper, np.maximum(lower, gamma))
