"""The proportional hazards generator, S = S0 ** k."""

import numpy as np

from ..._numerics.arrays import Array, Real
from ..._numerics.jets import log
from ..._numerics.logspace import log_cdf_from_log_cumhaz, log_cumhaz_from_odds, power_of_sf
from ..law import Evaluation, Shape
from .generator import OddsMatcher, Tail


class ProportionalHazards(OddsMatcher):
    """It multiplies the hazard by k."""

    prefix = "proportional_hazards"
    formula = "S = S0 ** k"
    own = (Shape("k", starts=(0.05, 1.0, 20.0)),)

    def forward(self, y: Real, k: Real) -> Real:
        return power_of_sf(y, log(k))

    def backward(self, y: Array, k: Array) -> Array:
        return power_of_sf(y, -np.log(k))

    def tails(self, k: Array) -> tuple[Tail, Tail]:
        return Tail(np.log(k)), Tail(0.0, k)

    def shape_between(self, baseline_odds: Array, odds: Array) -> Array:
        return np.exp(log_cumhaz_from_odds(odds) - log_cumhaz_from_odds(baseline_odds))

    def log_cumhaz(self, at: Evaluation, k: Real) -> Real:
        return at.base.log_cumhaz + log(k)

    def log_cdf(self, at: Evaluation, k: Real) -> Real:
        return log_cdf_from_log_cumhaz(at.log_cumhaz)

    def log_sf(self, at: Evaluation, k: Real) -> Real:
        return k * at.base.log_sf

    def log_hazard(self, at: Evaluation, k: Real) -> Real:
        return at.base.log_hazard + log(k)
