"""An extension of the exponential law, which it equals at alpha = 1."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from ..._numerics.arrays import Array, Floats, R, Real
from ..._numerics.jets import expm1, log, log1p
from ..._numerics.logspace import (
    log_expm1,
    softplus,
)
from ..._numerics.quadrature import logistic_rule
from ..fast_likelihood import (
    FEW_FAILURES,
    CompactLikelihood,
    Curve,
    Derivatives,
    PenaltySlope,
    Total,
    in_two,
)
from ..law import Evaluation, Law, Shape, Values
from ..registry import register


class _Likelihood(CompactLikelihood):
    """In c = 1 / alpha: H = (1 + c z) ** (1 / c) - 1, which is Gompertz's at c = 0."""

    bounds = (1e-6, 12.0)
    radius = 0.7
    limit, divergence = 1e-13, ((1, 1), (0, 0))

    def shape(self, c: R) -> R:
        return 1.0 / c

    def link(self, c: Array) -> Curve:
        inverse = 1.0 / c
        return -np.log(c), -inverse, inverse * inverse

    log_scale_factor = link

    def shift(self, c: Array) -> Curve:
        return 0.55 * c, 0.55, 0.0

    def starts(
        self, x: Array, total: Total, eta: float, slope: PenaltySlope | None, *, exact: bool
    ) -> Array:
        spread = np.log(total(x, x) / total.n)
        spreads, cs, ws, centres = _moment_table()
        start = np.array([[np.interp(spread, spreads, cs)], [np.interp(spread, spreads, ws)]])
        if slope is not None:
            start[0] = np.maximum(start[0], 0.2)
        # Very early failures give a maximum at a tiny alpha; this puts H = 0.6 at the centre.
        centre = total(np.log(x)) / total.n
        early = centre < np.interp(spread, spreads, centres) - 0.4
        early |= (total.n < FEW_FAILURES) & (not exact)
        c = np.where(early, 6.0, np.nan)
        w = np.log((1.6**c - 1.0) / c) - centre - 0.55 * c
        return np.concatenate([start, np.array(np.broadcast_arrays(c, w))[:, None]], axis=1)

    def sums(self, x: Array, total: Total, v: Array) -> list[Array]:
        c, rate = v[0], np.exp(v[-1])
        t = x * (c * rate)
        log = np.log1p(t)
        power = np.exp(log * (1.0 / c))
        ratio = np.divide(t, t + 1.0, out=t)
        gap = ratio - log  # c**2 times the derivative of log(power) by c
        power_gap, power_ratio = power * gap, power * ratio
        return [
            *map(total, (log, power, ratio, gap, power_gap, power_ratio)),
            *(total(ratio, ratio), total(power_ratio, ratio), total(power_gap, ratio)),
            total(power_gap, gap),
        ]

    def derivatives(self, sums: Sequence[Array], n: Floats, v: Array) -> Derivatives:
        c, r = v
        log, power, ratio, gap, power_gap, power_ratio, square, power_square, mixed, power_gaps = (
            sums
        )
        alpha = 1.0 / c
        alpha2, net_gap, net_square = alpha * alpha, gap - power_gap, square - power_square
        value = n * (r + 1.0) + (alpha - 1.0) * log - power
        by_cc = alpha2 * (square - alpha * (2.0 * net_gap + net_square) - alpha2 * power_gaps)
        by_r = alpha * (ratio - power_ratio) - ratio
        bend = square - alpha * net_square
        by_cr = alpha * (bend - ratio - alpha2 * mixed)
        by_rr = by_r + bend - alpha2 * power_square
        return in_two(value, alpha2 * net_gap - alpha * ratio, by_r + n, by_cc, by_cr, by_rr)


@cache
def _moment_table() -> tuple[Array, Array, Array, Array]:
    """log E X**2 at mean 1, the c and w that give it, and E log X there."""
    c = np.linspace(1e-6, 4.0, 40)
    nodes, weights = logistic_rule(0.5)
    z = np.expm1(c[:, None] * np.log1p(softplus(nodes))) / c[:, None]
    mean = (z * weights).sum(axis=1)
    spread, centre = np.log(z * z @ weights / mean**2), np.log(z) @ weights - np.log(mean)
    return spread, c, np.log(mean) - 0.55 * c, centre


@register
class NadarajahHaghighi(Law):
    r"""The Nadarajah-Haghighi distribution.

    Notes
    -----
    In standard form, for x > 0,

    .. math:: S(x) = \exp\left(1 - (1 + x)^{\alpha}\right)

    with ``alpha > 0``; ``alpha = 1`` is the exponential.
    The published model has ``alpha`` and ``lam = 1 / scale``.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> frozen = ld.nadarajah_haghighi.from_published(alpha=0.5, lam=1)
    >>> print(f"{frozen.median():.4f}")
    1.8667
    """

    name = "nadarajah_haghighi"
    shapes = (Shape("alpha", starts=(0.05, 0.25, 1.0, 10.0)),)
    published = {"alpha": "alpha", "lam": "rate"}
    fast_likelihood = _Likelihood()
    limits = {("alpha", 1): "a Gompertz law"}

    def log_odds(self, at: Evaluation, alpha: Real) -> Real:
        return log_expm1(-at.log_sf)

    def log_sf(self, at: Evaluation, alpha: Real) -> Real:
        return -expm1(alpha * log1p(at.x))

    def log_hazard(self, at: Evaluation, alpha: Real) -> Real:
        return log(alpha) + (alpha - 1.0) * log1p(at.x)

    def quantile(self, y: Array, alpha: Array) -> Array:
        return np.expm1(np.log1p(softplus(y)) / alpha)

    def log_quantile(self, y: Array, alpha: Array) -> Array:
        return log_expm1(np.log1p(softplus(y)) / alpha)

    def at_odds(self, y: Array, alpha: Array) -> Values:
        at = super().at_odds(y, alpha)
        at.log_sf = -softplus(y)
        at.log_hazard = np.log(alpha) + (alpha - 1.0) / alpha * np.log1p(-at.log_sf)
        return at
