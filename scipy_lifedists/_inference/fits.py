"""A batch of fitted samples: what every kind of interval starts from."""

from dataclasses import dataclass
from typing import Any

from .._data.samples import Samples
from .._laws.law import lazy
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

    @lazy
    def memo(self) -> dict[Any, Any]:
        """Costly work on these fits, kept for the next interval that needs it."""
        return {}

    def form(self, form: str) -> Parameterization:
        """The estimated parameters, under scipy's names or the published ones."""
        return Parameterization(self.model.law, form, self.model.free)

    def subset(self, rows: Array) -> "Fits":
        return Fits(self.model, self.samples[rows], self.found.take(rows))
