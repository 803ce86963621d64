"""The Nadarajah-Haghighi kernel, in c = 1 / alpha and the initial hazard alpha / scale."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from ..._numerics.arrays import Array
from ..._numerics.logspace import softplus
from ..._numerics.quadrature import logistic_rule
from .kernel import Curve, Kernel, PenaltySlope, dot, total


class NadarajahHaghighiKernel(Kernel):
    """The cumulative hazard is (1 + c z) ** (1 / c) - 1, which is Gompertz's at c = 0."""

    # Below the bound the derivatives by c cancel; a linear step covers what remains.
    bounds = (1e-6, 12.0)
    radius = 0.7
    limit, divergence = 1e-13, (1.0, 1.0)

    def shape(self, c: Array) -> Array:
        return 1.0 / c

    def natural(self, c: Array) -> Curve:
        inverse = 1.0 / c
        return -np.log(c), -inverse, inverse * inverse

    log_scale_factor = natural

    def shift(self, c: Array) -> Curve:
        return 0.55 * c, 0.55, 0.0

    def starts(self, x: Array, eta: float, slope: PenaltySlope | None) -> Array:
        spread = np.log(dot(x, x) / x.shape[1])
        spreads, cs, ws = _moment_table()
        start = np.array([[np.interp(spread, spreads, cs)], [np.interp(spread, spreads, ws)]])
        if slope is not None:
            start[0] = np.maximum(start[0], 0.2)
        return start

    def sums(self, x: Array, c: Array, rate: Array) -> list[Array]:
        t = x * (c * rate)
        log = np.log1p(t)
        power = np.exp(log * (1.0 / c))
        ratio = np.divide(t, t + 1.0, out=t)
        gap = ratio - log  # c**2 times the derivative of log(power) by c
        power_gap, power_ratio = power * gap, power * ratio
        return [
            *map(total, (log, power, ratio, gap, power_gap, power_ratio)),
            *(dot(ratio, ratio), dot(power_ratio, ratio), dot(power_gap, ratio)),
            dot(power_gap, gap),
        ]

    def derivatives(self, sums: Sequence[Array], n: float, c: Array, r: Array) -> list[Array]:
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
        return [value, alpha2 * net_gap - alpha * ratio, by_cc, by_r + n, by_cr, by_rr]


@cache
def _moment_table() -> tuple[Array, Array, Array]:
    """log E X**2 at mean 1, and the c and w that give it."""
    c = np.linspace(1e-6, 4.0, 40)
    nodes, weights = logistic_rule(0.5)
    z = np.expm1(c[:, None] * np.log1p(softplus(nodes))) / c[:, None]
    mean = (z * weights).sum(axis=1)
    return np.log((z * z * weights).sum(axis=1) / mean**2), c, np.log(mean) - 0.55 * c
