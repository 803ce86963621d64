"""The lognormal law, and what it shares with any law whose normal score is a formula."""

import numpy as np

from ..._numerics.arrays import Array, Floats, Real
from ..._numerics.jets import log
from ..._numerics.normal import (
    log_normal_hazard,
    log_normal_pdf,
    log_normal_sf,
    normal_odds,
    normal_score,
)
from ..law import Evaluation, LogScaleLaw, Shape
from ..registry import register


class NormalScoreLaw(LogScaleLaw):
    """F = Phi(z), for a score z that rises with x."""

    def score(self, at: Evaluation, shape: Real) -> Real:
        """z."""
        raise NotImplementedError

    def log_slope(self, at: Evaluation, shape: Real) -> Real:
        """log(dz / dx)."""
        raise NotImplementedError

    def log_odds(self, at: Evaluation, shape: Real) -> Real:
        return normal_odds(self.score(at, shape))

    def log_pdf(self, at: Evaluation, shape: Real) -> Real:
        return log_normal_pdf(self.score(at, shape)) + self.log_slope(at, shape)

    def log_hazard(self, at: Evaluation, shape: Real) -> Real:
        return log_normal_hazard(self.score(at, shape)) + self.log_slope(at, shape)

    def log_sf(self, at: Evaluation, shape: Real) -> Real:
        return log_normal_sf(self.score(at, shape))

    def near_zero(self, shape: Array) -> tuple[Floats, Floats]:
        return 0.0, np.inf


@register
class Lognormal(NormalScoreLaw):
    """z = log(x) / s."""

    name = "lognorm"
    shapes = (Shape("s"),)
    power_shape, power_sign = "s", -1.0
    limits = {("s", -1): "a normal law"}

    def score(self, at: Evaluation, s: Real) -> Real:
        return at.points.log_x / s

    def log_slope(self, at: Evaluation, s: Real) -> Real:
        return -log(s) - at.points.log_x

    def log_quantile(self, y: Array, s: Array) -> Array:
        return s * normal_score(y)

    def exact_moment(self, order: float, s: Floats) -> float:
        return float(np.exp(0.5 * (order * s) ** 2))
