"""The half-logistic generator, S = 2 S0 ** alpha / (1 + S0 ** alpha)."""

import numpy as np

from ..._numerics.arrays import Array, Real
from ..._numerics.jets import log
from ..._numerics.logspace import LOG2, log_cumhaz_from_odds, power_of_sf, softplus
from ..law import Evaluation, Shape
from .generator import OddsMatcher, Tail


class HalfLogistic(OddsMatcher):
    """It raises S to the power alpha, then halves the odds of failure."""

    prefix = "half_logistic"
    formula = "S = 2 S0 ** alpha / (1 + S0 ** alpha)"
    own = (Shape("alpha", starts=(0.05, 1.0, 20.0)),)

    def forward(self, y: Real, alpha: Real) -> Real:
        return power_of_sf(y, log(alpha)) - LOG2

    def backward(self, y: Array, alpha: Array) -> Array:
        return power_of_sf(y + LOG2, -np.log(alpha))

    def tails(self, alpha: Array) -> tuple[Tail, Tail]:
        return Tail(np.log(alpha) - LOG2), Tail(LOG2, alpha)

    def shape_between(self, baseline_odds: Array, odds: Array) -> Array:
        return np.exp(log_cumhaz_from_odds(odds + LOG2) - log_cumhaz_from_odds(baseline_odds))

    def log_pdf(self, at: Evaluation, alpha: Real) -> Real:
        log_power = alpha * at.base.log_sf
        return at.base.log_hazard + log(2.0 * alpha) + log_power - 2.0 * softplus(log_power)

    def log_sf_term(self, at: Evaluation, alpha: Real) -> Real:
        return LOG2 - softplus(-alpha * at.base.log_sf)

    def log_hazard(self, at: Evaluation, alpha: Real) -> Real:
        return at.base.log_hazard + log(alpha) - softplus(alpha * at.base.log_sf)
