"""What the laws share whose formula was traced: breaks, and a support that they may end."""

from collections.abc import Sequence

import numpy as np

from ..._numerics.arrays import Array, Floats, Real
from ..._numerics.jets import Jet, value_of
from ..law import Evaluation, Points
from .defined_law import DefinedLaw
from .matching import shapes_at, spread
from .symbolic.expression import Expression
from .symbolic.pieces import Pieces, shapes_in
from .symbolic.program import Program


class ExpressionLaw(DefinedLaw):
    """A law with a formula's expression, and that of its log-density or log-hazard."""

    def _set_pieces(self, given: Expression, log_rate: Expression) -> None:
        self._later = Program(log_rate, side=1.0)
        with np.errstate(all="ignore"):
            self.pieces = Pieces(given, self.ends)
            trials = shapes_at(self.shapes, 2.0 * spread(len(self.shapes), 16))
            breaks = self.pieces.breaks(list(trials)).reshape(
                len(self.pieces.roots), trials.shape[1] if len(trials) else 1
            )
            ends = self.pieces.support(self._log_rate, list(trials)).reshape(2, -1)
        self.fixed_support = bool(np.equal(ends.T, self.ends).all())
        inner = (np.isfinite(breaks) & (breaks > ends[0]) & (breaks < ends[1])).any(axis=1)
        self.change_points = [
            (shapes_in(root), root.kind == "shape")
            for root, is_inner in zip(self.pieces.roots, inner, strict=True)
            if is_inner and shapes_in(root)
        ]
        # Jets do not see an end that a shape or a scale would move.
        self.bounded = not (self.fixed_support and self.ends in ((0, np.inf), (-np.inf, np.inf)))
        self.analytic = not (self.bounded or self.pieces.move)

    def _log_rate(self, x: Array, *shapes: Array) -> Array:
        return self._later(Points(x), shapes)[0] + np.zeros(np.shape(x))

    def breaks(self, shapes: Sequence[Floats]) -> Array:
        return self.pieces.breaks(shapes)

    def support(self, *shapes: Floats) -> tuple[Floats, Floats]:
        if self.fixed_support:
            return self.ends
        with np.errstate(all="ignore"):
            low, high = self.pieces.support(self._log_rate, [np.asarray(s, float) for s in shapes])
        return low, high

    def _confined(
        self, at: Evaluation, result: Real, below: float, above: float, *, rate: bool = False
    ) -> Real:
        """With given values outside the support, where the formula means nothing."""
        if not self.bounded:
            return whole(at, result)
        x, inside = value_of(at.x), value_of(whole(at, result))
        shapes = [value_of(shape) for shape in at.shapes]
        low, high = self.support(*shapes)
        if rate and np.any(x == low):
            # No earlier piece has a claim to the start of the support.
            inside = np.where(x == low, self._log_rate(x, *shapes), inside)
        return np.where(x < low, below, np.where(x > high, above, inside))


def whole(at: Evaluation, result: Real) -> Real:
    """With a value for each point, and a derivative by each variable, even where they are alike."""
    given = (at.points.shifted, at.points.scale, *at.shapes)
    shape = np.broadcast_shapes(*(np.shape(value_of(each)) for each in given))
    if np.shape(value_of(result)) != shape:
        result = result + np.zeros(shape)
    for each in given:
        if type(each) is Jet and not each.first.keys() <= getattr(result, "first", {}).keys():
            result = result + (each - each.value) * 0.0
    return result
