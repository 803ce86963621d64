"""The user's coefficients, the law at covariates of 0, and predictions at other covariates."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..._laws.law import Parameters
from ..._laws.published import Parameterization, power_index
from ..._numerics.arrays import Array
from ..._objectives.links import Link
from ..._objectives.model import Model
from ..._search.regression.outcome import to_user
from ..._search.regression.whitening import Whitening
from ..estimands import Estimand, FreeParameters
from ..fits import Fits
from ..quantity import Quantity


class UserForm(Parameterization):
    """The free parameters at covariates of 0, and then the coefficients in the order of `labels`.

    The engine's parameters are those of an average unit. In their links the user's are linear.
    """

    def __init__(
        self,
        model: Model,
        form: str,
        whitenings: Mapping[int, Whitening],
        labels: Mapping[str, int],
    ) -> None:
        assert model.covariates is not None
        super().__init__(model.law, form, model.free)
        first, size = len(model.law.names), len(model.names)
        self.links = [*map(model.covariates.link, range(first)), *[None] * (size - first)]
        self.matrix = to_user(model, whitenings)
        self.shifts = {i: whitening.shift for i, whitening in whitenings.items()}
        if self.rate and model.law.scale_index in model.covariates.links:
            raise ValueError(f"the published {self.rate} needs the log as the scale's link")
        self.index |= labels
        self.names = list(self.index)

    def linked(self, params: Sequence[Any] | Array, index: int) -> Any:
        """The link of one of the user's parameters, which stays a float where its value may not."""
        link, row, first = self.links[index], self.matrix[index], len(self.law.names)
        own = 0.0 if index >= first else link.coordinate(params[index]) if link else params[index]
        own = own - self.shifts.get(index, 0.0)
        return own + sum(row[j] * params[j] for j in range(first, len(row)) if row[j])

    def value(self, params: Sequence[Any] | Array, index: int) -> Array:
        if index < len(self.law.names) and not self.is_moved(index):
            return params[index]
        link, linked = self.links[index], self.linked(params, index)
        with np.errstate(over="ignore"):
            return link.value(linked) if link else linked

    def is_moved(self, index: int) -> bool:
        """Whether a parameter of the user's is not simply one of the engine's law."""
        return bool(self.matrix[index, len(self.law.names) :].any() or self.shifts.get(index))

    def power(self, params: Sequence[Any] | Array) -> Any:
        index = power_index(self.law)
        return 1.0 if index is None else self.value(params, index)

    def log_rate(self, params: Sequence[Any] | Array) -> Array:
        return -self.power(params) * self.linked(params, self.law.scale_index)

    def values(self, params: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.array(
                [
                    np.exp(self.log_rate(params)) if name == self.rate else self.value(params, i)
                    for name, i in self.index.items()
                ]
            )

    def ends(self, name: str) -> tuple[float, float]:
        return super().ends(name) if self.index[name] < len(self.law.names) else (-np.inf, np.inf)

    def link_gradient(self, params: Array, free: Sequence[int], units: Array) -> Array:
        """Derivatives (names, k, rows) of the links by the free parameters, in their units."""
        links = (self.links[i] for i in free)
        steps = [
            unit / link.slope(params[i]) if link else unit
            for i, link, unit in zip(free, links, units, strict=True)
        ]
        by_index = self.matrix[:, free, None] * np.array(steps)
        gradient, power = by_index[list(self.index.values())], power_index(self.law)
        if self.rate in self.index:
            row = self.names.index(self.rate)
            gradient[row] *= -self.power(params)
            if power is not None:
                gradient[row] += self.log_rate(params) * by_index[power]
        return gradient

    def slopes(self, values: Array) -> Array:
        """The change in each value for a unit of its link."""
        pairs = zip((self.links[i] for i in self.index.values()), values, strict=True)
        return np.array([link.slope(v) if link else np.ones(v.shape) for link, v in pairs])

    def jacobian(self, params: Array, free: Sequence[int], units: Array) -> tuple[Array, Array]:
        gradient = self.link_gradient(params, free, units)
        size = np.abs(gradient).max(axis=1)
        own_units = size * self.slopes(self.values(params))
        return (gradient / size[:, None]).transpose(2, 0, 1), own_units


class UserParameters(FreeParameters):
    """The same as an estimand. Each link is divided by a size, so that it is of the order of 1."""

    form: UserForm

    def __init__(self, model: Model, form: UserForm, runaway: Mapping[int, int]) -> None:
        self.model, self.form, self.labels, self.runaway = model, form, form.names, runaway
        places = list(form.index.values())
        self.links: list[Link | None] = [form.links[i] for i in places]
        self.sizes = np.abs(form.matrix[places]).max(axis=1)

    def link(self, params: Sequence[Any] | Array, which: Array) -> Array:
        form = self.form
        first, places = len(form.law.names), np.array(self._places)[which]
        weights = form.matrix[places]
        linked = sum(weights[..., j] * params[j] for j in range(first, len(form.matrix)))
        for row, (name, i) in enumerate(form.index.items()):
            if i < first:
                own = form.log_rate(params) if name == form.rate else form.linked(params, i)
                linked = np.where(which == row, own, linked)
        return linked / self.sizes[which]

    def unlink(self, linked: Array, which: Array) -> Array:
        return super().unlink(linked * self.sizes[which], which)

    def gradient(self, params: Array, units: Array) -> Array:
        return self.form.link_gradient(params, self.model.free, units) / self.sizes[:, None, None]

    def slopes(self, values: Array) -> Array:
        return self.form.slopes(values) * self.sizes[:, None]

    def limits(self, fits: Fits) -> Array:
        # The search's divergence is of whitened coefficients, so it says nothing of the user's.
        values = super().limits(fits)
        moved = [self.form.is_moved(i) for i in self._places]
        return np.where(np.array(moved)[:, None], self.estimates(fits), values)

    def amended(self, ends: Array, estimates: Array) -> Array:
        """The design shows that an end is open, however slowly the likelihood levels off."""
        ways = [
            self.runaway.get(i, np.nan) * (-1 if name == self.form.rate else 1)
            for name, i in self.form.index.items()
        ]
        return _opened(ends, ways, self)

    @property
    def _places(self) -> list[int]:
        return list(self.form.index.values())


class Prediction(Quantity):
    """A quantity at each of some points, for each row of a whitened design."""

    heading: Any

    def __init__(
        self, model: Model, name: str, at: Any, given: Any, design: Array, rows: Any
    ) -> None:
        super().__init__(model, name, at, given)
        self.design = np.repeat(design, len(self.at), axis=0)
        labels: Any = list(rows) if at is None else [(r, a) for r in rows for a in self.at.tolist()]
        self.labels, self.heading = labels, "row" if at is None else ("row", "at")
        self.at = np.tile(self.at, len(design))

    def roles(self, params: Sequence[Any] | Array, which: Array) -> Parameters[Any]:
        if self.model.covariates is None:
            return super().roles(params, which)
        return self.model.covariates.by_unit(params, self.design[which])


class OtherRatios(Estimand):
    """A Weibull law's hazard ratios from its time ratios, or the reverse: log HR = -c log TR."""

    def __init__(self, coefficients: UserParameters, labels: Sequence[str], power: int) -> None:
        """`power` is that of the shape c in the factor between the two."""
        self.model, self.labels, self.coefficients = coefficients.model, labels, coefficients
        self.power = power
        self.places = np.array([coefficients.form.names.index(label) for label in labels])

    def link(self, params: Sequence[Any] | Array, which: Array) -> Array:
        names = self.model.law.names
        shape = params[names.index("c")] if "c" in names else 1.0
        return -self.coefficients.link(params, self.places[which]) * shape**self.power

    def unlink(self, linked: Array, which: Array) -> Array:
        return linked * self.coefficients.sizes[self.places[which]]

    def amended(self, ends: Array, estimates: Array) -> Array:
        index, runaway = self.coefficients.form.index, self.coefficients.runaway
        return _opened(ends, [-runaway.get(index[label], np.nan) for label in self.labels], self)


def _opened(ends: Array, ways: Sequence[float], estimand: Estimand) -> Array:
    is_open = np.array([np.less_equal(ways, 0), np.greater_equal(ways, 0)])
    return np.where(is_open[..., None], estimand.range, ends)
