"""The beta prime law."""

from dataclasses import replace

from ..._numerics.arrays import Array, Floats, Real
from ..generators.beta import Beta
from ..law import Evaluation, LogScaleLaw
from ..registry import register


class _OddsAsAge(LogScaleLaw):
    """F / S = x."""

    name = "fisk with c = 1"

    def log_odds(self, at: Evaluation) -> Real:
        return at.points.log_x

    def log_hazard(self, at: Evaluation) -> Real:
        return at.log_sf

    def log_quantile(self, y: Array) -> Array:
        return y

    def near_zero(self) -> tuple[Floats, Floats]:
        return 0.0, 1.0


@register
class BetaPrime(Beta):
    """F = I(x / (1 + x); a, b)."""

    name = "betaprime"
    own = tuple(replace(shape, starts=(0.5, 5.0), reach=(-14.0, 19.0)) for shape in Beta.own)
    limits = {("a", 1): "an inverse gamma law", ("b", 1): "a gamma law"}

    def __init__(self) -> None:
        super().__init__(_OddsAsAge())
