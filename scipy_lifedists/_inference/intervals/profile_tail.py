"""Carry a profile on beyond the range of floats, where it nears a limit slowly.

Whether it nears that limit like an exponential or like a power of psi, its slope is a smooth
function of its height. That function is fitted to the last points, and integrated to the cutoff.
"""

import numpy as np
from numpy.polynomial import Polynomial, legendre

from ..._numerics.arrays import Array
from ..._objectives.links import REACH
from ..._search.constrained import Constraints, ProfilePoints

# Steps along the path, outermost first, of which the first few with no active bound are used.
_LADDER, _USED = 0.7 * np.arange(5.0, -5.0, -1.0), 5
# Two degrees of polynomial must agree to this share of the distance that they extrapolate.
_AGREEMENT = 0.01
_NODES, _WEIGHTS = legendre.leggauss(64)


def extrapolated_end(rows: Constraints, last: ProfilePoints, cutoff: Array) -> Array:
    """The psi at which each profile reaches its cutoff; inf if it never does, NaN if in doubt."""
    size = len(cutoff)
    start = last.point[:, None] + _LADDER[:, None] * last.direction[:, None]
    tried = np.tile(np.arange(size), len(_LADDER))
    start = np.clip(start.reshape(len(start), -1), *rows.problem.bounds)
    found = rows.take(tried).maximise(start, rows.psi(start, tried))
    usable = (
        found.smooth & (found.multiplier == 0) & ~found.unbounded & (found.value > cutoff[tried])
    )
    ends = np.full(size, np.nan)
    for row in range(size):
        at = found.take(np.flatnonzero(usable & (tried == row))[:_USED])
        if len(at.value) == _USED and (np.diff(at.value) > 0).all():
            coarse, fine = (_distance(at, cutoff[row], _USED - fewer) for fewer in (1, 0))
            if coarse == fine or abs(coarse - fine) < _AGREEMENT * fine:
                ends[row] = at.psi[0] + fine
            elif at.psi[0] < REACH < at.psi[0] + 0.9 * min(coarse, fine):
                # By either, the link's exponential is beyond the floats.
                ends[row] = np.inf
    return ends


def _distance(at: ProfilePoints, cutoff: float, count: int) -> float:
    """The rise in psi from the outermost point to the cutoff, by the first `count` points."""
    height = at.value[:count] - cutoff
    fall = Polynomial.fit(height, -(at.slope / at.rate)[:count], count - 1)
    falls = fall(0.5 * height[0] * (1.0 + _NODES))
    return 0.5 * height[0] * (_WEIGHTS @ (1.0 / falls)) if (falls > 0).all() else np.inf
