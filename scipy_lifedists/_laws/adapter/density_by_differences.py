"""The density of a law that states only its tails."""

import numpy as np

from ..._numerics.arrays import Array
from ..._numerics.differences import derivative
from ..._numerics.line import from_line, to_line
from ..law import Law
from .hooks import some

# Steps in the variable that spreads the support over the real line, so that none leaves it. Long
# ones lose the fewest digits to rounding; a narrow law or a corner needs short ones.
_STEPS = 0.04 / 12.0 ** np.arange(8)
# The relative error estimates at which a slope is final, and at which it means nothing.
_SETTLED, _USELESS = 1e-9, 1e-2


def log_density_by_differences(law: Law, x: Array, *shapes: Array) -> Array:
    """The log-density from the slope of the log-odds; NaN where rounding has erased that."""
    low, high = (np.broadcast_to(end, x.shape) for end in law.support(*shapes))
    t, at = to_line(x, low, high), law.at(x, *shapes)
    slope, error = np.full(x.shape, np.nan), np.full(x.shape, _USELESS)
    rest = np.flatnonzero(np.isfinite(at.log_odds))

    def odds(offsets: Array) -> Array:
        there = from_line(t[rest] + offsets[:, None], low[rest], high[rest])[0]
        return law.at(there, *some(rest, *shapes)).log_odds

    for step in _STEPS:
        if not len(rest):
            break
        found, bound = derivative(odds, step, order=8)
        better = bound < error[rest] * found
        slope[rest[better]], error[rest[better]] = some(better, found, bound / found)
        # Once a shorter step does worse, rounding has taken over.
        rest = rest[np.where(better, error[rest] > _SETTLED, np.isnan(slope[rest]) & (found != 0))]
    log_pdf = np.log(slope) + at.log_cdf + at.log_sf - from_line(t, low, high)[1]
    return np.where(np.isinf(at.log_odds), -np.inf, log_pdf)
