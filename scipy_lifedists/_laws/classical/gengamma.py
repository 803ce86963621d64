"""The generalised gamma law, and its special cases that scipy names."""

from typing import Any

import numpy as np
from scipy import special

from ..._numerics.arrays import Array, Floats, Real
from ..._numerics.gamma import gamma_odds, log_gamma_density, log_gamma_hazard, log_gamma_quantile
from ..._numerics.jets import branch, log, value_of
from ..._numerics.logspace import LOG2
from ..law import Evaluation, LogScaleLaw, Shape
from ..registry import register
from .gamma import SHAPE_REACH


class GammaPower(LogScaleLaw):
    """A law for which k x ** c has the gamma law of shape a. A negative c exchanges the tails."""

    def as_gamma(self, *shapes: Any) -> tuple[Any, Any, Any]:
        """a, c and log k."""
        raise NotImplementedError

    def _gamma_at(self, at: Evaluation) -> tuple[tuple[Real, Real, Array], Array, Real]:
        """The arguments of the gamma functions, the sign of c, and log |d log(x ** c) / dx|."""
        a, c, log_k = self.as_gamma(*at.shapes)
        t, sign = c * at.points.log_x + log_k, np.sign(value_of(c))
        return (a, t, np.exp(value_of(t))), sign, log(c * sign) - at.points.log_x

    def log_odds(self, at: Evaluation, *shapes: Real) -> Real:
        arguments, sign, _ = self._gamma_at(at)
        return gamma_odds(*arguments) * sign

    def log_pdf(self, at: Evaluation, *shapes: Real) -> Real:
        arguments, _, log_slope = self._gamma_at(at)
        return log_gamma_density(*arguments) + log_slope

    def log_hazard(self, at: Evaluation, *shapes: Real) -> Real:
        arguments, sign, log_slope = self._gamma_at(at)
        return branch(
            sign > 0,
            lambda: log_gamma_hazard(*arguments, at.log_sf) + log_slope,
            lambda: at.log_pdf - at.log_sf,
        )

    def log_quantile(self, y: Array, *shapes: Array) -> Array:
        a, c, log_k = self.as_gamma(*shapes)
        return (log_gamma_quantile(y * np.sign(c), a) - log_k) / c

    def near_zero(self, *shapes: Array) -> tuple[Floats, Floats]:
        a, c, log_k = self.as_gamma(*shapes)
        return a * log_k - special.gammaln(a + 1.0), np.where(c > 0, a * c, np.inf)


@register
class GeneralisedGamma(GammaPower):
    name = "gengamma"
    shapes = (
        Shape("a", starts=(0.3, 1.3, 6.0), reach=SHAPE_REACH),
        Shape("c", starts=(-2.0, -0.2, 0.2, 2.0), endpoints=(-np.inf, np.inf)),
    )
    limits = {("a", 1): "a lognormal law"}

    def as_gamma(self, a: Real, c: Real) -> tuple[Real, Real, Real]:
        return a, c, 0.0

    def valid(self, a: Floats, c: Floats) -> Array:
        return super().valid(a, c) & (c != 0)


@register
class InverseGamma(GammaPower):
    name = "invgamma"
    shapes = (Shape("a", starts=(2.0,), reach=SHAPE_REACH),)

    def as_gamma(self, a: Real) -> tuple[Real, Real, Real]:
        return a, -1.0, 0.0


@register
class Nakagami(GammaPower):
    name = "nakagami"
    shapes = (Shape("nu", reach=SHAPE_REACH),)

    def as_gamma(self, nu: Real) -> tuple[Real, Real, Real]:
        return nu, 2.0, log(nu)


@register
class Chi(GammaPower):
    name = "chi"
    shapes = (Shape("df", starts=(2.0,), reach=SHAPE_REACH),)

    def as_gamma(self, df: Real) -> tuple[Real, Real, Real]:
        return 0.5 * df, 2.0, -LOG2


@register
class ChiSquared(Chi):
    name = "chi2"

    def as_gamma(self, df: Real) -> tuple[Real, Real, Real]:
        return 0.5 * df, 1.0, -LOG2


@register
class HalfGeneralisedNormal(GammaPower):
    name = "halfgennorm"
    shapes = (Shape("beta", starts=(0.3, 1.3, 6.0), reach=(-SHAPE_REACH[1], -SHAPE_REACH[0])),)
    limits = {("beta", 1): "a uniform law"}

    def as_gamma(self, beta: Real) -> tuple[Real, Real, Real]:
        return 1.0 / beta, beta, 0.0
