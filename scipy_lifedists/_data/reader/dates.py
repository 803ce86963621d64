"""Recognise and parse dates, with or without a time of day."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date

from ..._numerics.arrays import Array

ORDERS = ("dmy", "mdy", "ymd")
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MONTH, _YEAR = rf"(?:{'|'.join(_MONTHS)})[a-z]*\.?", r"(?:\d{4}|\d\d)"
_DATE = re.compile(
    r"(?P<day>\d{4}([-/.])\d\d?\2\d\d?"
    rf"|\d\d?([-/.])\d\d?\3{_YEAR}|\d\d?\.?[-/ ]?{_MONTH}[-/ ,]*{_YEAR}|{_MONTH} \d\d?,? {_YEAR})"
    r"(?:(?:T|,? +)(?P<clock>\d\d?:\d\d[\d:.]* ?(?:[ap]m)?(?:Z|[-+]\d\d:?\d\d)?))?",
    re.IGNORECASE | re.ASCII,
)
# Records end in the past. A later year is a placeholder, or in two digits one of the last century.
_FIRST_YEAR, _LAST_YEAR = 1700, date.today().year + 10


def is_date(cell: str) -> bool:
    return _DATE.fullmatch(cell) is not None


def to_seconds(cells: Iterable[str], order: str) -> Array:
    """Seconds since 1970, or NaN. `order` applies where a cell does not show its own."""
    import pandas as pd

    dates = [_year_first(cell, order) for cell in cells]
    moments = pd.to_datetime(dates, format="mixed", errors="coerce", utc=True)
    return (moments - pd.Timestamp(0, tz="UTC")).total_seconds().to_numpy()


def _year_first(cell: str, order: str) -> str:
    """The date as 2024-12-31, or "": pandas alone would swap a day and month that do not fit."""
    if not (found := _DATE.fullmatch(cell)):
        return ""
    parts = re.findall(r"\d+|[a-z]+", found["day"].lower())
    if len(parts[0]) == 4 and parts[0].isdigit():
        order = "ymd"
    elif parts[0].isalpha() or parts[1].isalpha():
        order = "mdy" if parts[0].isalpha() else "dmy"
    fields = dict(zip(order, parts, strict=True))
    month = _MONTHS.index(fields["m"][:3]) + 1 if fields["m"].isalpha() else int(fields["m"])
    year = int(fields["y"])
    if year < 100:
        year = _LAST_YEAR - (_LAST_YEAR - year) % 100
    with suppress(ValueError):
        if _FIRST_YEAR <= year <= _LAST_YEAR:
            return f"{date(year, month, int(fields['d']))} {found['clock'] or '00:00'}".upper()
    return ""
