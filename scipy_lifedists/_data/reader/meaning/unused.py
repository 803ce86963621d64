"""Account for the columns that no heading placed: take one, ask about it, or warn of it."""

import numpy as np

from ...._numerics.arrays import Array
from ..cells import Column, listing, mentions, quote
from ..numerals import is_number
from ..options import option
from ..vocabulary import (
    END_WORDS,
    REMARK_WORDS,
    hints_at_events,
    names_only_time,
    role_of,
    speaks_of_failure,
    state_of,
    word_set,
)
from . import evidence
from .choice import Choice, use_or_leave
from .legends import read_legend

_MOST_CODES = 5


def find_events(choice: Choice) -> None:
    """Take a column whose codes speak for themselves, and ask about any other that is likely."""
    if not _events_open(choice) or _times_show_censoring(choice):
        return
    found = [column for column in choice.free if _likely_events(column, choice)]
    if not found:
        return
    plain = list(filter(_speaks_for_itself, found)) if choice.headed else found
    if len(plain) == 1:
        choice.roles["event"] = plain[0]
        choice.account.notes.append(
            f"Took {plain[0].mention} as the events, by its codes; {option('event')} changes that."
        )
        return
    which = "could each be" if len(found) > 1 else f"holds {_codes(found[0])}, so it may be"
    name = option("event") if len(found) > 1 else option("event", found[0].number)
    raise ValueError(
        f"{mentions(found)} {which} the event column; give {name} with the code of a failure "
        f"({option('failure')}), or {option('event', 'none')} if every unit failed"
    )


def account_for_unused(choice: Choice) -> None:
    unused, account = choice.free, choice.account
    if not unused:
        return
    _check_other_times(choice)
    counts = _possible_counts(choice)
    if "event" not in choice.given and (events := list(filter(_possible_events, unused))):
        settle = "" if "event" in choice.roles else f", or {option('event', 'none')}"
        account.warnings.append(
            f"Did not use {mentions(events)}, whose few codes could tell failures from censored "
            f"units; name the event column with {option('event')}{settle}."
        )
        counts = [column for column in counts if column not in events]
    if counts:
        role = "censored_count" if "count" in choice.roles else "count"
        account.warnings.append(
            f"Did not use {mentions(counts)}, whose small whole numbers could be numbers of units; "
            f"name such a column with {option(role)}, or give {option(role, 'none')}."
        )
    account.notes.append(f"Did not use {mentions(unused)}.")


def _events_open(choice: Choice) -> bool:
    return choice.is_open("event") and not choice.is_split


def _times_show_censoring(choice: Choice) -> bool:
    """Whether open ends or marks such as 12+ leave no need for an event column."""
    if any(map(_speaks_for_itself, choice.free)):
        return False
    time = choice.roles.get("time")
    end = choice.roles.get("upper") or choice.roles.get("end")
    if time is not None:
        return evidence.holds_marked_times(time)
    return end is not None and bool(end.missing.any()) and "lower" in choice.roles


def _codes(column: Column) -> str:
    codes = [quote(code) for code in sorted(evidence.codes_of(column))]
    return listing(codes + ["blanks"] * bool(column.missing.any()))


def _likely_events(column: Column, choice: Choice) -> bool:
    if role_of(column.name) in ("id", "maybe count") or evidence.holds_dates(column):
        return False
    codes = evidence.codes_of(column)
    measured = evidence.varies_like_times(column) and len(codes) == len(column.cells)
    if 0 < len(codes) <= _MOST_CODES and not measured and hints_at_events(column.name):
        return True
    if evidence.holds_events(column) or _speaks_for_itself(column):
        return True
    if any(speaks_of_failure(code) is False for code in codes):
        return True
    if evidence.is_mark_and_blanks(column):
        # A remark is no code, unless it is as short as one.
        remark = word_set(column.name) & REMARK_WORDS and len(min(codes)) > 3
        return not remark and not evidence.holds_numbers(column)
    return len(codes) == 2 and _marks_end_of_test(column, choice.roles.get("time"))


def _marks_end_of_test(column: Column, time: Column | None) -> bool:
    """Whether one code belongs to the units that share the longest time, and to those alone."""
    if time is None or not len(evidence.known(time)):
        return False
    last = time.numbers == evidence.known(time).max()
    index = column.factorized[0]
    return bool(last.sum() > 1 and ((index == index[last.argmax()]) == last).all())


def _speaks_for_itself(column: Column) -> bool:
    """Under an unknown heading 1/0 or yes/no could be a covariate; failed/censored could not."""
    codes = evidence.codes_of(column)
    if not 0 < len(codes) <= _MOST_CODES:
        return False
    if codes == {"f", "s"} or all(len(code) > 1 and state_of(code) is not None for code in codes):
        return True
    if any(meaning is not None for meaning in read_legend(column.heading, codes).values()):
        return True
    answers = evidence.holds_events(column) or evidence.is_mark_and_blanks(column)
    question = len(column.name) > 1 and state_of(column.name) is not None
    return answers and question and len(codes) <= 2


