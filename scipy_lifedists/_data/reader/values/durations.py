"""The time from a start to an end, or to the end of observation."""

import re
from dataclasses import replace

import numpy as np

from ...._numerics.arrays import Array
from ..cells import Column, Question, mentions, plural, quote
from ..dates import ORDERS, is_date, to_seconds
from ..numerals import is_number, to_float
from .numbers import parse_numbers

_DAY = 86400
# 20240131 is a date only where dates are expected.
_COMPACT = re.compile(r"\A((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)\Z")


def in_order(first: Column, second: Column, order: str | None) -> tuple[Column, Column]:
    """Two columns of dates that no option named, the earlier first."""
    (start, end), _ = _parse_dates([first, second], "", order)
    return (second, first) if (end < start).sum() > (end > start).sum() else (first, second)


def parse_durations(
    roles: dict[str, Column],
    unused: list[Column],
    until: str,
    order: str | None,
    mark: str,
    notes: list[str],
) -> tuple[Array, Array]:
    """Each unit's time, in days for dates, and whether its end is filled in.

    Observation ended at the column whose role is "until", or else at the value `until`.
    """
    start, end = roles["start"], roles["end"]
    columns = [roles[role] for role in ("start", "end", "until") if role in roles]
    if all(map(_COMPACT.fullmatch, start.sample)):
        columns = [replace(c, cells=list(map(_with_dashes, c.cells))) for c in columns]
        until = _with_dashes(until)
    dated = columns[0].holds_dates
    if until and not (is_date if dated else is_number)(until):
        like = "a date such as 2024-12-31" if dated else "a number"
        raise ValueError(f"`--until {until}` is neither {like} nor a column of the file")
    if dated:
        values, limit = _parse_dates(columns, until, order)
    else:
        values, limit = [parse_numbers(c, mark, notes) for c in columns], to_float(until, mark)
    began, ended = values[:2]
    closed = ~np.isnan(ended)
    # A date without a time of day takes in the whole of that day.
    late = ended >= limit + _DAY if dated and ":" not in until else ended > limit
    end.refuse(late, f"is later than `--until {until}`")
    stop = np.where(closed, ended, values[2] if "until" in roles else limit)
    if "until" in roles:
        roles["until"].refuse(np.isnan(stop), f"is needed, since {end.mention} is blank too")
    if np.isnan(stop).any():
        latest = np.nanargmax(np.append(began, ended))
        cell = [*start.cells, *end.cells][latest]
        problem = (
            "leaves the life open; if the unit still works, give the end of observation with "
            f"`--until` (a {'date' if dated else 'number'}, or a column). It was no earlier "
            f"than {cell}, the last in the file: use the true one, if it is later"
        )
        columns_seen = (
            {"until": other.name} for other in unused if other.holds_dates and other.name
        )
        raise Question(end.complaint(np.isnan(stop), problem), *columns_seen, {"until": cell})
    start.refuse(stop < began, f"is later than the end in its row ({end.mention})")
    unit = "days" if dated else "the difference"
    notes.append(f"The times are {unit} from {start.mention} to {end.mention}.")
    if not closed.all():
        last = until or roles["until"].mention
        notes.append(f"Read {plural((~closed).sum(), 'blank end')} as still working at {last}.")
    return (stop - began) / (_DAY if dated else 1), closed


def _with_dashes(cell: str) -> str:
    return _COMPACT.sub(r"\1-\2-\3", cell)


def _parse_dates(columns: list[Column], until: str, order: str | None) -> tuple[list[Array], float]:
    """The seconds of each column and of `until`, in the one order that fits them all."""
    if order is not None and order.casefold() not in ORDERS:
        raise ValueError(f"`--date-order` must be dmy, mdy or ymd, not {order!r}")
    cells = [cell for column in columns for cell in column.factorized[1]]
    unclear = [cell for cell in (*cells, until) if re.match(r"\d\d?[-/.]\d", cell)]
    orders = [order.casefold()] if order else ["dmy", "mdy"] if unclear else ["ymd"]
    if not order and any(re.match(r"\d\d-\d\d-\d\d\b", cell) for cell in unclear):
        orders.append("ymd")
    readings = {o: to_seconds([*cells, until], o) for o in orders}
    unread = {o: np.isnan(seconds).sum() for o, seconds in readings.items()}
    best, *rivals = (o for o in orders if unread[o] == min(unread.values()))

    seconds, limit = readings[best], readings[best][-1]
    starts = np.cumsum([0, *(len(column.factorized[1]) for column in columns[:-1])])
    values = [seconds[n + c.factorized[0]] for n, c in zip(starts, columns, strict=True)]
    like = f"in the order {best} (`--date-order`)" if unclear else "such as 2024-12-31"
    for column, dates in zip(columns, values, strict=True):
        column.refuse(np.isnan(dates) & ~column.missing, f"is not a date {like}, or is far ahead")
    if until and np.isnan(limit):
        raise ValueError(f"`--until {until}` is not a date {like}, or is far ahead")
    if any(not np.array_equal(readings[o], seconds, equal_nan=True) for o in rivals):
        choices = " or ".join(f"`--date-order {o}`" for o in (best, *rivals))
        raise Question(
            f"dates such as {quote(unclear[0])} in {mentions(columns)} do not show which "
            f"number is the day and which the month; give {choices}",
            *({"date_order": o} for o in (best, *rivals)),
        )
    return values, limit
