"""The columns that are read beside the lifetimes: measurements, and labels."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

import numpy as np

from ...._numerics.arrays import Array
from ..cells import Column, listing, quote
from ..numerals import is_number, to_float
from ..vocabulary import as_code
from .numbers import parse_numbers

if TYPE_CHECKING:
    import pandas as pd


def holds_measurements(column: Column) -> bool:
    """A few cells that are no numbers are mistakes; more make the column one of labels."""
    return column.share(is_number) > 0.8


def kept_table(
    kept: list[Column], labels: list[Column], rows: Array, mark: str, notes: list[str]
) -> pd.DataFrame:
    """Columns of numbers as numbers, whole if they all are, and the rest as text.

    One of `labels` stays text if a number would lose its spelling, as that of 1.10 or 007.
    """
    import pandas as pd

    table = {}
    for column in kept:
        spelled = column in labels and not all(_is_plain(c, mark) for c in column.factorized[1])
        if holds_measurements(column) and not spelled:
            values = parse_numbers(column, mark, notes, signed=True)
            whole = (values % 1 == 0).all() and np.abs(values).max() < 2**53
            table[column.label] = (values.astype(int) if whole else values)[rows]
        else:
            table[column.label] = _joined(column, notes)[rows]
    return pd.DataFrame(table)


def _is_plain(cell: str, mark: str) -> bool:
    return as_code(cell).replace(mark, ".") == f"{to_float(cell, mark):.15g}"


def _joined(column: Column, notes: list[str]) -> Array:
    """Labels that differ only in case or spaces, each under its commonest spelling."""
    usual: dict[str, str] = {}
    spelling = {
        cell: usual.setdefault("".join(cell.casefold().split()), cell)
        for cell, _ in Counter(column.cells).most_common()
    }
    if joined := [f"{quote(a)} as {quote(b)}" for a, b in spelling.items() if a != b]:
        notes.append(f"In {column.mention}, read {listing(joined)}.")
    return column.map(spelling.get).astype(object)
