"""The gamma law in log space, with exact derivatives by its shape.

The functions take the shape a and t = log x, which may be jets, and the value of x itself, whose
last digits t has lost. A tail is a power series in the body of a moderate shape, and a Gauss rule
anywhere else. Differentiating either by a only changes its coefficients.
"""

import numpy as np
from scipy import special

from .arrays import BLOCK, Array, Real
from .beta import stirling_error
from .jets import Jet, chain_of_two, log, value_of
from .logspace import expit, softplus
from .normal import LOG_ROOT_2PI, normal_score
from .roots import solve_increasing

# From this shape on, a log x - x - log Gamma(a) would cancel to two digits or more.
_STIRLING = 20.0
# From this shape on, the series costs more than the rule.
_LONG_SERIES = 200.0
# Below this shape the upper tail is small everywhere, so that 1 - P needs more digits of P.
_SMALL_SHAPE = 0.1
# The series is summed in runs of this many terms, each run by one product of matrices.
_RUN = 8
_NODES, _WEIGHTS = special.roots_sh_legendre(30)
_MOMENT_WEIGHTS = _WEIGHTS * _NODES ** np.arange(3.0)[:, None]
# The rule ends about where the log-density has fallen by this much.
_FALL = 44.0
# Beyond this shape, scipy's incomplete gamma function loses digits in the tails.
_SCIPY_REACH = 1e5


def log_gamma_density(a: Real, t: Real, x: Array) -> Real:
    """The log-density of t: a t - x - log Gamma(a)."""
    shape = value_of(a)
    value, excess = _log_density(shape, value_of(t), x)
    if Jet not in (type(a), type(t)):
        return value
    by_a, by_aa = _shape_slopes(shape, excess)
    return chain_of_two(log(a), t, value, (by_a + 1.0, shape - x), (by_aa, shape, -x))


def gamma_odds(a: Real, t: Real, x: Array) -> Real:
    """log(P / Q), for P and Q the regularised incomplete gamma functions."""
    shape, by_shape = value_of(a), type(a) is Jet
    x = np.atleast_1d(x)
    log_density, excess = _log_density(shape, value_of(t), x)
    # Up to here the upper tail is about 0.01 or more, so it can be had from the lower.
    edge = np.where(shape < _LONG_SERIES, shape + 2.5 * np.sqrt(shape) + 1.0, -1.0)
    # The log of the tail over the density, and its two derivatives by log a, each less that of
    # log(1 / a).
    rest = np.broadcast_to(x > edge, log_density.shape)
    ratio = np.empty((3 if by_shape else 1, *rest.shape))
    log_tail, sign = np.empty(rest.shape), np.ones(rest.shape)
    if not rest.all():
        ratio[:], log_tail = _by_series(shape, value_of(t), x * ~rest, log_density, by_shape)
    if rest.any():
        shapes, points = (np.broadcast_to(each, rest.shape)[rest] for each in (shape, x))
        ratio[:, rest] = by_rule = _by_rule(shapes, points)[: len(ratio)]
        log_tail[rest], sign[rest] = log_density[rest] + by_rule[0], np.copysign(1, shapes - points)
    other = -np.expm1(log_tail)
    odds = sign * (log_tail - np.log(other))
    if Jet not in (type(a), type(t)):
        return odds
    by_a, by_aa = _shape_slopes(shape, excess)
    more, bend = ratio[1:] if by_shape else (0.0, 0.0)
    by_t = sign * np.exp(-ratio[0])
    second = (by_aa + bend, by_t * (1.0 - more), by_t * (shape - x - by_t))
    tail = chain_of_two(log(a), t, log_tail, (by_a + more, by_t), second)
    slope = sign / other
    return tail.chain(odds, slope, slope * np.exp(log_tail) / other)


def log_gamma_hazard(a: Real, t: Real, x: Array, log_sf: Real) -> Real:
    """The log of the density of t over its upper tail."""
    plain = log_gamma_density(a, t, x) - log_sf
    far = (value_of(log_sf) < -_FALL) & (x > value_of(a) + 1.0)
    if type(plain) is Jet or not far.any():
        return plain
    shapes, points = (np.broadcast_to(each, far.shape)[far] for each in (value_of(a), x))
    value_of(plain)[far] = -_by_rule(shapes, points)[0]
    return plain


def log_gamma_quantile(y: Array, a: Array) -> Array:
    """The t whose log-odds are y."""
    y, a = np.broadcast_arrays(y, a)
    x, tail, upper = np.empty(y.shape), expit(-np.abs(y)), y > 3.0
    x[upper] = special.gammainccinv(a[upper], tail[upper])
    x[~upper] = special.gammaincinv(a[~upper], expit(y[~upper]))
    t = np.array(np.log(x))
    unsure = ~(x > 1e-290) | (tail < 1e-290) | (a > _SCIPY_REACH)
    if unsure.any():
        y, a = y[unsure], a[unsure]
        near_zero = (_log_factorial(a) - softplus(-y)) / a
        cube_root = np.maximum(1.0 + normal_score(y) / (3.0 * np.sqrt(a)) - 1.0 / (9.0 * a), 0.0)
        start = np.fmax(near_zero, np.log(a) + 3.0 * np.log(cube_root))
        start = np.where(np.isinf(y), y, np.where(near_zero < -_FALL, near_zero, start))
        t[unsure] = solve_increasing(_odds_gap, start, np.arcsinh(y), a, tolerance=1e-13)
    return t


