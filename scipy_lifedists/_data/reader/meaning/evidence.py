"""What the values of a column show about its role, in any language."""

import re

import numpy as np

from ..cells import MOST_LEVELS, Column
from ..numerals import ends_of, is_number, is_time
from ..vocabulary import COVARIATE_WORDS, as_code, is_event_code, state_of

_CALENDAR = (1900, 2100)
# Serial numbers of one lot differ by a small part of their size; lifetimes seldom do.
_SERIAL_RANGE = 0.2
_SMALL_COUNT = 100
_SELDOM = 0.05


def has_quantities(column: Column) -> bool:
    """Any number counts, and so does "12 h": times to be refused must not lose to a covariate."""
    digits = (is_time(cell) or re.match(r"[-+~]?[.,]?\d", cell) for cell in column.sample)
    return any(digits) and not column.holds_dates


def holds_marked_times(column: Column) -> bool:
    """Whether plain numbers stand beside some such as 12+ or <5."""
    marked = any(is_time(cell) and "" in ends_of(cell) for cell in column.sample)
    return marked and any(map(is_number, column.sample)) and column.holds_numbers


def holds_whole_numbers(column: Column) -> bool:
    return column.holds_numbers and bool(((column.known % 1 == 0) & (column.known >= 0)).all())


def holds_events(column: Column) -> bool:
    """Whether the cells are event codes, allowing for a few mistyped ones."""
    if column.sample and all(map(is_number, column.sample)):
        few = column.codes <= {"-1", "0", "1", "2"} and not numbers_rows(column)
        return few or column.share(lambda cell: as_code(cell) in ("0", "1")) > 0.7
    return column.share(is_event_code) > 0.6 or any(
        len(cell) > 1 and state_of(cell) is not None for cell in set(column.sample)
    )


def is_mark_and_blanks(column: Column) -> bool:
    return len(column.codes) == 1 and bool(column.missing.any())


def is_unbroken(column: Column) -> bool:
    """Whether any blanks come last, as under the shorter of two lists."""
    return bool((np.diff(column.missing.astype(int)) >= 0).all())


def numbers_rows(column: Column) -> bool:
    return len(column.cells) > 2 and bool((np.diff(column.numbers) == 1).all())


def holds_distinct_integers(column: Column) -> bool:
    digits = all(map(str.isdecimal, column.sample))
    return digits and len(np.unique(column.known)) == len(column.known) > 2


def is_identifier(column: Column) -> bool:
    if column.hint == "id" or numbers_rows(column):
        return True
    if not holds_distinct_integers(column):
        return False
    least = column.known.min()
    padded = any(len(cell) > 2 and cell[0] == "0" for cell in column.sample)
    return padded or bool(least > 99 and np.ptp(column.known) < _SERIAL_RANGE * least)


def is_calendar_years(column: Column) -> bool:
    values = column.known
    if not len(values) or values.min() < _CALENDAR[0] or values.max() > _CALENDAR[1]:
        return False
    return column.unit == "years" or (column.unit is None and holds_whole_numbers(column))


def is_covariate(column: Column) -> bool:
    return bool(column.words & COVARIATE_WORDS)


def holds_levels(column: Column) -> bool:
    return len(np.unique(column.known)) <= min(len(column.known) / 2, MOST_LEVELS)


def varies_like_times(column: Column) -> bool:
    """Whether the column has many different values, none negative, that are no labels or dates."""
    others = (holds_events, holds_levels, is_identifier, is_calendar_years)
    signed = (column.known < 0).any()
    return column.holds_numbers and not signed and not any(other(column) for other in others)


def spread(column: Column) -> float:
    """The coefficient of variation, which is larger for lifetimes than for most covariates."""
    if not (column.known > 0).any():
        return 0.0
    relative = column.known / np.abs(column.known).max()
    return float(relative.std() / np.abs(relative).mean())


def is_small_whole_numbers(column: Column) -> bool:
    values = column.known
    if not holds_whole_numbers(column) or not len(values):
        return False
    # Whatever its heading, a column that repeats itself out of order identifies nothing.
    unordered = len(np.unique(values)) < len(values) and (np.diff(values) < 0).any()
    if is_identifier(column) and not unordered:
        return False
    return bool(np.ptp(values) > 0 and values.max() > 1 and np.median(values) <= _SMALL_COUNT)


def on_one_schedule(lower: Column, upper: Column) -> bool:
    """Whether the intervals are those of inspections common to all units: none overlaps another."""
    ends = np.column_stack([lower.numbers, upper.numbers])
    ends = np.unique(ends[np.isfinite(ends).all(axis=1) & (ends[:, 0] < ends[:, 1])], axis=0)
    return len(ends) > 1 and bool((ends[1:, 0] >= ends[:-1, 1]).all())


def never_above(first: Column, second: Column) -> bool:
    return not (first.numbers > second.numbers).any()


def are_interval_ends(first: Column, second: Column) -> bool:
    """Whether one column is never above the other, and follows it closely."""
    both = np.isfinite(first.numbers + second.numbers)
    low, high = first.numbers[both], second.numbers[both]
    if len(low) < 3 or (low > high).any() or (low == high).all() or low.min() < 0:
        return False
    close = np.median(low) > np.median(high) / 2 and np.median(high - low) < np.ptp(high) / 2
    return bool(close) or on_one_schedule(first, second)


def precedes(first: Column, second: Column) -> bool:
    """Whether one column is below the other in every row, as it would seldom be if shuffled.

    Headings such as t0 and t need no such evidence.
    """
    both = np.isfinite(first.numbers + second.numbers)
    low, high = first.numbers[both], second.numbers[both]
    if not (low < high).all() or (low < 0).any() or is_identifier(first):
        return False
    if first.name.casefold().rstrip("0") == second.name.casefold().rstrip("1") != "":
        return True
    # Each value of the second, from the least, takes one of the smaller values that are left.
    taken = np.arange(len(low))
    chances = (np.searchsorted(np.sort(low), np.sort(high)) - taken) / (len(low) - taken)
    return bool(np.log(chances).sum() < np.log(_SELDOM))
