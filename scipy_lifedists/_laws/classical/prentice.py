"""The generalised gamma law in the form of Prentice (1974), with the lognormal inside it."""

from math import factorial

import numpy as np

from ..._numerics.arrays import Array, Real
from ..._numerics.jets import branch, exp, expm1, log, value_of
from ..._numerics.normal import LOG_ROOT_2PI, normal_odds, normal_score
from ..law import Evaluation, Law, Shape
from .gengamma import GammaPower

# Nearer to 0, derivatives by q cancel in the gamma functions, and series in q are right to 1e-9.
_NEAR = 0.005


class Prentice(GammaPower):
    """With w = log(x) / sigma, exp(q w) / q ** 2 has the gamma law of shape 1 / q ** 2."""

    name = "gengamma"
    shapes = (
        Shape("q", starts=(-2.0, 0.0, 1.0, 3.0), endpoints=(-np.inf, np.inf), reach=(-150, 150)),
        Shape("sigma"),
    )
    power_shape, power_sign = "sigma", -1.0
    log_hazard = Law.log_hazard

    def as_gamma(self, q: Real, sigma: Real) -> tuple[Real, Real, Real]:
        q = branch(_is_near(q), lambda: np.ones(np.shape(value_of(q))), lambda: q)
        log_a = -log(q * q)
        return exp(log_a), q / sigma, log_a

    def log_pdf(self, at: Evaluation, q: Real, sigma: Real) -> Real:
        def by_stirling() -> Real:
            r = _signed_root(at.points.log_x / sigma, q)
            return r * r * -0.5 - (q * q / 12 + log(sigma) + LOG_ROOT_2PI) - at.points.log_x

        return branch(_is_near(q), by_stirling, lambda: GammaPower.log_pdf(self, at))

    def log_odds(self, at: Evaluation, q: Real, sigma: Real) -> Real:
        def by_temme() -> Real:
            # The normal score in the uniform expansion of Temme (1979).
            return normal_odds(_signed_root(at.points.log_x / sigma, q) * (1 - q * q / 36) + q / 3)

        return branch(_is_near(q), by_temme, lambda: GammaPower.log_odds(self, at))

    def log_quantile(self, y: Array, q: Array, sigma: Array) -> Array:
        r = (normal_score(y) - q / 3) / (1 - q * q / 36)
        series = sigma * r * np.polyval([1 / 4320, -1 / 270, 1 / 36, -1 / 6, 1], q * r)
        return np.where(_is_near(q), series, super().log_quantile(y, q, sigma))


def _is_near(q: Real) -> Array:
    return np.abs(value_of(q)) < _NEAR


def _signed_root(w: Real, q: Real) -> Real:
    """Of the deviance, 2 (exp(q w) - 1 - q w) / q ** 2."""
    z = q * w

    def by_series() -> Real:
        total: Real = np.zeros(1)
        for n in range(9, 1, -1):
            total = total * z + 1 / factorial(n)
        return total

    ratio = branch(np.abs(value_of(z)) < 0.1, by_series, lambda: (expm1(z) - z) / (z * z))
    return w * exp(0.5 * log(2.0 * ratio))
