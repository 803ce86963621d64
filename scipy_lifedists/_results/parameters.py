"""The named tuple of a fit's parameters."""

from collections import namedtuple
from collections.abc import Iterable
from functools import cache
from typing import Any

from .storage.format import CONSTRUCTORS, reduced


@cache
def _tuple_type(names: tuple[str, ...]) -> Any:
    def rebuild(self: Any) -> Any:
        return reduced("params", names=names, values=tuple(self))

    fields: Any = namedtuple("Params", names, rename=True)  # type: ignore[misc]
    return type("Params", (fields,), {"__slots__": (), "__reduce__": rebuild})


def named_parameters(names: tuple[str, ...], values: Iterable[float]) -> Any:
    """Shapes, loc and scale, by position and by name."""
    return _tuple_type(names)(*map(float, values))


CONSTRUCTORS["params"] = named_parameters
