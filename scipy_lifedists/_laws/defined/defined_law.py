"""What every defined law has: ranges, starts, and an answer where its formula overflows."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..._numerics.arrays import Array, Floats
from ..._numerics.jets import Jet
from ..._numerics.line import from_line
from ..ends import exact_near_ends
from ..law import Evaluation, Exchange, Law, Shape, Values, lazy
from .matching import shapes_at, spread
from .placing import placed, placing_shape
from .starts import matched_shapes
from .symmetry import exchanges_of

# Each range is its two ends, and for a shape perhaps whether each is included.
Ranges = Mapping[str, tuple[Any, ...]]

# Points on the whole line from which to tell on which side of the law a formula has overflowed.
LADDER = np.sinh(np.linspace(-7.2, 7.2, 49))[:, None]
# An end of a range is tried on these ages, against a shape this far towards it on the whole line.
_AGES, _NEAR_END = np.sinh(np.linspace(-4.5, 4.5, 40))[:, None], 25.0
# The probability that is left in a tail which has been reached.
_TAIL = 1e-2


class DefinedLaw(Law):
    """`ranges` holds that of x, and then that of each shape."""

    has_scale = False
    start_shares = (1e-12, 0.1, 0.3, 0.5, 0.7, 0.9, 1.0)
    # For each break within the support that moves: its shapes, and whether it is itself that one.
    change_points: Sequence[tuple[set[int], bool]] = ()

    def _set_ranges(self, name: str, ranges: Ranges) -> None:
        self.name, self.ranges = name, dict(ranges)
        (_, self.ends), *shapes = ranges.items()
        self.shapes = shapes_within(dict(shapes))
        self.has_joint_starts = bool(shapes)

    def close_ends(self) -> None:
        """Include each finite end of a range at which the formula is still a law."""
        self.shapes = tuple(replace(shape, inclusive=(True, True)) for shape in self.shapes)
        closed = {
            shape.name: (*shape.endpoints, self._holds_at(i, 0), self._holds_at(i, 1))
            for i, shape in enumerate(self.shapes)
        }
        self._set_ranges(self.name, self.ranges | closed)

    def _holds_at(self, index: int, side: int) -> bool:
        end = self.shapes[index].endpoints[side]
        if np.isinf(end):
            return False
        v = spread(len(self.shapes), 3)[:, None, None] + np.zeros((2, 1, 1))
        v[index] = _NEAR_END if side else -_NEAR_END
        trials = shapes_at(self.shapes, v)
        trials[index, 0] = end
        at = self.at(from_line(_AGES, *self.ends)[0], *trials)
        cdf, near = np.exp(at.log_cdf)
        before, last = at.log_cumhaz[0, -2:]
        whole = (cdf[0] < _TAIL) & (cdf[-1] > 1.0 - _TAIL) & ((last > before) | (last == np.inf))
        return bool(whole.all() and (np.abs(cdf - near) < _TAIL**2).all())

    def support(self, *shapes: Floats) -> tuple[Floats, Floats]:
        return self.ends

    def breaks(self, shapes: Sequence[Floats]) -> Array:
        """The ages (breaks, ...) between the formula's pieces, as far as they are known."""
        return np.empty((0, *np.broadcast_shapes(*map(np.shape, shapes))))

    def at_odds(self, y: Array, *shapes: Array) -> Values:
        return exact_near_ends(super().at_odds(y, *shapes))

    @property
    def quick(self) -> "DefinedLaw":
        """The same law without its checks, where speed matters more than the far tails."""
        return self

    def joint_starts(self, ages: Array, log_odds: Array, held: Array) -> Array:
        return matched_shapes(self.quick, self.ends, ages, log_odds, held)

    @lazy
    def exchanges(self) -> list[Exchange]:
        with np.errstate(all="ignore"):
            return exchanges_of(self.quick)

    @lazy
    def _placing(self) -> tuple[int | None, float]:
        # A change point must be free to be held.
        breaks = [min(shapes) for shapes, is_shape in self.change_points if is_shape]
        with np.errstate(all="ignore"):
            return placing_shape(self.quick, self.ends, breaks)

    @property
    def placing_shape(self) -> int | None:
        return self._placing[0]

    def place(self, x: Array, log_cumhaz: Array, *shapes: Array) -> Array:
        index, direction = self._placing
        assert index is not None
        return placed(self.quick, index, direction, x, log_cumhaz, shapes)


def has_jets(at: Evaluation) -> bool:
    """Whether derivatives are wanted."""
    return any(type(each) is Jet for each in (at.points.shifted, at.points.scale, *at.shapes))


def shapes_within(ranges: Ranges) -> tuple[Shape, ...]:
    """Shapes with these ranges."""
    starts = np.array([-1.0, 0.2, 1.5])
    return tuple(
        Shape(name, tuple(from_line(starts, *ends[:2])[0]), ends[:2], ends[2:] or (False, False))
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
