"""Recognise life tables, warranty charts, and separate lists of failures and suspensions."""

import re

import numpy as np

from ..cells import Column, Question, mentions, naming
from ..values.chart import ages_in_chart, periods_after
from ..vocabulary import WITHDRAWAL_WORDS, speaks_of_failure
from . import evidence
from .choice import Choice, as_interval
from .times import named_times


def find_chart(choice: Choice) -> None:
    """A column of units shipped, and to its right their returns by period."""
    if choice.roles or not choice.is_open("shipped"):
        return
    for place, column in enumerate(choice.columns[:-2]):
        if evidence.holds_whole_numbers(column) and not column.missing.any():
            periods = periods_after(column, choice.columns)
            enough = (column.numbers >= np.nansum([c.numbers for c in periods], axis=0)).all()
            if enough and ages_in_chart(periods, choice.columns[:place]) is not None:
                choice.roles["shipped"] = column
                return


def find_split_columns(choice: Choice) -> None:
    """Two columns of numbers so headed are lists of times, or the counts of a life table."""
    roles = choice.roles
    pool = [column for column in choice.columns if column is not roles.get("entry")]
    if roles.keys() & {"remaining", "tested"}:
        pool = [c for c in pool if c not in (roles.get("remaining"), roles.get("tested"))]
    if not choice.is_open("event", "censored_times") or not (pair := _pair(pool, choice)):
        return
    others = [column for column in pool if column not in pair]
    if any(column.hint == "event" for column in others):
        return
    ages = [*named_times(choice), *(roles[role] for role in ("time", "lower") if role in roles)]
    aged = any(column in ages or _is_clock(column) for column in others)
    counts = all(evidence.holds_whole_numbers(column) and column not in ages for column in pair)
    if counts and (aged or "censored_count" in roles or _is_schedule(others)):
        if "count" not in choice.given or roles.get("count") is pair[0]:
            roles["count"], roles["censored_count"] = pair
    elif (
        aged or "count" in roles or any(map(_is_flag, pair)) or not choice.is_open("lower", "start")
    ):
        return
    elif roles.get("time", pair[0]) is pair[0] and _are_two_lists(*pair, bool(others), choice):
        roles["time"], roles["censored_times"] = pair
    elif "time" not in roles:
        between = f"; if failures lie between the two, {as_interval(*pair[::-1])}"
        raise Question(
            f"cannot tell what {mentions(pair)} hold; give `--time` and `--censored-times` for "
            "times of failure and of suspension, or `--count` and `--censored-count` for numbers "
            f"of units{between * evidence.never_above(*pair[::-1])}",
            naming(lower=pair[1], upper=pair[0]),
            naming(count=pair[0], censored_count=pair[1]),
            naming(time=pair[0], censored_times=pair[1]),
        )


def _pair(pool: list[Column], choice: Choice) -> tuple[Column, Column] | None:
    """The one column of numbers headed as failures, and the one headed as suspensions."""
    numeric = [column for column in pool if column.holds_numbers]
    failed, suspended = ([c for c in numeric if _side(c) is side] for side in (True, False))
    if "censored_count" in choice.given:
        suspended = [c for c in pool if c is choice.roles.get("censored_count")]
    # "Time to failure" or "running hours" may stand beside "failed" and "suspended".
    for side in (failed, suspended):
        if len(side) > 1:
            side[:] = [column for column in side if column.hint != "time"]
    if not failed and len(suspended) == 1 and len(pool) == len(numeric) == 2:
        (column,) = suspended
        if column in choice.free and column.missing.any() and not evidence.holds_events(column):
            raise Question(
                f"{column.mention} may list the times of suspensions; if so, give "
                f"`--censored-times {column.number}`, and otherwise `--event none`",
                naming(censored_times=column),
                naming(event=None),
            )
    if len(failed) != 1 or len(suspended) != 1 or failed == suspended:
        return None
    pair = failed[0], suspended[0]
    # Flags are counts too, but only if every row has just one of them.
    flagged = np.nansum([column.numbers for column in pair], axis=0)
    return None if all(map(_is_flag, pair)) and (flagged != 1).any() else pair


def _is_flag(column: Column) -> bool:
    return bool(np.isin(column.known, (0, 1)).all())


def _side(column: Column) -> bool | None:
    if column.words & WITHDRAWAL_WORDS:
        return False
    return {"f": True, "s": False}.get(column.name.casefold(), speaks_of_failure(column.name))


def _is_clock(column: Column) -> bool:
    """Whether the values rise under a unit of time, as under "Month"."""
    return bool(column.unit and (np.diff(column.numbers) > 0).all()) and column.holds_numbers


def _is_schedule(others: list[Column]) -> bool:
    """Whether other columns hold the intervals of a life table, under any heading."""
    numeric = [column for column in others if column.holds_numbers]
    ranges = any(re.search(".[-\u2013]", cell) for column in numeric for cell in column.sample)
    ends = len(numeric) == 2 and any(evidence.on_one_schedule(*numeric[::way]) for way in (1, -1))
    return ranges or ends


def _are_two_lists(failed: Column, suspended: Column, beside_others: bool, choice: Choice) -> bool:
    """Each row has one of the two; or they stand alone, and any blanks fill out the shorter."""
    if (failed.missing != suspended.missing).all():
        return True
    # "Last seen working" and "found failed" are the ends of intervals.
    paired = (~failed.missing & ~suspended.missing).sum() > 2
    if beside_others or (
        paired and evidence.never_above(suspended, failed) and choice.is_open("time")
    ):
        return False
    # Two full columns of times may be each unit's failure time and its censoring time.
    ragged = failed.missing.any() or suspended.missing.any()
    return all(map(evidence.is_unbroken, (failed, suspended))) and bool(
        ragged or failed.hint != "time"
    )


def find_failure_counts(choice: Choice) -> None:
    """Beside a schedule of intervals, a column of "failures" that exceeds any code counts them."""
    if not choice.is_open("count", "event"):
        return
    for column in choice.free:
        if _side(column) is not True or column.hint == "time" or evidence.holds_events(column):
            continue
        others = [other for other in choice.columns if other is not column]
        if evidence.holds_whole_numbers(column) and (
            "at_risk" in choice.roles or _is_schedule(others)
        ):
            choice.roles["count"] = column
            return


def find_at_risk(choice: Choice) -> None:
    """A number at risk falls by just those that leave, and shows who outlasts the table."""
    roles = choice.roles
    settled = choice.is_cumulative or roles.keys() & {"event", "remaining", "tested"}
    if not choice.is_open("at_risk") or "count" not in roles or settled:
        return
    leaving = np.nansum([roles[r].numbers for r in ("count", "censored_count") if r in roles], 0)
    for column in filter(evidence.holds_whole_numbers, choice.free):
        left = column.numbers - leaving
        # With equal failures in every row, it may as well be the number that remains.
        clear = len(left) > 1 and (np.ptp(leaving) > 0 or "risk" in column.words)
        if clear and left[-1] >= 0 and (left[:-1] == column.numbers[1:]).all():
            roles["at_risk"] = column
            return
