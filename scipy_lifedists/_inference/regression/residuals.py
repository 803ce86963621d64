"""Each unit's own law, and its Cox-Snell residual."""

from dataclasses import dataclass

import numpy as np

from ..._data.lifedata import LifeData
from ..._laws.law import Law, Parameters
from ..._numerics.arrays import Array
from ..._numerics.logspace import log_expm1
from ..._objectives.model import Model
from ..fits import Fits


@dataclass(frozen=True)
class UnitLaws:
    """A map between ages and cumulative hazards, whose last axis is the units."""

    law: Law
    roles: Parameters[Array]

    @classmethod
    def of(cls, model: Model, params: Array, design: Array | None = None) -> "UnitLaws":
        """At the rows of a whitened design; by default the model's own."""
        if (covariates := model.covariates) is None:
            return cls(model.law, model.law.unpack(params))
        with np.errstate(all="ignore"):
            rows = covariates.design if design is None else design
            return cls(model.law, covariates.by_unit(params, rows))

    def age(self, cumhaz: Array) -> Array:
        shapes, loc, scale = self.roles
        return loc + scale * self.law.quantile(log_expm1(cumhaz), *shapes)

    def cumhaz(self, age: Array) -> Array:
        shapes, loc, scale = self.roles
        x, (low, high) = (age - loc) / scale, self.law.support(*shapes)
        return np.select([x <= low, x >= high], [0.0, np.inf], -self.law.at(x, *shapes).log_sf)


def cox_snell(fit: Fits, counts: Array) -> LifeData:
    """The hazard that each unit gathered while it was watched, censored as its age is.

    Under the model these are a sample of the unit exponential.
    """
    sample, laws = fit.samples, UnitLaws.of(fit.model, fit.found.params[:, 0])
    with np.errstate(all="ignore"):
        spent = 0.0 if sample.entry is None else laws.cumhaz(sample.entry[0])
        lower, upper = (laws.cumhaz(ends[0]) - spent for ends in (sample.lower, sample.ends))
    largest = np.finfo(float).max
    lower = np.clip(np.nan_to_num(lower), 0.0, largest)
    upper = np.where(
        sample.ends[0] == np.inf, np.inf, np.clip(np.nan_to_num(upper), lower, largest)
    )
    return LifeData.from_intervals(lower, upper, counts=counts)


def one_a_unit(residuals: LifeData) -> Array:
    """With a failure between two inspections at its expected residual."""
    width = residuals.upper - residuals.lower
    with np.errstate(all="ignore"):
        beyond = np.where(width > 1e-6, 1.0 - width / np.expm1(width), 0.5 * width)
    return residuals.lower + np.where(width < np.inf, beyond, 0.0)
