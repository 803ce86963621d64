"""Which of the user's coefficients a fit at a limit leaves without an estimate."""

from dataclasses import replace

import numpy as np

from ..._data.samples import Samples
from ..._numerics.arrays import Array
from ..._objectives.information import observed_information
from ..._objectives.scores import parameter_units
from ..._objectives.terms import likelihood_of
from ..optima import Termination
from .outcome import Regression, effects, to_user

# Along a direction with less curvature, the log-likelihood has levelled off.
_FLAT = 1e-4
# The share of a coefficient's direction that must lie among those, beyond the search's error.
_SHARE = 1e-2


def with_runaway(fit: Regression, sample: Samples) -> Regression:
    """What the design has shown comes first, then the groups' own fits, then the curvature."""
    ways: dict[int, int] = {}
    coefficients = fit.found.divergence[len(fit.model.law.names) :]
    if fit.directions is not None:
        signs = np.sign(effects(fit.model, fit.whitenings, fit.directions))
        moving = np.flatnonzero(signs.any(axis=1)).tolist()
        ways = {i: int(np.sign(signs[i].max() + signs[i].min())) for i in moving}
    elif fit.found.termination[0] == Termination.LIMIT and coefficients.any():
        ways = _on_plateau(fit, sample)
    return replace(fit, runaway=ways | dict(fit.runaway))


def _on_plateau(fit: Regression, sample: Samples) -> dict[int, int]:
    """The parameters that change along the directions in which the likelihood is flat.

    Each runs the way that the search has taken it along those.
    """
    model, params, first = fit.model, fit.found.params, len(fit.model.law.names)
    covariates, free = model.covariates, list(model.free)
    assert covariates is not None
    units, terms = parameter_units(model.law, params, free), likelihood_of(model, sample)
    (matrix,) = observed_information(model.law, terms, model.from_loc(params), free, units)
    if not np.isfinite(matrix).all():
        return {}
    curvature, axes = np.linalg.eigh(matrix)
    count = len(covariates.acts_on)
    flat = _orthonormal(axes[-count:, np.abs(curvature) < _FLAT])
    moved = flat @ flat.T @ (params[first:, 0] - covariates.start)
    rows = to_user(model, fit.whitenings)[first:, first:]
    shares = np.linalg.norm(rows @ flat, axis=1) / np.linalg.norm(rows, axis=1)
    return {
        first + j: int(np.sign(rows[j] @ moved)) for j in np.flatnonzero(shares > _SHARE).tolist()
    }


def _orthonormal(directions: Array) -> Array:
    """A basis of what some unit vectors, of which these are the last rows, do to those rows."""
    basis, sizes, _ = np.linalg.svd(directions, full_matrices=False)
    return basis[:, sizes > _SHARE]
