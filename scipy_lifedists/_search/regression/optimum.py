"""The search for whitened coefficients that the data can all bound."""

from dataclasses import replace

import numpy as np

from ..._data.samples import Samples
from ..._numerics.arrays import Array
from ..._objectives.model import Model
from ..estimate import estimate_sample
from ..optima import EndPoints, Optima, Termination
from ..record import Diagnosis, Kind
from ..search import log_likelihood_at
from ..tolerances import EQUAL, ROUNDING
from .groups import Groups
from .messages import Outcome
from .outcome import Regression, with_some
from .starts import location_columns, location_starts
from .support import along_ends, contact, has_end_by_unit


def optimum(model: Model, sample: Samples) -> Regression:
    """The best end point from each start."""
    if (covariates := model.covariates) is None:
        return Regression(model, *estimate_sample(model, sample))
    starts, exact = [np.zeros(0)], False
    if location := location_columns(model):
        starts, exact = location_starts(model, sample, covariates.design[:, location])
    groups = Groups.fit(model, sample)
    if groups and groups.are_the_model:
        return _of_groups(_started(model, starts[0]), sample, groups)
    guess = groups.params() if groups else _with_common_shapes(model, sample)
    fit = min((_search(_started(model, start), sample, guess) for start in starts), key=_rank)
    if _has_many_optima(model) and location and fit.found.value[0] > -np.inf:
        # The shapes' starts come from the residual ages, which are now better known.
        slopes = fit.found.params[len(model.law.names) :, 0][location]
        fit = min(fit, _search(_started(model, slopes), sample, None), key=_rank)
    if has_end_by_unit(model):
        fit = _at_ends(fit, sample)
    kind = fit.found.termination
    if exact and kind[0] == Termination.DEGENERATE:
        fit.found.divergence[:] = 0.0
        return replace(fit, diagnosis=Diagnosis(Outcome.EXACT_FIT, model.law.name))
    if not sample.exact.any() and fit.found.value[0] > -EQUAL:
        # Every inspection is then certain.
        kind[0], fit.found.divergence[:] = Termination.DEGENERATE, 0.0
        return replace(fit, diagnosis=Diagnosis(Outcome.NO_SPREAD, model.law.name))
    if (
        groups
        and kind[0] == Termination.UNFINISHED
        and Termination.DEGENERATE in groups.terminations
    ):
        # The search has followed one group's own law up its ridge.
        kind[0] = Termination.DEGENERATE
        return replace(fit, groups=_irregular(groups, Termination.DEGENERATE))
    return fit


def _started(model: Model, slopes: Array) -> Model:
    """With a start for the location's coefficients."""
    assert model.covariates is not None
    start = np.zeros(len(model.covariates.acts_on))
    start[location_columns(model) or slice(0)] = slopes
    return replace(model, covariates=replace(model.covariates, start=start))


def _search(model: Model, sample: Samples, guess: Array | None) -> Regression:
    by_name = None if guess is None else dict(zip(model.names, guess, strict=True))
    return Regression(model, *estimate_sample(model, sample, by_name))


def _has_many_optima(model: Model) -> bool:
    """Whether more than one shape or coefficient of a shape is free."""
    assert model.covariates is not None
    return sum(i < model.law.loc_index for i in (*model.free, *model.covariates.acts_on)) > 1


def _with_common_shapes(model: Model, sample: Samples) -> Array | None:
    """The optimum without the shapes' covariates, which the whole model must not fall short of."""
    covariates, first = model.covariates, len(model.law.names)
    assert covariates is not None
    acts_on = covariates.acts_on
    kept = np.array([i >= model.law.loc_index and i not in covariates.links for i in acts_on])
    if kept.all() or not (nested := with_some(model, kept)).free:
        return None
    params = np.zeros(len(model.names))
    params[np.append(np.ones(first, dtype=bool), kept)] = optimum(nested, sample).found.params[:, 0]
    return params


def _rank(fit: Regression) -> tuple[int, float]:
    return max(fit.found.termination[0], Termination.LIMIT), -fit.found.value[0]


def _of_groups(model: Model, sample: Samples, groups: Groups) -> Regression:
    params, directions = groups.params()[:, None], groups.directions()
    found = Optima(
        params,
        log_likelihood_at(model, sample, params),
        groups.terminations.max(keepdims=True),
        np.sign(directions.sum(axis=1, keepdims=True).round(6)),
        EndPoints.empty(len(params), 0, 1),
    )
    diagnosis, irregular = Diagnosis(Kind.INTERIOR), _irregular(groups)
    return Regression(model, found, diagnosis, groups=irregular, directions=directions)


def _irregular(groups: Groups, least: int = Termination.LIMIT) -> list[tuple[Array, Diagnosis]]:
    chosen = np.flatnonzero(groups.terminations >= least)
    return [(groups.members[group], groups.diagnoses[group]) for group in chosen]


def _at_ends(fit: Regression, sample: Samples) -> Regression:
    """A search stalls where an end of the support meets a failure, so go on from there."""
    model, found = fit.model, fit.found
    if found.termination[0] == Termination.NOT_FOUND:
        return fit
    kind = contact(model, sample, found.params[:, 0])
    if kind == Termination.LIMIT or (kind is None and found.termination[0] != Termination.INTERIOR):
        params = along_ends(model, sample, found.params[:, 0])
        value = log_likelihood_at(model, sample, params[:, None])
        if value[0] > found.value[0] + ROUNDING:
            found.params[:, 0], found.value[:] = params, value
            if (kind := contact(model, sample, params)) is None:
                return _search(model, sample, params)
    if kind is None:
        return fit
    fit.found.termination[0], fit.found.divergence[:] = kind, 0.0
    spike = kind == Termination.DEGENERATE
    return replace(fit, diagnosis=Diagnosis(Outcome.SPIKE if spike else Kind.SUPPORT_END))
