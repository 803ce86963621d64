"""Derivatives of a function of one unit's parameters, at a cost that suits many columns."""

from collections.abc import Callable

import numpy as np

from ..._numerics.arrays import Array
from ..._numerics.differences import differentiate
from ..._objectives.covariates import Covariates
from ..._objectives.links import stretch, stretch_derivatives, unstretch


def by_predictors(
    covariates: Covariates, function: Callable[[Array], Array], at: Array, step: float
) -> tuple[Array, Array, Array]:
    """As `differentiate`, in search coordinates that end with those of the coefficients.

    The function may depend on each parameter's coefficients through one linear combination only,
    as a prediction or one of the user's coefficients does. The gradient shows that combination,
    so second differences are needed along it alone.
    """
    count, spans = len(covariates.acts_on), covariates.columns.values()
    if count <= 2 * len(spans):
        return differentiate(function, at, step)
    own, linear = at[:-count], stretch(at[-count:])

    def value(own: Array, moves: Array) -> Array:
        own = np.broadcast_to(own, (len(own), *moves.shape[1:]))
        return function(np.concatenate([own, unstretch(linear[:, None] + moves)]))

    each = step * np.eye(count)[..., None] + np.zeros(at.shape[1])
    slopes = value(own[:, None], each) - value(own[:, None], -each)
    # Beside a pole the value stands, but there are no derivatives.
    rough = ~np.isfinite(slopes).all(axis=0)
    slopes[:, rough] = 0.0
    axes = np.zeros((count, len(spans), at.shape[1]))
    for j, span in enumerate(spans):
        size = np.sqrt((slopes[span] ** 2).sum(axis=0))
        axes[span, j] = slopes[span] / np.where(size == 0, 1.0, size)

    centre, gradient, hessian = differentiate(
        lambda p: value(p[: len(own)], np.einsum("ijm,jpm->ipm", axes, p[len(own) :])),
        np.concatenate([own, np.zeros(axes.shape[1:])]),
        step,
    )
    gradient[:, rough] = np.nan
    (first, second), rows = stretch_derivatives(at[-count:]), np.arange(len(own), len(at))
    chain = np.zeros((len(at), *gradient.shape))
    chain[: len(own), : len(own)] = np.eye(len(own))[..., None]
    chain[rows, len(own) :] = axes * first[:, None]
    whole = np.einsum("iam,jam->ijm", np.einsum("iam,abm->ibm", chain, hessian), chain)
    whole[rows, rows] += second * np.einsum("iam,am->im", axes, gradient[len(own) :])
    return centre, np.einsum("iam,am->im", chain, gradient), whole
