"""Checks of the options that several functions share."""

from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any


def check_level(level: Any) -> float:
    """A confidence level, strictly between 0 and 1."""
    if not isinstance(level, Real) or not 0 < float(level) < 1:
        raise ValueError(f"level must lie between 0 and 1, such as 0.95; got {level!r}")
    return float(level)


def check_count(value: Any, name: str, least: int) -> int:
    """A whole number, `least` or more."""
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if not whole or isinstance(value, bool) or value < least:
        raise ValueError(f"{name} must be a whole number, {least} or more; got {value!r}")
    return int(value)


def check_information(information: Any) -> str:
    """The kind of information that a Wald covariance inverts."""
    return check_choice(information, "information", ("observed", "expected"))


def check_choice(value: Any, name: str, choices: Sequence[str]) -> str:
    """One of some words."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}; got {value!r}")
    return value
