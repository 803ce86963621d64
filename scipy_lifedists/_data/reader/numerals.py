"""Recognise numbers, with a decimal point or comma and with any mark of censoring."""

import re
from contextlib import suppress
from math import isnan

import numpy as np

from ..._numerics.arrays import Array

SPACERS = " \u00a0\u202f\u2009'\u2019"
OTHER_MARK = {".": ",", ",": "."}


def _pattern(mark: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{OTHER_MARK[mark]}{SPACERS}])\d{{3}}(?:(?P=gap)\d{{3}})*"
    digits = rf"(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+"
    return re.compile(rf"[-+\u2212]?(?:{digits})(?:[eE][-+\u2212]?\d+)?", re.ASCII)


_NUMBER = {mark: _pattern(mark) for mark in OTHER_MARK}
_TO_PYTHON = {
    mark: str.maketrans(mark + "\u2212", ".-", other + SPACERS)
    for mark, other in OTHER_MARK.items()
}
_UNGROUPED = {mark: re.compile(rf"[-+0-9eE{mark}]*") for mark in OTHER_MARK}
_MISSING = re.compile(r"|nan|nat|<?n/?a>?|null|missing|[-?.\u2013\u2014]+|#n/a", re.IGNORECASE)
_NOT_FINITE = re.compile(r"[-+]?(nan|inf|infinity|\u221e)|none|#[a-z/0]+[!?]", re.IGNORECASE)
_BOUNDED = re.compile(
    r"(?:>=?|\u2265) *(?P<above>.+)|(?:<=?|\u2264) *(?P<below>.+)|(?P<plus>.+?) ?\+"
    r"|(?P<low>0|0[.,]\d+|[1-9][\d.,]*) ?(?:[-\u2013]|(?i:to)) ?(?P<high>0[.,]\d+|[1-9][\d.,]*)"
)


def is_number(cell: str, mark: str | None = None) -> bool:
    """Whether the cell is a number with this decimal mark, or with either."""
    if mark:
        return _NUMBER[mark].fullmatch(cell) is not None
    return is_number(cell, ".") or (cell[-1:] != "," and is_number(cell, ","))


def ends_of(cell: str) -> tuple[str, str]:
    """The lower and upper end of 12+, >12, <5 or 5-12, with "" for an open one."""
    found = _BOUNDED.fullmatch(cell)
    if not found:
        return cell, cell
    lower, upper = found["above"] or found["plus"] or found["low"], found["below"] or found["high"]
    return lower or "", upper or ""


def is_time(cell: str) -> bool:
    """Whether the cell is a number, with or without a mark of censoring."""
    return is_number(cell) or (bool(cell) and all(is_number(end) for end in ends_of(cell) if end))


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell) is not None


def is_error(cell: str) -> bool:
    """Whether a spreadsheet's formula has failed there."""
    return re.fullmatch(r"#(NULL!|DIV/0!|VALUE!|REF!|NAME\?|NUM!|SPILL!|CALC!)", cell) is not None


def is_not_finite(cell: str) -> bool:
    return _NOT_FINITE.fullmatch(cell) is not None


def resembles_number(cell: str) -> bool:
    """Whether the cell is a number, a mistyped one or a mark for a missing one."""
    if is_number(cell) or (cell and is_missing(cell)) or is_not_finite(cell):
        return True
    if re.fullmatch(r"[txvy]_?\d+", cell, re.IGNORECASE):
        return False
    few_letters = sum(map(str.isalpha, cell)) <= 2 and any(map(str.isdigit, cell))
    return few_letters or re.fullmatch(r"[-+]?\d[\d.,]* ?[^\W\d]+", cell) is not None


def to_float(cell: str, mark: str) -> float:
    return float(cell.translate(_TO_PYTHON[mark])) if is_number(cell, mark) else np.nan


def to_ends(cell: str, mark: str) -> tuple[float, float]:
    """As `ends_of`, in numbers: infinite for an open end, and both NaN for text."""
    low, high = ends_of(cell)
    lower = to_float(low, mark) if low else -np.inf
    upper = lower if high == low else to_float(high, mark) if high else np.inf
    return (lower, upper) if cell and not (isnan(lower) or isnan(upper)) else (np.nan, np.nan)


def plain_floats(cells: list[str], mark: str) -> Array | None:
    """The values, if every cell is a number without grouping: the usual case, done fast."""
    # On these characters `float` accepts just what the pattern does.
    if _UNGROUPED[mark].fullmatch("".join(cells)):
        with suppress(ValueError):
            return np.fromiter((float(cell.replace(mark, ".")) for cell in cells), float)
    return None
