"""Recognise and parse numbers written with a decimal point or a decimal comma."""

import re
from collections.abc import Sequence

import numpy as np

from ..._numerics.arrays import Array
from .cells import Column, quote

_SPACERS = " \u00a0\u202f\u2009'\u2019"
_OTHER = {".": ",", ",": "."}
_MARK_NAMES = {".": "point", ",": "comma"}


def _pattern(mark: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{_OTHER[mark]}{_SPACERS}])\d{{3}}(?:(?P=gap)\d{{3}})*"
    digits = rf"(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+"
    return re.compile(rf"[-+\u2212]?(?:{digits})(?:[eE][-+\u2212]?\d+)?", re.ASCII)


_NUMBER = {mark: _pattern(mark) for mark in _OTHER}
_TO_PYTHON = {
    mark: str.maketrans(mark + "\u2212", ".-", other + _SPACERS) for mark, other in _OTHER.items()
}
_UNGROUPED = {mark: re.compile(rf"[-+0-9eE{mark}]*") for mark in _OTHER}
_MISSING = re.compile(
    r"[-+]?(nan|inf|infinity|\u221e)|n/?a|null|none|missing|[-?.\u2013\u2014]+|#[a-z/0]+[!?]|#n/a",
    re.IGNORECASE,
)


def is_number(cell: str, mark: str | None = None) -> bool:
    """Whether the cell is a number with this decimal mark, or with either."""
    if mark:
        return _NUMBER[mark].fullmatch(cell) is not None
    return is_number(cell, ".") or (cell[-1:] != "," and is_number(cell, ","))


def resembles_number(cell: str) -> bool:
    """Whether the cell is a number, a mistyped one or a mark for a missing one."""
    if is_number(cell) or _MISSING.fullmatch(cell):
        return True
    if re.fullmatch(r"[txvy]_?\d+", cell, re.IGNORECASE):
        return False
    few_letters = sum(map(str.isalpha, cell)) <= 2 and any(map(str.isdigit, cell))
    return few_letters or re.fullmatch(r"[-+]?\d[\d.,]* ?[^\W\d]+", cell) is not None


def as_mark(decimal: str | None) -> str | None:
    """The mark that the `decimal` option names."""
    if decimal is None:
        return None
    mark = {"point": ".", "dot": ".", "comma": ","}.get(decimal.casefold(), decimal)
    if mark not in _OTHER:
        raise ValueError(f"--decimal must be point or comma, not {decimal!r}")
    return mark


def find_mark(columns: Sequence[Column], delimiter: str | None, notes: list[str]) -> str:
    """The decimal mark of these columns. A cell such as 1,234 fits both, so others decide."""
    votes = dict.fromkeys(_OTHER, 0)
    doubtful: dict[str, tuple[Column, int]] = {}
    for column in columns:
        for row, cell in enumerate(column.cells):
            if "," not in cell and "." not in cell:
                continue
            fits = [mark for mark in _OTHER if is_number(cell, mark)]
            if len(fits) == 2:
                doubtful.setdefault("," if "," in cell else ".", (column, row))
            elif fits:
                votes[fits[0]] += 1
                if votes[fits[0]] > 100:
                    return fits[0]
    if any(votes.values()):
        return max(votes, key=votes.__getitem__)
    usual = "," if delimiter == ";" else "."
    if _OTHER[usual] in doubtful:
        raise _ambiguity(*doubtful[_OTHER[usual]])
    if usual in doubtful:
        column, row = doubtful[usual]
        notes.append(
            f"Took the {_MARK_NAMES[usual]} in {quote(column.cells[row])} as a decimal mark; "
            f"if it separates thousands, give --decimal {_MARK_NAMES[_OTHER[usual]]}."
        )
        return usual
    return "."


def _ambiguity(column: Column, row: int) -> ValueError:
    cell = column.cells[row]
    point, comma = (f"{_parse(cell, mark):g}" for mark in ".,")
    return ValueError(
        f"{column.locate(row)}: {quote(cell)} is ambiguous; "
        f"give --decimal point to read it as {point}, or --decimal comma to read it as {comma}"
    )


def parse_numbers(column: Column, mark: str, notes: list[str]) -> Array:
    """The column as finite numbers, none of them negative."""
    values = _parse_ungrouped(column.cells, mark)
    if values is None:
        index, distinct = column.factorize()
        values = np.array([_parse(cell, mark) for cell in distinct])[index]
        _refuse_text(column, np.isnan(values), mark)
        if grouped := next(
            (cell for cell in distinct if set(cell) & set(_SPACERS + _OTHER[mark])), ""
        ):
            notes.append(
                f"Read {quote(grouped)} as {_parse(grouped, mark):.15g}, and others alike."
            )
    column.refuse(np.isinf(values), "is too large to be a finite number")
    column.refuse(values < 0, "is negative")
    return values


def _parse_ungrouped(cells: list[str], mark: str) -> Array | None:
    # On these characters `float` accepts just what the pattern does, and is much faster.
    if not _UNGROUPED[mark].fullmatch("".join(cells)):
        return None
    try:
        return np.array([float(cell.replace(mark, ".")) for cell in cells])
    except ValueError:
        return None


def _parse(cell: str, mark: str) -> float:
    return float(cell.translate(_TO_PYTHON[mark])) if is_number(cell, mark) else np.nan


def _refuse_text(column: Column, bad: Array, mark: str) -> None:
    cell = column.cells[int(bad.argmax())]
    if is_number(cell):
        problem = f"is not a number with a decimal {_MARK_NAMES[mark]}; use one mark (--decimal)"
    elif cell[-1:] in ("+", "*") and is_number(cell[:-1]):
        problem = "is not a number; mark censored times in a column of their own (--event)"
    elif _MISSING.fullmatch(cell):
        problem = "is not a finite number"
    elif bad[0] and column.places is None and not any(map(str.isdigit, cell)):
        problem = "is not a number; if it is the heading, name it with --time"
    else:
        problem = "is not a number"
    column.refuse(bad, problem)
