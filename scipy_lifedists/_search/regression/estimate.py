"""The optimum of a model with covariates, whatever their units and origins."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ..._data.covariates.formula import Columns
from ..._data.samples import Samples
from ..._numerics.arrays import Array
from ..._objectives.covariates import Covariates
from ..._objectives.model import Model
from ..._objectives.screening import check_sample
from ..estimate import estimate_sample
from ..optima import EndPoints, Optima, Termination
from ..search import log_likelihood_at
from . import separation
from .starts import (
    from_groups,
    least_squares,
    location_index,
    location_starts,
    on_line,
    with_intercept,
)
from .whitening import Whitening, split, whiten

# How close the parameters of a separated fit come to the likelihood of its limit.
_AT_LIMIT = 1e-8
# The log of a ratio of scales that floats still hold, with room for the unit of time.
_LONGEST_MOVE = 600.0


@dataclass(frozen=True)
class Regression:
    """An optimum in whitened coefficients, and the way back to the user's."""

    model: Model
    found: Optima
    # The engine's account of the law's own parameters.
    message: str
    # By the position of each parameter that has columns.
    whitenings: Mapping[int, Whitening]
    # The units that separation takes to a likelihood of 1, if there are any.
    separated: Array | None = None
    # By position in the user's parameters: -1 or 1 for one that runs away, 0 if undetermined.
    runaway: Mapping[int, int] = field(default_factory=dict)
    # Whether the covariates account for every failure time exactly.
    exact: bool = False


def with_design(model: Model, designs: Mapping[int, Array], start: Array | None = None) -> Model:
    """The model with whitened columns for some of its parameters."""
    acts_on = tuple(i for i in sorted(designs) for _ in range(designs[i].shape[1]))
    if not acts_on:
        return replace(model, covariates=None)
    parts = [designs[i] for i in sorted(designs)]
    design = parts[0] if len(parts) == 1 else np.hstack(parts)
    start = np.zeros(len(acts_on)) if start is None else start
    return replace(model, covariates=Covariates(model.law, design, acts_on, start))


def estimate_regression(
    model: Model, sample: Samples, columns: Mapping[int, Columns]
) -> Regression:
    """Fit a plain model's parameters, and coefficients for the columns of some of them."""
    columns = {i: columns[i] for i in sorted(columns) if columns[i].labels}
    if not columns:
        return Regression(model, *estimate_sample(model, sample), {})
    check_sample(model, sample)
    with np.errstate(all="ignore"):
        weights = _informative(model, sample)
        whitenings = {i: _whitening(model, sample, i, one, weights) for i, one in columns.items()}
        designs = {i: whitenings[i](one.values) for i, one in columns.items()}
        side, location = separation.preferred_side(sample, model.start), location_index(model)
        apart = np.zeros(len(side), dtype=bool)
        if location in designs and side.any():
            design = designs[location]
            design = with_intercept(design) if location in model.free else design
            present = slice(None) if weights.all() else weights > 0
            apart[present] = separation.separated(design[present], side[present])
        if not apart.any():
            return _estimate(model, sample, designs, whitenings)
        return _estimate_separated(model, sample, columns, whitenings, side * apart)


def _informative(model: Model, sample: Samples) -> Array:
    """The counts, but 0 for a unit that was not watched for any time."""
    since = model.start if sample.entry is None else np.maximum(sample.entry, model.start)
    return (sample.weights * ((sample.ends < np.inf) | (sample.lower > since)))[0]


def _whitening(
    model: Model, sample: Samples, index: int, columns: Columns, weights: Array
) -> Whitening:
    whitening = whiten(columns, weights, intercept=index in model.free)
    if index != model.law.loc_index:
        return whitening
    # loc has the unit of time, so its columns take the size of the scatter about them.
    ages = on_line(model, sample)[2]
    spread = least_squares(with_intercept(whitening(columns.values)), ages, weights)[1]
    least = 1e-6 * np.ptp(ages[weights > 0])
    return whitening._replace(matrix=whitening.matrix * (max(spread, least) or 1.0))


def _estimate(
    model: Model, sample: Samples, designs: Mapping[int, Array], whitenings: Mapping[int, Whitening]
) -> Regression:
    model, location = with_design(model, designs), location_index(model)
    if (covariates := model.covariates) is None:
        return Regression(model, *estimate_sample(model, sample), whitenings)
    span = covariates.columns.get(location, slice(0))
    starts, exact = [np.zeros(0)], False
    if location in covariates.columns:
        starts, exact = location_starts(model, sample, covariates.design[:, span])
    guess, attempts = from_groups(model, sample), []
    for slopes in starts:
        start = covariates.start.copy()
        start[span] = slopes
        model = replace(model, covariates=replace(covariates, start=start))
        attempts.append(Regression(model, *estimate_sample(model, sample, guess), whitenings))
    best = min(attempts, key=_rank)
    return replace(best, exact=exact and best.found.termination[0] == Termination.DEGENERATE)


