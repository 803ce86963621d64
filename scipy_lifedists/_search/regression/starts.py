"""Coefficients to search from."""

import numpy as np
from scipy import stats

from ..._data.samples import Samples
from ..._laws.registry import law_of
from ..._numerics.arrays import Array
from ..._objectives.covariates import Covariates
from ..._objectives.model import Model
from ..._objectives.screening import usable_rows
from ..optima import Termination
from ..search import search
from .separation import exact_plane


def location_index(model: Model) -> int:
    """The parameter that moves a law towards longer lives."""
    return model.law.scale_index if model.law.nonnegative else model.law.loc_index


def location_columns(model: Model) -> slice | None:
    """The columns that shift each unit's law towards longer or shorter lives, if there are any."""
    covariates, index = model.covariates, location_index(model)
    if covariates is None or index not in covariates.acts_on or index in covariates.links:
        return None
    return covariates.columns[index]


def on_line(model: Model, sample: Samples) -> tuple[Array, Array, Array]:
    """Each unit's ends and a typical age, on the scale that the location's link shifts."""
    lower, upper = sample.lower[0] - model.loc, sample.ends[0] - model.loc
    if model.law.nonnegative:
        lower, upper = np.log(np.maximum(lower, 0.0)), np.log(np.maximum(upper, 0.0))
    if offset := _location_offset(model):
        lower, upper = lower - offset[0], upper - offset[0]
    # An upper end beyond every age that a unit reached may only stand for an open one.
    capped = np.minimum(upper, np.maximum(lower, lower[sample.weights[0] > 0].max()))
    return lower, upper, np.where(lower == -np.inf, upper, 0.5 * (lower + capped))


def _location_offset(model: Model) -> list[Array]:
    covariates, index = model.covariates, location_index(model)
    if covariates is None or index in covariates.links:
        return []
    columns = enumerate(covariates.offsets, len(covariates.acts_on))
    return [covariates.design[:, j] for j, i in columns if i == index]


def least_squares(design: Array, ages: Array, weights: Array) -> tuple[Array, float]:
    """Coefficients and the residual spread, for a design whose columns are of like size."""
    known = np.isfinite(ages) & (weights > 0)
    if not known.all():
        design, ages, weights = design[known], ages[known], weights[known]
    weighted = design.T if (weights == 1).all() else design.T * weights
    found = np.linalg.lstsq(weighted @ design, weighted @ ages, rcond=1e-12)[0]
    return found, float(np.sqrt(weights @ (ages - design @ found) ** 2 / max(weights.sum(), 1)))


def with_intercept(design: Array) -> Array:
    return np.vstack([np.ones(len(design)), design.T]).T


def location_starts(model: Model, sample: Samples, design: Array) -> tuple[list[Array], bool]:
    """Starts for the location's coefficients; and whether the first fits every unit exactly."""
    (lower, upper, ages), weights = on_line(model, sample), sample.weights[0]
    held = model.held.get(model.law.names[location_index(model)])
    offset = np.log(held) if held and model.law.nonnegative else 0.0
    # A shape may stand in for a held scale, so the plane has an intercept in any case.
    full, present = with_intercept(design), weights > 0
    ends = (full, lower, upper) if present.all() else (a[present] for a in (full, lower, upper))
    if (plane := exact_plane(*ends)) is not None:
        return [plane[1:]], True
    slopes = least_squares(full, ages, weights)[0][1:]
    if held is not None and not np.allclose(weights @ design / weights.sum(), 0.0):
        return [slopes, least_squares(design, ages - offset, weights)[0]], False
    if model.from_zero and len(model.law.shapes) > 1 and sample.upper is not None:
        slopes = _by_weibull(model, sample, design, slopes)
    return [slopes], False


def _by_weibull(model: Model, sample: Samples, design: Array, slopes: Array) -> Array:
    """Least squares takes censored times for failures, and so finds every effect too small."""
    law = law_of(stats.weibull_min)
    offset, scale = _location_offset(model), (law.scale_index,)
    design = np.column_stack([design, *offset])
    covariates = Covariates(law, design, scale * len(slopes), slopes, scale * len(offset))
    weibull = Model(law, {"loc": model.loc}, covariates=covariates)
    if not usable_rows(weibull, sample)[0]:
        return slopes
    found = search(weibull, sample)
    regular = found.termination[0] == Termination.INTERIOR
    return found.params[len(law.names) :, 0] if regular else slopes
