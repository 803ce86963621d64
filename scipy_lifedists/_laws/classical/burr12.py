"""Burr's law of type XII."""

import numpy as np

from ..._numerics.arrays import Array, Floats, Real
from ..._numerics.jets import log
from ..._numerics.logspace import power_of_sf, softplus
from ..law import Evaluation, LogScaleLaw, Shape
from ..registry import register


@register
class Burr12(LogScaleLaw):
    """S = (1 + x ** c) ** -d."""

    name = "burr12"
    shapes = (Shape("c"), Shape("d", starts=(0.1, 1.0, 10.0)))
    power_shape = "c"
    limits = {("d", 1): "a Weibull law"}

    def log_odds(self, at: Evaluation, c: Real, d: Real) -> Real:
        return power_of_sf(c * at.points.log_x, log(d))

    def log_sf(self, at: Evaluation, c: Real, d: Real) -> Real:
        return -d * softplus(c * at.points.log_x)

    def log_hazard(self, at: Evaluation, c: Real, d: Real) -> Real:
        return log(c) + log(d) - at.points.log_x - softplus(-c * at.points.log_x)

    def log_quantile(self, y: Array, c: Array, d: Array) -> Array:
        return power_of_sf(y, -np.log(d)) / c

    def near_zero(self, c: Array, d: Array) -> tuple[Floats, Floats]:
        return np.log(d), c
