"""What a kernel provides."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..._numerics.arrays import Array

# The penalty's derivative by the natural coordinate of the shape.
PenaltySlope = Callable[[Array], Array]
# A value with its first and second derivatives by c.
Curve = tuple[Any, Any, Any]


def total(a: Array) -> Array:
    """The sum of each row."""
    return np.einsum("ij->i", a)


def dot(a: Array, b: Array) -> Array:
    """The sum of each row of a product."""
    return np.einsum("ij,ij->i", a, b)


def weighted_total(x: Array, weight: Array | None) -> tuple[Any, Callable[..., Array]]:
    """The total weight of each row, and a function that sums an array or a product along rows."""

    def add(a: Array, b: Array | None = None) -> Array:
        if weight is not None:
            b = weight if b is None else b * weight
        return total(a) if b is None else np.einsum("...j,...j->...", a, b)

    return (x.shape[1] if weight is None else weight.sum(axis=1)), add


class Kernel:
    """A log-likelihood in coordinates (c,) for a shape, or (c, w) for a shape and a rate.

    With a rate, the data have been divided by their mean, and r = log(rate) = w + shift(c).
    """

    bounds: tuple[float, float] = (-np.inf, np.inf)
    radius = 1.0
    # A climb that ends on the lower bound has reached a limit: the c that stands for it, and the
    # direction in which the shape and the scale run there.
    limit = np.nan
    divergence = (0.0, 0.0)
    # The upper bound is the lower end of the shape's own range.
    closed_above = False
    # The w at the limit, if that is the exponential law.
    exponential_w: float | None = None

    def starts(self, x: Array, eta: float, slope: PenaltySlope | None) -> Array:
        """Coordinates (k, starts, samples). NaN skips a start, or in the first, the sample."""
        raise NotImplementedError

    def sums(self, x: Array, c: Array, rate: Array) -> list[Array]:
        """One pass over a block of data; `c` and `rate` are columns."""
        raise NotImplementedError

    def derivatives(self, sums: Sequence[Array], n: float, c: Array, r: Array) -> list[Array]:
        """f, f_c, f_cc and, with a rate, f_r, f_cr and f_rr."""
        raise NotImplementedError

    def shape(self, c: Array) -> Array:
        """The shape parameter."""
        return np.exp(c)

    def natural(self, c: Array) -> Curve:
        """The shape's natural coordinate."""
        return c, 1.0, 0.0

    def shift(self, c: Array) -> Curve:
        """Roughly how the best r moves with c."""
        return 0.0, 0.0, 0.0

    def log_scale_factor(self, c: Array) -> Curve:
        """log(scale) + r."""
        return 0.0, 0.0, 0.0

    def peaks_at_exponential(self, x: Array) -> Array:
        """Whether the likelihood falls on leaving the exponential limit."""
        raise NotImplementedError