def _rank(attempt: Regression) -> tuple[int, float]:
    return max(attempt.found.termination[0], Termination.LIMIT), -attempt.found.value[0]


def _estimate_separated(
    model: Model,
    sample: Samples,
    columns: Mapping[int, Columns],
    whitenings: dict[int, Whitening],
    side: Array,
) -> Regression:
    """Fit the other units, and move the separated ones, which have a `side`, to their limit."""
    apart, weights = side != 0, _informative(model, sample) * (side == 0)
    if not weights[sample.ends[0] < np.inf].any():
        raise ValueError(
            "the covariates separate the units that failed from those that did not completely, so "
            "the likelihood tends to 1 and no estimate exists"
        )
    designs, ranks, location = {}, {}, location_index(model)
    for i, one in columns.items():
        size = 1.0 if i != model.law.loc_index else np.abs(whitenings[i](one.values)).max()
        unit = whitenings[i]._replace(matrix=whitenings[i].matrix / size)
        unit, ranks[i] = split(unit, one.values, weights, intercept=i in model.free)
        whitenings[i] = unit._replace(matrix=unit.matrix * size)
        designs[i] = whitenings[i](one.values)
        designs[i][weights > 0, ranks[i] :] = 0.0
    rest = replace(sample, counts=weights[None])
    inner = _estimate(model, rest, {i: z[:, : ranks[i]] for i, z in designs.items()}, whitenings)

    first = len(model.law.names)
    determined = np.concatenate([np.arange(z.shape[1]) < ranks[i] for i, z in designs.items()])
    kept = np.append(np.ones(first, dtype=bool), determined)
    found, start = Optima.empty(len(kept), 1), np.zeros(len(determined))
    found.params[:], found.termination[:] = 0.0, max(inner.found.termination[0], Termination.LIMIT)
    found.params[kept], found.divergence[kept] = inner.found.params, inner.found.divergence
    if inner.model.covariates:
        start[determined] = inner.model.covariates.start
    model = with_design(model, designs, start)
    assert model.covariates is not None
    gains = side[apart, None] * designs[location][apart, ranks[location] :]
    size = np.abs(gains).max()
    direction, span = np.zeros(len(kept)), model.covariates.columns[location]
    direction[first:][span][ranks[location] :] = separation.way_out(gains / size)
    found.params[:], found.value[:] = _at_limit(model, sample, inner.found, found.params, direction)
    found.divergence[:, 0] += np.sign(direction)
    found.others = EndPoints(found.params[:, None], found.value[None], found.termination[None])

    runaway = {}
    for i, whitening in whitenings.items():
        # The effect of each column on the user's coefficients, and on the parameter at 0.
        effects = np.vstack([whitening.matrix, -whitening.centre @ whitening.matrix])
        bounds = np.linalg.norm(whitening.matrix, axis=1)
        bounds = 1e-6 * np.append(bounds, np.abs(whitening.centre) @ bounds)
        places = [*range(len(kept))[first:][model.covariates.columns[i]], i]
        for place, effect, bound in zip(places, effects[:, ranks[i] :], bounds, strict=True):
            if np.abs(effect).sum() > bound:
                runaway[place] = separation.runs_to(effect, gains / size) if i == location else 0
    return Regression(model, found, inner.message, whitenings, apart, runaway, inner.exact)


def _at_limit(
    model: Model, sample: Samples, limit: Optima, params: Array, direction: Array
) -> tuple[Array, float]:
    """The nearest parameters along a direction with the limit's likelihood, and their own."""
    assert model.covariates is not None
    move = np.abs(model.covariates.design @ direction[len(model.law.names) :]).max()
    longest = _LONGEST_MOVE / move if model.law.nonnegative else 1e12
    best = params, -np.inf
    for distance in np.geomspace(1e-3 * min(longest, 1.0), longest, 80):
        moved = params + distance * direction[:, None]
        if (value := log_likelihood_at(model, sample, moved)[0]) > best[1]:
            best = moved, value
        if not value < limit.value[0] - _AT_LIMIT and value > -np.inf:
            break
    return best
