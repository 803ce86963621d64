"""scipy's generalised normal law, with tails that hold where |x| ** beta underflows.

scipy's are flat there, so each value would have to come from an integral of the density.
"""

from typing import Any

import numpy as np
from scipy import special, stats

from ..._numerics.arrays import Array

# Below this power, the incomplete gamma function is its first term to rounding.
_FIRST_TERM = 1e-17


class _GeneralisedNormal(type(stats.gennorm)):  # type: ignore[misc]
    def _cdf(self, x: Array, beta: Array) -> Array:
        power, linear = np.abs(x) ** beta, np.abs(x) / special.gamma(1 + 1 / beta)
        beyond = 0.5 * np.where(power < _FIRST_TERM, 1 - linear, special.gammaincc(1 / beta, power))
        return np.where(x < 0, beyond, 1 - beyond)


def without_underflow(dist: Any) -> Any:
    """That law with these tails, or any other as it is."""
    return _GeneralisedNormal(name=dist.name) if type(dist) is type(stats.gennorm) else dist
