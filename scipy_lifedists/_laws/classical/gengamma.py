"""The generalised gamma law."""

import numpy as np
from scipy import special

from ..._numerics.arrays import Array, Floats, Real
from ..._numerics.gamma import gamma_odds, log_gamma_density, log_gamma_hazard, log_gamma_quantile
from ..._numerics.jets import branch, log, value_of
from ..law import Evaluation, LogScaleLaw, Shape
from ..registry import register
from .gamma import SHAPE_REACH


@register
class GeneralisedGamma(LogScaleLaw):
    """x ** c has the gamma law of shape a. A negative c exchanges the tails."""

    name = "gengamma"
    shapes = (
        Shape("a", starts=(0.3, 1.3, 6.0), reach=SHAPE_REACH),
        Shape("c", starts=(-2.0, -0.2, 0.2, 2.0), endpoints=(-np.inf, np.inf)),
    )
    limits = {("a", 1): "a lognormal law"}

    def log_odds(self, at: Evaluation, a: Real, c: Real) -> Real:
        return gamma_odds(a, *_power(at, c)) * np.sign(value_of(c))

    def log_pdf(self, at: Evaluation, a: Real, c: Real) -> Real:
        return log_gamma_density(a, *_power(at, c)) + _log_slope(at, c)

    def log_hazard(self, at: Evaluation, a: Real, c: Real) -> Real:
        return branch(
            value_of(c) > 0,
            lambda: log_gamma_hazard(a, *_power(at, c), at.log_sf) + _log_slope(at, c),
            lambda: at.log_pdf - at.log_sf,
        )

    def log_quantile(self, y: Array, a: Array, c: Array) -> Array:
        return log_gamma_quantile(y * np.sign(c), a) / c

    def near_zero(self, a: Array, c: Array) -> tuple[Floats, Floats]:
        return -special.gammaln(a + 1.0), np.where(c > 0, a * c, np.inf)

    def valid(self, a: Floats, c: Floats) -> Array:
        return super().valid(a, c) & (c != 0)


def _power(at: Evaluation, c: Real) -> tuple[Real, Array]:
    """log(x ** c), and the value of x ** c."""
    t = c * at.points.log_x
    return t, np.exp(value_of(t))


def _log_slope(at: Evaluation, c: Real) -> Real:
    return log(c * np.sign(value_of(c))) - at.points.log_x
