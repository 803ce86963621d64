"""What a regression returns, and its model's columns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..._numerics.arrays import Array
from ..._objectives.covariates import Covariates
from ..._objectives.model import Model
from ..optima import Optima
from .whitening import Whitening


@dataclass(frozen=True)
class Regression:
    """An optimum in whitened coefficients, and the way back to the user's."""

    model: Model
    found: Optima
    # The account of the fit, where it needs none of the user's terms.
    message: str
    # By the position of each parameter that has columns.
    whitenings: Mapping[int, Whitening] = field(default_factory=dict)
    # By position in the user's parameters: -1 or 1 for one that runs away, 0 if undetermined.
    runaway: Mapping[int, int] = field(default_factory=dict)
    # The units that separation takes to a likelihood of 1, if there are any.
    separated: Array | None = None
    # The units of each group whose own law has no interior optimum, and the message of its fit.
    groups: Sequence[tuple[Array, str]] = ()
    # Ways (parameters, ways) in which the engine's links run off, each apart from the others.
    directions: Array | None = None


def with_design(model: Model, designs: Mapping[int, Array], start: Array | None = None) -> Model:
    """The model with whitened columns for some of its parameters."""
    acts_on = tuple(i for i in sorted(designs) for _ in range(designs[i].shape[1]))
    if not acts_on:
        return replace(model, covariates=None)
    parts = [designs[i] for i in sorted(designs)]
    design = parts[0] if len(parts) == 1 else np.hstack(parts)
    start = np.zeros(len(acts_on)) if start is None else start
    return replace(model, covariates=Covariates(model.law, design, acts_on, start))


def to_user(model: Model, whitenings: Mapping[int, Whitening]) -> Array:
    """The matrix from the engine's links to the user's: the law at 0, and the coefficients."""
    assert model.covariates is not None
    first, result = len(model.law.names), np.eye(len(model.names))
    for i, span in model.covariates.columns.items():
        centre, matrix = whitenings[i]
        result[first:, first:][span, span] = matrix
        result[i, first:][span] = -centre @ matrix
    return result


def effects(model: Model, whitenings: Mapping[int, Whitening], directions: Array) -> Array:
    """The same for directions (parameters, ways), with 0 for a move that is only rounding."""
    matrix = to_user(model, whitenings)
    moves = matrix @ directions
    rounding = 1e-6 * np.outer(np.abs(matrix).max(axis=1), np.abs(directions).max(axis=0))
    return np.where(np.abs(moves) > rounding, moves, 0.0)
