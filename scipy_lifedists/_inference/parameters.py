"""The named tuple of a fit's parameters."""

from collections import namedtuple
from collections.abc import Iterable
from functools import cache
from typing import Any


@cache
def _tuple_type(names: tuple[str, ...]) -> Any:
    kind = namedtuple("Params", names, rename=True)  # type: ignore[misc]
    # The class has no importable name, so it pickles as a call that rebuilds it.
    kind.__reduce__ = lambda self: (named_parameters, (names, tuple(self)))  # type: ignore[method-assign]
    return kind


def named_parameters(names: tuple[str, ...], values: Iterable[float]) -> Any:
    """Shapes, loc and scale, by position and by name."""
    return _tuple_type(names)(*map(float, values))
