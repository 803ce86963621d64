"""Moments, entropy and other expectations of a law with one set of shapes, by quadrature."""

import numpy as np

from .._numerics.arrays import Array
from .._numerics.quadrature import expectation
from .law import Law


def raw_moment(
    law: Law, order: float, shapes: Array, loc: float = 0.0, scale: float = 1.0
) -> float:
    """E (loc + scale X) ** order; infinite where the integral diverges."""
    if order == 0:
        return 1.0
    standard = _powers(law, shapes, np.array([order]), -loc / scale, -np.log(scale))
    return float(standard[0])


def summary_moments(law: Law, shapes: Array, highest: int = 4) -> tuple[float, ...]:
    """Mean, variance, skewness and excess kurtosis; NaN for a ratio to an infinite variance."""
    mean = raw_moment(law, 1, shapes)
    if highest == 1:
        return mean, np.nan, np.nan, np.nan
    if not np.isfinite(mean):
        return mean, np.inf, np.nan, np.nan
    # Central moments are integrated as such: from raw ones, a narrow law would lose every digit.
    variance = float(_powers(law, shapes, np.array([2]), mean, 0.0)[0])
    if highest == 2 or not 0 < variance < np.inf:
        return mean, variance, np.nan, np.nan
    third, fourth = _powers(law, shapes, np.array([3, 4]), mean, 0.5 * np.log(variance))
    return mean, variance, float(third), float(fourth - 3.0)


def entropy(law: Law, shapes: Array) -> float:
    """The differential entropy in standard form."""

    def integrand(y: Array, log_weight: Array) -> Array:
        return -law.at(law.quantile(y, *shapes), *shapes).log_pdf * np.exp(log_weight)

    return float(expectation(integrand)[0])


def _powers(law: Law, shapes: Array, orders: Array, centre: float, log_unit: float) -> Array:
    def integrand(y: Array, log_weight: Array) -> Array:
        gap = law.quantile(y, *shapes) - centre
        power = orders[:, None]
        size = np.exp(power * (np.log(np.abs(gap)) - log_unit) + log_weight)
        return np.where(gap < 0, (-1.0) ** power * size, size)

    return expectation(integrand)
