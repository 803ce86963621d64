"""How a message names an option: as Python's keyword, or as the command's flag."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_IN_COMMAND = ContextVar("whether the command's user reads the messages", default=False)


@contextmanager
def for_the_command() -> Iterator[None]:
    """Word every message that is written within for a user of the command."""
    token = _IN_COMMAND.set(True)
    try:
        yield
    finally:
        _IN_COMMAND.reset(token)


def worded(*, python: str, command: str) -> str:
    return command if _IN_COMMAND.get() else python


def estimator_option(name: str) -> str:
    return worded(python=f'method="{name}"', command=f"--method {name}")


def interval_option(name: str) -> str:
    return worded(python=f'method="{name}"', command=f"--interval {name}")


def fixed_option(name: str, value: object = "...") -> str:
    return worded(python=f'fixed={{"{name}": {value}}}', command=f"--fix {name}={value}")


def row_at(position: int) -> str:
    """Where a value stands among the data."""
    return worded(
        python=f"at position {position}", command=f"in row {position + 1} of those fitted"
    )
