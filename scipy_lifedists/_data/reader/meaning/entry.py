"""Decide whether a column holds the ages at which observation began."""

from ..cells import Column
from ..options import option
from ..vocabulary import (
    END_WORDS,
    ENTRY_WORDS,
    qualifiers,
    unit_of,
    word_set,
)
from . import evidence
from .choice import Choice, use_or_leave


def settle_entry(choice: Choice) -> None:
    """Infer truncation only from a heading that can mean nothing else."""
    if "entry" in choice.given:
        return
    time = choice.roles.get("time") or choice.roles.get("lower")
    if entry := choice.roles.get("entry"):
        if time is None or not _same_clock(entry, time):
            raise ValueError(
                f"{entry.mention} may be the age at which observation began, on the same clock as "
                f"the times, or something else; {use_or_leave(entry, 'entry')}"
            )
        return
    for start in choice.headed_as("maybe entry"):
        if time is None or not evidence.holds_numbers(start) or evidence.numbers_rows(start):
            continue
        if _is_counting_process(start, time, choice):
            choice.roles["entry"] = start
            choice.account.warnings.append(
                f"Took {start.mention} as the ages at which observation began (left truncation). "
                f"If failures lie between start and stop, give {option('lower', start.number)} "
                f"and {option('upper', time.number)}."
            )
            return
        pair = ""
        if not (start.numbers > time.numbers).any():
            pair = (
                f". If failures lie between it and {time.mention}, give "
                f"{option('lower', start.number)} and {option('upper', time.number)}; if the life "
                f"is their difference, {option('start', start.number)} and "
                f"{option('end', time.number)}"
            )
        raise ValueError(
            f"{start.mention} may be the age at which observation began; "
            f"{use_or_leave(start, 'entry')}{pair}"
        )


def _same_clock(entry: Column, time: Column) -> bool:
    """Whether the two headings measure one thing in one unit, as age at entry and at exit do."""
    if evidence.numbers_rows(entry) or evidence.is_calendar_years(entry):
        return False
    units = unit_of(entry.heading), unit_of(time.heading)
    if units[0] != units[1] and (all(units) or units[0] == "years"):
        return False
    if word_set(entry.name) & ENTRY_WORDS - {"entry"}:
        return True
    measured = qualifiers(entry.name) - {"entry", "delayed", "study"}
    return measured <= qualifiers(time.name) or (
        measured == {"age"} and word_set(time.name) <= END_WORDS
    )


def _is_counting_process(start: Column, stop: Column, choice: Choice) -> bool:
    """Whether this is the (start, stop, event) layout of R and lifelines, in words and values."""
    if not word_set(stop.name) & {"stop", "tstop"} or "event" not in choice.roles:
        return False
    if "count" in choice.roles or evidence.is_calendar_years(start):
        return False
    # A unit that outlives its last inspection has no later end.
    open_ended = stop.missing.any() or (start.numbers >= stop.numbers).any()
    return not open_ended and not evidence.on_one_schedule(start, stop)
