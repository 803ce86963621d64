"""The reader's options, and how advice spells them."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, NamedTuple


class Option(NamedTuple):
    """A keyword of `read`, and a flag of the command. One of kind "values" can be repeated."""

    name: str
    placeholder: str | None
    help: str
    kind: Literal["column", "value", "values", "switch"]

    @property
    def flag(self) -> str:
        return _flag(self.name)


def _column(name: str, meaning: str) -> Option:
    return Option(name, "COLUMN", meaning, "column")


OPTIONS = (
    _column("time", "the times; 'all' takes every number in the file"),
    _column("lower", "the last age at which a unit worked; blank is 0"),
    _column("upper", "the first age at which it had failed; blank if it still works"),
    _column("start", "the date, or meter reading, at which a life began"),
    _column("end", "the date, or meter reading, at which it ended; blank if it goes on"),
    _column("event", "failed or censored; 'none' if every unit failed"),
    Option("failure", "CODE", "the event code of a failure; repeat it for several", "values"),
    _column("entry", "the ages at which observation began (left truncation)"),
    _column("count", "how many units each row stands for; in a life table, how many failed"),
    _column("censored_count", "how many units were suspended, in a life table"),
    _column("at_risk", "how many units were at risk, in a life table"),
    _column("censored_times", "the times of suspensions, if they have a column of their own"),
    Option("until", "DATE", "the end of observation, or its column, for blank ends", "value"),
    Option("date_order", "dmy|mdy|ymd", "the order of day, month and year", "value"),
    Option("drop_incomplete", None, "leave out and count rows that lack a value", "switch"),
    Option("keep_last_row", None, "keep a last row that equals a total or mean", "switch"),
    Option("decimal", "point|comma", "the decimal mark", "value"),
    Option("sheet", "SHEET", "the name or number of a worksheet", "value"),
    Option("encoding", "NAME", "the text encoding, if not UTF-8, UTF-16 or Windows-1252", "value"),
)
ROLES = tuple(option.name for option in OPTIONS if option.kind == "column")
_AS_KEYWORDS = ContextVar("advice as keywords", default=False)


def option(name: str, value: object = None) -> str:
    """An option as whoever reads the message would type it. True is the value of a switch."""
    if _AS_KEYWORDS.get():
        return f"{name}=" if value is None else f"{name}={value!r}"
    if value is None or value is True:
        return _flag(name)
    text = str(value)
    return f"{_flag(name)} {text if text.replace('-', '').isalnum() else repr(text)}"


@contextmanager
def advice_as_keywords() -> Iterator[None]:
    token = _AS_KEYWORDS.set(True)
    try:
        yield
    finally:
        _AS_KEYWORDS.reset(token)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
