"""Laws whose support ends at an age that differs by unit."""

import numpy as np

from ..._data.samples import Samples
from ..._numerics.arrays import Array
from ..._objectives.model import Model
from ..optima import Termination

# Shares of a law's spread: a failure this near an end lies on it, and the step to a point inside.
_TOUCHING, _INSIDE = 1e-6, 1e-4


def has_end_by_unit(model: Model) -> bool:
    """Whether an end of the support moves with the covariates; a start at loc does not."""
    law = model.law
    ends = np.array(law.support(*(np.float64(shape.starts[0]) for shape in law.shapes)))
    moves = np.isfinite(ends) & ((ends != 0) | (not law.nonnegative))
    return not law.fixed_support or bool(moves.any())


def contact(model: Model, sample: Samples, params: Array) -> Termination | None:
    """LIMIT if a failure lies on the end of its own support; DEGENERATE if on a pole there."""
    covariates, law = model.covariates, model.law
    assert covariates is not None
    exact = (sample.lower == sample.ends)[0] & (sample.weights[0] > 0)
    shapes, loc, scale = covariates.by_unit(params, covariates.design[exact])
    x, kinds = (sample.lower[0, exact] - loc) / scale, []
    spread = np.ptp(law.quantile(np.multiply.outer([-1.0, 1.0], np.ones(len(x))), *shapes), axis=0)
    for end, inward in zip(law.support(*shapes), (1.0, -1.0), strict=True):
        if (touching := np.abs(x - end) < _TOUCHING * spread).any():
            at_end, beside = law.at(np.array([x, x + inward * _INSIDE * spread]), *shapes).log_pdf
            pole = (touching & (at_end - beside > 0.01)).any()
            kinds.append(Termination.DEGENERATE if pole else Termination.LIMIT)
    return max(kinds, default=None)
