"""The new logarithmic generator, F = log(1 + (exp(alpha) - 1) F0 ** beta) / alpha."""

import numpy as np

from ..._numerics.arrays import Array, Real
from ..._numerics.jets import branch, exceeds, exp, expm1, in_two_variables, log, log1p, value_of
from ..._numerics.logspace import (
    expit,
    exponential_tilt,
    log_expm1,
    log_exprel,
    logarithmic_tilt,
    softplus,
)
from ..law import Evaluation, Shape
from .exponentiated import log_reversed_hazard, power_of_cdf
from .generator import Generator, Tail, far_tail_hazard


def _power_odds(base: Evaluation, beta: Real) -> Real:
    """The log-odds of F0 ** beta. log F0 is a shorter way in, until it rounds to 0."""
    log_power = beta * base.log_cdf
    if exceeds(-value_of(base.log_cdf), 1e-200) and exceeds(-value_of(log_power), 1e-200):
        return -log_expm1(-log_power)
    return power_of_cdf(base.log_odds, log(beta))


def _tilted_log_sf(y: Real, alpha: Real) -> Real:
    """S = log(1 + r) / alpha, for r = (exp(alpha) - 1) S1 / (1 + (exp(alpha) - 1) F1)."""

    def moderate() -> Real:
        factor = expm1(alpha)
        log_share = -softplus(y) - log1p(expit(y) * factor)
        return log_share + log_exprel(alpha) - log_exprel(log1p(exp(log_share) * factor))

    return branch(value_of(alpha) < 100.0, moderate, lambda: -softplus(logarithmic_tilt(y, alpha)))


class NewLog(Generator):
    """A power of the cdf, then a logarithmic tilt."""

    prefix = "new_log"
    formula = "F = log(1 + (exp(alpha) - 1) F0 ** beta) / alpha"
    own = (
        Shape("alpha", (0.0, 2.0, 10.0), inclusive=(True, False), attained=True, reach=(0.0, 15.0)),
        Shape("beta", (0.7, 300.0, 1e4), reach=(-15.0, np.inf)),
    )
    limits = {("alpha", -1): "the exponentiated baseline"}

    def forward(self, y: Real, alpha: Real, beta: Real) -> Real:
        return in_two_variables(logarithmic_tilt, power_of_cdf(y, log(beta)), alpha)

    def log_odds(self, at: Evaluation, alpha: Real, beta: Real) -> Real:
        return in_two_variables(logarithmic_tilt, _power_odds(at.base, beta), alpha)

    def log_sf_term(self, at: Evaluation, alpha: Real, beta: Real) -> Real:
        return in_two_variables(_tilted_log_sf, _power_odds(at.base, beta), alpha)

    def backward(self, y: Array, alpha: Array, beta: Array) -> Array:
        return power_of_cdf(exponential_tilt(y, alpha), -np.log(beta))

    def tails(self, alpha: Array, beta: Array) -> tuple[Tail, Tail]:
        return Tail(log_exprel(alpha), beta), Tail(np.log(beta) + log_exprel(-alpha))

    def log_pdf(self, at: Evaluation, alpha: Real, beta: Real) -> Real:
        log_power = beta * at.base.log_cdf
        tilt = branch(
            value_of(alpha) < 100.0,
            lambda: log_power + log_exprel(alpha) - log1p(expm1(alpha) * exp(log_power)),
            # exp(alpha) would overflow.
            lambda: -log(alpha) - softplus(-alpha - log_power),
        )
        return log_reversed_hazard(at.base, beta) + tilt

    def log_hazard(self, at: Evaluation, alpha: Real, beta: Real) -> Real:
        return far_tail_hazard(at, 0.0, beta)
