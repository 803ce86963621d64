"""The quasi Lindley kernel, in c = 1 / (1 + alpha), the weight of the gamma(2) component."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy.interpolate import CubicSpline

from ..._numerics.arrays import BLOCK, Array
from .kernel import Curve, Kernel, PenaltySlope, dot, total

# Values of log(alpha) at which the penalized score is computed, and to which it is interpolated.
_GRID = np.linspace(-13.0, 8.0, 29)
_FINE = np.linspace(-13.0, 8.0, 141)


class QuasiLindleyKernel(Kernel):
    """The density is (1 - c + c z) exp(-z), and the mean is 1 + c."""

    bounds = (1e-4, 1.0)
    radius = 0.2
    limit, divergence, exponential_w = 1e-9, (1.0, 0.0), 0.0
    closed_above = True

    def shape(self, c: Array) -> Array:
        return (1.0 - c) / c

    def natural(self, c: Array) -> Curve:
        slope = -1.0 / (c * (1.0 - c))
        return np.log(self.shape(c)), slope, (1.0 - 2.0 * c) * slope * slope

    def shift(self, c: Array) -> Curve:
        inverse = 1.0 / (1.0 + c)
        return np.log1p(c), inverse, -inverse * inverse

    def starts(self, x: Array, eta: float, slope: PenaltySlope | None) -> Array:
        if slope is not None:
            return _penalized_start(x, eta, slope)
        root = np.sqrt(np.maximum(1.0 - 0.5 * dot(x, x) / x.shape[1], 0.0))
        start = np.zeros((2, 1, len(x)))
        start[0, 0] = np.minimum(np.maximum(root / (1.0 - root), 0.6), 0.95)
        return start

    def peaks_at_exponential(self, x: Array) -> Array:
        return dot(x, x) > 2.0 * x.shape[1]

    def sums(self, x: Array, c: Array, rate: Array) -> list[Array]:
        density = x * (rate * c) + (1.0 - c)
        inverse = 1.0 / density
        share = x * inverse
        logs = np.log(density, out=density)
        crossed = [dot(share, share), dot(share, inverse), dot(inverse, inverse)]
        return [total(logs), total(share), total(inverse), *crossed]

    def derivatives(self, sums: Sequence[Array], n: float, c: Array, r: Array) -> list[Array]:
        logs, share, inverse, share_share, share_inverse, inverse_inverse = sums
        rate = np.exp(r)
        share, by_cr, mean = rate * share, rate * share_inverse, n * rate
        by_cc = 2.0 * by_cr - rate * rate * share_share - inverse_inverse
        by_rr = c * (1.0 - c) * by_cr - mean
        return [n * r - mean + logs, share - inverse, by_cc, n - mean + c * share, by_cr, by_rr]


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
