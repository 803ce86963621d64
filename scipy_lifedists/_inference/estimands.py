"""What an interval is for: scalar functions of a model's parameters."""

from collections.abc import Sequence
from copy import copy
from typing import Any

import numpy as np

from .._laws.published import Parameterization
from .._numerics.arrays import Array
from .._numerics.differences import derivative
from .._objectives.links import Link
from .._objectives.model import Model
from .fits import Fits

# The share of a parameter's unit over which a link is differenced.
_STEP = 5e-5


class Estimand:
    """Several functions, each with an increasing link to a scale without bounds.

    Parameters are (P, ...), with loc measured from a held one; `which` is an integer array that
    broadcasts with their trailing axes, and picks the function. No method here sees data.
    """

    model: Model
    labels: Sequence[Any] | Array
    heading: str | None = None
    # Whether "wald" and "bootstrap-basic" are symmetric in the link, or in the value itself.
    on_link = True

    def link(self, params: Sequence[Any] | Array, which: Array) -> Array:
        raise NotImplementedError

    def unlink(self, linked: Array, which: Array) -> Array:
        raise NotImplementedError

    def under(self, model: Model) -> "Estimand":
        """The same functions of the law, for a model that has it in other parameters."""
        other = copy(self)
        other.model = model
        return other

    @property
    def each(self) -> Array:
        """The `which` that gives arrays (functions, fits)."""
        return np.arange(len(self.labels))[:, None]

    @property
    def range(self) -> Array:
        """The least and the greatest possible values, (2, functions, 1)."""
        infinite = np.multiply.outer([-np.inf, np.inf], np.ones(self.each.shape))
        return self.unlink(infinite, self.each)

    def linked(self, fits: Fits) -> Array:
        """The links (functions, fits) at the optima."""
        return self.link(self.model.from_loc(fits.found.params)[:, None], self.each)

    def estimates(self, fits: Fits) -> Array:
        return self.unlink(self.linked(fits), self.each)

    def limits(self, fits: Fits) -> Array:
        """The estimates, with each that runs away replaced by the limit that it stands for."""
        return self.estimates(fits)

    def gradient(self, params: Array, units: Array) -> Array:
        """The links' derivatives (functions, k, fits) by the free parameters, in their `units`."""

        def along(index: int, unit: Array) -> Array:
            def moved(step: float) -> Array:
                shifted = params.copy()
                shifted[index] += step * unit
                return self.link(shifted[:, None], self.each)

            return derivative(lambda steps: [moved(step) for step in steps], _STEP)[0]

        return np.stack(list(map(along, self.model.free, units)), axis=1)

    def slopes(self, values: Array) -> Array:
        """The change in values (functions, fits) for a unit of link; needed unless `on_link`."""
        raise NotImplementedError

    def amended(self, ends: Array, estimates: Array) -> Array:
        """Ends (2, functions, fits), with whatever is known that the link cannot show."""
        return ends


class FreeParameters(Estimand):
    """The estimated parameters, under scipy's names or the published ones."""

    on_link = False

    def __init__(self, model: Model, form: str) -> None:
        self.model, self.form = model, Parameterization(model.law, form, model.free)
        self.labels = self.form.names
        ranges = map(self.form.ends, self.form.names)
        # None for a parameter without bounds, which is its own link.
        self.links = [Link(*ends) if np.isfinite(ends).any() else None for ends in ranges]

    def link(self, params: Sequence[Any] | Array, which: Array) -> Array:
        def one(link: Link | None, name: str) -> Any:
            value = params[self.form.index[name]]
            if name == self.form.rate:
                return -self.form.power(params) * np.log(value)
            return link.coordinate(value) if link else value

        return _choose(which, list(map(one, self.links, self.form.names)))

    def unlink(self, linked: Array, which: Array) -> Array:
        return _choose(which, [link.value(linked) if link else linked for link in self.links])

    def estimates(self, fits: Fits) -> Array:
        return self.form.values(fits.found.params)

    def limits(self, fits: Fits) -> Array:
        form, values = self.form, self.estimates(fits)
        for row, (name, index) in enumerate(form.index.items()):
            divergence = fits.found.divergence[index] * (-1 if name == form.rate else 1)
            # scale ** -theta may stay finite, and loc stops at the first failure.
            if name != "loc" and not (name == form.rate and self.model.law.power_shape):
                low, high = form.ends(name)
                values[row] = np.select([divergence < 0, divergence > 0], [low, high], values[row])
        return values

    def gradient(self, params: Array, units: Array) -> Array:
        jacobian, own_units = self.form.jacobian(params, self.model.free, units)
        per_unit = own_units / self.slopes(self.form.values(params))
        return jacobian.transpose(1, 2, 0) * per_unit[:, None]

    def slopes(self, values: Array) -> Array:
        pairs = zip(self.links, values, strict=True)
        return np.array([link.slope(v) if link else np.ones(v.shape) for link, v in pairs])


def _choose(which: Array, choices: list[Any]) -> Array:
    return np.select([which == index for index in range(len(choices))], choices)
