"""The Marshall-Olkin generator, S = tau S0 / (F0 + tau S0)."""

import numpy as np

from ..._numerics.arrays import Array, Real
from ..._numerics.jets import log
from ..law import Evaluation, Shape
from .generator import OddsMatcher, Tail


class MarshallOlkin(OddsMatcher):
    """It divides the odds of failure by tau."""

    prefix = "marshall_olkin"
    formula = "S = tau S0 / (F0 + tau S0)"
    own = (Shape("tau", starts=(0.002, 0.1, 1.0, 20.0, 1e4)),)

    def forward(self, y: Real, tau: Real) -> Real:
        return y - log(tau)

    def backward(self, y: Array, tau: Array) -> Array:
        return y + np.log(tau)

    def tails(self, tau: Array) -> tuple[Tail, Tail]:
        return Tail(-np.log(tau)), Tail(np.log(tau))

    def shape_between(self, baseline_odds: Array, odds: Array) -> Array:
        return np.exp(baseline_odds - odds)

    def log_hazard(self, at: Evaluation, tau: Real) -> Real:
        return at.base.log_hazard - at.base.log_cdf + at.log_cdf
