"""Account for the survivors of a table of counts, and ask when failures were found."""

import re
from collections.abc import Iterator
from itertools import chain

import numpy as np

from ...._numerics.arrays import Array
from ..cells import Answer, Column, Question, mentions, naming
from ..values.series import first_rows, steps
from ..vocabulary import INSPECTION_WORDS, speaks_of_failure
from . import evidence
from .choice import Choice

_WAYS = (
    "`--remaining` names those still working after each row, `--at-risk` those before it, "
    "`--tested` the total, and `--censored-count` those suspended; if every unit failed, give "
    "`--censored-count none`"
)


def ask_about_survivors(choice: Choice) -> None:
    """A column of numbers that could hold survivors or totals is never left out unasked."""
    roles, counted = choice.roles, choice.roles.get("count")
    ages = roles.get("time") or roles.get("lower")
    # A heading such as "Failed" may have passed for that of event codes.
    mistaken = [c for c in [roles.get("event")] if c and not counted and _exceeds_codes(c)]
    settled = roles.keys() & {"at_risk", "remaining", "tested", "censored_times"}
    dismissed = any(
        role in choice.given and role not in roles for role in ("count", "censored_count")
    )
    if ages is None or settled or dismissed or ("event" in roles and not mistaken):
        return
    first = first_rows(ages.numbers, choice.labels)
    pool = [c for c in (*mistaken, *choice.free) if _may_count_units(c)]
    if not counted and (first is None or (mistaken and choice.failure_is_named)):
        return
    for column in (*mistaken, *choice.free):
        if speaks_of_failure(column.name) and re.search("%|percent", column.heading.casefold()):
            raise ValueError(f"{column.mention} holds shares; a fit needs the numbers of units")
    if counted and (listed := roles.get("censored_count")) and choice.inspections != "once":
        _ask_if_counted_again(counted, listed, first, choice)
    sides = {column: speaks_of_failure(column.name) for column in pool}
    failures = [c for c in pool if sides[c]] or [c for c in pool if sides[c] is None]
    ways = (
        _ways(failed, pool, roles.get("censored_count"), first, choice)
        for failed in ([counted] if counted else failures)
    )
    ranked = sorted(chain(*ways), key=lambda way: way[0])
    if ranked and (counted or mistaken or len(ages.cells) > 2):
        # Where the numbers add up, no other reading is worth a line.
        answers = [answer for rank, answer in ranked if rank == 0 or ranked[0][0] > 0]
        if ranked[0][0] > 0 and not mistaken:
            answers.append({"censored_count": "none"} if counted else {"count": "none"})
        what = (
            "the survivors or the totals"
            if counted
            else "the numbers failed (`--count`) and their survivors"
        )
        raise Question(f"{mentions(pool)} may hold {what}; {_WAYS}", *answers)


def _ask_if_counted_again(
    failed: Column, listed: Column, first: Array | None, choice: Choice
) -> None:
    """Those that still work after each row pass for suspensions by their heading."""
    ways = [way for way in _ways(failed, [listed], None, first, choice) if "remaining" in way[1]]
    exact = [answer for rank, answer in ways if rank == 0]
    if exact or (ways and "censored_count" not in choice.given):
        answers = exact or [
            *(answer for _, answer in ways),
            naming(count=failed, censored_count=listed),
        ]
        raise Question(
            f"{listed.mention} falls by the number failed in each row, or more, so it may count "
            f"the same survivors many times; if so, give `--remaining {listed.number}`",
            *answers,
        )


def _exceeds_codes(column: Column) -> bool:
    return evidence.holds_whole_numbers(column) and column.known.max() > 2


def _may_count_units(column: Column) -> bool:
    measured = evidence.is_covariate(column) or evidence.is_calendar_years(column)
    numbering = (evidence.numbers_rows(column) or column.hint == "id") and speaks_of_failure(
        column.name
    ) is None
    return evidence.holds_whole_numbers(column) and not (measured or numbering)


def _ways(
    failed: Column, pool: list[Column], listed: Column | None, first: Array | None, choice: Choice
) -> Iterator[tuple[int, Answer]]:
    """Readings with this column as the failures, by rank: 0 if another adds up with it exactly, 1
    if the headings or the order of the numbers fit, and 2 if nothing speaks against it."""
    named = speaks_of_failure(failed.name) is True
    first = np.arange(len(failed.cells)) == 0 if first is None else first
    numbers, later = np.nan_to_num(failed.numbers), ~first[1:]
    kinds = {} if choice.is_cumulative else {"count": numbers}
    if (steps(numbers, first) >= 0).all():
        rising = {"cumulative": steps(numbers, first)}
        kinds = rising if _says_cumulative(failed) else kinds | rising
    for kind, new in kinds.items():
        leaving = new + (np.nan_to_num(listed.numbers) if listed else 0.0)
        for other in (column for column in pool if column is not failed):
            values = np.nan_to_num(other.numbers)
            falls, ranks = -np.diff(values)[later], {}
            for role, gone in (("remaining", leaving[1:]), ("at_risk", leaving[:-1])):
                if values[1:][later].any() and falls.any() and (falls >= gone[later]).all():
                    ranks[role] = int(not (falls == gone[later]).all() or len(falls) < 2)
            if not falls.any() and (values[first].sum() > leaving.sum()):
                ranks["tested"] = 1
            for role, rank in ranks.items():
                yield rank, naming(**{kind: failed, role: other})
            if kind == "count" and not listed:
                survive = speaks_of_failure(other.name) is False
                if (values >= new).all() and not survive:
                    yield 1, naming(count=failed, tested=other) | {"inspections": "once"}
                yield 2 - (named or survive), naming(count=failed, censored_count=other)
        if not listed and "count" not in choice.roles and named:
            yield 2, naming(**{kind: failed}) | {"censored_count": "none"}


def _says_cumulative(column: Column) -> bool:
    return any(word.startswith(("cum", "total")) for word in column.words)


def ask_about_inspections(choice: Choice) -> None:
    """Whether failures happened at the times in their rows, or were only found then."""
    roles, counted = choice.roles, choice.roles.get("count")
    if counted and not choice.is_cumulative and any(w.startswith("cum") for w in counted.words):
        choice.doubt(
            f"{counted.mention} may be a running total; if so, give "
            f"`--cumulative {counted.number}`",
            naming(cumulative=counted),
            likely="count" not in choice.given,
        )
    time = roles.get("time")
    if time is None or choice.inspections or evidence.holds_marked_times(time):
        return
    table = bool(roles.keys() & {"remaining", "tested"}) or choice.is_cumulative
    spoken = [c for c in choice.columns if c.words & INSPECTION_WORDS and not c.holds_dates]
    if table or (spoken and (counted or roles.get("event") in spoken or time in spoken)):
        ways = ["repeated", "none"] if counted else ["once", "repeated", "none"]
        ways += ["once"] * bool(counted and not table)
        choice.doubt(
            f"failures may only have been found at the times in {time.mention}; give "
            "`--inspections repeated` if the same units were seen each time, `--inspections once` "
            "if each was seen once, or `--inspections none` if the times are exact",
            *({"inspections": way} for way in ways),
            likely=table or "time" not in choice.given,
        )
