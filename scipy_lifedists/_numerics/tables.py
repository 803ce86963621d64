"""Interpolate a costly function of the log-odds, when many points share one set of shapes."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from .arrays import Array

_REACH, _CELLS_PER_UNIT = 32, 16
_CELLS = 2 * _REACH * _CELLS_PER_UNIT
_NODES = chebyshev.chebpts1(8)
# The last Chebyshev coefficient of a cell, which is some tens of times its absolute error.
_RESOLVED = 1e-12


def tabulated(function: Callable[..., Array], y: Array, *shapes: Array) -> Array:
    """``function(y, *shapes)``, from a table if that has fewer points than y, and resolves them."""
    if np.ndim(y) != 1 or len(y) <= _CELLS * len(_NODES):
        return function(y, *shapes)
    if any(np.size(shape) > 1 or np.ndim(shape) > 1 for shape in shapes):
        return function(y, *shapes)
    table = _table(function, *(np.asarray(shape).item() for shape in shapes))
    # Adding the reach first would round y.
    scaled = y * _CELLS_PER_UNIT
    left = np.floor(scaled)
    t = 2.0 * (scaled - left) - 1.0
    cell = np.fmin(np.fmax(left + (_CELLS // 2 + 1), 0), _CELLS + 1).astype(np.intp)
    result = table[-1].take(cell)
    for coefficients in table[-2::-1]:
        result *= t
        result += coefficients.take(cell)
    if len(rest := np.flatnonzero(np.isnan(result))):
        result[rest] = function(y[rest], *shapes)
    return result


@lru_cache(maxsize=16)
def _table(function: Callable[..., Array], *shapes: float) -> Array:
    """Each cell's polynomial, as a column; NaN where it falls short, and beyond each end."""
    y = (np.arange(_CELLS) - _CELLS // 2 + 0.5 * (_NODES[:, None] + 1.0)) / _CELLS_PER_UNIT
    values = function(y.reshape(-1), *np.array(shapes, dtype=float)).reshape(y.shape)
    level, degree = values[0], len(_NODES) - 1
    rise = np.where(np.isfinite(values).all(axis=0), values - level, np.nan)
    last = np.linalg.inv(chebyshev.chebvander(_NODES, degree))[-1] @ rise
    table = np.linalg.inv(polynomial.polyvander(_NODES, degree)) @ rise
    table[0] += np.where(np.abs(last) < _RESOLVED, level, np.nan)
    return np.pad(table, ((0, 0), (1, 1)), constant_values=np.nan)
