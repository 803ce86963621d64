"""Shapes as coordinates on the whole line, and the tools to try and to solve for them there."""

from collections.abc import Sequence

import numpy as np

from ..._numerics.arrays import Array
from ..._numerics.line import from_line, to_line
from ..law import Shape


def shapes_at(shapes: Sequence[Shape], v: Array) -> Array:
    """The values of the shapes at coordinates (k, ...)."""
    rows = [from_line(row, *shape.endpoints)[0] for row, shape in zip(v, shapes, strict=True)]
    return np.reshape(rows, v.shape)


def coordinates_of(shapes: Sequence[Shape], values: Array) -> Array:
    """The inverse of `shapes_at`."""
    return np.array([to_line(row, *s.endpoints) for row, s in zip(values, shapes, strict=True)])


def spread(k: int, count: int) -> Array:
    """Points (k, count) spread evenly over the cube from -1 to 1, beginning with its centre."""
    ratio = 2.0
    for _ in range(40):
        # The golden ratio's kin in k dimensions.
        ratio = (1.0 + ratio) ** (1.0 / (k + 1)) if k else ratio
    strides = ratio ** -np.arange(1.0, k + 1)
    return 2.0 * ((0.5 + np.outer(strides, np.arange(count))) % 1.0) - 1.0


def least_squares(slopes: Array, values: Array, damping: Array | float) -> Array:
    """The damped solution d (k, ...) of slopes (k, points, ...) d = values (points, ...)."""
    matrix = np.einsum("ip...,jp...->ij...", slopes, slopes)
    d = np.einsum("ip...,p...->i...", slopes, values)
    # Elimination by hand: it passes NaN through, and LAPACK is slow on many small systems.
    for i in range(len(d)):
        matrix[i, i] += damping
    for i in range(len(d)):
        ratios = matrix[:, i] / matrix[i, i]
        ratios[i] = 0.0
        d -= ratios * d[i]
        matrix -= ratios[:, None] * matrix[i]
    return np.nan_to_num(d / np.einsum("ii...->i...", matrix), posinf=0.0, neginf=0.0)
