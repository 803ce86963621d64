"""A user's function of x and named shapes, made safe to call on any arrays."""

import inspect
import unicodedata
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._numerics.arrays import Array, Floats

# scipy's methods take keywords with these names beside the shapes.
_TAKEN = ("loc", "scale", "size", "moments", "random_state", "self", "order", "confidence")
CDF_FROM: dict[str, Callable[[Array], Array]] = {
    "cdf": lambda value: value,
    "sf": lambda value: 1.0 - value,
    "cumulative_hazard": lambda value: -np.expm1(-value),
}


def argument_names(role: str, function: Any) -> list[str]:
    """The names of a formula's first argument and of its shapes."""
    if not callable(function):
        raise TypeError(f"{role} must be a function of x and the shapes, not {function!r}")
    names = []
    for name, each in inspect.signature(function).parameters.items():
        positional = each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD)
        if positional and each.default is each.empty:
            names.append(name)
        elif each.kind != each.KEYWORD_ONLY or each.default is each.empty:
            raise TypeError(
                f"{role} must name each shape as a plain argument, as in `lambda x, a, b:`, but "
                f"it has `{each}`. A constant goes after a star: `lambda x, a, *, k=2:`"
            )
    if not names:
        raise TypeError(f"{role} must take x as its first argument")
    for name in set(names[1:]).intersection(_TAKEN):
        raise ValueError(f"a shape cannot be named {name!r}, which scipy's methods use; rename it")
    for name in names[1:]:
        if not name.isascii():
            spelt = unicodedata.name(name[0]).split()[-1].lower().replace("lamda", "lam")
            raise ValueError(
                f"a shape cannot be named {name!r}: scipy takes only ASCII names. Spell it out"
                + (f", as {spelt!r}" if "GREEK" in unicodedata.name(name[0]) else "")
            )
    return names


class Formula:
    """Calls the function on whole arrays if it takes them, and otherwise a point at a time."""

    def __init__(
        self, role: str, function: Callable[..., Any], shapes: list[str], takes_arrays: bool = True
    ) -> None:
        own = argument_names(role, function)[1:]
        if sorted(own) != sorted(shapes):
            raise ValueError(
                f"{role} must take the law's shapes ({', '.join(shapes)}), not ({', '.join(own)})"
            )
        self.role, self.function, self.shapes = role, function, shapes
        self.order = [shapes.index(name) for name in own]
        self.takes_arrays = takes_arrays

    def __call__(self, x: Floats, *shapes: Floats) -> Array:
        # Copies, since a function may write to its arguments.
        arguments = np.array(np.broadcast_arrays(x, *(shapes[i] for i in self.order)), dtype=float)
        columns = arguments.reshape(len(arguments), -1)
        with np.errstate(all="ignore"):
            if self.takes_arrays:
                result = np.broadcast_to(self.function(*columns), columns.shape[1:])
            else:
                result = np.reshape(
                    [self._at_one_point(point) for point in zip(*columns, strict=True)], -1
                )
        if result.dtype == object:
            raise TypeError(f"{self.role} must return numbers, not {result.flat[0]!r}")
        # Lambert's W, which many quantiles need, is of a complex type even where it is real.
        real = np.where(np.imag(result) == 0, np.real(result), np.nan)
        return real.astype(float).reshape(arguments.shape[1:])

    def _at_one_point(self, point: tuple[float, ...]) -> Any:
        try:
            return self.function(*point)
        except (ArithmeticError, ValueError):
            # The math module raises where NumPy gives inf or NaN.
            return np.nan

    def settle_how_to_call(self, x: Array, shapes: Array) -> None:
        """Find from a few ordinary points whether the function treats arrays point by point."""
        self.takes_arrays = False
        try:
            singly = self(x, *shapes)
        except (TypeError, IndexError, AttributeError):
            # It may need arrays, as one that assigns through a mask does.
            self.takes_arrays = True
            return
        if np.isnan(singly).all():
            # Let the user see the function's own error, if it has one.
            self.function(x[0], *shapes[self.order, 0])
        self.takes_arrays = True
        try:
            self.takes_arrays = np.allclose(self(x, *shapes), singly, 1e-6, 1e-12, equal_nan=True)
        except (TypeError, ValueError, IndexError):
            self.takes_arrays = False
