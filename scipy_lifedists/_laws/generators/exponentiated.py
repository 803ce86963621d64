"""The exponentiated generator, F = F0 ** a."""

import numpy as np

from ..._numerics.arrays import Array, R, Real
from ..._numerics.jets import log
from ..._numerics.logspace import power_of_sf
from ..law import Evaluation, Shape
from .generator import Generator, Tail, far_tail_hazard


def power_of_cdf(y: R, log_power: R) -> R:
    """The log-odds after F is raised to a power."""
    return -power_of_sf(-y, log_power)


def log_reversed_hazard(base: Evaluation, power: Real) -> Real:
    """log(f / F) for F = F0 ** power."""
    return base.log_pdf - base.log_cdf + log(power)


class Exponentiated(Generator):
    """On the Weibull it is scipy's `exponweib`, with tails that do not underflow."""

    prefix = "exponentiated"
    formula = "F = F0 ** a"
    own = (Shape("a", starts=(0.2, 1.0, 300.0), reach=(-15.0, np.inf)),)

    def forward(self, y: Real, a: Real) -> Real:
        return power_of_cdf(y, log(a))

    def backward(self, y: Array, a: Array) -> Array:
        return power_of_cdf(y, -np.log(a))

    def tails(self, a: Array) -> tuple[Tail, Tail]:
        return Tail(0.0, a), Tail(np.log(a))

    def log_cdf(self, at: Evaluation, a: Real) -> Real:
        return a * at.base.log_cdf

    def log_pdf(self, at: Evaluation, a: Real) -> Real:
        return log_reversed_hazard(at.base, a) + at.log_cdf

    def log_hazard(self, at: Evaluation, a: Real) -> Real:
        return far_tail_hazard(at, 0.0, a)
