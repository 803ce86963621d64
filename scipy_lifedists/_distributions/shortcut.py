"""Skip scipy's masking, which copies every parameter once for each point, when nothing needs it."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats

from .._numerics.arrays import BLOCK


def with_shortcut(name: str) -> Callable[..., Any]:
    """scipy's public method, or its hook directly for many points that all lie in the support."""
    inherited = getattr(stats.rv_continuous, name)

    @functools.wraps(inherited)
    def method(self: Any, x: Any, *args: Any, **kwds: Any) -> Any:
        if type(x) is np.ndarray and x.size > BLOCK and x.dtype == np.float64:
            shapes, loc, scale = self._parse_args(*args, **kwds)
            plain = all(isinstance(p, int | float) for p in (*shapes, loc, scale))
            if plain and scale > 0 and self._argcheck(*shapes):
                z = x if (loc, scale) == (0, 1) else (x - loc) / scale
                low, high = self._get_support(*shapes)
                if low <= z.min() and z.max() <= high:
                    result = getattr(self, f"_{name}")(z, *shapes)
                    if name == "logpdf":
                        result -= np.log(scale)
                    elif name == "pdf":
                        result /= scale
                    return result
        return inherited(self, x, *args, **kwds)

    return method
