"""Find what says how long each unit lived: one column, two ends of an interval, or two dates."""

import numpy as np

from ..cells import Column, mentions
from ..options import option
from ..vocabulary import (
    END_WORDS,
    LOWER_WORDS,
    START_WORDS,
    UPPER_WORDS,
    names_only_time,
    role_of,
    speaks_of_failure,
    speaks_of_follow_up,
    unit_of,
    word_set,
    words,
)
from . import evidence
from .choice import Choice

# Lifetimes seldom have a smaller coefficient of variation; ages, loads and weights often do.
_LIFETIME_SPREAD = 0.25


def find_times(choice: Choice) -> None:
    if not choice.free:
        raise ValueError(f"no column is left for the times; name one with {option('time')}")
    if ends := _interval_ends(choice):
        choice.roles["lower"], choice.roles["upper"] = ends
    elif named := _by_heading(choice):
        _weigh_rivals(named, choice)
        choice.roles["time"] = named
    elif len(choice.columns) - len(choice.kept) == 1:
        choice.roles["time"] = _lone_column(choice)
    elif len(dates := list(filter(evidence.holds_dates, choice.free))) > 1:
        choice.roles["start"], choice.roles["end"] = _two_dates(dates, choice)
    else:
        choice.roles["time"] = _only_candidate(choice)


def named_times(choice: Choice) -> list[Column]:
    return [
        column
        for column in choice.headed_as("time")
        if not evidence.holds_dates(column)
        and not (evidence.is_calendar_years(column) and not names_only_time(column.name))
    ]


def _interval_ends(choice: Choice) -> tuple[Column, Column] | None:
    """Lower and upper by name; or start and end, in a table of counts by inspection."""
    numeric = list(filter(evidence.has_quantities, choice.free))
    counted = "count" in choice.roles and "event" not in choice.roles
    for low, high, plain in (
        (LOWER_WORDS, UPPER_WORDS, True),
        (START_WORDS | {"from"}, END_WORDS | {"to"}, False),
    ):
        lower, upper = ([c for c in numeric if word_set(c.name) & side] for side in (low, high))
        if len(lower) != 1 or len(upper) != 1 or lower == upper:
            continue
        ends = lower[0], upper[0]
        # "Left" and "right" may be two wheels; the rest of their headings must agree too.
        alike = set(words(ends[0].name)) - low == set(words(ends[1].name)) - high
        ordered = not (ends[0].numbers > ends[1].numbers).any()
        if not alike or any(c not in ends for c in named_times(choice)):
            continue
        if any(map(evidence.is_calendar_years, ends)):
            continue
        if plain and (ordered or "lower" in word_set(ends[0].name)):
            return ends
        if counted and ordered and evidence.on_one_schedule(*ends):
            return ends
    return None


def _by_heading(choice: Choice) -> Column | None:
    named = named_times(choice)
    if len(named) < 2:
        return named[0] if named else None
    # A plain "time" outranks "repair time", but not "hours" or "time to failure".
    sure = [c for c in named if len(words(c.name)) == 1 or _is_time_to_failure(c)]
    if len(sure) == 1 and words(sure[0].name.casefold()) == ["time"]:
        return sure[0]
    raise _undecided(choice)


def _is_time_to_failure(column: Column) -> bool:
    return bool(speaks_of_failure(column.name)) and names_only_time(column.name)


def _weigh_rivals(named: Column, choice: Choice) -> None:
    """A time word, as in "age in years", does not outweigh values that look more like lifetimes."""
    others = [column for column in choice.free if column is not named]
    sure, unit = names_only_time(named.name), unit_of(named.heading)
    marked = list(filter(evidence.holds_marked_times, [named, *others]))
    if marked and named not in marked and (unit or not sure):
        raise _undecided(choice)
    rivals = [
        column
        for column in others
        if role_of(column.name) is None
        and not evidence.is_covariate(column)
        and evidence.varies_like_times(column)
    ]
    if not sure and any(_is_as_plausible(rival, named) for rival in rivals):
        raise _undecided(choice)
    rivals = [
        rival
        for rival in rivals
        if evidence.spread(rival) > min(evidence.spread(named), _LIFETIME_SPREAD)
        and not (sure and evidence.is_small_whole_numbers(rival))
    ]
    if not sure and len(dates := list(filter(evidence.holds_dates, others))) > 1:
        rivals += dates
    # A unit alone does not say what was measured in it.
    if rivals and (not sure or (unit and len(words(named.name)) == 1)):
        choice.account.warnings.append(
            f"Took {named.mention} as the times by its heading, though {mentions(rivals)} could "
            f"give them too; {option('time')} settles it."
        )


