"""Kernels of the two laws with a single parameter, in its logarithm."""

from collections.abc import Sequence

import numpy as np

from ..._numerics.arrays import Array
from .kernel import Kernel, PenaltySlope, dot, total


class InvertedModifiedLindleyKernel(Kernel):
    """With t = theta / x, e = exp(-t): f = t**2 e (theta + 1 - e + 2 t e) / theta (1 + theta)."""

    def starts(self, x: Array, eta: float, slope: PenaltySlope | None) -> Array:
        # E t = 1 + 1 / (4 (1 + theta)).
        harmonic = x.shape[1] / total(1.0 / x)
        return np.log(harmonic * (1.0 + 0.25 / (1.0 + 1.1 * harmonic)))[None, None]

    def sums(self, x: Array, c: Array, rate: Array) -> list[Array]:
        minus_t = -rate / x
        fall = np.expm1(minus_t)
        bump = minus_t * (fall + 1.0)
        factor = rate - fall - 2.0 * bump
        bump /= factor
        linear = 2.0 * minus_t + 3.0
        slope = rate / factor - bump * linear
        logs = np.log(factor * minus_t * minus_t)
        bend = dot(bump * minus_t, linear + 2.0) + dot(slope, slope)
        return [total(logs), total(minus_t), total(slope), bend]

    def derivatives(self, sums: Sequence[Array], n: float, c: Array, r: Array) -> list[Array]:
        logs, minus_t, slope, bend = sums
        theta = np.exp(c)
        share, slope = n / (1.0 + theta), slope + minus_t
        value = logs + minus_t - n * (c + np.log1p(theta))
        return [value, share + slope, slope - bend - share * theta / (1.0 + theta)]


class XgammaKernel(Kernel):
    """f = gamma**2 (1 + gamma x**2 / 2) exp(-gamma x) / (1 + gamma)."""

    def starts(self, x: Array, eta: float, slope: PenaltySlope | None) -> Array:
        # The mean is (gamma + 3) / (gamma (1 + gamma)).
        mean = total(x) / x.shape[1]
        return np.log((1.0 + 2.0 / (1.0 + 1.5 / mean)) / mean)[None, None]

    def sums(self, x: Array, c: Array, rate: Array) -> list[Array]:
        u = x * rate
        factor = 0.5 * u * x + 1.0
        inverse = 1.0 / factor
        return [total(np.log(factor)), total(u), total(inverse), dot(inverse, inverse)]

    def derivatives(self, sums: Sequence[Array], n: float, c: Array, r: Array) -> list[Array]:
        logs, u, inverse, square = sums
        gamma = np.exp(c)
        share = n / (1.0 + gamma)
        value = n * (2.0 * c - np.log1p(gamma)) - u + logs
        by_cc = inverse - square - u - share * gamma / (1.0 + gamma)
        return [value, 2.0 * n + share - u - inverse, by_cc]
