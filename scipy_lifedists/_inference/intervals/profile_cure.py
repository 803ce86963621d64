"""The mean life under a cure model, which is finite only where no unit is cured."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..._laws.generators.cure import Cure
from ..._numerics.arrays import Array
from ..._search.estimate import estimate_many
from ..._search.optima import Termination
from ..estimands import Estimand
from ..fits import Fits
from ..quantity import Quantity
from .request import SIDES

Ends = tuple[Array, Array, Array]


def is_mean_with_cure(fits: Fits, estimand: Estimand) -> bool:
    model = fits.model
    alike = not model.covariates or 0 not in model.covariates.columns
    cures = isinstance(model.law, Cure) and 0 in model.free[:-1] and alike
    return cures and isinstance(estimand, Quantity) and bool(estimand.is_mean.all())


def ends_without_cure(
    find: Callable[[Fits, Estimand, Array], Ends], fits: Fits, estimand: Estimand, z: Array
) -> Ends:
    """The least mean lies on the face of the region where cured is 0, if it has that face."""
    model = replace(fits.model, held={**fits.model.held, "cured": 0.0})
    face = Fits(model, fits.samples, estimate_many(model, fits.samples))
    left = np.sqrt(z * z - 2 * np.maximum(fits.found.value - face.found.value, 0.0))
    left[:, :, face.found.termination > Termination.LIMIT] = np.nan
    linked, params, unconfirmed = find(face, estimand, np.where(SIDES < 0, left, np.nan))
    return np.where(np.isnan(linked) & (z >= 0), np.inf, linked), params, unconfirmed