def _is_as_plausible(rival: Column, named: Column) -> bool:
    unit, spread = unit_of(named.heading), evidence.spread(rival)
    if speaks_of_follow_up(rival.name) or (evidence.is_covariate(named) and unit == "years"):
        return True
    if spread < _LIFETIME_SPREAD:
        return False
    # Ages, terms and warranties come in years and months; settings in a few small numbers.
    if evidence.is_small_whole_numbers(rival):
        return unit in ("years", "months") and spread > evidence.spread(named)
    narrow = evidence.spread(named) < min(_LIFETIME_SPREAD, spread / 2)
    setting = evidence.holds_levels(named) or evidence.is_small_whole_numbers(named)
    return unit in ("years", "months") or narrow or setting


def _lone_column(choice: Choice) -> Column:
    (column,) = choice.free
    role = role_of(column.name)
    years = evidence.is_calendar_years(column)
    # A lone column headed "failures" may well hold their times.
    if role == "id" or (role == "event" and evidence.holds_events(column)):
        raise _undecided(choice)
    if years and unit_of(column.heading):
        raise _undecided(choice)
    if years or (evidence.is_identifier(column) and not evidence.numbers_rows(column)):
        _warn_of(column, "calendar years" if years else "serial numbers", choice)
    return column


def _warn_of(column: Column, other: str, choice: Choice) -> None:
    choice.account.warnings.append(
        f"Took {column.mention} as the times, though it may hold {other}; "
        f"{option('time', column.number)} confirms it."
    )


def _two_dates(dates: list[Column], choice: Choice) -> tuple[Column, Column]:
    """The two columns in the order of the file; `lifetimes` turns them round if the values say."""
    rivals = [c for c in choice.free if evidence.varies_like_times(c) and role_of(c.name) is None]
    if len(dates) > 2 or not all(map(evidence.is_covariate, rivals)):
        raise _undecided(choice)
    return dates[0], dates[1]


def _only_candidate(choice: Choice) -> Column:
    candidates = [column for column in choice.free if _could_be_time(column, choice.headed)]
    if len(candidates) != 1:
        raise _undecided(choice)
    (column,) = candidates
    doubts = (evidence.is_identifier, evidence.is_calendar_years, evidence.is_covariate)
    if any(doubt(column) for doubt in doubts) or any(map(evidence.holds_dates, choice.free)):
        raise _undecided(choice)
    choice.account.notes.append(
        f"Took {column.mention} as the times; {option('time')} changes that."
    )
    if column.name and evidence.has_fixed_width(column):
        _warn_of(column, "serial numbers", choice)
    return column


def _could_be_time(column: Column, headed: bool) -> bool:
    if role_of(column.name) in ("id", "event") or evidence.holds_events(column):
        return False
    if headed and not column.name and evidence.numbers_rows(column):
        return False
    return evidence.has_quantities(column)


def _undecided(choice: Choice) -> ValueError:
    """The question, with each further layout that the values allow."""
    free, ways = choice.free, [f"name it with {option('time')}"]
    numeric = [column for column in free if _could_be_time(column, choice.headed)]
    if not choice.headed:
        ways.append(f"give {option('time', 'all')} if every number in the file is a time")
    years = list(filter(evidence.is_calendar_years, free))
    dated = [c for c in free if evidence.holds_dates(c) or "date" in words(c.name)]
    if len({*years, *dated}) > 1:
        ways.append(f"give {option('start')} and {option('end')} for the time between two dates")
    if len(numeric) == 2:
        first, second = (column.numbers for column in numeric)
        if not years and not ((first > second).any() and (second > first).any()):
            ways.append(f"give {option('lower')} and {option('upper')} for the ends of intervals")
        if np.isnan(first + second).any() or len(free) == 2:
            ways.append(f"add {option('censored_times')} for a column of suspensions")
    why = ""
    if not numeric:
        why = ", since none looks like durations"
    elif len(numeric) == 1 and numeric[0] in years:
        why = f", since {numeric[0].mention} looks like calendar years"
    elif len(numeric) == 1 and evidence.is_identifier(numeric[0]):
        why = f", since {numeric[0].mention} looks like serial numbers"
    return ValueError(
        f"cannot tell which column holds the times among {mentions(free)}{why}; "
        + ", or ".join(ways)
    )
