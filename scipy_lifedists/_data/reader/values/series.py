"""A table of counts may hold several series of inspections, one under another."""

from collections.abc import Sequence

import numpy as np

from ...._numerics.arrays import Array
from ..cells import Column


def first_rows(ages: Array, labels: Sequence[Column]) -> Array | None:
    """Which rows begin a series; None unless the ages rise within each value of some label."""
    first = np.append(True, np.diff(ages) <= 0)
    changes = (np.append(True, np.diff(label.factorized[0]) != 0) for label in labels)
    # A label that changes in most rows is that of units, and not of series.
    fitting = (new for new in changes if (new >= first).all() and 2 * new.sum() <= len(new))
    return first if first.sum() == 1 else max(fitting, key=lambda new: -new.sum(), default=None)


def previous(values: Array, first: Array) -> Array:
    """The value in the row above, and 0 where a series begins."""
    return np.where(first, 0.0, np.roll(values, 1))


def steps(totals: Array, first: Array) -> Array:
    return totals - previous(totals, first)
