"""The hazard of any law, however large its cumulative hazard H.

Without a formula of its own, the log-hazard is log f - log S, whose error grows with H. But H
itself keeps its relative precision, so far out its slope is the better route.
"""

import numpy as np

from .._numerics.arrays import Array
from .._numerics.differences import derivative
from .law import Law, Values

# Up to this H the subtraction loses three digits at most, as the differences do.
_FAR = 1e3


def steadied(at: Values, log_hazard: Array) -> Array:
    """A log-hazard, replaced where the slope of H shows that it has lost digits."""
    far = (at.log_sf < -_FAR) & np.isfinite(at.log_sf)
    if far.any():
        log_hazard = np.array(log_hazard, dtype=float)
        x, *shapes = (np.broadcast_to(a, far.shape)[far] for a in (at.x, *at.all_shapes))
        slope, error = _log_slope(at.law, shapes, x, -at.log_sf[far])
        wrong = (error < 1e-6) & ~(np.abs(log_hazard[far] - slope) < error)
        log_hazard[far] = np.where(wrong, slope, log_hazard[far])
    return log_hazard


def steady_log_hazard(law: Law, shapes: Array, x: Array) -> Array:
    """Any law's log-hazard, steadied."""
    at = law.at(x, *shapes)
    return steadied(at, at.log_hazard)


def _log_slope(law: Law, shapes: list[Array], x: Array, cumhaz: Array) -> tuple[Array, Array]:
    """log H' by central differences, and a bound on its error."""

    def growth(offsets: Array) -> Array:
        return (-law.at(x + offsets, *shapes).log_sf - cumhaz) / cumhaz

    low, high = law.support(*shapes)
    room = np.minimum(x - low, high - x)
    probe = 1e-7 * np.minimum(room, np.abs(x))
    doubling_distance = 2.0 * probe / np.diff(growth(np.array([-probe, probe])), axis=0)[0]
    # A power of two, so that the points of the stencil are not rounded.
    step = np.exp2(np.floor(np.log2(0.01 * np.minimum(room, doubling_distance))))
    rise, error = derivative(lambda multiples: growth(multiples[:, None] * step), 1.0, order=8)
    rounding = 4e-16 * np.log(cumhaz)
    return np.log(rise * cumhaz) - np.log(step), (error + rounding) / rise
