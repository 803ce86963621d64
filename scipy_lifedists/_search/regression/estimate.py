"""The optimum of a model with covariates, whatever their units and origins."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..._data.covariates.formula import Columns
from ..._data.samples import Samples
from ..._laws.generators.cure import Cure
from ..._laws.generators.proportional_hazards import ProportionalHazards
from ..._numerics.arrays import Array
from ..._objectives.model import Model
from ..._objectives.screening import check_sample
from ..._objectives.unit_scores import by_own_parameters
from ..estimate import estimate_sample
from ..optima import EndPoints, Optima, Termination
from ..record import Diagnosis, Kind, Note
from ..search import log_likelihood_at
from . import separation
from .messages import Outcome
from .optimum import optimum
from .outcome import Regression, effects, with_columns, with_some
from .runaway import with_runaway
from .starts import least_squares, location_columns, location_index, on_line, with_intercept
from .whitening import Whitening, split, whiten

# How close the parameters of a separated fit come to the likelihood of its limit, and must.
_AT_LIMIT, _PROMISED = 1e-8, 1e-6
# The log of a ratio of scales that floats still hold, with room for the unit of time.
_LONGEST_MOVE = 600.0
# The most spreads of log time in a unit of coefficient, where derivatives are differences.
_MOST_SPREADS = 30.0


def estimate_regression(
    model: Model, sample: Samples, columns: Mapping[int, Columns]
) -> Regression:
    """Fit a plain model's parameters, and coefficients for the columns of some of them."""
    columns = {i: columns[i] for i in sorted(columns) if not columns[i].is_empty}
    if not columns and model.free:
        return Regression(model, *estimate_sample(model, sample))
    check_sample(model, sample)
    with np.errstate(all="ignore"):
        weights = _informative(model, sample)
        white = {
            i: whiten(one, weights, intercept=i in model.free or one.centred)
            for i, one in columns.items()
        }
        model = with_columns(model, columns, white)
        if not model.free:
            return _all_held(model, sample, white)
        sizes = _coefficient_units(model, sample, weights)
        for index, way in _lengthening(model).items():
            if (side := _separated(model, sample, columns[index], index, way)).any():
                return _estimate_separated(model, sample, columns, white, sizes, index, side)
        if sizes:
            model = with_columns(model, columns, white := _stretched(white, sizes))
        return with_runaway(replace(optimum(model, sample), whitenings=white), sample)


def _all_held(model: Model, sample: Samples, white: Mapping[int, Whitening]) -> Regression:
    """A law without a free parameter, with any offset: what may be left when a term is tested."""
    found = Optima.empty(len(model.names), 1)
    found.params[:, 0] = [model.held[name] for name in model.names]
    found.value[:] = log_likelihood_at(model, sample, found.params)
    found.termination[:] = Termination.INTERIOR
    return Regression(model, found, Diagnosis(Kind.INTERIOR), white)


def _informative(model: Model, sample: Samples) -> Array:
    """The counts, but 0 for a unit that was not watched for any time."""
    since = model.start if sample.entry is None else np.maximum(sample.entry, model.start)
    return (sample.weights * ((sample.ends < np.inf) | (sample.lower > since)))[0]


def _lengthening(model: Model) -> dict[int, int]:
    """The parameters with columns that can make a life endless: by rising (1) or by falling."""
    covariates, law = model.covariates, model.law
    assert covariates is not None
    ways = {location_index(model): 1}
    if isinstance(law, Cure | ProportionalHazards):
        ways[0] = 1 if isinstance(law, Cure) else -1
    return {i: way for i, way in ways.items() if i in {*covariates.acts_on} - {*covariates.links}}


def _separated(model: Model, sample: Samples, columns: Columns, index: int, way: int) -> Array:
    """1 or -1 for a unit that gains for ever, at no cost, as its predictor rises or falls."""
    assert model.covariates is not None
    weights = _informative(model, sample)
    side = separation.preferred_side(sample, model.start) * (weights > 0)
    if isinstance(model.law, Cure) and index == 0:
        # With none cured, a failure is still not certain.
        side = np.maximum(side, 0)
    if side.any():
        design = model.covariates.design[:, model.covariates.columns[index]]
        design = with_intercept(design) if index in model.free or columns.centred else design
        present = slice(None) if weights.all() else weights > 0
        side[present] *= separation.separated(design[present], side[present])
    return way * side


