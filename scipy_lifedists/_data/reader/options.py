"""The reader's options, and how advice spells them."""

import re
import shlex
from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple


class Option(NamedTuple):
    """A keyword of `read`, and a flag of the command. One of kind "values" can be repeated."""

    name: str
    placeholder: str | None
    help: str
    kind: Literal["column", "value", "values", "switch"]

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")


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
    _column("remaining", "how many units still worked after each row"),
    _column("tested", "how many units began the test; with --inspections once, those of each row"),
    _column("cumulative", "the running total of failures, in place of --count"),
    _column("shipped", "the units shipped, in a warranty chart whose later columns hold returns"),
    _column("censored_times", "the times of suspensions, if they have a column of their own"),
    Option(
        "inspections",
        "repeated|once|none",
        "failures were only found at their times: since the last inspection, or at any earlier age",
        "value",
    ),
    Option("zero_before", "AGE", "read a failure at time 0 as one before this age", "value"),
    Option("unit", "UNIT", "convert ages in mixed units to this one, such as hours", "value"),
    Option("until", "DATE", "the end of observation, or its column, for blank ends", "value"),
    Option("date_order", "dmy|mdy|ymd", "the order of day, month and year", "value"),
    Option("drop_incomplete", None, "leave out and count rows that lack a value", "switch"),
    Option("keep_last_row", None, "keep a last row that equals a total or mean", "switch"),
    Option("decimal", "point|comma", "the decimal mark", "value"),
    Option("sheet", "SHEET", "the name or number of a worksheet", "value"),
    Option("encoding", "NAME", "the text encoding, if not UTF-8, UTF-16 or Windows-1252", "value"),
)
ROLES = tuple(option.name for option in OPTIONS if option.kind == "column")
# Messages are written once, with each option in backticks: "give `--time 2`".
_ADVICE = re.compile(r"`--([a-z_-]+)(?: ([^`]*))?`")
_SWITCHES = {option.name for option in OPTIONS if option.kind == "switch"}


def as_flags(options: Mapping[str, Any]) -> str:
    """As a user of the command types them. None stands for a value that is left to the user."""
    words = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        for one in value if isinstance(value, list) else [value]:
            bare = one is None or name in _SWITCHES
            joint = "=" if str(one).startswith("-") else " "
            words.append(flag if bare else f"{flag}{joint}{shlex.quote(one)}")
    return " ".join(words)


def as_keywords(options: Mapping[str, Any]) -> str:
    """As a caller of `read` types them."""

    def literal(name: str, value: Any) -> str:
        if name in _SWITCHES or value is None:
            return "True" if name in _SWITCHES else ""
        if isinstance(value, list):
            return literal(name, value[0]) if len(value) == 1 else repr(value)
        return value if re.fullmatch("0|[1-9][0-9]*", value) else repr(value)

    return ", ".join(f"{name}={literal(name, value)}" for name, value in options.items())


def worded(message: str, spell: Callable[[Mapping[str, Any]], str]) -> str:
    return _ADVICE.sub(lambda found: spell({found[1].replace("-", "_"): found[2]}), message)
