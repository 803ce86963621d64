"""The hook through which a law gives the search its log-likelihood, summed by hand.

Jets would give the same numbers, several times more slowly. A hook holds formulas only: the search
and the diagnosis are the engine's.
"""

from collections.abc import Callable, Sequence

import numpy as np

from .._numerics.arrays import Array, Floats, R
from .._numerics.jets import exp

# Values (rows,), gradients (k, rows) and Hessians (k, k, rows).
Derivatives = tuple[Array, Array, Array]
# A value with its first and second derivatives by c.
Curve = tuple[Floats, Floats, Floats]
# The penalty's derivative by the link of the shape.
PenaltySlope = Callable[[Array], Array]
# With fewer failures than this, chance alone can make a second maximum.
FEW_FAILURES = 30


class Total:
    """Sums an array, or a product of two, along each row of weighted points."""

    def __init__(self, width: int, weight: Array | None = None) -> None:
        self.weight = weight
        self.n: Floats = float(width) if weight is None else weight.sum(axis=1)

    def __call__(self, a: Array, b: Array | None = None) -> Array:
        if self.weight is not None:
            b = self.weight if b is None else b * self.weight
        return np.einsum("ij->i", a) if b is None else np.einsum("...j,...j->...", a, b)


class FastLikelihood:
    """The published model's log-density, with derivatives by the links v of its parameters."""

    def sums(self, x: Array, total: Total, v: Array) -> Sequence[Array]:
        """One pass over a block of points (rows, n), at v (k, rows, 1)."""
        raise NotImplementedError

    def derivatives(self, sums: Sequence[Array], n: Floats, v: Array) -> Derivatives:
        """The work that needs no points, done once for all blocks."""
        return sums[0], sums[1], sums[2]


class CompactLikelihood(FastLikelihood):
    """The same for one shape, in a coordinate c that puts each of its limits at a finite bound.

    A law with a scale has v = (c, r), for r the log of a rate, and gets points whose mean is 1.
    The search then steps in (c, w), with r = w + shift(c).
    """

    bounds: tuple[float, float] = (-np.inf, np.inf)
    radius = 1.0
    # The derivatives cancel below the lower bound; this c stands for the limit beyond it.
    limit = np.nan
    # The directions in which the shape and the scale run at the lower bound, and at the upper.
    divergence: tuple[tuple[int, ...], ...] = ((0,), (0,))

    def starts(
        self, x: Array, total: Total, eta: float, slope: PenaltySlope | None, *, exact: bool
    ) -> Array:
        """Coordinates (k, starts, samples). NaN skips a start, or in the first, the sample.

        With `exact`, the objective is the likelihood of just these points. Otherwise they are a
        weighted stand-in for the sample, and tests that rest on the likelihood do not hold.
        """
        raise NotImplementedError

    def shape(self, c: R) -> R:
        return exp(c)

    def link(self, c: Array) -> Curve:
        """The shape's own link."""
        return c, 1.0, 0.0

    def shift(self, c: Array) -> Curve:
        """Roughly how the best r moves with c."""
        return 0.0, 0.0, 0.0

    def log_scale_factor(self, c: Array) -> Curve:
        """log(scale) + r."""
        return 0.0, 0.0, 0.0


def in_two(value: Array, c: Array, r: Array, cc: Array, cr: Array, rr: Array) -> Derivatives:
    """Derivatives by c and r, as arrays."""
    return value, np.array([c, r]), np.array([[cc, cr], [cr, rr]])