def _coefficient_units(model: Model, sample: Samples, weights: Array) -> dict[int, float]:
    """For each link that is not of the order of 1, a change that moves a law appreciably."""
    law, covariates, sizes = model.law, model.covariates, {}
    assert covariates is not None
    by_jets = law.nonnegative and (law.analytic or min(model.free) >= law.loc_index)
    if (span := location_columns(model)) and not by_jets:
        ages = on_line(model, sample)[2]
        spread = least_squares(with_intercept(covariates.design[:, span]), ages, weights)[1]
        spread = max(spread, 1e-6 * np.ptp(ages[(weights > 0) & np.isfinite(ages)])) or 1.0
        sizes[location_index(model)] = (
            min(_MOST_SPREADS * spread, 1.0) if law.nonnegative else spread
        )
    plain = replace(model, covariates=None)
    if plain.free and (linear := [i for i, name in covariates.links.items() if name == "identity"]):
        # The standard error from one unit, in the fit without covariates.
        params = estimate_sample(plain, sample)[0].params[:, 0]
        squares = by_own_parameters(plain, sample, params, linear) ** 2 @ weights / weights.sum()
        sizes |= {i: s**-0.5 for i, s in zip(linear, squares, strict=True) if 0 < s < np.inf}
    return sizes


def _stretched(white: Mapping[int, Whitening], sizes: Mapping[int, float]) -> dict[int, Whitening]:
    return {i: one._replace(matrix=one.matrix * sizes.get(i, 1.0)) for i, one in white.items()}


def _estimate_separated(
    model: Model,
    sample: Samples,
    columns: Mapping[int, Columns],
    white: dict[int, Whitening],
    sizes: Mapping[int, float],
    index: int,
    side: Array,
) -> Regression:
    """Fit the other units, and move the separated ones, which have a `side`, to their limit."""
    apart, weights = side != 0, _informative(model, sample) * (side == 0)
    if not weights[sample.ends[0] < np.inf].any():
        raise ValueError(
            "the covariates separate the units that failed from those that did not completely, so "
            "the likelihood tends to 1 and no estimate exists"
        )
    known: list[bool] = []
    for i, one in columns.items():
        white[i], rank = split(
            white[i], one.values, weights, intercept=i in model.free or one.centred
        )
        known += [j < rank for j in range(len(one.labels))]
    model, kept = with_columns(model, columns, white := _stretched(white, sizes)), np.array(known)
    covariates, first = model.covariates, len(model.law.names)
    assert covariates is not None
    owner = np.where(kept, -1, covariates.acts_on)
    covariates.design[np.ix_(weights > 0, np.flatnonzero(~kept))] = 0.0
    gains = covariates.design[np.ix_(apart, np.flatnonzero(owner == index))]
    gains *= side[apart, None] / sizes.get(index, 1.0)

    # The inner fit lacks the columns that only the separated units have.
    inner = optimum(with_some(model, kept), replace(sample, counts=weights[None]))
    if inner.model.covariates:
        covariates.start[kept] = inner.model.covariates.start
    axes = np.eye(len(model.names))
    embed = axes[:, np.append(np.ones(first, dtype=bool), kept)]
    lost = {i: axes[:, first:][:, owner == i] for i in columns}
    direction = lost[index] @ separation.way_out(gains)
    linear = index == model.law.loc_index
    start = embed @ inner.found.params
    params, value = _at_limit(model, sample, inner.found, start, direction, linear=linear)
    kind = np.maximum(inner.found.termination, Termination.LIMIT.value)
    divergence = embed @ inner.found.divergence
    found = Optima(params, value, kind, divergence, EndPoints.empty(len(params), 0, 1))
    runaway = {
        place: separation.runs_to(effect, gains) if i == index else 0
        for i in columns
        for place, effect in enumerate(effects(model, white, lost[i]))
        if effect.any()
    }
    directions = None if inner.directions is None else embed @ inner.directions
    diagnosis = inner.diagnosis
    if kind[0] == Termination.LIMIT and (short := inner.found.value[0] - value[0]) > _PROMISED:
        diagnosis = diagnosis.noting(Note(Outcome.SHORT_OF_LIMIT, {"short": short}))
    fit = Regression(model, found, diagnosis, white, runaway, apart, inner.groups, directions)
    fit = with_runaway(fit, sample)
    found.divergence += np.sign(direction)[:, None]
    return fit


def _at_limit(
    model: Model, sample: Samples, limit: Optima, params: Array, direction: Array, *, linear: bool
) -> tuple[Array, Array]:
    """The nearest parameters along a direction with the limit's likelihood, and their own."""
    assert model.covariates is not None
    coefficients = direction[len(model.law.names) :]
    move = np.abs(model.covariates.design[:, : len(coefficients)] @ coefficients).max()
    longest = 1e12 if linear else _LONGEST_MOVE / move
    best = params, np.full(1, np.nan)
    for distance in np.geomspace(1e-3 * min(longest, 1.0), longest, 80):
        moved = params + distance * direction[:, None]
        value = log_likelihood_at(model, sample, moved)
        if np.isfinite(value[0]) and not value[0] <= best[1][0]:
            best = moved, value
        if value[0] >= limit.value[0] - _AT_LIMIT:
            break
    return best
