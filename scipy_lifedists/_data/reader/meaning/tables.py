"""Recognise life tables, and failures and suspensions listed in columns of their own."""

import numpy as np

from ..cells import Column, mentions
from ..options import option
from ..vocabulary import (
    WITHDRAWAL_WORDS,
    role_of,
    speaks_of_failure,
    word_set,
)
from . import evidence
from .choice import Choice, use_or_leave
from .times import named_times


def find_split_columns(choice: Choice) -> None:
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
    if not failed and len(suspended) == 1 and len(pool) == len(numeric) == 2:
        _ask_if_times(suspended[0])
    if len(failed) != 1 or len(suspended) != 1:
        return None
    pair = failed[0], suspended[0]
    # Flags are counts too, but only if every row has just one of them.
    flagged = np.nansum([column.numbers for column in pair], axis=0)
    return None if all(map(_is_flag, pair)) and (flagged != 1).any() else pair


def _ask_if_times(suspended: Column) -> None:
    if suspended.missing.any() and not evidence.holds_events(suspended):
        advice = use_or_leave(suspended, "censored_times")
        raise ValueError(f"{suspended.mention} may list the times of suspensions; {advice}")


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
    ends = len(numeric) == 2 and any(evidence.on_one_schedule(*numeric[::way]) for way in (1, -1))
    return ranges or ends


def _are_two_lists(failed: Column, suspended: Column, beside_others: bool) -> bool:
    """Each row has one of the two; or they stand alone, and any blanks fill out the shorter."""
    if (failed.missing != suspended.missing).all():
        return True
    trailing = all((np.diff(c.missing.astype(int)) >= 0).all() for c in (failed, suspended))
    ragged = failed.missing.any() or suspended.missing.any()
    # Two full columns of times may be each unit's failure time and its censoring time.
    return trailing and not beside_others and bool(ragged or role_of(failed.name) != "time")


def find_failure_counts(choice: Choice) -> None:
    """Beside a schedule of intervals, a column of "failures" that exceeds any code counts them."""
    if not (choice.is_open("count") and choice.is_open("event")):
        return
    for column in filter(_counts_failures, choice.free):
        others = [c for c in choice.columns if c is not column and c not in choice.kept]
        if "at_risk" in choice.roles or _is_schedule(others):
            choice.roles["count"] = column
            return


def _counts_failures(column: Column) -> bool:
    many = evidence.holds_whole_numbers(column) and not evidence.holds_events(column)
    return many and _side(column) is True and role_of(column.name) != "time"


def find_at_risk(choice: Choice) -> None:
    """A number at risk falls by at least the failures, and shows who outlasts the table."""
    roles = choice.roles
    if not choice.is_open("at_risk") or "count" not in roles or "event" in roles:
        return
    leaving = sum(
        np.nan_to_num(roles[r].numbers) for r in ("count", "censored_count") if r in roles
    )
    for column in filter(evidence.holds_whole_numbers, choice.free):
        left = column.numbers - leaving
        if len(left) < 2 or (left < 0).any() or not (left[:-1] >= column.numbers[1:]).all():
            continue
        if (left[:-1] > column.numbers[1:]).any():
            raise ValueError(
                f"{column.mention} may be the number at risk; {use_or_leave(column, 'at_risk')}"
            )
        roles["at_risk"] = column
        return
