"""Account for the columns that no heading placed: take one, ask about it, or warn of it."""

import numpy as np

from ..cells import Column, Question, listing, mentions, naming, quote
from ..legends import read_legend
from ..numerals import is_number
from ..vocabulary import (
    END_WORDS,
    OUTCOME_WORDS,
    REMARK_WORDS,
    hints_at_censoring,
    names_only_time,
    speaks_of_failure,
    state_of,
)
from . import evidence
from .choice import Choice, as_ends, as_interval, may_be

_MOST_CODES = 5
# Numbers of units mostly begin at 1; ages and temperatures lie above this.
_LEAST_MEASURE = 10


def find_events(choice: Choice) -> None:
    """Take a column whose codes speak for themselves, and ask about any other that is likely."""
    if not choice.lacks_events:
        return
    time = choice.roles.get("time")
    found = [column for column in choice.free if _likely_events(column, time)]
    plain = list(filter(_speaks_for_itself, found))
    plain = plain or found * choice.failure_is_named
    if not found or (not plain and _ends_show_survivors(choice)):
        return
    if len(taken := plain if choice.headed else found) == 1:
        choice.roles["event"] = taken[0]
        choice.notes.append(
            f"Took {taken[0].mention} as the events, by its codes; `--event` changes that."
        )
        return
    which, name = "could each be", "`--event`"
    if len(found) == 1:
        codes = [*map(quote, sorted(found[0].codes))] + ["blanks"] * bool(found[0].missing.any())
        which, name = f"holds {listing(codes)}, so it may be", f"`--event {found[0].number}`"
    raise Question(
        f"{mentions(found)} {which} the event column; give {name} with the code of a failure "
        "(`--failure`), or `--event none` if every unit failed",
        *(naming(event=column) for column in found),
        naming(event=None),
    )


def _ends_show_survivors(choice: Choice) -> bool:
    """Open ends, or marks such as 12+, leave no need for an event column."""
    time, upper = choice.roles.get("time"), choice.roles.get("upper")
    return bool((time and evidence.holds_marked_times(time)) or (upper and upper.missing.any()))


def account_for_unused(choice: Choice) -> None:
    if not (unused := choice.free):
        return
    if "time" in choice.roles and "time" not in choice.given:
        for column in unused:
            _doubt_times(column, choice.roles["time"], choice)
    doubtful = choice.lacks_events and not _ends_show_survivors(choice)
    events = [
        c for c in unused if doubtful and _possible_events(c) and not evidence.is_covariate(c)
    ]
    if events:
        choice.doubt(
            f"did not use {mentions(events)}, whose few codes could tell failures from censored "
            "units; name the event column with `--event`, or `--event none`",
            naming(event=None),
            *(naming(event=column) for column in events),
            likely=False,
        )
    if choice.is_open("count"):
        _doubt_counts(choice, events if doubtful else unused)
    choice.notes.append(f"Did not use {mentions(unused)}.")


def _likely_events(column: Column, time: Column | None) -> bool:
    codes = column.codes
    named = bool(column.words & OUTCOME_WORDS) or hints_at_censoring(column.name)
    # "No failure" reads like "No. of failures", but has a mark or two codes.
    numbering = column.hint in ("id", "maybe count") and not (named and len(codes) <= 2)
    if numbering or column.holds_dates:
        return False
    measured = evidence.varies_like_times(column) and len(codes) == len(column.cells)
    if named and 0 < len(codes) <= _MOST_CODES and not measured:
        return True
    if evidence.holds_events(column) or _speaks_for_itself(column):
        return True
    if any(speaks_of_failure(code) is False or hints_at_censoring(code) for code in codes):
        return True
    if evidence.is_mark_and_blanks(column):
        # A remark is no code, unless it is as short as one.
        remark = column.words & REMARK_WORDS and len(min(codes)) > 3
        return not remark and not column.holds_numbers
    if len(codes) != 2 or time is None or not len(time.known):
        return False
    # One code belongs to the units that share the longest time, and to those alone.
    last, index = time.numbers == time.known.max(), column.factorized[0]
    return bool(last.sum() > 1 and ((index == index[last.argmax()]) == last).all())


def _speaks_for_itself(column: Column) -> bool:
    """Under an unknown heading 1/0 or yes/no could be a covariate; failed/censored could not."""
    codes = column.codes
    if not 0 < len(codes) <= _MOST_CODES:
        return False
    if codes == {"f", "s"} or all(len(code) > 1 and state_of(code) is not None for code in codes):
        return True
    if set(read_legend(column.heading, codes).values()) - {None}:
        return True
    answers = evidence.holds_events(column) or evidence.is_mark_and_blanks(column)
    question = len(column.name) > 1 and state_of(column.name) is not None
    return answers and question and len(codes) <= 2


