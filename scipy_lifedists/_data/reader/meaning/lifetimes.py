"""Turn columns whose roles are known into `LifeData`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...._numerics.arrays import Array
from ...lifedata import LifeData
from ..cells import Account, Column, listing, mentions, plural
from ..options import option
from ..vocabulary import as_code, word_set
from . import evidence
from .durations import parse_durations
from .events import blank_is_code, parse_events
from .numbers import parse_numbers, parse_times


class Settings(NamedTuple):
    """The options that say what cells mean."""

    mark: str
    failure: Sequence[str]
    until: str | None
    date_order: str | None


class Lifetimes(NamedTuple):
    """The data, the row of the table behind each of their rows, and the codes of a failure."""

    data: LifeData
    rows: Array
    failure_codes: tuple[str, ...]


def complete_rows(
    roles: dict[str, Column],
    kept: Sequence[Column],
    failure: Sequence[str],
    drop: bool,
    account: Account,
) -> Array:
    """Which rows have every value needed. Others are refused, unless they may be dropped."""
    # A row needs a value in at least one column of each group.
    groups = [[roles[role]] for role in ("start", "entry", "at_risk") if role in roles]
    for pair in (("time", "censored_times"), ("lower", "upper")):
        groups += [[roles[role] for role in pair if role in roles]]
    if "count" in roles and "censored_count" not in roles:
        groups.append([roles["count"]])
    lacking = [(g[0], np.logical_and.reduce([c.missing for c in g])) for g in groups if g]
    lacking += [(column, column.missing) for column in kept]
    if event := roles.get("event"):
        coded = blank_is_code(event, failure) & event.map(lambda cell: not as_code(cell))
        lacking.append((event, event.missing & ~coded))
    for column, rows in lacking:
        if not drop:
            advice = f"fill it in, or give {option('drop_incomplete', True)} to leave out such rows"
            if column is event and evidence.is_mark_and_blanks(column):
                advice += f"; if blank means censored, name the other code with {option('failure')}"
            text = column in (event, *kept) or not column.cells[rows.argmax()]
            problem = "gives no value" if text else "is not a finite number"
            column.refuse(rows, f"{problem}; {advice}")
    incomplete = np.logical_or.reduce([rows for _, rows in lacking])
    columns = [column for column, rows in lacking if rows.any()]
    if incomplete.all():
        raise ValueError(f"every row lacks a value in {mentions(columns)}")
    if incomplete.any():
        lines = [str(columns[0].lines[row]) for row in np.flatnonzero(incomplete)[:20]]
        account.notes.append(
            f"Left out {plural(incomplete.sum(), 'incomplete row')} of {len(incomplete)}, with no "
            f"value in {mentions(columns)}: line{'s' * (len(lines) > 1)} {listing(lines)}."
        )
    return ~incomplete


def assemble(roles: dict[str, Column], settings: Settings, account: Account) -> Lifetimes:
    mark, notes = settings.mark, account.notes
    lower, upper = _ends(roles, settings, notes)
    rows = np.arange(len(lower))
    entry = counts = None
    codes: tuple[str, ...] = ()
    if "event" in roles:
        failed, codes = parse_events(roles["event"], settings.failure, account)
        lower, upper = _censored(lower, upper, failed, roles, notes)
    elif settings.failure:
        raise ValueError(f"{option('failure')} needs an event column; name one ({option('event')})")
    if "entry" in roles:
        entry = parse_numbers(roles["entry"], mark, notes)
        late = np.where(
            (lower == 0) & (upper > 0) & (upper < np.inf), entry >= upper, entry > lower
        )
        problem = f"is an entry later than the time in its row; see {option('entry')}"
        roles["entry"].refuse(late, problem)
    if "count" in roles:
        counts = _counts(roles, "count", mark, notes)
    if "censored_times" in roles:
        suspended = parse_numbers(roles["censored_times"], mark, notes)
        present = ~np.isnan(np.concatenate([lower, suspended]))
        if shared := [roles[role] for role in ("count", "entry") if role in roles]:
            problem = f"shares {mentions(shared)} with a failure; give each a row of its own"
            roles["censored_times"].refuse(present.reshape(2, -1).all(axis=0), problem)
        rows, lower, upper = _with_suspensions(lower, upper, suspended, present)
        counts = None if counts is None else counts[rows]
    elif counts is not None and roles.keys() & {"censored_count", "at_risk"}:
        counts = np.concatenate([counts, _numbers_suspended(roles, counts, mark, notes)])
        _check_table(roles, counts, lower, upper, notes)
        rows, lower, upper = _with_suspensions(lower, upper, _last_age(lower, upper), counts > 0)
        counts = counts[counts > 0]
    data = LifeData.from_intervals(lower, upper, None if entry is None else entry[rows], counts)
    return Lifetimes(data, rows, codes)


def _ends(roles: dict[str, Column], settings: Settings, notes: list[str]) -> tuple[Array, Array]:
    mark = settings.mark
    if "start" in roles:
        until = roles.get("until", settings.until)
        times, closed = parse_durations(
            roles["start"], roles["end"], until, settings.date_order, mark, notes
        )
        if "event" not in roles:
            notes.append(f"Read every row with an end in {roles['end'].mention} as a failure.")
        return times, np.where(closed, times, np.inf)
    if settings.until is not None:
        raise ValueError(f"{option('until')} needs {option('start')} and {option('end')}")
    if "time" in roles:
        return parse_times(roles["time"], mark, notes)
    lower = parse_numbers(roles["lower"], mark, notes, blank=0.0)
    upper = parse_numbers(roles["upper"], mark, notes, blank=np.inf)
    roles["upper"].refuse(upper < lower, f"is below the lower end, in {roles['lower'].mention}")
    return lower, upper


def _last_age(lower: Array, upper: Array) -> Array:
    return np.where(upper < np.inf, upper, lower)


def _censored(
    lower: Array, upper: Array, failed: Array, roles: dict[str, Column], notes: list[str]
) -> tuple[Array, Array]:
    """The ends once the event column has had its say, which must not contradict them."""
    event = roles["event"]
    source = roles.get("time") or roles.get("upper") or roles["end"]
    event.refuse(failed & (upper == np.inf), f"is a failure, but {source.mention} leaves it open")
    if "left" in word_set(event.name) and "time" in roles:
        notes.append(f"Read the censored rows of {event.mention} as failed before their time.")
        return np.where(failed | (lower < upper), lower, 0.0), upper
    if "time" in roles:
        # <5 is censored too, but on the left.
        below = source.map(lambda cell: cell[:1] in "<\u2264") if (lower < upper).any() else False
        failed = failed | below
    if (~failed & (lower < upper) & (upper < np.inf)).any():
        notes.append("Read a censored unit as still working at the end of its interval.")
    return np.where(failed, lower, _last_age(lower, upper)), np.where(failed, upper, np.inf)


def _counts(roles: dict[str, Column], role: str, mark: str, notes: list[str]) -> Array:
    column = roles[role]
    counts = parse_numbers(column, mark, notes, blank=0.0)
    column.refuse(counts % 1 != 0, f"is not a whole number of units ({option(role)})")
    column.refuse(counts > 2**53, f"is too large a number of units ({option(role)})")
    return counts


def _numbers_suspended(
    roles: dict[str, Column], failed: Array, mark: str, notes: list[str]
) -> Array:
    if "at_risk" not in roles:
        return _counts(roles, "censored_count", mark, notes)
    at_risk = _counts(roles, "at_risk", mark, notes)
    suspended = at_risk - failed - np.append(at_risk[1:], 0)
    roles["at_risk"].refuse(suspended < 0, "is less than its failures and the next number at risk")
    if "censored_count" in roles:
        listed = _counts(roles, "censored_count", mark, notes)
        wrong = np.append(listed[:-1] != suspended[:-1], listed[-1] > suspended[-1])
        roles["censored_count"].refuse(wrong, f"does not agree with {roles['at_risk'].mention}")
    notes.append(
        f"By {roles['at_risk'].mention}, {plural(int(suspended[-1]), 'unit')} still worked after "
        "the last row."
    )
    return suspended


def _check_table(
    roles: dict[str, Column], counts: Array, lower: Array, upper: Array, notes: list[str]
) -> None:
    failed, suspended = counts.reshape(2, -1)
    if not counts.any():
        raise ValueError("the life table counts no units")
    roles["count"].refuse((failed > 0) & (upper == np.inf), "counts failures in an open interval")
    recounted = len(failed) > 2 and (-np.diff(suspended) == failed[1:]).all()
    if recounted and suspended[1:].any() and "at_risk" not in roles:
        raise ValueError(
            f"{roles['censored_count'].mention} falls by the number failed in each row, so it "
            "counts the same survivors again and again; keep its last number only"
        )
    if (lower == upper).all():
        notes.append(
            "Read a life table, with each failure at the time in its row; for failures found at "
            f"inspections, give each interval's ends with {option('lower')} and {option('upper')}."
        )
    else:
        notes.append("Read a life table, with each suspension at the end of its interval.")


def _with_suspensions(
    lower: Array, upper: Array, suspended: Array, present: Array
) -> tuple[Array, Array, Array]:
    """The failures and then the suspensions that are present, with the table's row of each."""
    rows = np.tile(np.arange(len(lower)), 2)
    uppers = np.concatenate([upper, np.full(len(upper), np.inf)])
    return rows[present], np.concatenate([lower, suspended])[present], uppers[present]
