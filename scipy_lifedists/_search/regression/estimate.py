"""The optimum of a model with covariates, whatever their units and origins."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..._data.covariates.formula import Columns
from ..._data.samples import Samples
from ..._numerics.arrays import Array
from ..._objectives.model import Model
from ..._objectives.screening import check_sample
from ..estimate import estimate_sample
from ..optima import EndPoints, Optima, Termination
from ..search import log_likelihood_at
from . import separation
from .optimum import optimum
from .outcome import Regression, effects, with_design
from .starts import least_squares, location_index, on_line, with_intercept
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
    columns = {i: columns[i] for i in sorted(columns) if columns[i].labels}
    if not columns:
        return Regression(model, *estimate_sample(model, sample))
    check_sample(model, sample)
    with np.errstate(all="ignore"):
        weights, location = _informative(model, sample), location_index(model)
        whitenings = {i: whiten(c, weights, intercept=i in model.free) for i, c in columns.items()}
        designs = {i: whitenings[i](one.values) for i, one in columns.items()}
        side, size = np.zeros(len(weights), dtype=int), 1.0
        if location in designs:
            side = _separated(model, sample, designs[location], weights)
            size = _location_unit(model, sample, designs[location], weights)
        if side.any():
            fit = _estimate_separated(model, sample, columns, whitenings, side, size)
        else:
            _stretch(location, size, designs, whitenings)
            fit = replace(optimum(with_design(model, designs), sample), whitenings=whitenings)
    if fit.directions is None:
        return fit
    signs = np.sign(effects(fit.model, fit.whitenings, fit.directions))
    ways = {int(i): int(signs[i].max() + signs[i].min()) for i in np.flatnonzero(signs.any(axis=1))}
    return replace(fit, runaway={i: int(np.sign(way)) for i, way in ways.items()} | {**fit.runaway})


def _informative(model: Model, sample: Samples) -> Array:
    """The counts, but 0 for a unit that was not watched for any time."""
    since = model.start if sample.entry is None else np.maximum(sample.entry, model.start)
    return (sample.weights * ((sample.ends < np.inf) | (sample.lower > since)))[0]


def _separated(model: Model, sample: Samples, design: Array, weights: Array) -> Array:
    """1 or -1 for a unit whose life the covariates can lengthen or shorten for ever at no cost."""
    side = separation.preferred_side(sample, model.start) * (weights > 0)
    if side.any():
        design = with_intercept(design) if location_index(model) in model.free else design
        present = slice(None) if weights.all() else weights > 0
        side[present] *= separation.separated(design[present], side[present])
    return side


def _location_unit(model: Model, sample: Samples, design: Array, weights: Array) -> float:
    """A change in the location's link that moves a law appreciably, but not wildly."""
    law = model.law
    if law.nonnegative and (law.analytic or min(model.free, default=np.inf) >= law.loc_index):
        return 1.0
    ages = on_line(model, sample)[2]
    spread = least_squares(with_intercept(design), ages, weights)[1]
    spread = max(spread, 1e-6 * np.ptp(ages[(weights > 0) & np.isfinite(ages)])) or 1.0
    return min(_MOST_SPREADS * spread, 1.0) if law.nonnegative else spread


def _stretch(
    index: int, size: float, designs: dict[int, Array], whitenings: dict[int, Whitening]
) -> None:
    if size != 1.0:
        designs[index] *= size
        whitenings[index] = whitenings[index]._replace(matrix=whitenings[index].matrix * size)


def _estimate_separated(
    model: Model,
    sample: Samples,
    columns: Mapping[int, Columns],
    whitenings: dict[int, Whitening],
    side: Array,
    size: float,
) -> Regression:
    """Fit the other units, and move the separated ones, which have a `side`, to their limit."""
    apart, weights = side != 0, _informative(model, sample) * (side == 0)
    if not weights[sample.ends[0] < np.inf].any():
        raise ValueError(
            "the covariates separate the units that failed from those that did not completely, so "
            "the likelihood tends to 1 and no estimate exists"
        )
    designs, ranks, location = {}, {}, location_index(model)
    for i, (values, *_) in columns.items():
        whitenings[i], ranks[i] = split(whitenings[i], values, weights, intercept=i in model.free)
        designs[i] = whitenings[i](values)
        designs[i][weights > 0, ranks[i] :] = 0.0
    gains = side[apart, None] * designs[location][apart, ranks[location] :]
    _stretch(location, size, designs, whitenings)
    inner = optimum(
        with_design(model, {i: design[:, : ranks[i]] for i, design in designs.items()}),
        replace(sample, counts=weights[None]),
    )

    # The inner fit lacks the columns that only the separated units have.
    first = len(model.law.names)
    owner = np.array(
        [-1 if j < ranks[i] else i for i in designs for j in range(designs[i].shape[1])]
    )
    axes = np.eye(first + len(owner))
    kept = axes[:, np.append(np.ones(first, dtype=bool), owner < 0)]
    start = inner.model.covariates.start if inner.model.covariates else np.zeros(0)
    model = with_design(model, designs, kept[first:, first:] @ start)
    lost = {i: axes[:, first:][:, owner == i] for i in designs}
    direction = lost[location] @ separation.way_out(gains)
    params, value = _at_limit(model, sample, inner.found, kept @ inner.found.params, direction)
    kind = np.maximum(inner.found.termination, Termination.LIMIT.value)
    divergence = kept @ inner.found.divergence + np.sign(direction)[:, None]
    found = Optima(params, value, kind, divergence, EndPoints.empty(len(params), 0, 1))
    runaway = {
        place: separation.runs_to(effect, gains) if i == location else 0
        for i in designs
        for place, effect in enumerate(effects(model, whitenings, lost[i]))
        if effect.any()
    }
    directions = None if inner.directions is None else kept @ inner.directions
    notes = [] if inner.found.termination[0] == Termination.INTERIOR else [inner.message]
    if kind[0] == Termination.LIMIT and (short := inner.found.value[0] - value[0]) > _PROMISED:
        notes.append(f"They go as far as floats allow, {short:.2g} short of its log-likelihood.")
    message = " ".join(notes[::-1])
    return Regression(model, found, message, whitenings, runaway, apart, inner.groups, directions)


def _at_limit(
    model: Model, sample: Samples, limit: Optima, params: Array, direction: Array
) -> tuple[Array, Array]:
    """The nearest parameters along a direction with the limit's likelihood, and their own."""
    assert model.covariates is not None
    move = np.abs(model.covariates.design @ direction[len(model.law.names) :]).max()
    longest = _LONGEST_MOVE / move if model.law.nonnegative else 1e12
    best = params, np.full(1, np.nan)
    for distance in np.geomspace(1e-3 * min(longest, 1.0), longest, 80):
        moved = params + distance * direction[:, None]
        value = log_likelihood_at(model, sample, moved)
        if np.isfinite(value[0]) and not value[0] <= best[1][0]:
            best = moved, value
        if value[0] >= limit.value[0] - _AT_LIMIT:
            break
    return best
