"""A mixture of the exponential and gamma(2) laws, in the ratio alpha : 1."""

import numpy as np
from scipy import special

from ..._numerics.arrays import Array, Floats, Real
from ..._numerics.jets import log, log1p
from ..._numerics.logspace import gamma_cdf_over_x, log_cumhaz_from_odds
from ..law import Evaluation, Law, Shape
from ..registry import register


@register
class QuasiLindley(Law):
    r"""The quasi Lindley distribution.

    Notes
    -----
    In standard form, for x > 0,

    .. math:: S(x) = \left(1 + \frac{x}{1 + \alpha}\right) e^{-x}

    with ``alpha >= 0``; ``alpha = 0`` is the gamma law of shape 2.
    The published model has ``alpha`` and ``theta = 1 / scale``.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> frozen = ld.quasi_lindley.from_published(alpha=1.6, theta=0.17)
    >>> print(f"{frozen.median():.4f}")
    6.0334
    """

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

    def log_odds(self, at: Evaluation, alpha: Real) -> Real:
        x, weight = at.x, 1.0 / (1.0 + alpha)
        cdf_over_x = (alpha * gamma_cdf_over_x(1, x) + gamma_cdf_over_x(2, x)) * weight
        return at.points.log_x + log(cdf_over_x) - log1p(x * weight) + x

    def log_pdf(self, at: Evaluation, alpha: Real) -> Real:
        return log((alpha + at.x) / (1.0 + alpha)) - at.x

    def log_hazard(self, at: Evaluation, alpha: Real) -> Real:
        return -log1p(1.0 / (alpha + at.x))

    def quantile(self, y: Array, alpha: Array) -> Array:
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

    def exact_moment(self, order: float, alpha: Floats) -> float:
        return float(special.gamma(order + 1.0) * (1.0 + order / (1.0 + alpha)))
