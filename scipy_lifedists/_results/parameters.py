"""The named tuple of a fit's parameters."""

from collections import namedtuple
from collections.abc import Iterable
from functools import cache
from typing import Any

from .._laws.published import Parameterization, default_held
from .._numerics.arrays import Array
from .._objectives.model import Model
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


def published_parameters(model: Model, params: Array) -> dict[str, float]:
    """The paper's parameters, and any other that is free or not at its usual value."""
    law, usual = model.law, default_held(model.law)
    shown = [i for i, name in enumerate(law.names) if params[i] != usual.get(name)]
    form = Parameterization(law, "published", [*shown, *model.free])
    return dict(zip(form.names, form.values(params).tolist(), strict=True))


CONSTRUCTORS["params"] = named_parameters
