"""Profile ends of a very large regression, from one likelihood on each of Wald's lines.

The constrained maxima leave that line only at second order. So where the likelihood there is all
but the quadratic one, a single secant step puts the end right to 0.1% of its distance or better.
"""

import numpy as np

from ..._numerics.arrays import Array
from ..._objectives.objective import total_at
from ..._objectives.terms import likelihood_of
from ..._search.optima import Termination
from ..estimands import Estimand
from ..fits import Fits
from .request import SIDES
from .wald import covariance

# Rows times k**2, from which a search for each end takes a tenth of a second or more.
_LARGE = 5e7
# The share by which the signed root may miss Wald's.
_QUADRATIC = 0.02


def ends_on_lines(fits: Fits, estimand: Estimand, z: Array) -> Array:
    """Linked ends (2, functions, fits); NaN for each that needs its search."""
    model, found, ends = fits.model, fits.found, np.full(z.shape, np.nan)
    large = fits.samples.lower.shape[1] * len(model.free) ** 2 >= _LARGE
    regular = model.method == "mle" and found.termination[0] == Termination.INTERIOR
    if not (model.covariates and large and regular and len(fits.samples) == 1):
        return ends
    ((matrix,), units), centre = covariance(fits, "observed"), model.from_loc(found.params)
    gradient = estimand.gradient(centre, units)[..., 0]
    along = gradient @ matrix
    lines = np.zeros((len(centre), len(gradient)))
    lines[list(model.free)] = units * along.T / np.sqrt((along * gradient).sum(axis=1))
    terms = likelihood_of(model, fits.samples)
    for side, which, _ in np.argwhere(z > 0):
        step = (SIDES[side] * z[side, which]) * lines[:, [which]]
        root = np.sqrt(2 * (found.value - total_at(model.law, terms, centre + step)))
        if abs((stretch := z[side, which] / root) - 1) < _QUADRATIC:
            ends[side, which] = estimand.link(centre + stretch * step, np.array([which]))
    return ends
