"""The generalised inverse Gaussian law."""

import numpy as np
from scipy import special, stats

from ..._numerics.arrays import Array
from ..registry import register
from ..scipy_adapter import ScipyLaw


def _log_density(x: Array, p: Array, b: Array) -> Array:
    bessel = special.kve(p, b)
    inside = (p - 1.0) * np.log(x) - 0.5 * b * (x - 1.0) * (1.0 - 1.0 / x)
    log_norm = np.where(bessel < np.inf, np.log(2.0 * bessel), np.nan)
    return np.where((x == 0) | (x == np.inf), -np.inf, inside) - log_norm


@register
class GeneralisedInverseGaussian(ScipyLaw):
    """scipy's, but for the density, whose hook warns where the Bessel function overflows."""

    name = "geninvgauss"

    def __init__(self) -> None:
        super().__init__(stats.geninvgauss)
        self.hooks.log_density = _log_density
