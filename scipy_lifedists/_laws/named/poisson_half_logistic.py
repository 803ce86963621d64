"""An exponential tilt of the half logistic, whose odds are (e**x - 1) / 2."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from ..._numerics.arrays import Array, Floats, R, Real
from ..._numerics.jets import exp, expm1, tanh, value_of
from ..._numerics.logspace import (
    LOG2,
    expit,
    log_expm1,
    log_exprel,
    logarithmic_tilt,
    softplus,
)
from ..._numerics.quadrature import logistic_rule
from ..fast_likelihood import (
    CompactLikelihood,
    Curve,
    Derivatives,
    PenaltySlope,
    Total,
    in_two,
)
from ..law import Evaluation, Law, Shape
from ..registry import register


class _Likelihood(CompactLikelihood):
    """In c = log(1 + 2 exp(arcsinh(lam))), which is close to the standard median."""

    bounds = (1e-3, 300.0)
    radius = 0.5
    limit, divergence = 1e-9, ((-1, 1), (0, 0))

    def shape(self, c: R) -> R:
        m = expm1(c)
        return 0.25 * m - 1.0 / m

    def link(self, c: Array) -> Curve:
        m = np.expm1(c)
        slope = 1.0 + 1.0 / m
        return np.log(0.5 * m), slope, -slope / m

    def shift(self, c: Array) -> Curve:
        inverse = 1.0 / c
        return np.log(c), inverse, -inverse * inverse

    def starts(
        self, x: Array, total: Total, eta: float, slope: PenaltySlope | None, *, exact: bool
    ) -> Array:
        variance = total(x, x) / total.n - 1.0
        spreads, cs, ws = _moment_table()
        key = -np.log(np.maximum(variance, 0.0))
        start = np.empty((2, 4, len(x)))
        start[0, 0], start[1, 0] = (
            np.interp(key, spreads, cs, right=np.nan),
            np.interp(key, spreads, ws),
        )
        # The spread of the law peaks near lam = -4, so a wide sample can fit on either side.
        wide = variance > (0.8 if exact else 0.5)
        start[0, 1], start[1, 1] = np.where(wide, 0.14, np.nan), 0.65
        # Or it is a narrow sample with an outlier.
        start[0, 3], start[1, 3] = np.where(wide, 2.8, np.nan), 0.1
        # The exponential limit, if the likelihood falls on leaving it, and if a normal law's is not
        # already far higher.
        peaks = (total.n * (key - 0.84) < 20.0) & (slope is None)
        if exact:
            peaks &= total(x * x, x - 3.0) < 0
        start[0, 2], start[1, 2] = np.where(peaks, self.bounds[0], np.nan), LOG2
        return start

    def sums(self, x: Array, total: Total, v: Array) -> list[Array]:
        e = np.exp(x * -np.exp(v[1]))
        one_more = e + 1.0
        s = np.divide(e, one_more, out=e)  # (1 - tanh(z / 2)) / 2
        xs = x * s
        bell = xs / one_more  # x s (1 - s)
        logs = np.log(one_more, out=one_more)
        return [total(logs), total(s), total(xs), total(bell), total(bell, x), total(bell, xs)]

    def derivatives(self, sums: Sequence[Array], n: Floats, v: Array) -> Derivatives:
        c, r = v
        logs, s, xs, bell, x_bell, xs_bell = sums
        rate, m = np.exp(r), np.expm1(c)
        inverse = 1.0 / m
        lam = 0.25 * m - inverse
        lam_c = (m + 1.0) * (0.25 + inverse * inverse)
        lam_cc = lam_c - 2.0 * (1.0 + inverse) ** 2 * inverse

        # log((1 - exp(-a)) / a) and its derivatives at a = |lam|, by a short Taylor step near 0.
        size = np.abs(lam)
        a = np.maximum(size, 1e-5)
        fall, pole, near = np.expm1(-a), 1.0 / a, size - a
        other_pole = (fall + 1.0) / fall
        mean, variance = pole + other_pole, pole * pole - other_pole / fall
        norm = np.log(-fall * pole) - near * mean

        excess = n * (lam < 0) - 2.0 * s
        by_lam = excess + np.copysign(n * (mean - near * variance), lam)
        value = n * (r + LOG2 - rate - norm) + lam * excess - 2.0 * logs
        twice = 2.0 * rate
        by_r = twice * (xs + lam * bell) - n * rate
        by_rr = by_r + twice * rate * (lam * (2.0 * xs_bell - x_bell) - x_bell)
        by_cc = by_lam * lam_cc - n * variance * lam_c * lam_c
        return in_two(value, by_lam * lam_c, by_r + n, by_cc, twice * bell * lam_c, by_rr)


@cache
def _moment_table() -> tuple[Array, Array, Array]:
    """-log of the squared coefficient of variation, and the c and w that give it at mean 1."""
    c = np.geomspace(0.4, 60.0, 60)
    nodes, weights = logistic_rule(0.5, reach=30.0)
    with np.errstate(all="ignore"):
        x = PoissonHalfLogistic().quantile(nodes, _Likelihood().shape(c)[:, None])
    mean = (x * weights).sum(axis=1)
    return -np.log((x * x * weights).sum(axis=1) / mean**2 - 1.0), c, np.log(mean / c)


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
    fast_likelihood = _Likelihood()
    limits = {("lam", -1): "the exponential law", ("lam", 1): "a Gumbel law"}

    def log_odds(self, at: Evaluation, lam: Real) -> Real:
        # `exponential_tilt`, with S taken from x itself: a huge lam magnifies the rounding of y.
        y = log_expm1(at.x) - LOG2
        return y + log_exprel(expit(y) * -lam) - log_exprel(expit(-at.x) * (2.0 * lam))

    def log_sf_term(self, at: Evaluation, lam: Real) -> Real:
        # For s = 1 - tanh(x / 2), S = s exprel(-|lam| s) / exprel(-|lam|) exp(min(lam, 0) (1 - s)).
        negative, log_s = value_of(lam) < 0, LOG2 - softplus(at.x)
        below_zero = lam * np.where(negative, 1.0, -1.0)
        log_sf = log_s + log_exprel(exp(log_s) * below_zero) - log_exprel(below_zero)
        return log_sf + tanh(0.5 * at.x) * (lam * negative) if negative.any() else log_sf

    def log_hazard(self, at: Evaluation, lam: Real) -> Real:
        return -softplus(-at.x) - log_exprel(expit(-at.x) * (2.0 * lam))

    def quantile(self, y: Array, lam: Array) -> Array:
        # A negative tilt is the positive one seen from the other tail.
        side = np.where(lam < 0, -1.0, 1.0)
        return softplus(side * logarithmic_tilt(side * y, np.abs(lam)) + LOG2)
