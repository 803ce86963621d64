"""A mixture of the exponential and gamma(2) laws, in the ratio alpha : 1."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy import special
from scipy.interpolate import CubicSpline

from ..._numerics.arrays import BLOCK, Array, Floats, R, Real
from ..._numerics.jets import log, log1p
from ..._numerics.logspace import (
    gamma_cdf_over_x,
    log_cumhaz_from_odds,
)
from ..fast_likelihood import (
    FEW_FAILURES,
    CompactLikelihood,
    Curve,
    Derivatives,
    PenaltySlope,
    Total,
    in_two,
)
from ..law import Evaluation, Law, Shape
from ..registry import register

# Values of log(alpha) at which the penalized score is computed, and to which it is interpolated.
_GRID = np.linspace(-13.0, 8.0, 29)
_FINE = np.linspace(-13.0, 8.0, 141)


class _Likelihood(CompactLikelihood):
    """In c = 1 / (1 + alpha): the density is (1 - c + c z) exp(-z), and the mean 1 + c."""

    bounds = (1e-4, 1.0)
    radius = 0.2
    limit, divergence = 1e-9, ((1, 0), (-1, 0))

    def shape(self, c: R) -> R:
        return (1.0 - c) / c

    def link(self, c: Array) -> Curve:
        slope = -1.0 / (c * (1.0 - c))
        return np.log(self.shape(c)), slope, (1.0 - 2.0 * c) * slope * slope

    def shift(self, c: Array) -> Curve:
        inverse = 1.0 / (1.0 + c)
        return np.log1p(c), inverse, -inverse * inverse

    def starts(
        self, x: Array, total: Total, eta: float, slope: PenaltySlope | None, *, exact: bool
    ) -> Array:
        if slope is not None:
            return _penalized_start(x, eta, slope) if exact else np.full((2, 1, len(x)), np.nan)
        narrowness = 1.0 - 0.5 * total(x, x) / total.n
        root, start = np.sqrt(np.maximum(narrowness, 0.0)), np.zeros((2, 3, len(x)))
        start[0, 0] = np.minimum(np.maximum(root / (1.0 - root), 0.6), 0.95)
        # The exponential limit is a local maximum for a sample that is wider than it.
        start[0, 1] = np.where(narrowness < (0.0 if exact else 0.15), self.bounds[0], np.nan)
        # Two clusters look wide, and can still be best at alpha = 0.
        few = total.n < FEW_FAILURES
        doubtful = (narrowness < 0.08 + 0.1 * few) | few & (not exact)
        start[0, 2] = np.where(doubtful, 1.0, np.nan)
        return start

    def sums(self, x: Array, total: Total, v: Array) -> list[Array]:
        c, rate = v[0], np.exp(v[-1])
        density = x * (rate * c) + (1.0 - c)
        inverse = 1.0 / density
        share = x * inverse
        logs = np.log(density, out=density)
        crossed = [total(share, share), total(share, inverse), total(inverse, inverse)]
        return [total(logs), total(share), total(inverse), *crossed]

    def derivatives(self, sums: Sequence[Array], n: Floats, v: Array) -> Derivatives:
        c, r = v
        logs, share, inverse, share_share, share_inverse, inverse_inverse = sums
        rate = np.exp(r)
        share, by_cr, mean = rate * share, rate * share_inverse, n * rate
        by_cc = 2.0 * by_cr - rate * rate * share_share - inverse_inverse
        by_rr = c * (1.0 - c) * by_cr - mean
        return in_two(
            n * r - mean + logs, share - inverse, n - mean + c * share, by_cc, by_cr, by_rr
        )


def _penalized_start(x: Array, eta: float, slope: PenaltySlope) -> Array:
    """The highest interior maximum, or c = 1 where there is none.

    The two score equations give the rate as a function of alpha alone. What is left of them is
    scanned over log(alpha), because a climb could step over a shallow maximum and on up the
    penalty's spurious rise towards alpha = 0.
    """
    n, alpha = x.shape[1], np.exp(_GRID)
    rest = slope(_GRID) - n * alpha / (1.0 + alpha)
    rate = 2.0 + (rest - eta) / n
    poles = (alpha / rate)[:, None]
    height = max(1, BLOCK // (n * len(_GRID)))
    shares = [
        np.einsum("igj->ig", poles / (x[top : top + height, None] + poles))
        for top in range(0, len(x), height)
    ]
    score = np.einsum("ig,gk->ik", np.concatenate(shares) + rest, _interpolation())
    peaks = (score[:, :-1] > 0) & (score[:, 1:] <= 0)
    column = np.where(peaks, np.cumsum(score[:, :-1], axis=1), -np.inf).argmax(axis=1)
    rows, interior = np.arange(len(x)), peaks.any(axis=1)
    before, after = score[rows, column], score[rows, column + 1]
    v = _FINE[column] + (_FINE[1] - _FINE[0]) * before / (before - after)
    c = np.where(interior, 1.0 / (1.0 + np.exp(v)), 1.0)
    w = np.log1p((np.where(interior, slope(v), 0.0) - eta) / (n * (1.0 + c)))
    covered = (score[:, -1] < 0) & (score[:, 0] < 0) & (rate.min() > 0)
    return np.where(covered, np.array([c, w]), np.nan)[:, None]


@cache
def _interpolation() -> Array:
    return np.ascontiguousarray(CubicSpline(_GRID, np.eye(len(_GRID)))(_FINE).T)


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
    fast_likelihood = _Likelihood()
    limits = {("alpha", -1): "the gamma law of shape 2", ("alpha", 1): "the exponential law"}

    def log_odds(self, at: Evaluation, alpha: Real) -> Real:
        x, weight = at.x, 1.0 / (1.0 + alpha)
        cdf_over_x = (alpha * gamma_cdf_over_x(1, x) + gamma_cdf_over_x(2, x)) * weight
        return at.points.log_x + log(cdf_over_x) - log1p(x * weight) + x

    def log_pdf(self, at: Evaluation, alpha: Real) -> Real:
        return log((alpha + at.x) / (1.0 + alpha)) - at.x

    def log_sf_term(self, at: Evaluation, alpha: Real) -> Real:
        return log1p(at.x / (1.0 + alpha)) - at.x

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
