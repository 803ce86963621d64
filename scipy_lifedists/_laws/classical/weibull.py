"""The Weibull law, S = exp(-x ** theta)."""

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
class Weibull(LogScaleLaw):
    """Everything follows from log H = theta log x, which never underflows."""

    name = "weibull_min"

    def __init__(self, shape: str = "c") -> None:
        self.shapes, self.power_shape = (Shape(shape),), shape

    def log_cumhaz(self, at: Evaluation, theta: Real) -> Real:
        return theta * at.points.log_x

    def log_odds(self, at: Evaluation, theta: Real) -> Real:
        return odds_from_log_cumhaz(at.log_cumhaz)

    def log_cdf(self, at: Evaluation, theta: Real) -> Real:
        return log_cdf_from_log_cumhaz(at.log_cumhaz)

    def log_sf(self, at: Evaluation, theta: Real) -> Real:
        return -exp(at.log_cumhaz)

    def log_hazard(self, at: Evaluation, theta: Real) -> Real:
        return log(theta) + (theta - 1.0) * at.points.log_x

    def log_quantile(self, y: Array, theta: Array) -> Array:
        return log_cumhaz_from_odds(y) / theta

    def near_zero(self, theta: Array) -> tuple[Floats, Floats]:
        return 0.0, theta

    def exact_moment(self, order: float, theta: Floats) -> float:
        return float(special.gamma(1.0 + order / theta))
