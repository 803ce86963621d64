"""The warranty, or Nevada, chart: a row for each shipment, and its returns by period."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime

import numpy as np

from ...._numerics.arrays import Array
from ...lifedata import LifeData
from ..cells import Column, mentions
from ..layout.margins import is_summary
from .numbers import parse_counts

_MONTHS = (
    "%b-%y",
    "%b %y",
    "%b-%Y",
    "%b %Y",
    "%B %Y",
    "%Y-%m",
    "%Y/%m",
    "%m/%Y",
    "%Y-%m-01 00:00:00",
    "%Y-%m-01",
    "%b",
    "%B",
)
# A count of months below this comes from their names alone.
_YEARLESS = 12 * 1000


def periods_after(shipped: Column, columns: Sequence[Column]) -> list[Column]:
    """The columns to its right that may hold the returns of one period each."""
    later = [c for c in columns if c.number > shipped.number and not is_summary(c.name)]
    return [column for column in later if column.holds_numbers or not column.sample]


def ages_in_chart(periods: Sequence[Column], labels: Sequence[Column]) -> Array | None:
    """Each cell's period of service, from 1, and less outside its row's time; None for no chart."""
    if len(periods) < 2 or len(periods[0].cells) < 2:
        return None
    filled = ~np.array([column.missing for column in periods]).T
    rows, places = np.indices(filled.shape)
    headings = _months([column.name for column in periods])
    for shipments in (_months(label.cells) for label in labels):
        if headings is not None and shipments is not None and np.all(np.diff(headings) == 1):
            ages = headings - shipments[:, None]
            ages -= 12 * (ages[0, 0] // 12) * (headings[0] < _YEARLESS)
            returned = np.array([column.numbers > 0 for column in periods]).T
            return ages + int(returned[ages == 0].any())
    # Without months to go by, the blanks must be a full staircase: before shipment, or after today.
    if (filled == (places >= rows)).all():
        return np.asarray(places - rows + 1)
    for late in range(len(filled) - 1):
        if (filled == (places + rows < len(periods) + late)).all() and not filled.all():
            return np.asarray((places + 1) * filled)
    return None


def _months(texts: Sequence[str]) -> Array | None:
    for form in _MONTHS:
        with suppress(ValueError):
            dates = [datetime.strptime(text, form) for text in texts]
            months = np.array([date.month for date in dates])
            if "%y" in form.lower():
                return months + 12 * np.array([date.year for date in dates])
            return months + 12 * np.cumsum(np.diff(months, prepend=0) < 0)
    return None


def read_chart(
    shipped: Column, columns: Sequence[Column], mark: str, notes: list[str]
) -> tuple[LifeData, Array]:
    """The data, and the row behind each of theirs. A return lies somewhere within its period."""
    periods = periods_after(shipped, columns)
    ages = ages_in_chart(periods, [column for column in columns if column.number < shipped.number])
    if ages is None:
        raise ValueError(
            f"the columns after {shipped.mention} are no warranty chart: head the rows and the "
            "columns by months such as 2024-01, or write 0 for a period without returns and leave "
            "blank those outside a shipment's time"
        )
    returns = np.array([parse_counts(column, "shipped", mark, notes) for column in periods]).T
    for column, early in zip(periods, ((returns > 0) & (ages < 1)).T, strict=True):
        column.refuse(early, "counts returns before their shipment")
    shipped.refuse(
        np.where(ages > 0, ages, np.inf).min(axis=1) % np.inf > 1,
        "has no returns on record for its first periods",
    )
    left = parse_counts(shipped, "shipped", mark, notes) - returns.sum(axis=1)
    shipped.refuse(left < 0, "is less than the returns in its row")
    notes.append(
        f"Read a warranty chart, with returns in {mentions(periods)}. Ages are in its periods: a "
        "return in a unit's first period lies between 0 and 1, and the rest outlast the chart."
    )
    oldest = np.maximum(ages.max(axis=1), 0)
    lower, counts = np.c_[ages - 1.0, oldest], np.c_[returns, left]
    upper, present = np.c_[ages, np.full(len(left), np.inf)], counts > 0
    data = LifeData.from_intervals(lower[present], upper[present], None, counts[present])
    return data, np.nonzero(present)[0]
