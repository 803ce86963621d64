"""Find the shape that does a scale's work, and solve for it.

In exp(-b x**a), a small change in a needs a huge one in b, so the likelihood is a narrow, curved
valley. A search that solves for b at every step, to keep the law on the data, finds it straight.
"""

from collections.abc import Sequence

import numpy as np

from ..._numerics.arrays import Array
from ..._numerics.line import from_line, to_line
from ..._numerics.roots import solve_increasing
from ..law import Law
from .matching import shapes_at, spread

# On the whole line: the ages that a shape must be able to serve, and the values that it tries.
_AGES, _VALUES = np.array([-9.0, 0.0, 9.0]), np.sinh(np.linspace(-6.0, 6.0, 61))
# It must take log H from below the first of these to above the second.
_LEVELS = (-6.0, 2.0)
_STEP = 1e-7


def placing_shape(
    law: Law, ends: tuple[float, float], barred: Sequence[int]
) -> tuple[int | None, float]:
    """Of the shapes that can put any probability at any age, the one most like a scale.

    Returns its position, or None, and the sign of its effect on the cumulative hazard.
    """
    trial = list(shapes_at(law.shapes, spread(len(law.shapes), 6)[..., None, None]))
    x = from_line(_AGES[:, None], *ends)[0]
    found: list[tuple[float, int | None, float]] = [(np.inf, None, 0.0)]
    for i, shape in enumerate(law.shapes):
        values = from_line(_VALUES, *shape.endpoints)[0]
        level = law.at(x, *trial[:i], values, *trial[i + 1 :]).log_cumhaz
        spans = (level < _LEVELS[0]).any(axis=-1) & (level > _LEVELS[1]).any(axis=-1)
        rises = np.nan_to_num(np.diff(np.clip(level, *_LEVELS)))
        direction = float(np.sign(rises.sum()))
        if i not in barred and spans.all() and (direction * rises > -1e-6).all():
            values = placed(law, i, direction, x, np.zeros(1), trial)
            later = from_line(_AGES[:, None] + 0.1, *ends)[0]
            rise = law.at(later, *trial[:i], values, *trial[i + 1 :]).log_cumhaz
            # A scale leaves the law equally steep on a Weibull plot at every age.
            found.append((np.fmin(np.ptp(np.log(rise), axis=1).max(), 1e9), i, direction))
    return min(found, key=lambda each: each[0])[1:]


def placed(
    law: Law, index: int, direction: float, x: Array, log_cumhaz: Array, shapes: Sequence[Array]
) -> Array:
    """The value of one shape that gives this log H at x."""
    ends = law.shapes[index].endpoints

    def gap(v: Array, x: Array, target: Array, *shapes: Array) -> tuple[Array, Array]:
        values = from_line(np.array([v, v + _STEP]), *ends)[0]
        here, beside = law.at(x, *shapes[:index], values, *shapes[index + 1 :]).log_cumhaz
        return direction * (here - target), direction * (beside - here) / _STEP

    start, *columns = np.broadcast_arrays(to_line(shapes[index], *ends), x, log_cumhaz, *shapes)
    if start.ndim > 1:
        # The rows are usually a stencil, whose points all lie close to the first.
        first = solve_increasing(gap, start[0], *(c[0] for c in columns), tolerance=1e-3)
        start = np.where(np.isfinite(first), first, start)
    # With a slope good to seven digits, a last step this short leaves only rounding.
    return from_line(solve_increasing(gap, start, *columns, tolerance=1e-7), *ends)[0]
