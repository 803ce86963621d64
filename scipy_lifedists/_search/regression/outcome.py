"""What a regression returns, and its model's columns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..._data.covariates.formula import Columns
from ..._numerics.arrays import Array
from ..._objectives.covariates import Covariates
from ..._objectives.model import Model
from ..optima import Optima
from ..record import Diagnosis
from .whitening import Whitening


@dataclass(frozen=True)
class Regression:
    """An optimum in whitened coefficients, and the way back to the user's."""

    model: Model
    found: Optima
    # The account of the fit, where it needs none of the user's terms.
    diagnosis: Diagnosis
    # By the position of each parameter that has columns.
    whitenings: Mapping[int, Whitening] = field(default_factory=dict)
    # By position in the user's parameters: -1 or 1 for one that runs away, 0 if undetermined.
    runaway: Mapping[int, int] = field(default_factory=dict)
    # The units that separation takes to a likelihood of 1, if there are any.
    separated: Array | None = None
    # The units of each group whose own law has no interior optimum, and the account of its fit.
    groups: Sequence[tuple[Array, Diagnosis]] = ()
    # Ways (parameters, ways) in which the engine's links run off, each apart from the others.
    directions: Array | None = None


def with_columns(
    model: Model,
    columns: Mapping[int, Columns],
    whitenings: Mapping[int, Whitening],
    start: Array | None = None,
) -> Model:
    """The model with the whitened columns, offsets and links of some of its parameters."""
    if not whitenings:
        return replace(model, covariates=None)
    order = sorted(whitenings)
    acts_on = tuple(i for i in order for _ in range(whitenings[i].matrix.shape[1]))
    offsets = {i: c - whitenings[i].shift for i in order if (c := columns[i].offset) is not None}
    parts = [whitenings[i](columns[i].values) for i in order]
    design = parts[0]
    if len(parts) > 1 or offsets:
        design = np.vstack([*(part.T for part in parts), *offsets.values()]).T
    links = {i: link for i in order if (link := columns[i].link)}
    start = np.zeros(len(acts_on)) if start is None else start
    covariates = Covariates(model.law, design, acts_on, start, tuple(offsets), links)
    return replace(model, covariates=covariates)


def with_some(model: Model, kept: Array) -> Model:
    """The model with only those coefficients that are marked true."""
    old = model.covariates
    assert old is not None
    if not (kept.any() or old.offsets):
        return replace(model, covariates=None)
    acts_on = tuple(i for i, stays in zip(old.acts_on, kept, strict=True) if stays)
    design = old.design.T[np.append(kept, np.ones(len(old.offsets), dtype=bool))].T
    links = {i: link for i, link in old.links.items() if i in (*acts_on, *old.offsets)}
    new = replace(old, design=design, acts_on=acts_on, start=old.start[kept], links=links)
    return replace(model, covariates=new)


def to_user(model: Model, whitenings: Mapping[int, Whitening]) -> Array:
    """The matrix from the engine's links to the user's: the law at 0, and the coefficients."""
    assert model.covariates is not None
    first, result = len(model.law.names), np.eye(len(model.names))
    for i, span in model.covariates.columns.items():
        centre, matrix, _ = whitenings[i]
        result[first:, first:][span, span] = matrix
        result[i, first:][span] = -centre @ matrix
    return result


def effects(model: Model, whitenings: Mapping[int, Whitening], directions: Array) -> Array:
    """The same for directions (parameters, ways), with 0 for a move that is only rounding."""
    matrix = to_user(model, whitenings)
    moves = matrix @ directions
    rounding = 1e-6 * np.outer(np.abs(matrix).max(axis=1), np.abs(directions).max(axis=0))
    return np.where(np.abs(moves) > rounding, moves, 0.0)
