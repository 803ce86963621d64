"""The Birnbaum-Saunders law."""

import numpy as np

from ..._numerics.arrays import Array, Real
from ..._numerics.jets import log, sinh
from ..._numerics.logspace import softplus
from ..._numerics.normal import normal_score
from ..law import Evaluation, Shape
from ..registry import register
from .lognorm import NormalScoreLaw


@register
class BirnbaumSaunders(NormalScoreLaw):
    """z = (x ** 0.5 - x ** -0.5) / c."""

    name = "fatiguelife"
    shapes = (Shape("c", starts=(0.3, 1.3, 6.0)),)

    def score(self, at: Evaluation, c: Real) -> Real:
        return sinh(0.5 * at.points.log_x) * (2.0 / c)

    def log_slope(self, at: Evaluation, c: Real) -> Real:
        return softplus(-at.points.log_x) - 0.5 * at.points.log_x - log(2.0 * c)

    def log_quantile(self, y: Array, c: Array) -> Array:
        return 2.0 * np.arcsinh(0.5 * c * normal_score(y))
