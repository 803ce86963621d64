"""The half-logistic generator on the Marshall-Olkin xgamma law."""

import numpy as np

from ..._numerics.arrays import Array
from ..._numerics.logspace import (
    LOG2,
    softplus,
)
from ..fast_likelihood import (
    Derivatives,
    FastLikelihood,
    Total,
)
from ..generators.half_logistic import HalfLogistic
from ..registry import register
from .mo_xgamma import MoXgamma
from .xgamma import odds_by_log_gamma


class _Likelihood(FastLikelihood):
    """In v = log(gamma, tau, alpha).

    With u = gamma x, the xgamma has (1 + gamma) S = poly exp(-u) and (1 + gamma) F = cdf. Then
    log f = log(2 alpha gamma (1 + gamma) top / (tau poly**2)) + u - H - w - 2 log(1 + exp(-w)),
    for H the Marshall-Olkin cumulative hazard and w = alpha H. A suffix names the derivative:
    g, t and a are the logs of gamma, tau and alpha, and y is the log-odds.
    """

    def sums(self, x: Array, total: Total, v: Array) -> Derivatives:
        log_gamma, log_tau, log_alpha = v
        gamma, _, alpha = np.exp(v)
        n = total.n
        u = x * gamma
        (y, y_g, y_gg), (top, poly, poly_g, poly_gg) = odds_by_log_gamma(u, gamma)
        # log(top) has the derivatives 2 - part and part (1 - part).
        part = gamma / top
        value, sum_u, sum_part = total(np.log(top / (poly * poly))), total(u), total(part)
        by_g = 2.0 * (n - total(poly_g)) - sum_part + sum_u
        by_gg = sum_part - total(part, part) - 2.0 * total(poly_gg) + sum_u
        y -= log_tau

        cumhaz = softplus(y)
        share, w = np.exp(y - cumhaz), cumhaz * alpha
        minus_tanh = np.expm1(-w)
        two = minus_tanh + 2.0
        minus_tanh /= two
        value += total(u - cumhaz - w) - 2.0 * total(np.log(two))
        bend = 0.5 * minus_tanh * minus_tanh - 0.5
        push = alpha * share
        by_y = push * minus_tanh - share
        by_yy = by_y * (1.0 - share) + push * push * bend
        both = minus_tanh + w * bend
        by_ya, by_yg = push * both, by_yy * y_g

        constant = (LOG2 + log_alpha + log_gamma - log_tau + np.log1p(gamma))[:, 0]
        mixing: Array = (gamma / (1.0 + gamma))[:, 0]
        gradient = [
            n * (1.0 + mixing) + by_g + total(by_y, y_g),
            -n - total(by_y),
            n + total(minus_tanh, w),
        ]
        gg = by_gg + total(by_y, y_gg) + total(by_yg, y_g) + n * mixing * (1.0 - mixing)
        gt, ga, ta = -total(by_yg), total(by_ya, y_g), -total(by_ya)
        hessian = [[gg, gt, ga], [gt, total(by_yy), ta], [ga, ta, total(both, w)]]
        return value + n * constant, np.array(gradient), np.array(hessian)


@register
class Hlmoxg(HalfLogistic):
    r"""The half-logistic Marshall-Olkin xgamma distribution.

    Notes
    -----
    In standard form, for x > 0,

    .. math:: S(x) = \frac{2 M(x)^{\alpha}}{1 + M(x)^{\alpha}}

    with positive ``gamma``, ``tau`` and ``alpha``, where M is the survival function of
    `mo_xgamma`.
    The published model has the three shapes, with the scale at 1.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> frozen = ld.hlmoxg.from_published(gamma=2, tau=0.7, alpha=1.5)
    >>> print(f"{frozen.median():.4f}")
    0.4717
    """

    name = "hlmoxg"
    published = {"gamma": "gamma", "tau": "tau", "alpha": "alpha"}
    fast_likelihood = _Likelihood()

    def __init__(self) -> None:
        super().__init__(MoXgamma(), own_last=True)
