"""A batch of fitted samples: what every kind of interval starts from."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from .._data.samples import Samples
from .._laws.law import lazy
from .._laws.published import Parameterization
from .._numerics.arrays import Array
from .._objectives.model import Model
from .._search.estimate import estimate_many
from .._search.optima import Optima


@dataclass(frozen=True)
class Fits:
    """One model, some samples, and the optimum of each."""

    model: Model
    samples: Samples
    found: Optima
    # For one fit with weights or clusters: the (k, k) variance of its score, in given units.
    score_variance: Callable[["Fits", Array], Array] | None = None

    @lazy
    def memo(self) -> dict[Any, Any]:
        """Costly work on these fits, kept for the next interval that needs it."""
        return {}

    def form(self, form: str) -> Parameterization:
        """The estimated parameters, under scipy's names or the published ones."""
        return Parameterization(self.model.law, form, self.model.free)

    def by_likelihood(self) -> "Fits":
        """The same samples, fitted by maximum likelihood."""
        if self.model.method == "mle":
            return self
        if "mle" not in self.memo:
            model = replace(self.model, method="mle")
            self.memo["mle"] = Fits(model, self.samples, estimate_many(model, self.samples))
        return self.memo["mle"]

    def subset(self, rows: Array) -> "Fits":
        return replace(self, samples=self.samples[rows], found=self.found.take(rows))
