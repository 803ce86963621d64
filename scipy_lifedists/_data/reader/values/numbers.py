"""Parse columns of numbers, and name the first cell that is none."""

import re
from collections.abc import Sequence

import numpy as np

from ...._numerics.arrays import Array
from ..cells import Column, Question, quote
from ..dates import is_date
from ..numerals import OTHER_MARK, SPACERS, ends_of, is_not_finite, is_number, is_time, to_float

_MARK_NAMES = {".": "point", ",": "comma"}
_ENOUGH_VOTES = 100
# How programs write the open end of an interval, by the value that it stands for.
_OPEN_END = {0.0: r"[-\u2212](inf|infinity|\u221e)|none", np.inf: r"\+?(inf|infinity|\u221e)|none"}


def as_mark(decimal: str | None) -> str | None:
    """The mark that the `decimal` option names."""
    if decimal is None:
        return None
    mark = {"point": ".", "dot": ".", "comma": ","}.get(decimal.casefold(), decimal)
    if mark not in OTHER_MARK:
        raise ValueError(f"`--decimal` must be point or comma, not {decimal!r}")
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
    if any(votes.values()) or not doubtful:
        return max(votes, key=votes.__getitem__)
    usual = columns[0].likely_mark
    if OTHER_MARK[usual] in doubtful:
        place, number = doubtful[OTHER_MARK[usual]]
        raise Question(
            f"{place}: {quote(number)} is ambiguous; give `--decimal point` to read it as "
            f"{to_float(number, '.'):g}, or `--decimal comma` to read it as "
            f"{to_float(number, ','):g}",
            *({"decimal": _MARK_NAMES[one]} for one in (usual, OTHER_MARK[usual])),
        )
    notes.append(
        f"Took the {_MARK_NAMES[usual]} in {quote(doubtful[usual][1])} as a decimal mark; if "
        f"it separates thousands, give `--decimal {_MARK_NAMES[OTHER_MARK[usual]]}`."
    )
    return usual


def parse_numbers(
    column: Column, mark: str, notes: list[str], blank: float = np.nan, signed: bool = False
) -> Array:
    """The column as numbers. A missing value is `blank`; "inf" is too, where that is open."""
    lower, upper = column.ends(mark)
    values, absent = np.where(lower == upper, lower, np.nan), column.missing
    if blank in _OPEN_END and np.isnan(values).any():
        absent = absent | column.map(re.compile(_OPEN_END[blank], re.I).fullmatch).astype(bool)
    _check(column, values, absent, mark, notes, signed)
    return np.where(absent, blank, values)


def parse_counts(column: Column, role: str, mark: str, notes: list[str]) -> Array:
    counts = parse_numbers(column, mark, notes, blank=0.0)
    column.refuse(counts % 1 != 0, f"is not a whole number of units (`--{role}`)")
    column.refuse(counts > 2**53, f"is too large a number of units (`--{role}`)")
    return counts


def parse_times(column: Column, mark: str, notes: list[str]) -> tuple[Array, Array]:
    """The ends of times that may be written 12+, >12, 5-12 or <5, whose lower end is -inf."""
    lower, upper = column.ends(mark)
    _check(column, np.where(lower == -np.inf, upper, lower), column.missing, mark, notes)
    column.refuse(upper < lower, "is a range that ends before it starts")
    for rows, kind in (
        (upper == np.inf, "still working at that time"),
        ((lower < upper) & (upper < np.inf), "failed at some time in that range"),
    ):
        if rows.any():
            notes.append(f"Read {quote(column.cells[rows.argmax()])} and the like as {kind}.")
    return lower, upper


def _check(
    column: Column, values: Array, absent: Array, mark: str, notes: list[str], signed: bool = False
) -> None:
    """Refuse what is no finite number, and say how grouped thousands were read."""
    text = np.isnan(values) & ~absent
    column.refuse(text, _why_no_number(column, int(text.argmax()), mark))
    column.refuse(np.isinf(values), "is too large to be a finite number")
    column.refuse((values < 0) & (not signed), "is negative")
    gaps = set(SPACERS + OTHER_MARK[mark])
    cells = (cell for cell in column.cells if not gaps.isdisjoint(cell) and is_number(cell, mark))
    if grouped := next(cells, None):
        notes.append(f"Read {quote(grouped)} as {to_float(grouped, mark):.15g}, and others alike.")


def _why_no_number(column: Column, row: int, mark: str) -> str:
    cell = column.cells[row]
    if is_time(cell) and not all(is_number(end, mark) for end in ends_of(cell) if end):
        return f"is not a number with a decimal {_MARK_NAMES[mark]}; use one mark (`--decimal`)"
    if cell[-1:] == "*" and is_number(cell[:-1]):
        return f"is not a number; write {cell[:-1]}+ for a unit that still works"
    if is_date(cell):
        return "is a date; `--start` and `--end` give the time between two"
    if re.fullmatch(r"\d+:\d\d(:\d\d)?", cell):
        return "may be a time of day; if it is a duration, end its heading with (h:mm)"
    if is_not_finite(cell):
        return "is not a finite number"
    if row == 0 and column.places is None and not any(map(str.isdigit, cell)):
        return "is not a number; if it is the heading, name it with `--time`"
    return "is not a number"
