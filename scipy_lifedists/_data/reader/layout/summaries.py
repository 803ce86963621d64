"""Recognise last rows that summarise those above by their values, whatever their label."""

import re
from collections import Counter
from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ...._numerics.arrays import Array
from ..cells import SAMPLE, Account, Column, skipped
from ..numerals import is_missing, is_not_finite
from ..options import option

_MOST_SUMMARIES = 8
_FEWEST_ROWS = 3
# The chance that a lifetime would equal a summary by accident: below the first the row is left
# out, and below the second it is kept with a warning.
_NO_ACCIDENT, _UNLIKELY = 0.002, 0.02


class _Match(NamedTuple):
    statistic: str
    chance: float


_CHANCE = attrgetter("chance")


def drop_summaries(columns: list[Column], account: Account) -> list[Column]:
    """The columns without their last rows, if each of those is a statistic of the rest."""
    size, lines = len(columns[0].cells), columns[0].lines
    doubt = "has a label unlike those above" if size > 3 and _has_odd_label(columns) else ""
    for end in range(max(size - _MOST_SUMMARIES, 2), size):
        found: dict[int, _Match] = {}
        while end + len(found) < size and (match := _summary(columns, end + len(found), end)):
            found[end + len(found)] = match
        if len(found) < size - end:
            continue
        apart = all(_stands_apart(columns, row, end, match) for row, match in found.items())
        chance = min(map(_CHANCE, found.values())) if end >= _FEWEST_ROWS else 1
        if apart or chance < _NO_ACCIDENT:
            account.notes += [_left_out(columns, row, match) for row, match in found.items()]
            if not apart:
                account.warnings.append(
                    f"Only its value shows line {lines[end]} to be a summary, and it was left "
                    f"out; if it is data, give {option('keep_last_row', True)}."
                )
            return [column.select(np.arange(size) < end) for column in columns]
        if end == size - 1 and chance < _UNLIKELY:
            doubt = f"equals the {found[end].statistic} of the rows above"
    if doubt:
        account.warnings.append(
            f"Line {lines[-1]} {doubt}, and was read as data; remove it if it is a summary, "
            f"or give {option('keep_last_row', True)}."
        )
    return columns


def _has_odd_label(columns: list[Column]) -> bool:
    """Whether a word ends a first column of numbered units, as the name of an estimate would."""
    *above, last = map(_form, columns[0].cells[-SAMPLE:])
    return len(columns) > 1 and last == "word" and set(above) == {"numbered"}


def _left_out(columns: list[Column], row: int, match: _Match) -> str:
    cells = [column.cells[row] for column in columns]
    return skipped(f"the {match.statistic} of the rows above", columns[0].lines[row], cells)


def _summary(columns: list[Column], row: int, end: int) -> _Match | None:
    """The most telling match, if every number in the row is a statistic of its column."""
    numeric = [column for column in columns if np.isfinite(column.numbers[row])]
    if any(column not in numeric and _repeats_code(column, row, end) for column in columns):
        return None
    label = " ".join(column.cells[row] for column in columns if column not in numeric).casefold()
    matches = []
    for column in numeric:
        above = column.numbers[:end][np.isfinite(column.numbers[:end])]
        if len(above) < 2 or _is_flag(column.numbers[row], above):
            return None
        failures = [
            count for other in columns if other is not column for count in _tally(other, end)
        ]
        best = min(_matches(column, row, above, label, failures), key=_CHANCE, default=None)
        if best is None:
            return None
        if np.ptp(above) > 0:
            matches.append(best)
    return min(matches, key=_CHANCE, default=None)


def _matches(
    column: Column, row: int, above: Array, label: str, failures: list[int]
) -> Iterator[_Match]:
    value, cell = column.numbers[row], column.cells[row]
    # The last digit shown says how far a summary was rounded.
    rounding = 10.0 ** -next((n for n in range(12) if round(value, n) == value), 12)
    with np.errstate(all="ignore"):
        total, spread = above.sum(), above.std(ddof=1)
        statistics = [("total", total), ("mean", above.mean())]
        statistics += [("total time per failure", total / count) for count in failures]
        statistics += [("median", np.median(above)), ("standard deviation", spread)]
        statistics += [("standard deviation", above.std()), ("number", len(above))]
    # The extremes are lifetimes themselves, so they need their label.
    statistics += [(f"{f.__name__}imum", f(above)) for f in (np.min, np.max) if f.__name__ in label]
    for name, statistic in statistics:
        tolerance = 0 if name == "total" and "." not in cell and "," not in cell else rounding / 2
        if abs(value - statistic) <= tolerance + 1e-9 * abs(value):
            yield _Match(name, _chance(name, value, above, rounding))


def _chance(statistic: str, value: float, above: Array, rounding: float) -> float:
    """Roughly how often one more lifetime would equal this statistic."""
    # Without a label, only these two are common enough to be believed.
    room = {"total": abs(value), "mean": float(above.std())}.get(statistic)
    if not room or (above == value).any():
        return 1.0
    step = _step(above[:SAMPLE])
    # A value far beyond the others, or with more digits than they have, is rare in itself.
    if _step(np.append(above[:SAMPLE], value)) < step:
        return rounding / room / len(above) ** 2
    return step / room / (len(above) ** 2 / _FEWEST_ROWS if statistic == "total" else 1)


def _step(values: Array) -> float:
    """The coarsest grid on which all the values lie."""
    scale = 10.0 ** (11 - np.ceil(np.log10(np.abs(values).max() or 1.0)).clip(-200, 200))
    return float(np.gcd.reduce(np.rint(values * scale).astype(np.int64)) / scale)


def _tally(column: Column, end: int) -> list[int]:
    """How many rows have each code, in a column of two codes."""
    two = len(set(column.cells[: min(end, SAMPLE)])) == 2 < end
    return list(Counter(column.cells[:end]).values()) if two else []


def _is_flag(value: float, above: Array) -> bool:
    """Whether the value is one more event code, as a row of data would have."""
    return bool(0 < np.ptp(above) <= 2 and (above == value).any() and value != above.sum())


def _repeats_code(column: Column, row: int, end: int) -> bool:
    return bool(column.cells[row]) and column.cells[row] in column.cells[:end]


def _stands_apart(columns: list[Column], row: int, end: int, match: _Match) -> bool:
    """Whether the row has a label of a form that no row above has, or lacks the label they have."""
    for column in columns:
        cell, above = column.cells[row], slice(max(end - SAMPLE, 0), end)
        forms = set(map(_form, column.cells[above]))
        if np.isfinite(column.numbers[row]) or _form(cell) in forms:
            continue
        if cell and not is_missing(cell) and not is_not_finite(cell):
            if len(forms) == 1:
                return True
        elif match.statistic.startswith(("total", "mean")):
            # A blank among measurements, as at the open end of an interval, is ordinary.
            numbers = column.numbers[above]
            labels = np.isnan(numbers).all() or np.isin(numbers, (0, 1)).all()
            if not cell and (labels or (column is columns[0] and (np.diff(numbers) == 1).all())):
                return True
    return False


def _form(cell: str) -> str:
    """Pump 9 and Pump 10 have one form; A and MTBF have two."""
    return "numbered" if re.search(r"\d", cell) else "word" if len(cell) > 1 else "x" * len(cell)
