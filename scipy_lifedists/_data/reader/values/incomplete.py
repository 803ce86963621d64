"""Rows that lack a value: refuse them, or leave them out and say what that changes."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ...._numerics.arrays import Array
from ..cells import Account, Answer, Column, Question, listing, mentions, plural
from ..numerals import is_error
from ..vocabulary import as_code, is_event_code
from .events import blank_is_code, parse_events

# A row needs a value in at least one column of each group that is in use.
_NEEDED = (
    *((role,) for role in ("start", "entry", "at_risk", "remaining", "tested", "shipped")),
    ("time", "censored_times"),
    ("lower", "upper"),
)
# The change in the share of failures, or in that of survivors, that draws a warning.
_SHIFT = 0.1


def complete_rows(
    roles: dict[str, Column],
    kept: list[Column],
    failure: Sequence[str],
    drop: bool,
    account: Account,
) -> Array:
    """Which rows have every value needed. Others are refused, unless they may be dropped."""
    lacking = _lacking(roles, kept, failure)
    incomplete = np.logical_or.reduce(list(lacking.values()))
    if not (columns := [column for column, rows in lacking.items() if rows.any()]):
        return ~incomplete
    failed = _failures(roles, failure, lacking)
    if not drop:
        _refuse(columns[0], lacking[columns[0]], roles, kept, failed)
    if incomplete.all():
        raise ValueError(f"every row lacks a value in {mentions(columns)}")
    lines = [str(columns[0].lines[row]) for row in np.flatnonzero(incomplete)[:20]]
    account.notes.append(
        f"Left out {plural(incomplete.sum(), 'incomplete row')} of {len(incomplete)}, with no "
        f"value in {mentions(columns)}: line{'s' * (len(lines) > 1)} {listing(lines)}."
    )
    before, after = np.nanmean(failed), np.nanmean(failed[~incomplete])
    if abs(after - before) > _SHIFT * min(before, 1 - before):
        account.warnings.append(
            f"Leaving out the incomplete rows changes the share of failures from {before:.0%} to "
            f"{after:.0%}, which biases the fit."
        )
    return ~incomplete


def _lacking(
    roles: dict[str, Column], kept: list[Column], failure: Sequence[str]
) -> dict[Column, Array]:
    groups = [[roles[role] for role in group if role in roles] for group in _NEEDED]
    if "count" in roles and "censored_count" not in roles:
        groups.append([roles["count"]])
    groups += [[column] for column in kept]
    lacking = {g[0]: np.logical_and.reduce([c.missing for c in g]) for g in groups if g}
    if event := roles.get("event"):
        end = roles.get("end") or roles.get("upper")
        # Beside an open end, a blank says the same thing again.
        coded = blank_is_code(event, failure) | (end.missing if end else False)
        lacking[event] = event.missing & ~(coded & event.map(lambda cell: not as_code(cell)))
    for column in (*roles.values(), *kept):
        if np.isnan(column.numbers).any():
            lacking[column] = lacking.get(column, False) | column.map(is_error)
    return lacking


def _failures(
    roles: dict[str, Column], failure: Sequence[str], lacking: dict[Column, Array]
) -> Array:
    """1 for a row that failed, 0 for one that may still work, and NaN where it does not say."""
    end = roles.get("end") or roles.get("upper")
    failed = 1.0 - end.missing if end else np.ones(len(next(iter(lacking.values()))))
    if "lower" in roles:
        failed[lacking[roles["lower"]]] = np.nan
    if (event := roles.get("event")) and not lacking[event].all():
        known = ~lacking[event]
        with suppress(ValueError):
            failed[known] = parse_events(event.select(known), failure, Account())[0]
            # With no code for a survivor, the blanks are the only ones there can be.
            failed[~known] = 0.0 if failed[known].all() else np.nan
        if not any(map(is_event_code, event.codes)):
            failed[~known] = 0.0
    return failed


def _refuse(
    column: Column, rows: Array, roles: dict[str, Column], kept: list[Column], failed: Array
) -> None:
    is_event, cell = column is roles.get("event"), column.cells[rows.argmax()]
    text = (is_event or column in kept or not cell) and not is_error(cell)
    problem = "gives no value" if text else "is not a finite number"
    running = not failed[rows].any() and 2 * rows.sum() > (failed == 0).sum() and not is_error(cell)
    answers: list[Answer] = []
    if running and is_event:
        advice = "if blank means censored, name every other code with `--failure`"
        codes = [c for c in column.factorized[1] if as_code(c) in column.codes]
        answers = [{"failure": codes}, *({"failure": [code]} for code in codes)]
    elif running:
        advice = "such units seem to be the survivors, which the fit needs, so fill it in"
    elif 2 * rows.sum() > len(rows):
        advice = "most rows lack one, so fill them in"
    else:
        advice = "fill it in, or give `--drop-incomplete` to leave out such rows"
        answers = [{"drop_incomplete": True}]
    raise Question(column.complaint(rows, f"{problem}; {advice}"), *answers)
