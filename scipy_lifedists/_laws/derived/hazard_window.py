"""The hazard just after an age, as a polynomial.

There H(age + x) - H(age) cancels, and age + x rounds x away. The integral of the polynomial has
neither fault, and costs the same whatever the law.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Chebyshev, chebyshev

from ..._numerics.arrays import Array
from ..._numerics.logspace import odds_from_log_cumhaz
from ..._numerics.roots import solve_increasing
from ..far_hazard import steady_log_hazard
from ..law import Law

_DEGREE = 14
_UNIT = (0.0, 1.0)
# These include both ends, so that a jump anywhere in the window spoils the fit.
_NODES = (chebyshev.chebpts2(2 * _DEGREE + 1) + 1.0) / 2.0
_LOG_QUARTER = np.log(0.25)


@dataclass(frozen=True)
class HazardWindow:
    """For 0 <= x <= width, the hazard at age + x is exp(log_level) * profile(x / width)."""

    width: float
    log_level: float
    profile: Chebyshev
    running_mean: Chebyshev

    def log_hazard(self, x: Array) -> Array:
        return self.log_level + np.log(self.profile(x / self.width))

    def log_cumhaz(self, x: Array) -> Array:
        return self.log_level + np.log(x) + np.log(self.running_mean(x / self.width))

    def inverse(self, log_cumhaz: Array) -> Array:
        """The x at which the hazard has added up to a given amount."""

        # The unknown is a small correction to the answer for a constant hazard.
        def gap(log_factor: Array, constant: Array) -> tuple[Array, Array]:
            share = np.minimum(constant * np.exp(log_factor) / self.width, 1.0)
            mean = self.running_mean(share)
            return log_factor + np.log(mean), self.profile(share) / mean

        constant = np.exp(log_cumhaz - self.log_level)
        return constant * np.exp(solve_increasing(gap, 0.0, constant))


def fit_window(law: Law, shapes: Array, age: float, log_cumhaz: float) -> HazardWindow | None:
    """The window after an age with a given log H; None if the hazard is 0 or infinite there."""
    width = _useful_width(law, shapes, age, log_cumhaz)
    # Narrowing the window costs the subtraction beyond it as many digits as the fit is forgiven.
    for tolerance in 1e-13 * 4.0 ** np.arange(14):
        if not 1e3 * np.spacing(abs(age)) < width < np.inf:
            break
        points = np.maximum(age + width * np.maximum(_NODES, 1e-17), np.nextafter(age, np.inf))
        log_hazard = steady_log_hazard(law, shapes, points)
        # The error of a polynomial is absolute, so the hazard must keep to one size.
        if np.ptp(log_hazard) < 1.5:
            shares, ratios = (points - age) / width, np.exp(log_hazard - log_hazard[0])
            # Fitting the change alone keeps a nearly constant hazard free of the fit's rounding.
            profile = 1.0 + Chebyshev.fit(shares, ratios - 1.0, _DEGREE, domain=_UNIT)
            if np.abs(profile(shares) / ratios - 1.0).max() < tolerance:
                running_mean = profile.integ(lbnd=0.0) // Chebyshev.identity(domain=_UNIT)
                return HazardWindow(width, float(log_hazard[0]), profile, running_mean)
        width /= 4.0
    return None


def _useful_width(law: Law, shapes: Array, age: float, log_cumhaz: float) -> float:
    """Far enough for H and the age to grow by a quarter, unless few units live that long."""
    gains = _LOG_QUARTER + np.array([log_cumhaz, np.logaddexp(log_cumhaz, 0.0)])
    odds = odds_from_log_cumhaz(np.logaddexp(log_cumhaz, gains))
    reach = law.quantile(np.where(np.isfinite(odds), odds, 0.0), *shapes) - age
    grown, outlived = np.where(np.isfinite(odds), reach, 0.0)
    _, high = law.support(*shapes)
    # In a heavy tail H grows only over many multiples of the age, and no polynomial follows that.
    ceiling = min(0.5 * (high - age), max(abs(age), 1.0))
    return float(np.fmin(np.fmin(max(grown, 0.25 * abs(age)), outlived), ceiling))
