"""The Poisson half logistic kernel, in c = log(1 + 2 exp(arcsinh(lam)))."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from ..._laws.registry import LAWS
from ..._numerics.arrays import Array
from ..._numerics.logspace import LOG2
from ..._numerics.quadrature import logistic_rule
from .kernel import Curve, Kernel, PenaltySlope, dot, total


class PoissonHalfLogisticKernel(Kernel):
    """c is close to the standard median: 1 / |lam| towards the exponential, log(2 lam) above."""

    bounds = (1e-3, 300.0)
    radius = 0.5
    limit, divergence, exponential_w = 1e-9, (-1.0, 1.0), LOG2

    def shape(self, c: Array) -> Array:
        m = np.expm1(c)
        return 0.25 * m - 1.0 / m

    def natural(self, c: Array) -> Curve:
        m = np.expm1(c)
        slope = 1.0 + 1.0 / m
        return np.log(0.5 * m), slope, -slope / m

    def shift(self, c: Array) -> Curve:
        inverse = 1.0 / c
        return np.log(c), inverse, -inverse * inverse

    def starts(self, x: Array, eta: float, slope: PenaltySlope | None) -> Array:
        variance = dot(x, x) / x.shape[1] - 1.0
        spreads, cs, ws = _moment_table()
        key = -np.log(np.maximum(variance, 0.0))
        start = np.empty((2, 2, len(x)))
        start[0, 0], start[1, 0] = (
            np.interp(key, spreads, cs, right=np.nan),
            np.interp(key, spreads, ws),
        )
        # The spread of the law peaks near lam = -4, so a wide sample can fit on either side.
        start[0, 1], start[1, 1] = np.where(variance > 0.8, 0.14, np.nan), 0.65
        return start

    def peaks_at_exponential(self, x: Array) -> Array:
        return dot(x * x, x - 3.0) < 0

    def sums(self, x: Array, c: Array, rate: Array) -> list[Array]:
        e = np.exp(x * -rate)
        one_more = e + 1.0
        s = np.divide(e, one_more, out=e)  # (1 - tanh(z / 2)) / 2
        xs = x * s
        bell = xs / one_more  # x s (1 - s)
        logs = np.log(one_more, out=one_more)
        return [total(logs), total(s), total(xs), total(bell), dot(bell, x), dot(bell, xs)]

    def derivatives(self, sums: Sequence[Array], n: float, c: Array, r: Array) -> list[Array]:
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
        return [value, by_lam * lam_c, by_cc, by_r + n, twice * bell * lam_c, by_rr]


@cache
def _moment_table() -> tuple[Array, Array, Array]:
    """-log of the squared coefficient of variation, and the c and w that give it at mean 1."""
    c = np.geomspace(0.4, 60.0, 60)
    nodes, weights = logistic_rule(0.5, reach=30.0)
    with np.errstate(all="ignore"):
        x = LAWS["poisson_half_logistic"].quantile(
            nodes, PoissonHalfLogisticKernel().shape(c)[:, None]
        )
    mean = (x * weights).sum(axis=1)
    return -np.log((x * x * weights).sum(axis=1) / mean**2 - 1.0), c, np.log(mean / c)
