"""The frozen distribution of a fit, which must give what the fit predicts."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import integrate

from .._laws.adapter.hooks import Hooks
from .._laws.derived.moments import raw_moment
from .._laws.law import Law
from .._laws.registry import law_of
from .._numerics.arrays import Array
from .._numerics.logspace import expit
from .base import LifeDistribution, distribution_of

# The log-odds at which the two are compared. A cdf alone has too few digits for the outermost.
_ODDS = np.array([-30.0, -11.0, -5.0, -2.2, -0.3, 0.3, 2.2, 5.0, 11.0, 30.0])
_AGREEMENT = 1e-7


def fitted_distribution(dist: Any, params: Sequence[float] | Array) -> Any:
    """`dist` frozen; or, where its own formulas fail at these shapes, its like on our formulas."""
    law = law_of(dist)
    shapes, loc, scale = law.unpack(params)
    if not isinstance(dist, LifeDistribution) and law.valid(*shapes):
        with np.errstate(all="ignore"):
            dist = dist if _agrees(dist, law, np.array(shapes, float)) else distribution_of(law)
    return dist(*shapes, loc=loc, scale=scale)


def _agrees(dist: Any, law: Law, shapes: Array) -> bool:
    hooks = Hooks(dist)
    # scipy's stand-ins for these, `quad` and a difference with a fixed step, depend on the scale.
    if not (hooks.has_density and hooks.has_tails and hooks.defines("_cdf")):
        return False
    x, (low, high) = law.quantile(_ODDS, *shapes), law.support(*shapes)
    inside = (x > low) & (x < high)
    at, body = law.at(x[inside], *shapes), np.abs(_ODDS[inside]) < _ODDS[-1]
    # A law on the whole line has quantiles, and perhaps a mean, near 0.
    rounding = 0.0 if law.nonnegative else _AGREEMENT * (x[6] - x[3])
    try:
        return (
            _close(dist.logpdf(at.x, *shapes), at.log_pdf, _AGREEMENT)
            and _close(dist.logcdf(at.x[body], *shapes), at.log_cdf[body], 1e-12)
            and _close(dist.logsf(at.x[body], *shapes), at.log_sf[body], 1e-12)
            and _close(dist.ppf(expit(_ODDS[1:-1]), *shapes), x[1:-1], rounding)
            and _close(dist.isf(expit(-_ODDS[1:-1]), *shapes), x[1:-1], rounding)
            and _same_mean(hooks, raw_moment(law, 1, shapes), shapes, rounding)
        )
    except (ArithmeticError, RuntimeError, RuntimeWarning, ValueError):
        return False


def _same_mean(hooks: Hooks, mean: float, shapes: Array, rounding: float) -> bool:
    dist = hooks.dist
    if hooks.defines("_stats", "_munp"):
        return _close(dist.mean(*shapes), mean, rounding)
    if not hooks.defines("_ppf"):
        # scipy's route would take seconds. It is right unless the integral diverges.
        return bool(np.isfinite(mean))
    # scipy's route, without its warnings.
    columns = shapes[:, None]
    found = integrate.quad(lambda q: dist._ppf(np.array([q]), *columns)[0], 0, 1, full_output=1)
    return _close(found[0], mean, rounding)


def _close(theirs: Any, ours: Any, rounding: float) -> bool:
    return np.allclose(theirs, ours, _AGREEMENT, rounding, equal_nan=True)
