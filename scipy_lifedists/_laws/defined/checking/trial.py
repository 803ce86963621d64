"""The ages and the sets of shapes on which a formula is tried."""

from collections.abc import Sequence
from itertools import islice, product

import numpy as np

from ...._numerics.arrays import Array
from ...._numerics.line import from_line
from ...law import Law, Shape
from ..formula import Formula
from ..matching import shapes_at, spread

# Positions on the support, as log x on the half-line: dense near 0, out to the largest float.
_OUTER = np.geomspace(20.0, 700.0, 120)
_GRID = np.concatenate([-_OUTER[::-1], np.arange(-399, 400) * 0.05 + 0.003, _OUTER])
# Half of the trial shapes lie within a factor e**1.2 of 1, and half within e**3.
NEAR_SETS, _NEAR, _WIDE = 12, 1.2, 3.0
# Wider ones, which keep a law alive until a late break.
_WIDER = (12.0, 24.0)
# How close to a given end of its range a shape is tried, and the most such sets.
_AT_END, _MOST_AT_ENDS = 1e-4, 81
# A change, relative to the value, that rounding cannot explain.
_CHANGE = 1e-9


class Trial:
    """Positions `t` on the whole line, `sets` (shapes, 24), and more sets `at_ends` of ranges."""

    def __init__(
        self, formula: Formula, shapes: Sequence[Shape], support: tuple[float, float]
    ) -> None:
        self.formula, self.shapes, self.support = formula, shapes, support
        self.sets = np.hstack([self._sets(_NEAR), self._sets(_WIDE)])
        x = self.x(_GRID)
        self.t = _GRID[(x > support[0]) & (x < support[1])]
        self.settle(formula)

    def _sets(self, width: float) -> Array:
        sets = shapes_at(self.shapes, width * spread(len(self.shapes), NEAR_SETS + 1)[:, 1:])
        # Short numbers, which the user can type in to see the fault.
        for row, shape in zip(sets, self.shapes, strict=True):
            short = np.array([float(f"{value:.3g}") for value in row])
            row[:] = np.where(shape.contains(short), short, row)
        return sets

    @property
    def at_ends(self) -> Array:
        """Sets with some shapes just inside the finite ends that the user has given."""
        choices = []
        for shape in self.shapes:
            low, high = shape.endpoints
            step = _AT_END * min(high - low, 1.0)
            ends = [] if (low, high) == (0, np.inf) else [low + step, high - step]
            choices.append([np.nan, *(end for end in ends if np.isfinite(end))])
        chosen = np.array(list(islice(product(*choices), 1, _MOST_AT_ENDS))).T
        if not chosen.size:
            return self.sets[:, :0]
        return np.hstack([np.where(np.isnan(chosen), self.sets[:, [i]], chosen) for i in range(3)])

    def x(self, t: Array) -> Array:
        return from_line(t, *self.support)[0]

    def settle(self, formula: Formula) -> None:
        first = np.linspace(0.1, 0.9, NEAR_SETS)
        first = first if formula.role == "ppf" else self.x(2.5 * (first - 0.5))
        formula.settle_how_to_call(first, self.sets[:, :NEAR_SETS])

    def where(self, shapes: Array) -> str:
        values = ", ".join(f"{n}={v:g}" for n, v in zip(self.formula.shapes, shapes, strict=True))
        return f"with {values}, " if values else ""

    def is_the_formula(self, law: Law) -> bool:
        """Whether a law's density or hazard is the formula, wherever that is of a moderate size."""
        x, sets = self.x(np.linspace(-3.0, 3.0, 50)), self.sets[:, :NEAR_SETS, None]
        typed = np.log(self.formula(x, *sets))
        found = getattr(law.at(x, *sets), f"log_{self.formula.role}")
        return bool(((np.abs(found - typed) < 1e-5) | ~(np.abs(typed) < 10.0)).all())

    def check_shapes_matter(self) -> None:
        x = self.x(self.t[::4])
        for i, name in enumerate(self.formula.shapes):
            for width in (_NEAR, _WIDE, *_WIDER):
                sets, others = self._sets(width), self._sets(width)
                others[i] = np.roll(others[i], 1)
                one, other = (self.formula(x, *each[..., None]) for each in (sets, others))
                # A tail that was taken from 1 is all rounding.
                if np.any(np.abs(one - other) > _CHANGE * np.abs(one) + 1e-12):
                    break
            else:
                raise ValueError(f"{self.formula.role} does not depend on its shape {name!r}")
