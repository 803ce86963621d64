"""The Lomax law, or Pareto law of the second kind."""

import numpy as np

from ..._numerics.arrays import Array, Real
from ..._numerics.jets import log, log1p
from ..._numerics.logspace import log_cumhaz_from_odds, log_expm1, odds_from_log_cumhaz, softplus
from ..law import Evaluation, Law, Shape
from ..registry import register


@register
class Lomax(Law):
    """S = (1 + x) ** -c."""

    name = "lomax"
    # A small sample can have a peak at a heavy tail, and rise again towards the limit.
    shapes = (Shape("c", starts=(0.08, 0.5, 6.0)),)
    limits = {("c", 1): "the exponential law"}

    def log_odds(self, at: Evaluation, c: Real) -> Real:
        return log_expm1(-at.log_sf)

    def log_sf(self, at: Evaluation, c: Real) -> Real:
        return -c * log1p(at.x)

    def log_pdf(self, at: Evaluation, c: Real) -> Real:
        return log(c) - (c + 1.0) * log1p(at.x)

    def log_hazard(self, at: Evaluation, c: Real) -> Real:
        return log(c) - log1p(at.x)

    def quantile(self, y: Array, c: Array) -> Array:
        return np.expm1(softplus(y) / c)

    def log_quantile(self, y: Array, c: Array) -> Array:
        return odds_from_log_cumhaz(log_cumhaz_from_odds(y) - np.log(c))
