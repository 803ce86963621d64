"""Moments, entropy and other expectations of a law with one set of shapes, by quadrature."""

import numpy as np

from ..._numerics.arrays import Array
from ..._numerics.logspace import log1mexp
from ..._numerics.quadrature import expectation
from ..composite.mixture import Mixture
from ..generators.generator import root_of
from ..law import Law

_TAIL_PROBES = np.array([40.0, 80.0, 120.0])
_TINY = 1e-300


def raw_moment(
    law: Law, order: float, shapes: Array, loc: float = 0.0, scale: float = 1.0
) -> float:
    """E (loc + scale X) ** order; infinite where the integral diverges."""
    if order == 0:
        return 1.0
    with np.errstate(all="ignore"):
        exact = law.exact_moment(order, *shapes) if loc == 0 else None
        if exact is not None and _TINY < (scaled := exact * np.power(scale, order)) < np.inf:
            return float(scaled)
        return _powers(law, shapes).about(-loc / scale, order, -np.log(scale))


def summary_moments(law: Law, shapes: Array, highest: int = 4) -> tuple[float, ...]:
    """Mean, variance, skewness and excess kurtosis; NaN for a ratio to an infinite variance."""
    mean = raw_moment(law, 1, shapes)
    if highest == 1:
        return mean, np.nan, np.nan, np.nan
    if not np.isfinite(mean):
        return mean, abs(mean), np.nan, np.nan
    # Central moments are integrated as such: from raw ones, a narrow law would lose every digit.
    powers = _powers(law, shapes)
    # In a unit of the law's own, the ratios survive a variance beyond the range of floats.
    unit = max(np.abs(law.quantile(np.array([-1.0, 1.0]), *shapes) - mean).max(), _TINY)
    log_unit = np.log(unit)
    second = powers.about(mean, 2, log_unit)
    variance = float(second * unit * unit)
    if highest == 2 or not 0 < second < np.inf:
        return mean, variance, np.nan, np.nan
    third, fourth = (powers.about(mean, k, log_unit + 0.5 * np.log(second)) for k in (3, 4))
    return mean, variance, third, fourth - 3.0


def entropy(law: Law, shapes: Array) -> float:
    """The differential entropy in standard form, which a law with cured units does not have."""
    if law.cured_share(*shapes):
        return np.nan

    def integrand(y: Array, log_weight: Array) -> Array:
        log_pdf = np.array(law.at_odds(y, *shapes).log_pdf)
        # A node can fall on a zero or a pole of the density, such as the centre of `dgamma`.
        singular = ~np.isfinite(log_pdf)
        if singular.any():
            log_pdf[singular] = law.at_odds(y[singular] + 1e-12, *shapes).log_pdf
        return -log_pdf * np.exp(log_weight)

    return float(expectation(integrand)[0])


class _Powers:
    """The moments of a law about any centre."""

    def __init__(self, law: Law, shapes: Array) -> None:
        self.law, self.shapes = law, shapes
        root, root_shapes, lower, upper = root_of(law, tuple(shapes))
        self.lower_index = lower.power * _tail_index(root, root_shapes, -1.0)
        cured = law.cured_share(*shapes) > 0
        self.upper_index = 0.0 if cured else upper.power * _tail_index(root, root_shapes, 1.0)

    def about(self, centre: float, order: float, log_unit: float) -> float:
        """E ((X - centre) / unit) ** order."""
        sign_below = np.power(-1.0, order)
        sides = ((sign_below, self.lower_index), (1.0, self.upper_index))
        divergent = [sign * np.inf for sign, index in sides if order >= index * (1.0 - 1e-9)]
        if divergent:
            return float(sum(divergent))

        def integrand(y: Array, log_weight: Array) -> Array:
            x = self.law.quantile(y, *self.shapes)
            log_x, log_gap = np.log(np.abs(x)), np.log(np.abs(x - centre))
            huge = x == np.inf
            if huge.any():
                log_x[huge] = self.law.log_quantile(y[huge], *self.shapes)
                log_gap[huge] = log_x[huge] + log1mexp(np.log(max(centre, 0.0)) - log_x[huge])
            size, raw = np.exp(order * (np.array([log_gap, log_x]) - log_unit) + log_weight)
            # While x is far short of the centre, only the raw moment shows that more is to come.
            return np.array([np.where(x < centre, sign_below * size, size), raw])

        return float(expectation(integrand)[0])


class _MixedPowers:
    """Part by part: a rare part can carry a moment from beyond where the whole would be probed."""

    def __init__(self, law: Mixture, shapes: Array) -> None:
        self.parts = []
        for share, part, values in law.present_parts(tuple(shapes)):
            own, loc, scale = part.unpack(values)
            self.parts.append((share, loc, scale, _powers(part.law, np.array(own))))

    def about(self, centre: float, order: float, log_unit: float) -> float:
        return sum(
            share * powers.about((centre - loc) / scale, order, log_unit - np.log(scale))
            for share, loc, scale, powers in self.parts
        )


def _powers(law: Law, shapes: Array) -> _Powers | _MixedPowers:
    return _MixedPowers(law, shapes) if isinstance(law, Mixture) else _Powers(law, shapes)


def _tail_index(law: Law, shapes: tuple[Array, ...], side: float) -> float:
    """The k of a tail that falls as |x| ** -k; inf for any other, which is left to quadrature.

    A generator can put off a heavy tail to beyond where the quadrature would look for it.
    """
    if np.isfinite(law.support(*shapes)[side > 0]):
        return np.inf
    log_x = np.log(side * law.quantile(side * _TAIL_PROBES, *shapes))
    nearer, farther = np.diff(_TAIL_PROBES) / np.diff(log_x)
    return float(farther) if abs(nearer / farther - 1.0) < 1e-5 and farther > 0 else np.inf
