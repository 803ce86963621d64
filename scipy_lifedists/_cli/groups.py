"""The data, split by the values of a column."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._numerics.arrays import Array

if TYPE_CHECKING:
    import pandas as pd


def group_rows(column: pd.Series) -> dict[str, Array]:
    """The rows of each value, in the values' order."""
    codes, values = column.factorize(sort=True)
    rows = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    return dict(zip(map(str, values), rows, strict=True))
