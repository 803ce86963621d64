"""The time from a start to an end, or to the end of observation."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...._numerics.arrays import Array
from ..cells import Column, mentions, plural, quote
from ..dates import ORDERS, is_date, to_seconds
from ..numerals import is_number, to_float
from ..options import option
from .evidence import holds_dates
from .numbers import parse_numbers

_DAY = 86400
# 20240131 is a date only where dates are expected.
_COMPACT = re.compile(r"\A((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)\Z")


def in_order(first: Column, second: Column, order: str | None) -> tuple[Column, Column]:
    """Two columns of dates that no option named, the earlier first."""
    start, end = _seconds([first, second], [], order)[0]
    return (second, first) if (end < start).sum() > (end > start).sum() else (first, second)


def parse_durations(
    start: Column,
    end: Column,
    until: Column | str | None,
    order: str | None,
    mark: str,
    notes: list[str],
) -> tuple[Array, Array]:
    """Each unit's time, in days for dates, and whether its end is filled in."""
    columns = [start, end, *([until] if isinstance(until, Column) else [])]
    given = [until] if isinstance(until, str) else []
    if all(map(_COMPACT.fullmatch, start.sample)):
        columns = [replace(c, cells=list(map(_with_dashes, c.cells))) for c in columns]
        given = list(map(_with_dashes, given))
    dated = holds_dates(columns[0])
    if given and not (is_date if dated else is_number)(given[0]):
        like = "a date such as 2024-12-31" if dated else "a number"
        raise ValueError(f"{option('until', until)} is neither {like} nor a column of the file")
    if dated:
        values, limits = _seconds(columns, given, order)
    else:
        values = [parse_numbers(column, mark, notes) for column in columns]
        limits = [to_float(text, mark) for text in given]
    began, ended = values[:2]
    last = values[2] if values[2:] else np.full(len(began), limits[0] if limits else np.nan)
    closed = ~np.isnan(ended)
    if until is None:
        end.refuse(
            ~closed,
            f"leaves the life open; if the unit still works, give the end of observation with "
            f"{option('until')} (a {'date' if dated else 'number'}, or a column)",
        )
    elif isinstance(until, Column):
        until.refuse(~closed & np.isnan(last), f"is needed, since {end.mention} is blank too")
    else:
        # A date without a time of day takes in the whole of that day.
        late = ended >= last + _DAY if dated and ":" not in until else ended > last
        end.refuse(late, f"is later than {option('until', until)}")
    stop = np.where(closed, ended, last)
    start.refuse(stop < began, f"is later than the end in its row ({end.mention})")
    unit = "days" if dated else "the difference"
    notes.append(f"The times are {unit} from {start.mention} to {end.mention}.")
    if not closed.all():
        limit = until.mention if isinstance(until, Column) else until
        notes.append(f"Read {plural((~closed).sum(), 'blank end')} as still working at {limit}.")
    return (stop - began) / (_DAY if dated else 1), closed


def _with_dashes(cell: str) -> str:
    return _COMPACT.sub(r"\1-\2-\3", cell)


def _seconds(
    columns: Sequence[Column], given: Sequence[str], order: str | None
) -> tuple[list[Array], list[float]]:
    """The dates of the columns, and any given as an option, in the one order that fits the file."""
    cells = [cell for column in columns for cell in column.sample]
    unclear = [cell for cell in (*cells, *given) if re.match(r"\d\d?[-/.]\d", cell)]
    if order is not None and order.casefold() not in ORDERS:
        raise ValueError(f"{option('date_order')} must be dmy, mdy or ymd, not {order!r}")
    orders = [order.casefold()] if order else ["dmy", "mdy"][: 1 + bool(unclear)]
    if not order and any(re.match(r"\d\d-\d\d-\d\d\b", cell) for cell in unclear):
        orders.append("ymd")
    readings = [[column.map(partial(to_seconds, order=o)) for column in columns] for o in orders]
    unread = [sum(np.isnan(values).sum() for values in reading) for reading in readings]
    best = [index for index, count in enumerate(unread) if count == min(unread)]
    for column, values in zip(columns, readings[best[0]], strict=True):
        column.refuse(np.isnan(values) & ~column.missing, _not_a_date(orders[best[0]], unclear))
    limits = [[to_seconds(text, order) for text in given] for order in orders]
    best = [index for index in best if not np.isnan(limits[index]).any()]
    if not best:
        raise ValueError(f"{option('until', given[0])} is no date in the order of the file")
    first = np.concatenate([*readings[best[0]], limits[best[0]]])
    for other in best[1:]:
        if not np.array_equal(first, np.concatenate([*readings[other], limits[other]]), True):
            choices = " or ".join(option("date_order", orders[index]) for index in best)
            raise ValueError(
                f"dates such as {quote(unclear[0])} in {mentions(columns)} do not show which "
                f"number is the day and which the month; give {choices}"
            )
    return readings[best[0]], limits[best[0]]


def _not_a_date(order: str, unclear: Sequence[str]) -> str:
    if unclear:
        return f"is not a date in the order {order} ({option('date_order')})"
    return "is not a date such as 2024-12-31"
