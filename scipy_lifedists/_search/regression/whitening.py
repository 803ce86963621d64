"""Columns that are uncorrelated and of unit size, so that no unit or origin matters."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from ..._data.covariates.formula import Columns
from ..._data.covariates.table import listed
from ..._numerics.arrays import BLOCK, Array

# A whitened column is dependent on the earlier ones when this share of it may be rounding error.
_MOSTLY_ROUNDING = 1e-3
# Rows are factorised in blocks that stay in the processor's cache.
_QR_ROWS = 4000
# The mean square, of a combination of whitened columns, that is 0 but for rounding.
VANISHING = 1e-13


class Whitening(NamedTuple):
    """Whitens as (columns - centre) @ matrix. The user's coefficients are matrix @ whitened."""

    centre: Array
    matrix: Array
    # What is taken from an offset.
    shift: float = 0.0

    def __call__(self, values: Array) -> Array:
        """Column by column in memory, as the likelihood reads them."""
        result = np.empty(values.shape, order="F")
        for top in range(0, len(values), BLOCK):
            result[top : top + BLOCK] = (values[top : top + BLOCK] - self.centre) @ self.matrix
        return result


def whiten(columns: Columns, weights: Array, *, intercept: bool) -> Whitening:
    """By a weighted QR factorisation, which also finds a constant or collinear column."""
    values, share = columns.values, weights / weights.sum()
    if not weights.all():
        values, share = values[weights > 0], share[weights > 0]
    (rows, count), size = values.shape, np.maximum(values.max(axis=0), -values.min(axis=0))
    size = np.where(size > 0, size, 1.0)
    centre, shift = share @ values if intercept else np.zeros(count), 0.0
    if intercept and columns.offset is not None:
        shift = float(share @ columns.offset[weights > 0])
    if not count:
        return Whitening(centre, np.empty((0, 0)), shift)
    # With a column of ones in front, the factorisation takes out what rounding left of the centre.
    stacked = np.zeros((count + 1, count + 1))
    for top in range(0, rows, _QR_ROWS):
        some = slice(top, top + _QR_ROWS)
        block = np.empty((count + 1 + len(share[some]), count + 1), order="F")
        block[: count + 1], new, root = stacked, block[count + 1 :], np.sqrt(share[some])
        new[:, 0], new[:, 1:] = root, (values[some] - centre) / size * root[:, None]
        if not intercept:
            block[:, 0] = np.arange(len(block)) == 0
        stacked = np.triu(lapack.dgeqrf(block, overwrite_a=True)[0][: count + 1])
    triangle = stacked[1:, 1:]
    np.fill_diagonal(triangle, np.where(triangle.diagonal() == 0, 1e-30, triangle.diagonal()))
    matrix = lapack.dtrtri(triangle)[0]
    rounding = np.finfo(float).eps * np.sqrt(count) * np.abs(matrix).sum(axis=0)
    if len(dependent := np.flatnonzero(~(rounding < _MOSTLY_ROUNDING))):
        raise ValueError(_dependence(columns.labels, triangle, dependent[0]))
    return Whitening(centre, matrix / size[:, None], shift)


def split(
    whitening: Whitening, values: Array, weights: Array, *, intercept: bool
) -> tuple[Whitening, int]:
    """Whiten again, on the units that have a weight; and count the columns that those determine.

    These come first. The rest are 0 for all such units.
    """
    share = weights / weights.sum()
    centre = share @ values if intercept else whitening.centre
    white = Whitening(centre, whitening.matrix)(values)
    squares, axes = np.linalg.eigh(white.T @ (white * share[:, None]))
    squares, axes = squares[::-1], axes[:, ::-1]
    determined = squares > VANISHING * squares.max(initial=1.0)
    sizes = np.where(determined, np.sqrt(np.abs(squares)), np.abs(white @ axes).max(axis=0))
    matrix = whitening.matrix @ axes / sizes
    return Whitening(centre, matrix, whitening.shift), int(determined.sum())


def _dependence(labels: list[str], triangle: Array, column: int) -> str:
    sizes = np.linalg.norm(triangle[:, : column + 1], axis=0)
    if sizes[-1] * _MOSTLY_ROUNDING < np.finfo(float).eps * np.sqrt(len(triangle)):
        return (
            f"the column {labels[column]!r} is constant over the units that count, so its effect "
            "cannot be estimated; leave it out (the law's own parameter is the intercept)"
        )
    parts = np.abs(np.linalg.solve(triangle[:column, :column], triangle[:column, column]))
    others = [labels[j] for j in np.flatnonzero(parts * sizes[:-1] > 1e-6 * sizes[-1])]
    return (
        f"the column {labels[column]!r} is collinear with {listed(others)}, so their effects "
        "cannot be told apart; leave one of them out"
    )
