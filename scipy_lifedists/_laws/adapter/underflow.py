"""scipy's generalised normal laws, with tails that hold where |x| ** beta underflows.

scipy's are flat there, so each value would have to come from an integral of the density.
"""

from typing import Any

import numpy as np
from scipy import special, stats

from ..._numerics.arrays import Array

# Below this power, the incomplete gamma function is its first term to rounding.
_FIRST_TERM = 1e-17


def _within(size: Array, beta: Array) -> tuple[Array, Array]:
    """The chances that |X| is below and above a size."""
    power, linear = size**beta, size / special.gamma(1 + 1 / beta)
    below = np.where(power < _FIRST_TERM, linear, special.gammainc(1 / beta, power))
    return below, np.where(power < _FIRST_TERM, 1 - linear, special.gammaincc(1 / beta, power))


class _Whole(type(stats.gennorm)):  # type: ignore[misc]
    def _cdf(self, x: Array, beta: Array) -> Array:
        beyond = 0.5 * _within(np.abs(x), beta)[1]
        return np.where(x < 0, beyond, 1 - beyond)


class _Half(type(stats.halfgennorm)):  # type: ignore[misc]
    def _cdf(self, x: Array, beta: Array) -> Array:
        return _within(x, beta)[0]

    def _sf(self, x: Array, beta: Array) -> Array:
        return _within(x, beta)[1]


def without_underflow(dist: Any) -> Any:
    """The same law with those tails, or any other as it is."""
    mended = next((one for one in (_Whole, _Half) if one.__base__ is type(dist)), None)
    return mended(a=dist.a, b=dist.b, name=dist.name) if mended else dist
