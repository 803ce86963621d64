"""The ranges of a distribution's shapes: declared, or else found by asking `_argcheck`."""

from typing import Any

import numpy as np
from scipy import stats

from ..._numerics.arrays import Array, Floats
from ..law import Shape

# Beyond shapes of about 1e9, scipy's formulas lose a log-likelihood to rounding, or take minutes.
_REACH = (-30.0, 21.0)
# The noncentral laws sum a series that lengthens with their shapes, so they slow down far sooner.
_SHORT_REACH = {"ncf": (-30.0, 11.0), "nct": (-7.0, 5.5), "rice": (-30.0, 7.0)}

_SIZES = np.union1d(np.geomspace(1e-9, 1e9, 181), np.arange(0.05, 20.0, 0.3))
_TRIED = np.concatenate([-_SIZES[::-1], [0.0], _SIZES])
_OFFSETS = (0.3, 1.3, 6.0)


def allows(dist: Any, *shapes: Floats) -> Array:
    """`_argcheck` for arrays, even if it was written for one set of numbers."""
    try:
        allowed = dist._argcheck(*shapes)
    except (TypeError, ValueError):
        allowed = np.vectorize(dist._argcheck, otypes=[bool])(*shapes)
    # For a law without shapes, scipy's check returns the integer 1.
    return np.asarray(allowed, dtype=bool)


def shapes_of(dist: Any) -> tuple[Shape, ...]:
    """Each shape's range, and values within it to search from."""
    names = dist.shapes.replace(",", " ").split() if dist.shapes else []
    reach = _SHORT_REACH.get(dist.name, _REACH)
    try:
        records = [(r.endpoints, r.inclusive, r.integrality) for r in dist._shape_info()]
    except (AttributeError, NotImplementedError):
        with np.errstate(all="ignore"):
            records = _probed(dist, len(names))
    return tuple(
        Shape(
            name, _spread(low, high), (float(low), float(high)), tuple(closed), whole, reach=reach
        )
        for name, ((low, high), closed, whole) in zip(names, records, strict=True)
    )


def _probed(dist: Any, count: int) -> list[Any]:
    """The ends that do not depend on the other shapes. `_argcheck` still has the last word."""
    positive = [((0.0, np.inf), (False, False), False)] * count
    if not count or type(dist)._argcheck is stats.rv_continuous._argcheck:
        return positive
    scattered = np.random.default_rng(0).choice(_TRIED, (count, 200 * count**2))
    sets = np.hstack([scattered, np.abs(scattered), np.tile(_TRIED, (count, 1))])
    sets = sets[:, np.broadcast_to(allows(dist, *sets), sets.shape[1:])][:, : 2 * count]
    if not sets.size:
        return positive
    ends = [[_end(dist, sets, index, side) for side in (-1, 1)] for index in range(count)]
    return [(*zip(*pair, strict=True), False) for pair in ends]


def _end(dist: Any, sets: Array, index: int, side: int) -> tuple[float, bool]:
    """One end of a shape's range, and whether it is itself allowed."""

    def allowed(values: Array) -> Array:
        trial = np.broadcast_arrays(*sets[:index], values, *sets[index + 1 :])
        return np.broadcast_to(allows(dist, *trial), trial[0].shape)

    inwards = _TRIED[::-side]
    first = allowed(inwards[:, None]).argmax(axis=0)
    if not first.all():
        return side * np.inf, False
    outer, inner = inwards[first - 1], inwards[first]
    for _ in range(54):
        good = allowed(middle := 0.5 * (outer + inner))
        outer, inner = np.where(good, outer, middle), np.where(good, middle, inner)
    if np.ptp(outer) > 0:
        return (0.0 if (side * inner <= 0).all() else side * np.inf), False
    # Of two neighbouring floats, the one that was typed is the shorter.
    closed = len(repr(float(inner[0]))) < len(repr(float(outer[0])))
    return float((inner if closed else outer)[0]), closed


def _spread(low: float, high: float) -> tuple[float, ...]:
    if high - low <= 2.0 * _OFFSETS[-1]:
        return tuple(low + (high - low) * share for share in (0.15, 0.5, 0.85))
    if low >= 0 or (np.isfinite(low) and np.isinf(high)):
        return tuple(low + offset for offset in _OFFSETS)
    if high <= 2.0 or (np.isfinite(high) and np.isinf(low)):
        return tuple(high - offset for offset in _OFFSETS[::-1])
    return tuple(value for value in (-2.0, -0.2, 0.2, 2.0) if low < value)
