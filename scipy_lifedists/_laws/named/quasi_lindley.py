"""The quasi Lindley law: S = (1 + x / (1 + alpha)) exp(-x)."""

import numpy as np
from scipy import special

from ..._numerics.arrays import Real
from ..._numerics.jets import log, log1p
from ..._numerics.logspace import gamma_cdf_over_x, log_cumhaz_from_odds
from ..law import At, Law, Shape


class QuasiLindley(Law):
    """A mixture of the exponential and gamma(2) laws, in the ratio alpha : 1."""

    name = "quasi_lindley"
    shapes = (
        Shape(
            "alpha",
            (0.001, 0.03, 0.3, 1.5, 20.0),
            inclusive=(True, False),
            attained=True,
            singular_at_lower=True,
        ),
    )
    # Its shape barely moves its quantiles, so the plain scale searches well.
    anchored = False
    published = {"alpha": "alpha", "theta": "rate"}
    limits = {("alpha", -1): "the gamma law of shape 2", ("alpha", 1): "the exponential law"}

    def log_odds(self, at: At, alpha: Real) -> Real:
        x, weight = at.x, 1.0 / (1.0 + alpha)
        cdf_over_x = (alpha * gamma_cdf_over_x(1, x) + gamma_cdf_over_x(2, x)) * weight
        return at.points.log_x + log(cdf_over_x) - log1p(x * weight) + x

    def log_pdf(self, at: At, alpha: Real) -> Real:
        return log((alpha + at.x) / (1.0 + alpha)) - at.x

    def log_hazard(self, at: At, alpha: Real) -> Real:
        return -log1p(1.0 / (alpha + at.x))

    def quantile(self, y: Real, alpha: Real) -> Real:
        """The closed form x = -b - W(-b exp(-b) S), with b = 1 + alpha, on W's lower branch.

        W's argument underflows for large alpha and rounds to the branch point for small alpha and
        F, so W is evaluated as the shift x itself: a Pade approximation, within 7%, and four Newton
        steps on log H.
        """
        target, weight = log_cumhaz_from_odds(y), 1.0 / (1.0 + alpha)
        cumhaz = np.exp(target)
        linear = alpha * weight - 0.5 * weight * cumhaz
        root = np.abs(linear) + np.hypot(linear, np.sqrt(2.0 * weight) * np.exp(0.5 * target))
        x = np.where(linear > 0, np.exp(target + np.log(2.0 / root)), root / weight)
        for _ in range(4):
            at = self.at(x, alpha)
            slope = np.exp(at.log_hazard + at.points.log_x - at.log_cumhaz)
            step = (target - at.log_cumhaz) / slope
            x = x * np.exp(np.where(np.isfinite(step), step, 0.0))
        return x

    def exact_moment(self, order: float, alpha: Real) -> float:
        return float(special.gamma(order + 1.0) * (1.0 + order / (1.0 + alpha)))