def _possible_events(column: Column) -> bool:
    codes = evidence.codes_of(column)
    # Two rows have two of everything.
    if len(column.cells) == 2 and len(codes) == 2:
        return evidence.holds_events(column) and role_of(column.name) != "id"
    gaps = column.missing.any() or "none" in codes
    marks = len(codes) <= _MOST_CODES and gaps and not any(map(is_number, codes))
    return len(codes) == 2 or evidence.is_mark_and_blanks(column) or bool(codes and marks)


def _check_other_times(choice: Choice) -> None:
    """An unused column may be the other end of intervals, or a second list of times."""
    time = choice.roles.get("time")
    if time is None or "time" in choice.given:
        return
    for column in choice.free:
        if not evidence.holds_numbers(column) or evidence.is_covariate(column):
            continue
        if evidence.is_identifier(column) or evidence.holds_events(column):
            continue
        pairs = [(column, time), (time, column)]
        if ends := next((pair for pair in pairs if evidence.are_interval_ends(*pair)), None):
            doubt = (
                f"{mentions(ends)} may be the ends of intervals; if so, give "
                f"{option('lower', ends[0].number)} and {option('upper', ends[1].number)}"
            )
            abutting = (ends[0].numbers[1:] == ends[1].numbers[:-1]).all()
            likely = bool(abutting or word_set(time.name) & END_WORDS)
            likely |= not names_only_time(time.name)
        elif _events_open(choice) and column.missing.any():
            doubt = (
                f"{column.mention} may list the times of suspensions; if so, give "
                f"{option('censored_times', column.number)}"
            )
            likely = bool(speaks_of_failure(time.name)) and len(choice.columns) == 2
        else:
            continue
        doubt += f", and otherwise {option('time', time.number)}"
        if likely:
            raise ValueError(doubt)
        choice.account.warnings.append(f"{doubt[0].upper()}{doubt[1:]}.")


def _possible_counts(choice: Choice) -> list[Column]:
    """The columns to warn of; one that is likely to hold counts is asked about."""
    if choice.is_open("count"):
        for column in choice.headed_as("maybe count"):
            if evidence.holds_numbers(column) and not evidence.numbers_rows(column):
                raise _count_question(column, choice)
    # Beside the counts of a table without events, a second column may count the suspensions.
    elif not (
        "count" in choice.roles and _events_open(choice) and choice.is_open("censored_count")
    ):
        return []
    found = [c for c in choice.free if evidence.is_small_whole_numbers(c) and not _is_measure(c)]
    ages = [c.numbers for role, c in choice.roles.items() if role in ("time", "lower", "upper")]
    if not found or not ages:
        return []
    event = choice.roles.get("event")
    rows = np.nan_to_num(np.column_stack([*ages, *([event.factorized[0]] if event else [])]))
    distinct = len(np.unique(rows, axis=0))
    if distinct == len(rows):
        for column in found:
            if _likely_counts(column, ages[0], choice):
                raise _count_question(column, choice)
    return found if distinct > len(rows) / 2 else []


def _is_measure(column: Column) -> bool:
    """An age or a temperature, whose heading and size both speak against a count."""
    return evidence.is_covariate(column) and evidence.known(column).min() > 10


def _likely_counts(column: Column, ages: Array, choice: Choice) -> bool:
    """Whether the rows are those of a table: sorted, and on a schedule or of uneven size."""
    steps, values = np.diff(ages), evidence.known(column)
    if len(steps) < 3 or not (steps >= 0).all() or evidence.is_covariate(column):
        return False
    scheduled = "lower" in choice.roles and evidence.on_one_schedule(
        choice.roles["lower"], choice.roles["upper"]
    )
    # Counts are mostly small with a few large, where the levels of a factor fill their range.
    uneven = values.min() == 1 and values.max() > max(3 * np.median(values), 2 * len(set(values)))
    return bool(scheduled or np.allclose(steps, steps[0]) or (uneven and len(choice.free) <= 2))


def _count_question(column: Column, choice: Choice) -> ValueError:
    if "count" in choice.roles:
        advice = use_or_leave(column, "censored_count")
        return ValueError(f"{column.mention} may be the numbers suspended; {advice}")
    table = ""
    if _events_open(choice) and sum(map(evidence.is_small_whole_numbers, choice.free)) > 1:
        table = f"; in a life table, {option('censored_count')} names the numbers suspended"
    return ValueError(
        f"{column.mention} may be the number of units in each row; "
        f"{use_or_leave(column, 'count')}{table}"
    )
