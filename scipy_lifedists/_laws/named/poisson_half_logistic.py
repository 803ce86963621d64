"""An exponential tilt of the half logistic, whose odds are (e**x - 1) / 2."""

import numpy as np

from ..._numerics.arrays import Array, Real
from ..._numerics.logspace import (
    LOG2,
    expit,
    log_expm1,
    log_exprel,
    logarithmic_tilt,
    softplus,
)
from ..law import Evaluation, Law, Shape
from ..registry import register


@register
class PoissonHalfLogistic(Law):
    r"""The Poisson half logistic distribution.

    Notes
    -----
    In standard form, for x > 0,

    .. math:: F(x) = \frac{e^{\lambda \tanh(x/2)} - 1}{e^{\lambda} - 1}

    with any real ``lam``; ``lam = 0`` is the half logistic.
    The published model has ``alpha = 1 / scale`` and ``lam``.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> frozen = ld.poisson_half_logistic.from_published(alpha=1.2, lam=7.26)
    >>> print(f"{frozen.median():.4f}")
    2.4952
    """

    name = "poisson_half_logistic"
    shapes = (Shape("lam", starts=(-30.0, -4.0, 0.5, 20.0), endpoints=(-np.inf, np.inf)),)
    published = {"alpha": "rate", "lam": "lam"}
    limits = {("lam", -1): "the exponential law", ("lam", 1): "a Gumbel law"}

    def log_odds(self, at: Evaluation, lam: Real) -> Real:
        # `exponential_tilt`, with S taken from x itself: a huge lam magnifies the rounding of y.
        y = log_expm1(at.x) - LOG2
        return y + log_exprel(expit(y) * -lam) - log_exprel(expit(-at.x) * (2.0 * lam))

    def log_hazard(self, at: Evaluation, lam: Real) -> Real:
        return -softplus(-at.x) - log_exprel(expit(-at.x) * (2.0 * lam))

    def quantile(self, y: Array, lam: Array) -> Array:
        # A negative tilt is the positive one seen from the other tail.
        side = np.where(lam < 0, -1.0, 1.0)
        return softplus(side * logarithmic_tilt(side * y, np.abs(lam)) + LOG2)