def _odds_gap(t: Array, target: Array, a: Array) -> tuple[Array, Array]:
    odds = gamma_odds(a, Jet(t, {0: np.ones(1)}, None), np.exp(t))
    assert type(odds) is Jet
    return np.arcsinh(odds.value) - target, odds.first[0] / np.hypot(1.0, odds.value)


def _log_density(a: Array, t: Array, x: Array) -> tuple[Array, Array]:
    """The log-density of t, and a log(x / a)."""
    log_a, gap = np.log(a), a - x
    # The cap keeps inf - inf away.
    log_ratio, peak = np.minimum(t, 1e100) - log_a, a * (log_a - 1.0) - special.gammaln(a)
    if np.any(large := a > _STIRLING):
        log_ratio = np.where(np.abs(gap) < 0.5 * a, np.log1p(gap / -a), log_ratio)
        peak = np.where(large, 0.5 * log_a - LOG_ROOT_2PI - stirling_error(a), peak)
    excess = a * log_ratio
    return excess + gap + peak, excess


def _shape_slopes(a: Array, excess: Array) -> tuple[Array, Array]:
    """The first two derivatives by log a of a t - log Gamma(a + 1)."""
    lag = np.where(a > 1e3, 1.0 / (12.0 * a) - 0.5, a * (np.log(a) - special.psi(a + 1.0)))
    first = excess + lag
    return first, first - a * a * special.zeta(2.0, a + 1.0)


def _log_factorial(a: Array) -> Array:
    """log Gamma(1 + a), also where 1 + a rounds."""
    k = np.arange(2.0, 7.0)
    series = a * (a * np.polyval(special.zeta(k[::-1]) / k[::-1], -a) - np.euler_gamma)
    return np.where(a < 4e-3, series, special.gammaln(1.0 + a))


def _by_series(
    a: Array, t: Array, x: Array, log_density: Array, by_shape: bool
) -> tuple[list[Array], Array]:
    """The ratio and log P, from the sum of x ** n / ((a + 1) ... (a + n))."""
    # Points that share a shape share its coefficients.
    shared = np.size(a) == 1 or (np.ndim(a) == x.ndim and np.shape(a) == (*x.shape[:-1], 1))
    shapes = np.reshape(a if shared else np.broadcast_to(a, x.shape), (-1, 1))
    points, unit = np.fmax(x, 0.0).reshape(len(shapes), -1), np.maximum(shapes, 1.0)
    # The terms are Poisson probabilities of mean x, from a onwards.
    last = points.max(axis=1, keepdims=True)
    count = np.fmax(last - shapes, 0.0) + 8.3 * np.sqrt(last) + 12.0
    n = np.arange(1.0, _RUN * np.ceil(count.max() / _RUN) + 1.0)
    inverse = 1.0 / (shapes + n)
    rows = [terms := np.cumprod(unit * inverse, axis=1)]
    if by_shape:
        share = shapes * inverse
        fall = np.cumsum(share, axis=1)
        rows += [-fall * terms, (fall * (fall - 1.0) + np.cumsum(share * share, axis=1)) * terms]
    if np.any(small := a < _SMALL_SHAPE):
        # The same sum less exp(x), which is its value at a = 0.
        rows.append(np.expm1(-np.cumsum(np.log1p(shapes / n), axis=1)) / special.gamma(n + 1.0))
    sums = _power_sums(np.stack(rows, axis=1), points / unit).reshape(len(rows), *x.shape)
    total = 1.0 + sums[0]
    ratio = [np.log(total / a)]
    if by_shape:
        first = sums[1] / total
        ratio += [first, sums[2] / total - first * first]
    log_lower = log_density + ratio[0]
    if np.any(small):
        precise = a * t - _log_factorial(a) + np.log1p(sums[-1] * np.exp(-x))
        log_lower = np.where(small, precise, log_lower)
    return ratio, log_lower


def _power_sums(coefficients: Array, x: Array) -> Array:
    """Several series (sets, series, terms) that begin with x ** 1, at points (sets, points)."""
    sets, series, _ = coefficients.shape
    powers = np.empty((_RUN, *x.shape))
    powers[0] = x
    for done in (1, 2, 4):
        np.multiply(powers[:done], powers[done - 1], out=powers[done : 2 * done])
    by_run = coefficients.reshape(sets, series, -1, _RUN).transpose(0, 2, 1, 3)
    runs = np.empty((by_run.shape[1] * series, *x.shape))
    np.matmul(by_run.reshape(sets, -1, _RUN), powers.swapaxes(0, 1), out=runs.swapaxes(0, 1))
    total, *earlier = runs.reshape(-1, series, *x.shape)[::-1]
    for run in earlier:
        total *= powers[-1]
        total += run
    return total


def _by_rule(a: Array, x: Array) -> Array:
    """The ratio for the tail that lies away from a: the integral of exp(a s - x (e ** s - 1))."""
    if len(x) * len(_NODES) > 2 * BLOCK:
        return np.hstack(list(map(_by_rule, np.array_split(a, 2), np.array_split(x, 2))))
    x = np.minimum(x, 1e300)
    rate = np.abs(x - a)
    reach = 2.0 * _FALL / (rate + np.hypot(rate, np.sqrt(2.0 * _FALL * x)))
    reach = np.where(x > a, np.log1p((_FALL + a * reach) / x), -reach)
    s = _NODES[:, None] * reach
    mass, first, second = _MOMENT_WEIGHTS @ np.exp(a * s - x * np.expm1(s))
    mean, size = first / mass, a * reach
    variance = size * size * (second / mass - mean * mean)
    return np.array([np.log(mass * np.abs(reach)), 1.0 + size * mean, size * mean + variance])
