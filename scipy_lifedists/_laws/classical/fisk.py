"""The log-logistic law."""

import numpy as np

from ..._numerics.arrays import Array, Floats, Real
from ..._numerics.jets import log
from ..._numerics.logspace import softplus
from ..law import Evaluation, LogScaleLaw, Shape
from ..registry import register


@register
class LogLogistic(LogScaleLaw):
    """F / S = x ** c."""

    name = "fisk"
    shapes = (Shape("c"),)
    power_shape = "c"
    limits = {("c", 1): "a logistic law"}

    def log_odds(self, at: Evaluation, c: Real) -> Real:
        return c * at.points.log_x

    def log_pdf(self, at: Evaluation, c: Real) -> Real:
        return at.log_odds - 2.0 * softplus(at.log_odds) + (log(c) - at.points.log_x)

    def log_hazard(self, at: Evaluation, c: Real) -> Real:
        return at.log_cdf + (log(c) - at.points.log_x)

    def log_quantile(self, y: Array, c: Array) -> Array:
        return y / c

    def near_zero(self, c: Array) -> tuple[Floats, Floats]:
        return 0.0, c

    def exact_moment(self, order: float, c: Floats) -> float:
        return float(1.0 / np.sinc(order / c)) if order < c else np.inf
