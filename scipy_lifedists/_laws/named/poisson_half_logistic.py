"""The Poisson half logistic law: F = (exp(lam tanh(x/2)) - 1) / (exp(lam) - 1)."""

import numpy as np

from ..._numerics.arrays import Real
from ..._numerics.logspace import (
    LOG2,
    expit,
    log_expm1,
    log_exprel,
    logarithmic_tilt,
    softplus,
)
from ..law import At, Law, Shape


class PoissonHalfLogistic(Law):
    """An exponential tilt of the half logistic, whose odds are (e**x - 1) / 2."""

    name = "poisson_half_logistic"
    shapes = (Shape("lam", starts=(-30.0, -4.0, 0.5, 20.0), endpoints=(-np.inf, np.inf)),)
    published = {"alpha": "rate", "lam": "lam"}
    limits = {("lam", -1): "the exponential law", ("lam", 1): "a Gumbel law"}

    def log_odds(self, at: At, lam: Real) -> Real:
        # `exponential_tilt`, with S taken from x itself: a huge lam magnifies the rounding of y.
        y = log_expm1(at.x) - LOG2
        return y + log_exprel(expit(y) * -lam) - log_exprel(expit(-at.x) * (2.0 * lam))

    def log_hazard(self, at: At, lam: Real) -> Real:
        return -softplus(-at.x) - log_exprel(expit(-at.x) * (2.0 * lam))

    def quantile(self, y: Real, lam: Real) -> Real:
        # A negative tilt is the positive one seen from the other tail.
        side = np.where(lam < 0, -1.0, 1.0)
        return softplus(side * logarithmic_tilt(side * y, np.abs(lam)) + LOG2)
