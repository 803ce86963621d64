"""The operations that `log_form` writes, each on arrays and on jets."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from ...._numerics import jets, logspace
from ...._numerics.arrays import Array, Real
from ...._numerics.beta import beta_odds, log_beta
from ...._numerics.differences import by_differences
from ...._numerics.jets import Jet, branch, value_of

_LOG_ROOT_2PI = 0.5 * np.log(2.0 * np.pi)
# An age this close to a break, in ratio, is on it: x / 49 - 1 and x - 49 round differently.
_TIE = 1e-12


def _smooth(
    function: Callable[[Array], Array], slopes: Callable[[Array, Array], tuple[Array, Array]]
) -> Callable[[Real], Real]:
    """A function on jets, from its two derivatives in terms of its argument and its value."""

    def extended(u: Real) -> Real:
        value = function(value_of(u))
        return u.chain(value, *slopes(u.value, value)) if type(u) is Jet else value

    return extended


def _log_ndtr_slopes(u: Array, _: Array) -> tuple[Array, Array]:
    ratio = np.sqrt(2.0 / np.pi) / special.erfcx(-u / np.sqrt(2.0))
    return ratio, -ratio * (u + ratio)


def _ndtri_slopes(_: Array, z: Array) -> tuple[Array, Array]:
    slope = np.exp(0.5 * z * z + _LOG_ROOT_2PI)
    return slope, z * slope * slope


def _log_one_minus_exp(gap: Real) -> Real:
    size = value_of(gap)
    ratio = 1.0 / np.expm1(size)
    value = -np.log1p(ratio)
    if type(gap) is not Jet:
        return value
    unit = np.minimum(size, 1.0)
    return gap.relative(unit).chain(value, ratio * unit, -(ratio * unit) * (unit + ratio * unit))


def _log_abs1p(u: Real) -> Real:
    return branch(value_of(u) > -1.0, lambda: jets.log1p(u), lambda: jets.log(-1.0 - u))


def positive(gap: Real, slope: Real | None = None, x: Real = 0.0, side: float = -1.0) -> Array:
    """1 where a gap is above 0. At a break in x, every comparison answers for the same `side`."""
    gap = value_of(gap)
    if slope is None:
        return (gap > 0) * 1.0
    move = side * _TIE * np.abs(value_of(x)) * value_of(slope)
    at_break = (np.abs(gap) <= np.abs(move)) & np.isfinite(move)
    return np.where(at_break, side * value_of(slope) > 0, gap > 0) * 1.0


def _where(condition: Real, a: Real, b: Real) -> Real:
    return branch(value_of(condition) != 0, lambda: a, lambda: b)


def _logaddexp(a: Real, b: Real) -> Real:
    if Jet not in (type(a), type(b)):
        return np.logaddexp(value_of(a), value_of(b))
    first = 1.0 * (value_of(a) > value_of(b))
    larger, smaller = _where(first, a, b), _where(first, b, a)
    # Outside its piece a term is 0, and two such terms have no difference.
    nil = value_of(smaller) == -np.inf
    return branch(nil, lambda: larger, lambda: larger + logspace.softplus(smaller - larger))


def _gammainc_odds(log_u: Array, log_a: Array) -> Array:
    u, a = np.broadcast_arrays(np.exp(np.atleast_1d(log_u)), np.exp(log_a))
    lower = special.gammainc(a, u)
    upper = 1.0 - lower
    far = upper < 1e-2
    upper[far] = special.gammaincc(a[far], u[far])
    odds, tiny = np.log(lower) - np.log(upper), (u < 1e-290) | ((lower < 1e-290) & (u < 1e-8))
    if not tiny.any():
        return odds
    # Where the ratio or u underflows, two terms of its series are left.
    series = a * log_u - u - special.gammaln(a + 1.0) - np.log1p(-u / (a + 1.0))
    return np.where(tiny, series - logspace.log1mexp(series), odds)


def _differenced(function: Callable[..., Array]) -> Callable[..., Real]:
    """The incomplete gamma and beta ratios have no closed derivative by their shapes."""

    def extended(*arguments: Any) -> Real:
        plain = Jet not in map(type, arguments)
        return function(*arguments) if plain else by_differences(function, *arguments)

    return extended


# These give exact values, which rounding does not touch.
DISCRETE: dict[str, Callable[..., Real]] = {
    "sign": lambda u: np.copysign(1.0, value_of(u)),
    "positive": positive,
    "nan_if_negative": lambda u: np.where(value_of(u) < 0, np.nan, 0.0),
    "where": _where,
}
OPERATIONS: dict[str, Callable[..., Real]] = DISCRETE | {
    "exp": jets.exp,
    "expm1": jets.expm1,
    "log": jets.log,
    "log_abs1p": _log_abs1p,
    "softplus": logspace.softplus,
    "log_softplus": logspace.log_cumhaz_from_odds,
    "logaddexp": _logaddexp,
    "log_one_minus_exp": _log_one_minus_exp,
    "log_cdf_from_log_cumhaz": logspace.log_cdf_from_log_cumhaz,
    "sin": _smooth(np.sin, lambda u, f: (np.cos(u), -f)),
    "arctan": _smooth(np.arctan, lambda u, _: (1 / (1 + u * u), -2 * u / (1 + u * u) ** 2)),
    "arcsin": _smooth(np.arcsin, lambda u, _: ((1 - u * u) ** -0.5, u * (1 - u * u) ** -1.5)),
    "arcsinh": _smooth(np.arcsinh, lambda u, _: (1 / np.hypot(1, u), -u / np.hypot(1, u) ** 3)),
    "log_ndtr": _smooth(special.log_ndtr, _log_ndtr_slopes),
    "ndtri": _smooth(special.ndtri, _ndtri_slopes),
    "gammaln": _smooth(special.gammaln, lambda u, _: (special.psi(u), special.polygamma(1, u))),
    "betaln": log_beta,
    "gammainc_odds": _differenced(_gammainc_odds),
    "betainc_odds": _differenced(lambda y, p, q: beta_odds(y, np.exp(p), np.exp(q))),
}