def _possible_events(column: Column) -> bool:
    codes = column.codes
    if len(codes) == 2:
        # Two rows have two of everything.
        return len(column.cells) > 2 or (evidence.holds_events(column) and column.hint != "id")
    gaps = column.missing.any() or "none" in codes
    marks = 0 < len(codes) <= _MOST_CODES and not any(map(is_number, codes))
    return evidence.is_mark_and_blanks(column) or bool(marks and gaps)


def _doubt_times(column: Column, time: Column, choice: Choice) -> None:
    """An unused column may be the other end of intervals, or a second list of times."""
    others = (evidence.is_covariate, evidence.is_identifier, evidence.holds_events)
    if not column.holds_numbers or any(other(column) for other in others):
        return
    otherwise = f"and otherwise `--time {time.number}`"
    for lower, upper in ((column, time), (time, column)):
        if evidence.are_interval_ends(lower, upper):
            abutting = (lower.numbers[1:] == upper.numbers[:-1]).all()
            choice.doubt(
                f"{mentions([lower, upper])} may be the ends of intervals; if so, "
                f"{as_interval(lower, upper)}, {otherwise}",
                *as_ends(lower, upper, choice),
                naming(time=time, entry=None),
                likely=bool(abutting or time.words & END_WORDS) or not names_only_time(time.name),
            )
            return
    if choice.lacks_events and column.missing.any():
        shorter = evidence.is_unbroken(column) and column.missing.sum() > 1
        choice.doubt(
            f"{column.mention} may list the times of suspensions; if so, give "
            f"`--censored-times {column.number}`, {otherwise}",
            naming(censored_times=column),
            naming(time=time),
            likely=len(choice.columns) == 2 and bool(shorter or speaks_of_failure(time.name)),
        )


def _doubt_counts(choice: Choice, quiet: list[Column]) -> None:
    """Small whole numbers beside distinct times may count the units. Some draw no mere warning."""
    small = list(filter(evidence.is_small_whole_numbers, choice.free))
    found = [c for c in small if not (evidence.is_covariate(c) and c.known.min() > _LEAST_MEASURE)]
    distinct = _distinct_share(choice) if found else 0.0
    named = choice.headed_as("maybe count")
    likely = [
        column for column in named if column.holds_numbers and not evidence.numbers_rows(column)
    ]
    likely += [column for column in found if distinct == 1 and _is_tabulated(column, choice)]
    if likely:
        table = choice.lacks_events and len(small) > 1
        advice = "; in a life table, `--censored-count` names the numbers suspended" * table
        others = (naming(count=column) for column in likely[1:])
        raise may_be(likely[0], "the number of units in each row", "count", advice, *others)
    found = [c for c in found if c not in quiet and not evidence.is_covariate(c)]
    if distinct > 1 / 2 and found:
        choice.doubt(
            f"did not use {mentions(found)}, whose small whole numbers could be numbers of units; "
            "name such a column with `--count`, or give `--count none`",
            naming(count=None),
            *(naming(count=column) for column in found),
            likely=False,
        )


def _distinct_share(choice: Choice) -> float:
    """How many of the rows differ from all others in their time or event; grouped rows all do."""
    roles = choice.roles
    if not (keys := [roles[role].numbers for role in ("time", "lower", "upper") if role in roles]):
        return 0.0
    keys += [roles["event"].factorized[0]] if "event" in roles else []
    return len(np.unique(np.nan_to_num(np.column_stack(keys)), axis=0)) / len(keys[0])


def _is_tabulated(counts: Column, choice: Choice) -> bool:
    """Whether the rows are those of a table: sorted, and on a schedule or of uneven size."""
    ages, values = choice.roles.get("time") or choice.roles["lower"], counts.known
    steps = np.diff(ages.numbers)
    if len(steps) < 3 or not (steps >= 0).all() or evidence.is_covariate(counts):
        return False
    scheduled = "upper" in choice.roles and evidence.on_one_schedule(ages, choice.roles["upper"])
    # Counts are mostly small with a few large, where the levels of a factor fill their range.
    uneven = values.min() == 1 and values.max() > max(3 * np.median(values), 2 * len(set(values)))
    return bool(scheduled or np.allclose(steps, steps[0]) or (uneven and len(choice.free) <= 2))
