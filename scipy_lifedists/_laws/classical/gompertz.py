"""The Gompertz law."""

import numpy as np

from ..._numerics.arrays import Array, Real
from ..._numerics.jets import expm1, log
from ..._numerics.logspace import log_cumhaz_from_odds, log_expm1, odds_from_log_cumhaz, softplus
from ..law import Evaluation, Law, Shape
from ..registry import register


@register
class Gompertz(Law):
    """H = c (exp(x) - 1)."""

    name = "gompertz"
    shapes = (Shape("c", starts=(0.02, 2.0)),)
    limits = {("c", 1): "the exponential law"}

    def log_cumhaz(self, at: Evaluation, c: Real) -> Real:
        return log_expm1(at.x) + log(c)

    def log_odds(self, at: Evaluation, c: Real) -> Real:
        return odds_from_log_cumhaz(at.log_cumhaz)

    def log_sf(self, at: Evaluation, c: Real) -> Real:
        return -c * expm1(at.x)

    def log_hazard(self, at: Evaluation, c: Real) -> Real:
        return at.x + log(c)

    def quantile(self, y: Array, c: Array) -> Array:
        return softplus(log_cumhaz_from_odds(y) - np.log(c))

    def log_quantile(self, y: Array, c: Array) -> Array:
        return log_cumhaz_from_odds(log_cumhaz_from_odds(y) - np.log(c))
