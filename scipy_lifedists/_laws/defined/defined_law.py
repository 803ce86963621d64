"""What every defined law has: ranges, starts, and an answer where its formula overflows."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ..._numerics.arrays import Array, Floats
from ..._numerics.line import from_line
from ..law import Law, Shape, lazy
from .placing import placed, placing_shape
from .starts import matched_shapes

Ranges = Mapping[str, tuple[float, float]]

# Points on the whole line from which to tell on which side of the law a formula has overflowed.
LADDER = np.sinh(np.linspace(-7.2, 7.2, 49))[:, None]


class DefinedLaw(Law):
    """`ranges` holds that of x, and then that of each shape."""

    has_scale = False

    def _set_ranges(self, name: str, ranges: Ranges) -> None:
        self.name, self.ranges = name, dict(ranges)
        (_, self.ends), *shapes = ranges.items()
        self.shapes = shapes_within(dict(shapes))
        self.has_joint_starts = bool(shapes)

    def support(self, *shapes: Floats) -> tuple[float, float]:
        return self.ends

    @property
    def quick(self) -> "DefinedLaw":
        """The same law without its checks, where speed matters more than the far tails."""
        return self

    def joint_starts(self, ages: Array, log_odds: Array, held: Array) -> Array:
        return matched_shapes(self.quick, ages, log_odds, held)

    @lazy
    def _placing(self) -> tuple[int | None, float]:
        with np.errstate(all="ignore"):
            return placing_shape(self) if self.quick is self else self.quick._placing

    @property
    def placing_shape(self) -> int | None:
        return self._placing[0]

    def place(self, x: Array, log_cumhaz: Array, *shapes: Array) -> Array:
        index, direction = self._placing
        assert index is not None
        return placed(self.quick, index, direction, x, log_cumhaz, shapes)


def shapes_within(ranges: Ranges) -> tuple[Shape, ...]:
    """Shapes with open ranges."""
    return tuple(
        Shape(name, tuple(from_line(np.array([-1.0, 0.2, 1.5]), *ends)[0]), ends)
        for name, ends in ranges.items()
    )


def past_overflow(
    function: Callable[..., Array],
    ends: tuple[float, float],
    result: Array,
    x: Array,
    shapes: Sequence[Any],
    limits: tuple[float, float] = (-np.inf, np.inf),
) -> Array:
    """A NaN that has numbers on one side of it only is overflow, and stands for the limit."""
    lost = np.isnan(result) & ~np.isnan(x + sum(shapes))
    if not lost.any():
        return result
    x, *columns = (np.broadcast_to(a, lost.shape)[lost] for a in (x, *shapes))
    ladder = from_line(LADDER, *ends)[0]
    known = ~np.isnan(function(ladder, *columns))
    below, above = ((known & side).any(axis=0) for side in (ladder < x, ladder > x))
    result = np.array(result)
    result[lost] = np.where(below == above, np.nan, np.where(above, *limits))
    return result
