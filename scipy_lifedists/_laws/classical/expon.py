"""The exponential law."""

import numpy as np
from scipy import special

from ..._numerics.arrays import Array, Real
from ..._numerics.jets import value_of
from ..._numerics.logspace import log_expm1, softplus
from ..law import Evaluation, Law
from ..registry import register


@register
class Exponential(Law):
    """S = exp(-x)."""

    name = "expon"

    def log_odds(self, at: Evaluation) -> Real:
        return log_expm1(at.x)

    def log_sf(self, at: Evaluation) -> Real:
        return -at.x

    def log_pdf(self, at: Evaluation) -> Real:
        return at.log_sf

    def log_hazard(self, at: Evaluation) -> Real:
        return np.where(np.isnan(value_of(at.x)), np.nan, 0.0)

    def quantile(self, y: Array) -> Array:
        return softplus(y)

    def exact_moment(self, order: float) -> float:
        return float(special.gamma(1.0 + order))
