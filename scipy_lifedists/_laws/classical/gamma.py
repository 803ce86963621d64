"""The gamma law."""

from scipy import special

from ..._numerics.arrays import Array, Floats, Real
from ..._numerics.gamma import gamma_odds, log_gamma_density, log_gamma_hazard, log_gamma_quantile
from ..._numerics.jets import value_of
from ..law import Evaluation, LogScaleLaw, Shape
from ..registry import register

# Below, squares of 1 / a overflow. Above, the law is narrower than a million roundings of x.
SHAPE_REACH = (-300.0, 45.0)


@register
class Gamma(LogScaleLaw):
    """f = x ** (a - 1) exp(-x) / Gamma(a)."""

    name = "gamma"
    shapes = (Shape("a", starts=(2.0,), reach=SHAPE_REACH),)
    limits = {("a", 1): "a normal law"}

    def log_odds(self, at: Evaluation, a: Real) -> Real:
        return gamma_odds(a, at.points.log_x, value_of(at.x))

    def log_pdf(self, at: Evaluation, a: Real) -> Real:
        return log_gamma_density(a, at.points.log_x, value_of(at.x)) - at.points.log_x

    def log_hazard(self, at: Evaluation, a: Real) -> Real:
        return log_gamma_hazard(a, at.points.log_x, value_of(at.x), at.log_sf) - at.points.log_x

    def log_quantile(self, y: Array, a: Array) -> Array:
        return log_gamma_quantile(y, a)

    def near_zero(self, a: Array) -> tuple[Floats, Floats]:
        return -special.gammaln(a + 1.0), a

    def exact_moment(self, order: float, a: Floats) -> float:
        return float(special.poch(a, order))
