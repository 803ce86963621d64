"""Each unit's own score, and the sandwich's estimate of the variance of their sum."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._data.samples import Samples
from .._laws.law import Law
from .._numerics.arrays import Array
from .._numerics.differences import derivative
from .covariates import Covariates
from .model import Model
from .objective import pointwise
from .scores import moved, parameter_units
from .terms import Term, likelihood_of

# The share of a parameter's unit over which a law without formulas is differenced.
_STEP = 1e-3


def by_own_parameters(model: Model, sample: Samples, params: Array, chosen: Sequence[int]) -> Array:
    """Derivatives (chosen, units) of each unit's log-likelihood by some of its law's parameters."""
    law, size = model.law, sample.lower.shape[1]
    each = _each_unit(model, params, size)
    # With the units' numbers as their design, each term says whose its points are.
    numbered = Covariates(law, np.arange(size)[:, None], (), np.zeros(0))
    present = replace(sample, counts=1.0 * (sample.weights > 0))
    result = np.zeros((len(chosen), size))
    for term in likelihood_of(replace(model, covariates=numbered), present).terms:
        assert term.design is not None and term.weight is not None
        whose = term.design[0, :, 0]
        result[:, whose] += term.weight * _slopes(law, term, each[:, None, whose], chosen)
    return result


def unit_scores(model: Model, sample: Samples, params: Array) -> Array:
    """The same (free parameters, units) by the model's, coefficients included."""
    covariates, first = model.covariates, len(model.law.names)
    spans = covariates.columns if covariates else {}
    chosen = sorted({i for i in model.free if i < first} | set(spans))
    each = _each_unit(model, params, sample.lower.shape[1])
    result = np.zeros((len(params), each.shape[1]))
    result[chosen] = by_own_parameters(model, sample, params, chosen)
    for i, span in spans.items():
        assert covariates is not None
        link = covariates.link(i)
        by_link = np.where(result[i] == 0, 0.0, result[i] * (link.slope(each[i]) if link else 1.0))
        result[first:][span] = covariates.design[:, span].T * by_link
        result[i] = by_link / (link.slope(params[i]) if link else 1.0)
    return result[list(model.free)]


def score_variance(scores: Array, weights: Array, counts: Array, clusters: Array | None) -> Array:
    """The sum of squares of the weighted scores of independent units or clusters (Binder, 1983).

    A row stands for `counts` units, each of which has its weight and belongs to its cluster.
    """
    if clusters is None:
        totals = scores * (weights * np.sqrt(counts))
    else:
        totals = np.array([np.bincount(clusters, row * weights * counts) for row in scores])
    return totals @ totals.T


def _each_unit(model: Model, params: Array, size: int) -> Array:
    """The law's parameters (parameters, units), measured from a held loc."""
    each: Any = model.from_loc(params)
    if model.covariates:
        each = model.covariates.by_unit(each, model.covariates.design).flat()
    return np.array([np.broadcast_to(value, size) for value in each])


def _slopes(law: Law, term: Term, params: Array, chosen: Sequence[int]) -> Array:
    units = parameter_units(law, params, chosen)
    if law.analytic:
        found: Any = pointwise(law, term, law.unpack(moved(list(params), chosen, units, 1)))
        rows = (getattr(found, "first", {}).get(row, 0.0) for row in range(len(chosen)))
        return np.vstack([slope / unit for slope, unit in zip(rows, units, strict=True)])

    def along(index: int, unit: Array) -> Array:
        def value(step: float) -> Any:
            shifted = [*params[:index], params[index] + step * unit, *params[index + 1 :]]
            return pointwise(law, term, law.unpack(shifted))

        return derivative(lambda steps: [value(step) for step in steps], _STEP)[0] / unit

    return np.vstack(list(map(along, chosen, units)))
