"""A batch of fitted samples: what every kind of interval starts from."""

from dataclasses import dataclass

import numpy as np

from .._data.samples import Samples
from .._laws.published import Parameterization
from .._numerics.arrays import Array
from .._objectives.model import Model
from .._search.optima import Optima


@dataclass(frozen=True)
class Fits:
    """One model, some samples, and the optimum of each."""

    model: Model
    samples: Samples
    found: Optima

    def form(self, form: str) -> Parameterization:
        """The estimated parameters, under scipy's names or the published ones."""
        return Parameterization(self.model.law, form, self.model.free)

    def subset(self, rows: Array) -> "Fits":
        return Fits(self.model, self.samples[rows], self.found.take(rows))

    def limiting_values(self, form: Parameterization) -> Array:
        """The estimates, with each that runs away replaced by the limit that it stands for."""
        values = form.values(self.found.params)
        for row, (name, index) in enumerate(form.index.items()):
            divergence = self.found.divergence[index] * (-1 if name == form.rate else 1)
            # scale ** -theta may stay finite, and loc stops at the first failure.
            if name != "loc" and not (name == form.rate and self.model.law.power_shape):
                low, high = form.ends(name)
                values[row] = np.select([divergence < 0, divergence > 0], [low, high], values[row])
        return values
