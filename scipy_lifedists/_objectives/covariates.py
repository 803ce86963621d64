"""Parameters that differ by unit: a linear predictor is added to the link of each."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._data.samples import Samples
from .._laws.law import Law, Parameters, lazy
from .._numerics.arrays import Array
from .._numerics.jets import Jet, value_of, variable
from .links import Link


@dataclass(frozen=True, eq=False)
class Covariates:
    """A design matrix (units, columns) that all samples share, with one coefficient a column.

    The coefficients follow the law's parameters in the parameter vector. The search expects columns
    whose coefficients are of the order of 1, and begins at `start`.
    """

    law: Law
    design: Array
    # The position of the parameter that each column acts on, in increasing order.
    acts_on: tuple[int, ...]
    start: Array

    @lazy
    def columns(self) -> dict[int, slice]:
        """The columns of each parameter that has any."""
        first = {i: self.acts_on.index(i) for i in self.acts_on}
        return {i: slice(left, left + self.acts_on.count(i)) for i, left in first.items()}

    def link(self, index: int) -> Link | None:
        """The link of a parameter; None for loc, which is its own."""
        if index == self.law.loc_index:
            return None
        return Link(*self.law.shapes[index].endpoints) if index < self.law.loc_index else Link()

    def predictors(self, params: Sequence[Any] | Array, design: Array) -> dict[int, Array]:
        """What the covariates add to each link. `design` is (..., columns), and broadcasts."""
        coefficients = np.stack(
            np.broadcast_arrays(*map(value_of, params[len(self.law.names) :])), axis=-1
        )
        return {
            i: np.einsum("...q,...q->...", design[..., span], coefficients[..., span])
            for i, span in self.columns.items()
        }

    def by_unit(self, params: Sequence[Any] | Array, design: Array) -> Parameters[Any]:
        """The law's parameters at each row of a design."""
        moved = list(params)
        for i, predictor in self.predictors(params, design).items():
            link = self.link(i)
            moved[i] = (
                link.value(link.coordinate(moved[i]) + predictor) if link else moved[i] + predictor
            )
        return self.law.unpack(moved)

    def jets_by_unit(
        self, params: Sequence[Any], design: Array, k: int
    ) -> tuple[Parameters[Any], dict[int, tuple[slice, Any]]]:
        """The same with one variable for each linear predictor, in place of its coefficients.

        That is the parameter's own variable, or one from k on if it is held. By variable come its
        columns, and the change in the predictor for a unit of the variable.
        """
        moved, spans = list(params), {}
        for i, predictor in self.predictors(params, design).items():
            link, value = self.link(i), value_of(params[i])
            index, slope = k + i, np.ones((1, 1))
            if type(params[i]) is Jet:
                ((index, slope),) = params[i].first.items()
                slope = slope / link.slope(value) if link else slope
            linked = variable((link.coordinate(value) if link else value) + predictor, index, slope)
            moved[i], spans[index] = (
                link.value(linked) if link else linked,
                (self.columns[i], slope),
            )
        return self.law.unpack(moved), spans

    def residual(self, samples: Samples, *, from_zero: bool) -> Samples:
        """The ages of the units, had their covariates all been 0 and the coefficients `start`."""
        law = self.law
        by_index = self.predictors([*np.zeros(len(law.names)), *self.start], self.design)
        shift, origin = by_index.get(law.loc_index, 0.0), 0.0
        if not from_zero:
            # A free loc lies just below the first failure.
            origin = np.where(samples.weights > 0, samples.ends, np.inf).min(axis=1, keepdims=True)
        factor = np.exp(-by_index.get(law.scale_index, 0.0) * law.nonnegative)

        def moved(ages: Array) -> Array:
            return origin + (ages - shift - origin) * factor

        upper = None if samples.upper is None else moved(samples.upper)
        return Samples(moved(samples.lower), upper, None, samples.counts)
