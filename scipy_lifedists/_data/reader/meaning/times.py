"""Find what says how long each unit lived: one column, two ends of an interval, or two dates."""

from itertools import combinations, filterfalse, permutations

import numpy as np

from ..cells import Answer, Column, Question, mentions, naming
from ..vocabulary import (
    END_WORDS,
    FOLLOW_UP_WORDS,
    LOWER_WORDS,
    START_WORDS,
    UPPER_WORDS,
    names_only_time,
    speaks_of_failure,
)
from . import evidence
from .choice import Choice, as_ends

# Lifetimes seldom have a smaller coefficient of variation; ages, loads and weights often do.
_LIFETIME_SPREAD = 0.25
_SHORTEST_SERIAL = 4
_MOST_CANDIDATES = 5
_PAIRS = (("lower", "upper"), ("start", "end"))


def find_times(choice: Choice) -> None:
    if not choice.free:
        raise ValueError("no column is left for the times; name one with `--time`")
    dates = [column for column in choice.free if column.holds_dates]
    if ends := _interval_ends(choice):
        choice.roles["lower"], choice.roles["upper"] = ends
    elif named := named_times(choice):
        choice.roles["time"] = _by_heading(named, choice)
    elif len(choice.columns) == 1:
        choice.roles["time"] = _lone_column(choice)
    elif len(dates) == 2 and not _rivals(choice):
        # They are turned round later, if their values say so.
        choice.roles["start"], choice.roles["end"] = dates
    elif not dates:
        choice.roles["time"] = _only_candidate(choice)
    else:
        raise _undecided(choice)


def named_times(choice: Choice) -> list[Column]:
    named = choice.headed_as("time")
    return [c for c in named if _is_plain(c) or not evidence.is_calendar_years(c)]


def _is_plain(named: Column) -> bool:
    """Whether the heading can only mean a lifetime: years are also ages and dates."""
    return names_only_time(named.name) and "years" not in named.words


def _interval_ends(choice: Choice) -> tuple[Column, Column] | None:
    """Lower and upper by name; or start and end, in a table of counts by inspection."""
    if ends := _headed_pair(choice, LOWER_WORDS, UPPER_WORDS):
        # "Left" and "right" may be two wheels.
        return ends if evidence.never_above(*ends) or "lower" in ends[0].words else None
    ends = _headed_pair(choice, START_WORDS | {"from"}, END_WORDS | {"to"})
    if ends and "count" in choice.roles and "event" not in choice.roles:
        return ends if evidence.never_above(*ends) and evidence.on_one_schedule(*ends) else None
    return None


def _headed_pair(
    choice: Choice, low: frozenset[str], high: frozenset[str]
) -> tuple[Column, Column] | None:
    """The two columns whose headings differ in just these words, if no other names a time."""
    numeric = [c for c in choice.free if evidence.has_quantities(c)]
    lower, upper = ([c for c in numeric if c.words & side] for side in (low, high))
    if len(lower) != 1 or len(upper) != 1 or lower[0].words - low != upper[0].words - high:
        return None
    ends = lower[0], upper[0]
    years = any(map(evidence.is_calendar_years, ends))
    return None if years or set(named_times(choice)) - set(ends) else ends


def _rivals(choice: Choice) -> list[Column]:
    """The columns that could hold lifetimes under a heading that is not understood."""
    unknown = [c for c in choice.free if c.hint is None and not evidence.is_covariate(c)]
    return list(filter(evidence.varies_like_times, unknown))


def _by_heading(named: list[Column], choice: Choice) -> Column:
    """A time word, as in "age in years", does not outweigh values that look more like lifetimes."""
    if len(named) > 1:
        # A plain "time" outranks "repair time", but not "hours" or "time to failure".
        named = [
            c for c in named if len(c.words) == 1 or (_is_plain(c) and speaks_of_failure(c.name))
        ]
        if [column.words for column in named] != [{"time"}]:
            raise _undecided(choice)
    (time,) = named
    sure, rivals = _is_plain(time) or time.words == {"years"}, _rivals(choice)
    marked = list(filter(evidence.holds_marked_times, choice.free))
    if marked and time not in marked and (time.unit or not sure):
        raise _undecided(choice)
    if not _is_plain(time) and any(rival.words & FOLLOW_UP_WORDS for rival in rivals):
        raise _undecided(choice)
    if not sure and any(_is_as_plausible(rival, time) for rival in rivals):
        raise _undecided(choice)
    rivals = [
        c for c in rivals if evidence.spread(c) > min(evidence.spread(time), _LIFETIME_SPREAD)
    ]
    if _is_plain(time):
        # A unit alone does not say what was measured in it.
        bare = time.unit and len(time.words) == 1
        rivals = [c for c in rivals if bare and not evidence.is_small_whole_numbers(c)]
        if "event" in choice.roles:
            rivals = [c for c in rivals if _typical(c) > _typical(time)]
    if rivals or (not _is_plain(time) and sum(c.holds_dates for c in choice.free) > 1):
        raise _undecided(choice)
    return time


def _typical(column: Column) -> float:
    """A life is longer than a repair, a stoppage or a number of units."""
    return float(np.median(column.known)) if len(column.known) else 0.0


def _is_as_plausible(rival: Column, named: Column) -> bool:
    if evidence.is_covariate(named) and named.unit == "years":
        return True
    spread, own = evidence.spread(rival), evidence.spread(named)
    if spread < _LIFETIME_SPREAD:
        return False
    # Ages, terms and warranties come in years and months; settings in a few small numbers.
    term = named.unit in ("years", "months")
    if evidence.is_small_whole_numbers(rival):
        return term and spread > own
    setting = evidence.holds_levels(named) or evidence.is_small_whole_numbers(named)
    return term or setting or own < min(_LIFETIME_SPREAD, spread / 2)


