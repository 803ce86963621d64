"""The papers' parameters, and their relation to scipy's."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._numerics.arrays import Array, Floats
from .law import Law

RATE = "rate"


def check_form(form: str) -> None:
    """Refuse anything but the two forms of the parameters."""
    if form not in ("scipy", "published"):
        raise ValueError(f"form must be 'scipy' or 'published', not {form!r}")


def default_held(law: Law) -> dict[str, float]:
    """What the published model holds fixed."""
    if law.usually_held is not None:
        return dict(law.usually_held)
    if not law.has_scale:
        return {"loc": 0.0, "scale": 1.0}
    return {"loc": 0.0} if law.nonnegative else {}


def power_index(law: Law) -> int | None:
    """The position of the shape that enters as x ** theta."""
    return law.names.index(law.power_shape) if law.power_shape else None


class Parameterization:
    """Some of a law's parameters, under scipy's names or the published ones.

    Each published parameter stands for one of scipy's: a shape under its own or another name, or
    the scale as a rate, scale ** -1 or scale ** -theta.
    """

    def __init__(self, law: Law, form: str, indices: Sequence[int]) -> None:
        check_form(form)
        self.law = law
        table = dict(law.published or {}) if form == "published" else {}
        self.rate = next((name for name, source in table.items() if source == RATE), None)
        sources = {name: "scale" if source == RATE else source for name, source in table.items()}
        sources |= {name: name for name in law.names if name not in sources.values()}
        self.index = {
            name: law.names.index(source)
            for name, source in sources.items()
            if law.names.index(source) in indices
        }
        self.names = list(self.index)

    def power(self, params: Sequence[Array] | Array) -> Floats:
        """The exponent in rate = scale ** -power."""
        index = power_index(self.law)
        return 1.0 if index is None else params[index]

    def values(self, params: Array) -> Array:
        """These parameters, one a row, from all of scipy's."""
        with np.errstate(over="ignore", under="ignore"):
            rows = [
                params[i] ** -self.power(params) if name == self.rate else params[i]
                for name, i in self.index.items()
            ]
        return np.array(rows).reshape(len(rows), *params.shape[1:])

    def ends(self, name: str) -> tuple[float, float]:
        """The range of one parameter."""
        index = self.index[name]
        if index < len(self.law.shapes):
            return self.law.shapes[index].endpoints
        return (-np.inf if name == "loc" else 0.0), np.inf

    def jacobian(self, params: Array, free: Sequence[int], units: Array) -> tuple[Array, Array]:
        """Derivatives (rows, k, k) of these parameters by the free ones, and their own units.

        Both sides are measured in units, so that a parameter of 1e200 overflows nothing.
        """
        matrix = np.zeros((params.shape[1], len(free), len(free)))
        own_units = np.empty(units.shape)
        power, scale = power_index(self.law), params[self.law.scale_index]
        for row, (name, index) in enumerate(self.index.items()):
            column = free.index(index)
            matrix[:, row, column], own_units[row] = 1.0, units[column]
            if name == self.rate:
                own_units[row] = self.values(params)[row]
                matrix[:, row, column] = -self.power(params) * units[column] / scale
                if power is not None and power in free:
                    by_power = -np.log(scale) * units[free.index(power)]
                    matrix[:, row, free.index(power)] = by_power
        return matrix, own_units


def from_published(law: Law, given: Mapping[str, Any]) -> dict[str, Floats]:
    """scipy's keyword arguments from the published parameters."""
    held = default_held(law)
    form = Parameterization(
        law, "published", [i for i, name in enumerate(law.names) if name not in held]
    )
    if set(given) != set(form.names):
        raise TypeError(
            f"the published parameters of {law.name} are {', '.join(form.names)}; "
            f"got {', '.join(given) or 'none'}"
        )
    params: list[Any] = [held.get(name) for name in law.names]
    for name, index in form.index.items():
        value = np.asarray(given[name], dtype=float)
        low, high = form.ends(name)
        inside = (value > low) & (value < high)
        if not np.all(law.shapes[index].contains(value) if index < len(law.shapes) else inside):
            raise ValueError(f"{name} = {given[name]} is outside its range, {low:g} to {high:g}")
        params[index] = value if value.ndim else float(value)
    if form.rate is not None:
        with np.errstate(over="ignore", under="ignore"):
            scale = np.power(params[law.scale_index], -1.0 / form.power(params))
        if not np.all((scale > 0) & (scale < np.inf)):
            raise ValueError(
                f"{form.rate} = {given[form.rate]} gives a scale beyond the range of floats; "
                "use another unit of time"
            )
        params[law.scale_index] = scale if scale.ndim else float(scale)
    return dict(zip(law.names, params, strict=True))
