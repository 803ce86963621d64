"""Parse columns of numbers, and name the first cell that is none."""

import re
from collections.abc import Sequence

import numpy as np

from ...._numerics.arrays import Array
from ..cells import Column, quote
from ..dates import is_date
from ..numerals import (
    OTHER_MARK,
    SPACERS,
    ends_of,
    is_not_finite,
    is_number,
    is_time,
    plain_floats,
    to_float,
)
from ..options import option

_MARK_NAMES = {".": "point", ",": "comma"}
_ENOUGH_VOTES = 100


def as_mark(decimal: str | None) -> str | None:
    """The mark that the `decimal` option names."""
    if decimal is None:
        return None
    mark = {"point": ".", "dot": ".", "comma": ","}.get(decimal.casefold(), decimal)
    if mark not in OTHER_MARK:
        raise ValueError(f"{option('decimal')} must be point or comma, not {decimal!r}")
    return mark


def find_mark(columns: Sequence[Column], notes: list[str]) -> str:
    """The decimal mark of these columns. A cell such as 1,234 fits both, so others decide."""
    votes = dict.fromkeys(OTHER_MARK, 0)
    doubtful: dict[str, tuple[str, str]] = {}
    for column in columns:
        for row, cell in enumerate(column.cells):
            if "," not in cell and "." not in cell:
                continue
            number = max(ends_of(cell), key=len)
            fits = [mark for mark in OTHER_MARK if is_number(number, mark)]
            if len(fits) == 2 and not number.isdecimal():
                doubtful.setdefault("," if "," in cell else ".", (column.locate(row), number))
            elif len(fits) == 1:
                votes[fits[0]] += 1
                if votes[fits[0]] > _ENOUGH_VOTES:
                    return fits[0]
    if any(votes.values()):
        return max(votes, key=votes.__getitem__)
    usual = columns[0].likely_mark if columns else "."
    if OTHER_MARK[usual] in doubtful:
        place, number = doubtful[OTHER_MARK[usual]]
        raise ValueError(
            f"{place}: {quote(number)} is ambiguous; give {option('decimal', 'point')} to read it "
            f"as {to_float(number, '.'):g}, or {option('decimal', 'comma')} to read it as "
            f"{to_float(number, ','):g}"
        )
    if usual in doubtful:
        notes.append(
            f"Took the {_MARK_NAMES[usual]} in {quote(doubtful[usual][1])} as a decimal mark; if "
            f"it separates thousands, give {option('decimal', _MARK_NAMES[OTHER_MARK[usual]])}."
        )
        return usual
    return "."


def parse_numbers(
    column: Column, mark: str, notes: list[str], blank: float = np.nan, signed: bool = False
) -> Array:
    """The column as numbers. A missing value is `blank`; "inf" is too, where that is open."""
    values = plain_floats(column.cells, mark)
    absent = np.zeros(len(column.cells), bool)
    if values is None:
        values, absent = column.map(lambda cell: to_float(cell, mark)), column.missing
        if not np.isnan(blank):
            infinity = r"(\+?" if blank > 0 else r"([-\u2212]"
            open_end = re.compile(infinity + r"(inf|infinity|\u221e)|none)", re.IGNORECASE)
            absent = absent | column.map(lambda cell: bool(open_end.fullmatch(cell)))
        _refuse_text(column, np.isnan(values) & ~absent, mark)
        _note_grouping(column, mark, notes)
    _refuse_range(column, values, signed)
    return np.where(absent, blank, values)


def parse_times(column: Column, mark: str, notes: list[str]) -> tuple[Array, Array]:
    """The lower and upper ends of times that may be written 12+, >12, <5 or 5-12."""
    if (values := plain_floats(column.cells, mark)) is not None:
        _refuse_range(column, values)
        return values, values

    def ends(cell: str) -> tuple[float, float]:
        low, high = ends_of(cell)
        if low == high:
            return (to_float(low, mark),) * 2
        return to_float(low, mark) if low else 0.0, to_float(high, mark) if high else np.inf

    lower, upper = column.map(ends).T
    _refuse_text(column, np.isnan(lower + upper) & ~column.missing, mark)
    _refuse_range(column, lower)
    column.refuse(upper < lower, "is a range that ends before it starts")
    _note_grouping(column, mark, notes)
    for rows, kind in (
        (upper == np.inf, "still working at that time"),
        ((lower < upper) & (upper < np.inf), "failed at some time in that range"),
    ):
        if rows.any():
            notes.append(f"Read {quote(column.cells[rows.argmax()])} and the like as {kind}.")
    return lower, upper


def _refuse_range(column: Column, values: Array, signed: bool = False) -> None:
    column.refuse(np.isinf(values), "is too large to be a finite number")
    column.refuse((values < 0) & (not signed), "is negative")


def _note_grouping(column: Column, mark: str, notes: list[str]) -> None:
    gaps = set(SPACERS + OTHER_MARK[mark])
    cells = (cell for cell in column.factorized[1] if not gaps.isdisjoint(cell))
    if grouped := next((cell for cell in cells if is_number(cell, mark)), ""):
        notes.append(f"Read {quote(grouped)} as {to_float(grouped, mark):.15g}, and others alike.")


def _refuse_text(column: Column, bad: Array, mark: str) -> None:
    cell = column.cells[int(bad.argmax())]
    if is_time(cell) and not all(is_number(end, mark) for end in ends_of(cell) if end):
        problem = (
            f"is not a number with a decimal {_MARK_NAMES[mark]}; "
            f"use one mark ({option('decimal')})"
        )
    elif cell[-1:] == "*" and is_number(cell[:-1]):
        problem = f"is not a number; write {cell[:-1]}+ for a unit that still works"
    elif is_date(cell):
        problem = f"is a date; {option('start')} and {option('end')} give the time between two"
    elif is_not_finite(cell):
        problem = "is not a finite number"
    elif bad[0] and column.places is None and not any(map(str.isdigit, cell)):
        problem = f"is not a number; if it is the heading, name it with {option('time')}"
    else:
        problem = "is not a number"
    column.refuse(bad, problem)