def _lone_column(choice: Choice) -> Column:
    (column,) = choice.free
    years = evidence.is_calendar_years(column)
    # A lone column headed "failures" may well hold their times.
    events = column.hint == "event" and evidence.holds_events(column)
    if column.hint == "id" or events or (years and column.unit):
        raise _undecided(choice)
    if years or (evidence.is_identifier(column) and not evidence.numbers_rows(column)):
        _warn_of(column, "calendar years" if years else "serial numbers", choice)
    return column


def _only_candidate(choice: Choice) -> Column:
    candidates = _candidates(choice)
    # A unit of time, as in "Dauer (h)", outranks the levels of a load or a temperature.
    varied = [c for c in candidates if c.unit or not evidence.holds_levels(c)]
    if len(varied) == 1 and varied[0].unit and "/" not in varied[0].heading:
        candidates = varied
    doubts = (evidence.is_identifier, evidence.is_calendar_years, evidence.is_covariate)
    if len(candidates) != 1 or any(doubt(candidates[0]) for doubt in doubts):
        raise _undecided(choice)
    (column,) = candidates
    choice.notes.append(f"Took {column.mention} as the times; `--time` changes that.")
    # No values tell serial numbers from lifetimes that are as long, whole and all different.
    if column.name and not column.unit and evidence.holds_distinct_integers(column):
        widths = set(map(len, column.sample))
        if len(widths) == 1 or min(widths) >= _SHORTEST_SERIAL:
            _warn_of(column, "serial numbers", choice)
    return column


def _warn_of(column: Column, other: str, choice: Choice) -> None:
    choice.doubt(
        f"took {column.mention} as the times, though it may hold {other}; "
        f"`--time {column.number}` confirms it",
        naming(time=column),
        likely=False,
    )


def _candidates(choice: Choice) -> list[Column]:
    return [
        column
        for column in filter(evidence.has_quantities, choice.free)
        if column.hint not in ("id", "event")
        and not evidence.holds_events(column)
        and not (choice.headed and not column.name and evidence.numbers_rows(column))
    ]


def _answers(choice: Choice, numeric: list[Column]) -> list[Answer]:
    """The ways to find times, the likeliest first."""

    def doubts(column: Column) -> tuple[float, ...]:
        others = (evidence.is_identifier, evidence.is_calendar_years, evidence.holds_levels)
        unlike = any(other(column) for other in others) and column.hint != "time"
        plain = column.hint == "time" and names_only_time(column.name)
        # The ages of a table rise, and come before its counts.
        place = column.number if (np.diff(column.numbers) > 0).all() else np.inf
        return unlike and not column.unit, not plain, place, -_typical(column)

    def hopeless(column: Column) -> bool:
        counting = speaks_of_failure(column.name) or column.hint == "maybe count"
        counts = counting and evidence.is_small_whole_numbers(column)
        bare = len(column.codes) == 1 or evidence.numbers_rows(column) or counts
        return bool(bare) and not column.unit and column.hint != "time"

    ranked = sorted([*filterfalse(hopeless, numeric)] or numeric, key=doubts)[:_MOST_CANDIDATES]
    dates = [c for c in choice.free if c.holds_dates or evidence.is_calendar_years(c)]
    spans = [
        naming(start=a, end=b) for pair in combinations(dates[:3], 2) for a, b in (pair, pair[::-1])
    ]
    pairs = [(a, b) for a, b in permutations(ranked, 2) if not {a, b} & {*dates}]
    ordered = [pair for pair in pairs if evidence.never_above(*pair)]
    close = [
        way for a, b in ordered if evidence.are_interval_ends(a, b) for way in as_ends(a, b, choice)
    ]
    times = [naming(time=column) for column in ranked]
    plain = sum(not any(doubts(column)[:2]) for column in ranked)
    others: list[Answer] = [] if choice.headed else [{"time": "all"}]
    if len(numeric) == 2:
        lists = [(a, b) for a, b in pairs[:1] if np.isnan(a.numbers + b.numbers).any()]
        others += [naming(time=a, censored_times=b) for a, b in lists]
        others += [naming(**{x: a, y: b}) for a, b in ordered for x, y in _PAIRS]
    return [*close, *times[:plain], *spans, *times[plain:], *others]


def _undecided(choice: Choice) -> Question:
    """The question, with each further layout that the values allow."""
    free, numeric, ways = choice.free, _candidates(choice), ["name it with `--time`"]
    years = list(filter(evidence.is_calendar_years, free))
    if not choice.headed:
        ways.append("give `--time all` if every number in the file is a time")
    if sum(c in years or c.holds_dates or "date" in c.words for c in free) > 1:
        ways.append("give `--start` and `--end` for the time between two dates")
    if len(numeric) == 2:
        first, second = numeric
        if not years and (
            evidence.never_above(first, second) or evidence.never_above(second, first)
        ):
            ways.append("give `--lower` and `--upper` for the ends of intervals")
        if np.isnan(first.numbers + second.numbers).any() or len(free) == 2:
            ways.append("add `--censored-times` for a column of suspensions")
    why = "" if numeric else ", since none looks like durations"
    if len(numeric) == 1 and (numeric[0] in years or evidence.is_identifier(numeric[0])):
        like = "calendar years" if numeric[0] in years else "serial numbers"
        why = f", since {numeric[0].mention} looks like {like}"
    return Question(
        f"cannot tell which column holds the times among {mentions(free)}{why}; "
        + ", or ".join(ways),
        *_answers(choice, numeric),
    )
