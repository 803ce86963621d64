"""What the values of a column show about its role, in any language."""

import re

import numpy as np

from ...._numerics.arrays import Array
from ..cells import Column
from ..dates import is_date
from ..numerals import ends_of, is_missing, is_number, is_time
from ..vocabulary import COVARIATE_WORDS, as_code, is_event_code, role_of, state_of, unit_of, words

_CALENDAR = (1900, 2100)
# Serial numbers of one lot differ by a small part of their size; lifetimes seldom do.
_SERIAL_RANGE = 0.2
# A column with no more values than this, short of one for every other row, holds levels.
_MOST_LEVELS = 20
_SMALL_COUNT = 100


def known(column: Column) -> Array:
    return column.numbers[np.isfinite(column.numbers)]


def codes_of(column: Column) -> set[str]:
    """The distinct codes, without the marks for a missing one."""
    if len(codes := set(map(as_code, column.sample))) > _MOST_LEVELS:
        return codes
    return {as_code(cell) for cell in column.factorized[1] if not is_missing(cell)}


def holds_numbers(column: Column) -> bool:
    return sum(map(is_time, column.sample)) > len(column.sample) / 2


def holds_measurements(column: Column) -> bool:
    """Numbers without marks. A few other cells are mistakes; more make the column one of labels."""
    return sum(map(is_number, column.sample)) > 0.8 * len(column.sample)


def holds_dates(column: Column) -> bool:
    return sum(map(is_date, column.sample)) > len(column.sample) / 2


def has_quantities(column: Column) -> bool:
    """Any number counts, and so does "12 h": times to be refused must not lose to a covariate."""
    digits = (is_time(cell) or re.match(r"[-+~]?[.,]?\d", cell) for cell in column.sample)
    return any(digits) and not holds_dates(column)


def holds_marked_times(column: Column) -> bool:
    """Whether plain numbers stand beside some such as 12+ or <5."""
    marked = any(is_time(cell) and "" in ends_of(cell) for cell in column.sample)
    return marked and any(map(is_number, column.sample)) and holds_numbers(column)


def holds_whole_numbers(column: Column) -> bool:
    values = known(column)
    return holds_numbers(column) and bool((values % 1 == 0).all() and (values >= 0).all())


def holds_events(column: Column) -> bool:
    """Whether the cells are event codes, allowing for a few mistyped ones."""
    cells = column.sample
    if all(map(is_number, cells)):
        codes = [as_code(cell) for cell in cells]
        if codes and set(codes) <= {"-1", "0", "1", "2"} and not numbers_rows(column):
            return True
        return codes.count("0") + codes.count("1") > 0.7 * len(cells)
    return sum(map(is_event_code, cells)) > 0.6 * len(cells) or any(
        len(cell) > 1 and state_of(cell) is not None for cell in set(cells)
    )


def is_mark_and_blanks(column: Column) -> bool:
    return len(codes_of(column)) == 1 and bool(column.missing.any())


def numbers_rows(column: Column) -> bool:
    return len(column.cells) > 2 and bool((np.diff(column.numbers) == 1).all())


def is_identifier(column: Column) -> bool:
    if role_of(column.name) == "id" or numbers_rows(column):
        return True
    values = known(column)
    if len(values) < 3 or not all(map(str.isdecimal, column.sample)):
        return False
    padded = any(len(cell) > 2 and cell[0] == "0" for cell in column.sample)
    close = np.ptp(values) < _SERIAL_RANGE * values.min() and values.min() > 99
    return (padded or close) and len(np.unique(values)) == len(values)


def has_fixed_width(column: Column) -> bool:
    """Whether all are different whole numbers of one length, as serial numbers are."""
    cells = column.sample
    whole = len(set(cells)) == len(cells) > 2 and all(map(str.isdecimal, cells))
    return whole and len(set(map(len, cells))) == 1


def is_calendar_years(column: Column) -> bool:
    values, unit = known(column), unit_of(column.heading)
    if not len(values) or values.min() < _CALENDAR[0] or values.max() > _CALENDAR[1]:
        return False
    return unit == "years" or (unit is None and holds_whole_numbers(column))


def is_covariate(column: Column) -> bool:
    return bool(COVARIATE_WORDS.intersection(words(column.name)))


def holds_levels(column: Column) -> bool:
    values = known(column)
    return len(np.unique(values)) <= min(len(values) / 2, _MOST_LEVELS)


def varies_like_times(column: Column) -> bool:
    """Whether the column has many different values, none negative, that are no labels or dates."""
    values = known(column)
    if not holds_numbers(column) or not len(values) or values.min() < 0 or holds_events(column):
        return False
    return not (holds_levels(column) or is_identifier(column) or is_calendar_years(column))


def spread(column: Column) -> float:
    """The coefficient of variation, which is larger for lifetimes than for most covariates."""
    values = known(column)
    if not len(values) or values.max() <= 0:
        return 0.0
    relative = values / np.abs(values).max()
    return float(relative.std() / np.abs(relative).mean())


def is_small_whole_numbers(column: Column) -> bool:
    values = known(column)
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


def are_interval_ends(first: Column, second: Column) -> bool:
    """Whether one column is never above the other, and follows it closely."""
    both = np.isfinite(first.numbers) & np.isfinite(second.numbers)
    low, high = first.numbers[both], second.numbers[both]
    if len(low) < 3 or (low > high).any() or (low == high).all() or low.min() < 0:
        return False
    close = np.median(low) > np.median(high) / 2 and np.median(high - low) < np.ptp(high) / 2
    return bool(close) or on_one_schedule(first, second)
