"""The inverse Weibull, or Frechet, law."""

import numpy as np
from scipy import special

from ..._numerics.arrays import Array, Floats, Real
from ..._numerics.jets import exp, log
from ..._numerics.logspace import (
    log_cdf_from_log_cumhaz,
    log_cumhaz_from_odds,
    odds_from_log_cumhaz,
)
from ..law import Evaluation, LogScaleLaw, Shape
from ..registry import register


@register
class InverseWeibull(LogScaleLaw):
    """F = exp(-x ** -c): the Weibull's formulas, with the tails exchanged."""

    name = "invweibull"
    shapes = (Shape("c"),)
    power_shape = "c"
    limits = {("c", 1): "a Gumbel law"}

    def log_odds(self, at: Evaluation, c: Real) -> Real:
        return -odds_from_log_cumhaz(-c * at.points.log_x)

    def log_cdf(self, at: Evaluation, c: Real) -> Real:
        return -exp(-c * at.points.log_x)

    def log_sf(self, at: Evaluation, c: Real) -> Real:
        return log_cdf_from_log_cumhaz(-c * at.points.log_x)

    def log_pdf(self, at: Evaluation, c: Real) -> Real:
        return log(c) - (c + 1.0) * at.points.log_x + at.log_cdf

    def log_quantile(self, y: Array, c: Array) -> Array:
        return log_cumhaz_from_odds(-y) / -c

    def near_zero(self, c: Array) -> tuple[Floats, Floats]:
        return 0.0, np.inf

    def exact_moment(self, order: float, c: Floats) -> float:
        return float(special.gamma(1.0 - order / c)) if order < c else np.inf
