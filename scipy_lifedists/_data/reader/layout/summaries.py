"""Recognise last rows that summarise those above by their values, whatever their label."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...._numerics.arrays import Array
from ..cells import SAMPLE, Account, Column, quote, skipped
from ..numerals import is_missing, is_not_finite
from .margins import is_summary

_MOST_SUMMARIES = 8
_FEWEST_ROWS = 3
# The chance that a lifetime would equal a summary by accident: below the first the row is left
# out, and below the second it is kept with a warning.
_NO_ACCIDENT, _UNLIKELY = 0.002, 0.02


class _Match(NamedTuple):
    chance: float
    statistic: str


def drop_summaries(columns: list[Column], account: Account) -> list[Column]:
    """The columns without their last rows, if those are statistics of the rest."""
    size, lines, doubt = len(columns[0].cells), columns[0].lines, ""
    for end in range(max(size - _MOST_SUMMARIES, 2), size):
        labelled = _has_odd_labels(columns, end)
        if not labelled and not _match(columns, end, end):
            continue
        matches = {row: _match(columns, row, end) for row in range(end, size)}
        found = {row: match for row, match in matches.items() if match}
        complete = len(found) == len(matches)
        chance = min(found.values()).chance if complete and end >= _FEWEST_ROWS else 1
        sure = complete and all(_stands_apart(columns, row, end, found[row]) for row in found)
        # Estimates such as Beta and Eta equal no statistic, but may follow one or a blank row.
        gap = lines[end] > lines[end - 1] + 1 and _form(columns[0].cells[end]) == "word"
        set_off = labelled and (found or gap)
        if sure or set_off or chance < _NO_ACCIDENT:
            for row, match in matches.items():
                kind = f"the {match.statistic}" if match else "a summary"
                cells = [column.cells[row] for column in columns]
                account.notes.append(skipped(f"{kind} of the rows above", lines[row], cells))
            if not sure:
                account.warnings.append(
                    f"Line {lines[end]} looks like a summary, and was left out with any below it; "
                    "if it is data, give `--keep-last-row`."
                )
            return [column.select(np.arange(size) < end) for column in columns]
        if labelled:
            doubt = f"Line {lines[end]} has a label unlike those above"
        elif end == size - 1 and chance < _UNLIKELY:
            doubt = f"Line {lines[end]} equals the {found[end].statistic} of the rows above"
    if doubt:
        account.warnings.append(
            f"{doubt}, and was read as data; remove it if it is a summary, "
            "or give `--keep-last-row`."
        )
    return columns


def refuse_subtotals(first: Column) -> None:
    """A summary among the rows would pass for a lifetime. Excel labels one under A "A Total"."""
    for row, cell in enumerate(first.cells):
        if (cell[:1].isalpha() and is_summary(cell)) or cell == first.cells[row - 1] + " Total":
            raise ValueError(f"{first.locate(row)}: {quote(cell)} starts a summary row; remove it")


def _has_odd_labels(columns: list[Column], end: int) -> bool:
    """Whether names end a first column of numbers or letters, as those of estimates would."""
    above, below = columns[0].cells[max(end - SAMPLE, 0) : end], columns[0].cells[end:]
    if len(columns) == 1 or end < _FEWEST_ROWS or not all(map(_is_label, below)):
        return False
    if all(map(str.isdecimal, above)):
        return len(set(above)) == len(above) and all(cell[0].isalpha() for cell in below)
    return set(map(_form, above)) in ({"numbered"}, {"x"}) and set(map(_form, below)) == {"word"}


def _match(columns: list[Column], row: int, end: int) -> _Match | None:
    """The most telling match, if every number in the row is a statistic of its column."""
    numeric = [column for column in columns if np.isfinite(column.numbers[row])]
    texts = {c: c.cells[row] for c in columns if c not in numeric and c.cells[row]}
    if any(text in column.cells[:end] for column, text in texts.items()):
        return None
    matches = []
    for column in numeric:
        value, above = column.numbers[row], column.numbers[:end]
        above = above[np.isfinite(above)]
        # One more event code shows a row of data.
        if len(above) < 2 or (0 < np.ptp(above) <= 2 and value in above and value != above.sum()):
            return None
        tallies = [n for other in columns if other is not column for n in _tally(other, end)]
        statistics = _statistics(above, " ".join(texts.values()).casefold(), tallies)
        if not (found := list(_equal(statistics, column.cells[row], value, above))):
            return None
        matches += found if np.ptp(above) > 0 else []
    return min(matches, key=lambda match: match.chance, default=None)


def _statistics(above: Array, label: str, tallies: list[int]) -> Iterator[tuple[str, float]]:
    yield from (("total", above.sum()), ("mean", above.mean()))
    yield from (("total time per failure", above.sum() / failures) for failures in tallies)
    yield "median", float(np.median(above))
    yield from (("standard deviation", above.std(ddof=ddof)) for ddof in (1, 0))
    yield "number", len(above)
    # The extremes are lifetimes themselves, so they need their label.
    if "min" in label:
        yield "minimum", above.min()
    if "max" in label:
        yield "maximum", above.max()


def _equal(
    statistics: Iterator[tuple[str, float]], cell: str, value: float, above: Array
) -> Iterator[_Match]:
    # The last digit shown says how far a summary was rounded.
    rounding = 10.0 ** -next((n for n in range(12) if round(value, n) == value), 12)
    for name, statistic in statistics:
        tolerance = 0 if name == "total" and "." not in cell and "," not in cell else rounding / 2
        if abs(value - statistic) <= tolerance + 1e-9 * abs(value):
            yield _Match(_chance(name, value, above, rounding), name)


def _chance(statistic: str, value: float, above: Array, rounding: float) -> float:
    """Roughly how often one more lifetime would equal this statistic."""
    # Without a label, only these two are common enough to be believed.
    room = {"total": abs(value), "mean": float(above.std())}.get(statistic)
    if not room or value in above:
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


def _stands_apart(columns: list[Column], row: int, end: int, match: _Match) -> bool:
    """Whether the row has a label of a form that no row above has, or lacks the label they have."""
    above = slice(max(end - SAMPLE, 0), end)
    for column in columns:
        cell, numbers = column.cells[row], column.numbers[above]
        forms = set(map(_form, column.cells[above]))
        if np.isfinite(column.numbers[row]) or _form(cell) in forms:
            continue
        # A blank among measurements, as at the open end of an interval, is ordinary.
        labels = np.isnan(numbers).all() or np.isin(numbers, (0, 1)).all()
        labels |= column is columns[0] and (np.diff(numbers) == 1).all()
        unlabelled = not cell and labels and match.statistic.startswith(("total", "mean"))
        if unlabelled or (_is_label(cell) and len(forms) == 1):
            return True
    return False


def _is_label(cell: str) -> bool:
    return not is_missing(cell) and not is_not_finite(cell)


def _form(cell: str) -> str:
    """Pump 9 and Pump 10 have one form; A and MTBF have two."""
    return "numbered" if re.search(r"\d", cell) else "word" if len(cell) > 1 else "x" * len(cell)
