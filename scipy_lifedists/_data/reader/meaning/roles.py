"""Decide which column plays which role, or say which option decides it."""

import re

import numpy as np

from ..cells import Column, mentions
from ..options import option
from ..vocabulary import (
    END_WORDS,
    ENTRY_WORDS,
    WITHDRAWAL_WORDS,
    qualifiers,
    role_of,
    speaks_of_failure,
    unit_of,
    word_set,
)
from . import evidence
from .choice import PARTNERS, Choice, use_or_leave
from .times import find_times, named_times
from .unused import account_for_unused, find_events


def choose_columns(choice: Choice) -> None:
    """Fill the roles that the user left open."""
    _check_given(choice)
    if len(choice.columns) - len(choice.kept) > 1:
        _failures_beside_suspensions(choice)
        split = choice.roles.keys() & {"censored_times", "censored_count"}
        for role in ("entry", "count") if split else ("event", "entry", "count"):
            if choice.is_open(role) and (column := _by_heading(choice, role)):
                choice.roles[role] = column
    if not choice.has_times:
        find_times(choice)
    if "censored_count" in choice.roles and "count" not in choice.roles:
        raise ValueError(f"{option('censored_count')} needs the numbers failed ({option('count')})")
    find_events(choice)
    _settle_entry(choice)
    account_for_unused(choice)


def _check_given(choice: Choice) -> None:
    roles = choice.roles
    for role, partner in PARTNERS.items():
        if role in roles and partner not in roles:
            raise ValueError(f"{option(role)} needs {option(partner)} too")
    for rivals in (
        ("time", "lower", "start"),
        ("censored_times", "lower", "start"),
        ("event", "censored_times", "censored_count"),
        ("censored_times", "count"),
        ("censored_times", "entry"),
    ):
        if len(clash := [option(role) for role in rivals if role in roles]) > 1:
            raise ValueError(f"{clash[0]} and {clash[1]} describe different layouts; give one")


def _by_heading(choice: Choice, role: str) -> Column | None:
    found = [column for column in choice.headed_as(role) if not evidence.holds_dates(column)]
    if len(found) > 1:
        raise ValueError(
            f"{mentions(found)} could each be the {role}; choose one with {option(role)}"
        )
    if role == "count" and found and not _is_plain_count(found[0]):
        raise ValueError(
            f"{found[0].mention} has a unit, so it may be no count; {use_or_leave(found[0], role)}"
        )
    return found[0] if found else None


def _is_plain_count(column: Column) -> bool:
    """Fatigue tests have a frequency too, in Hz or per minute."""
    return not re.search(r"hz|rpm|/", column.heading, re.IGNORECASE)


def _failures_beside_suspensions(choice: Choice) -> None:
    """Two columns of numbers so headed are lists of times, or the counts of a life table."""
    if not (choice.is_open("event") and choice.is_open("censored_times")):
        return
    roles = choice.roles
    pool = [*choice.free, *(column for role, column in roles.items() if role != "entry")]
    if not (pair := _failed_and_suspended(pool, roles.get("censored_count"))):
        return
    failed, suspended = pair
    others = [column for column in pool if column not in pair]
    if any(role_of(column.name) == "event" for column in others):
        return
    ages = [*named_times(choice), *(roles[role] for role in ("time", "lower") if role in roles)]
    aged = any(column in others for column in ages)
    counts = all(evidence.holds_whole_numbers(column) and column not in ages for column in pair)
    if counts and (aged or "censored_count" in roles or _is_schedule(others)):
        if "count" not in choice.given or roles.get("count") is failed:
            roles["count"], roles["censored_count"] = pair
    elif aged or "count" in roles or any(map(_is_flag, pair)):
        return
    elif roles.get("time", failed) is failed and _are_two_lists(failed, suspended, bool(others)):
        roles["time"], roles["censored_times"] = pair
    elif "time" not in roles:
        raise ValueError(
            f"cannot tell what {mentions(pair)} hold; give {option('time')} and "
            f"{option('censored_times')} for times of failure and of suspension, or "
            f"{option('count')} and {option('censored_count')} for numbers of units"
        )


def _failed_and_suspended(pool: list[Column], given: Column | None) -> tuple[Column, Column] | None:
    numeric = list(filter(evidence.holds_numbers, pool))
    failed = [column for column in numeric if _side(column) is True]
    suspended = [given] if given else [column for column in numeric if _side(column) is False]
    # "Time to failure" or "running hours" may stand beside "failed" and "suspended".
    for side in (failed, suspended):
        if len(side) > 1:
            side[:] = [column for column in side if role_of(column.name) != "time"]
    if len(failed) != 1 or len(suspended) != 1:
        return None
    pair = failed[0], suspended[0]
    # Flags are counts too, but only if every row has just one of them.
    flagged = np.nansum([column.numbers for column in pair], axis=0)
    return None if all(map(_is_flag, pair)) and (flagged != 1).any() else pair


def _is_flag(column: Column) -> bool:
    return set(np.unique(evidence.known(column))) <= {0, 1}


def _side(column: Column) -> bool | None:
    if word_set(column.name) & WITHDRAWAL_WORDS:
        return False
    return {"f": True, "s": False}.get(column.name.casefold(), speaks_of_failure(column.name))


def _is_schedule(others: list[Column]) -> bool:
    """Whether other columns hold the intervals of a life table, under any heading."""
    numeric = list(filter(evidence.holds_numbers, others))
    ranges = any("-" in cell[1:] or "\u2013" in cell for c in numeric for cell in c.sample)
    ends = len(numeric) == 2 and evidence.on_one_schedule(*numeric)
    return ranges or ends


def _are_two_lists(failed: Column, suspended: Column, beside_others: bool) -> bool:
    """Each row has one of the two; or they stand alone, and any blanks fill out the shorter."""
    if (failed.missing != suspended.missing).all():
        return True
    trailing = all((np.diff(c.missing.astype(int)) >= 0).all() for c in (failed, suspended))
    ragged = failed.missing.any() or suspended.missing.any()
    # Two full columns of times may be each unit's failure time and its censoring time.
    return trailing and not beside_others and bool(ragged or role_of(failed.name) != "time")


def _settle_entry(choice: Choice) -> None:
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
