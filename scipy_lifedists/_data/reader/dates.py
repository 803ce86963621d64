"""Recognise and parse dates, with or without a time of day."""

import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta

import numpy as np

ORDERS = ("dmy", "mdy", "ymd")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_YEAR = r"(?:\d{4}|\d\d)"
_DATE = re.compile(
    r"(?P<day>\d{4}([-/.])\d\d?\2\d\d?"
    rf"|\d\d?([-/.])\d\d?\3{_YEAR}|\d\d?\.?[-/ ]?{_MONTH}[-/ ,]*{_YEAR}|{_MONTH} \d\d?,? {_YEAR})"
    r"(?:(?:T|,? +)(?P<clock>\d\d?:\d\d[\d:.]*) ?(?P<half>[ap]m)?(?P<zone>Z|[-+]\d\d:?\d\d)?)?",
    re.IGNORECASE,
)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_FIELDS = {"d": "%d", "m": "%m", "b": "%b"}


def is_date(cell: str) -> bool:
    return _DATE.fullmatch(cell) is not None


def to_seconds(cell: str, order: str) -> float:
    """Seconds since 1970, or NaN. `order` applies where the cell does not show its own."""
    if found := _DATE.fullmatch(cell):
        with suppress(ValueError):
            clock = _clock(found["clock"] or "0:00", found["half"], found["zone"] or "Z")
            return (_day(found["day"], order) - _EPOCH + clock).total_seconds()
    return np.nan


def _day(text: str, order: str) -> datetime:
    parts = re.findall(r"\d+|[a-z]+", re.sub(r"(?<=[a-z]{3})[a-z]+", "", text.lower()))
    if len(parts[0]) == 4:
        order = "ymd"
    elif parts[0].isalpha() or parts[1].isalpha():
        order = "bdy" if parts[0].isalpha() else "dby"
    year = "%Y" if len(parts[order.index("y")]) == 4 else "%y"
    pattern = " ".join(_FIELDS.get(field, year) for field in order)
    return datetime.strptime(" ".join(parts), pattern).replace(tzinfo=UTC)


def _clock(text: str, half: str | None, zone: str) -> timedelta:
    hour, _, rest = text.partition(":")
    hours = int(hour) % 12 + 12 * (half.lower() == "pm") if half else int(hour)
    return datetime.fromisoformat(f"1970-01-01T{hours:02}:{rest}{zone.upper()}") - _EPOCH
