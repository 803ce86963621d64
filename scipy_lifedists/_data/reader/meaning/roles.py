"""The order in which roles are filled, and the roles that a heading can settle."""

import re
from itertools import permutations

from ..cells import Column, Question, mentions, naming
from ..vocabulary import END_WORDS, ENTRY_WORDS, qualifiers
from . import evidence
from .choice import Choice, as_interval, may_be
from .survivors import ask_about_inspections, ask_about_survivors
from .tables import find_at_risk, find_chart, find_failure_counts, find_split_columns
from .times import find_times
from .unused import account_for_unused, find_events

_ENTRY = "the age at which observation began"


def choose_columns(choice: Choice) -> None:
    """Fill the roles that the user left open."""
    find_chart(choice)
    if "shipped" in choice.roles:
        return
    if len(choice.columns) > 1:
        find_split_columns(choice)
        find_failure_counts(choice)
        for role in ("event", "entry", "count") if choice.lacks_events else ("entry", "count"):
            if choice.is_open(role):
                _fill_by_heading(choice, role)
    if choice.is_open("time", "lower", "start"):
        find_times(choice)
    for role in ("censored_count", "at_risk", "remaining", "tested"):
        if role in choice.roles and "count" not in choice.roles:
            raise ValueError(f"`--{role}` needs the numbers failed too (`--count`)")
    find_at_risk(choice)
    ask_about_survivors(choice)
    find_events(choice)
    if "entry" not in choice.given:
        _settle_entry(choice)
    account_for_unused(choice)
    ask_about_inspections(choice)


def _fill_by_heading(choice: Choice, role: str) -> None:
    found = choice.headed_as(role)
    if len(found) > 1:
        table = role == "event" and all(column.holds_numbers for column in found)
        raise Question(
            f"{mentions(found)} could each be the {role}; choose one with `--{role}`"
            + ", or give `--count` and `--censored-count` for a life table" * table,
            *(naming(**{role: column}) for column in found),
            *(naming(count=a, censored_count=b) for a, b in permutations(found, 2) if table),
        )
    for column in found:
        # Fatigue tests have a frequency too, in Hz or per minute.
        if role == "count" and re.search(r"hz|rpm|/", column.heading, re.IGNORECASE):
            raise may_be(column, "a rate, or the number of units in each row", role)
        choice.roles[role] = column


def _settle_entry(choice: Choice) -> None:
    """Infer truncation only from a heading that can mean nothing else."""
    time = choice.roles.get("time") or choice.roles.get("lower")
    if entry := choice.roles.get("entry"):
        if time is None or not _same_clock(entry, time):
            meaning = f"{_ENTRY}, on the same clock as the times, or something else"
            raise may_be(entry, meaning, "entry")
        return
    starts = choice.headed_as("maybe entry")
    start = next((c for c in starts if c.holds_numbers and not evidence.numbers_rows(c)), None)
    if time is None:
        return
    if start is None:
        _doubt_entry(time, choice)
        return
    others = (
        f". If failures lie between it and {time.mention}, {as_interval(start, time)}; if the life "
        f"is their difference, `--start {start.number}` and `--end {time.number}`"
    )
    if not _is_counting_process(start, time, choice):
        ends = naming(lower=start, upper=time), naming(start=start, end=time)
        raise may_be(start, _ENTRY, "entry", others * evidence.never_above(start, time), *ends)
    choice.roles["entry"] = start
    choice.warnings.append(f"Took {start.mention} as {_ENTRY} (left truncation){others}.")


def _doubt_entry(time: Column, choice: Choice) -> None:
    """A column that stays below the times, though its values lie among theirs, may be the entry."""
    for column in choice.free:
        if column.holds_numbers and "time" in choice.roles and evidence.precedes(column, time):
            ends = naming(lower=column, upper=time), naming(start=column, end=time)
            question = may_be(column, _ENTRY, "entry", "", *ends)
            # The ends of intervals are asked about in their own words.
            if "time" in choice.given or not evidence.are_interval_ends(column, time):
                choice.doubt(str(question), *question.answers, likely="time" not in choice.given)


def _same_clock(entry: Column, time: Column) -> bool:
    """Whether the two headings measure one thing in one unit, as age at entry and at exit do."""
    if evidence.numbers_rows(entry) or evidence.is_calendar_years(entry):
        return False
    if entry.unit != time.unit and entry.unit and (time.unit or entry.unit == "years"):
        return False
    if entry.words & ENTRY_WORDS - {"entry"}:
        return True
    measured = qualifiers(entry.name) - {"entry", "delayed", "study"}
    return measured <= qualifiers(time.name) or (measured == {"age"} and time.words <= END_WORDS)


def _is_counting_process(start: Column, stop: Column, choice: Choice) -> bool:
    """Whether this is the (start, stop, event) layout of R and lifelines, in words and values."""
    event = choice.roles.get("event")
    if event is None or "count" in choice.roles or evidence.is_calendar_years(start):
        return False
    # Meter readings have an "end" too, but only ages start at 0 again and again.
    ages = (start.numbers == 0).sum() > 1 and len(event.codes) > 1
    if not (stop.words & {"stop", "tstop"} or (stop.words & END_WORDS and ages)):
        return False
    # A unit that outlives its last inspection has no later end.
    open_ended = stop.missing.any() or (start.numbers >= stop.numbers).any()
    return not open_ended and not evidence.on_one_schedule(start, stop)
