"""Record what a formula does, by calling it once on placeholders."""

import numbers
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from .functions import FUNCTIONS

# A function's name, then its operands: a float is a constant, and an int the position of an
# earlier value, counting x, the shapes and then the result of each step.
Step = tuple[Any, ...]

_ALIASES = {
    "bitwise_and": "logical_and",
    "bitwise_or": "logical_or",
    "invert": "logical_not",
    "fabs": "absolute",
}


def trace(function: Callable[..., Any], count: int) -> list[Step]:
    """The steps of a function of `count` arguments. Raises if it does more than arithmetic."""
    steps: list[Step] = []

    def record(name: str, *operands: Any) -> Placeholder:
        if name not in FUNCTIONS:
            raise TypeError(f"{name} has no known derivative")
        steps.append((name, *map(_operand, operands)))
        return Placeholder(record, count + len(steps) - 1)

    record("positive", function(*(Placeholder(record, i) for i in range(count))))
    return steps


def _operand(value: Any) -> int | float:
    if isinstance(value, Placeholder):
        return value.position
    if isinstance(np.asarray(value)[()], numbers.Real | np.bool_):
        return float(value)
    raise TypeError("it combines x or a shape with an array")


class Placeholder(NDArrayOperatorsMixin):
    """Stands for an array, and records each NumPy function that is applied to it."""

    def __init__(self, record: Callable[..., "Placeholder"], position: int) -> None:
        self.record, self.position = record, position

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        # `total += term` names its own left side as the output.
        target = options.pop("out", (None,))[0]
        if method != "__call__" or options or not isinstance(target, Placeholder | None):
            raise TypeError(f"it calls {ufunc.__name__} with options")
        result = self.record(_ALIASES.get(ufunc.__name__, ufunc.__name__), *inputs)
        if target is not None:
            target.position = result.position
        return target if target is not None else result

    def __array_function__(self, function: Any, types: Any, args: Any, options: Any) -> Any:
        def select(condlist: Any, choicelist: Any, default: Any = 0.0) -> Any:
            for condition, choice in reversed(list(zip(condlist, choicelist, strict=True))):
                default = self.record("where", condition, choice, default)
            return default

        def clip(a: Any, a_min: Any = None, a_max: Any = None) -> Any:
            a = a if a_min is None else np.maximum(a, a_min)
            return a if a_max is None else np.minimum(a, a_max)

        known: dict[Any, Callable[..., Any]] = {
            np.select: select,
            np.clip: clip,
            np.zeros_like: lambda *_, **__: self.record("positive", 0.0),
            np.ones_like: lambda *_, **__: self.record("positive", 1.0),
        }
        if function in known:
            return known[function](*args, **options)
        return self.record(function.__name__, *args, *options.values())

    def __array__(self, *_: Any, **__: Any) -> Any:
        raise TypeError("it makes an array of x or a shape, as np.asarray and scipy.stats do")

    def __float__(self) -> float:
        raise TypeError("it needs x or a shape as a single number, as the math module does")

    def __bool__(self) -> bool:
        raise TypeError("it branches with `if`, where np.where would serve")
