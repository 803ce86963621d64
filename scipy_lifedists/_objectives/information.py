"""Expected and observed information, in the units of `parameter_units`."""

from collections.abc import Callable, Sequence
from threading import Lock
from typing import Any

import numpy as np

from .._laws.law import Law
from .._numerics.arrays import BLOCK, Array
from .._numerics.differences import extrapolated_hessian
from .._numerics.quadrature import expectation, logistic_rule
from .objective import derivatives, total
from .scores import moved, scores
from .terms import Terms

_RULE = logistic_rule(0.25)
# It saves and restores the warning filters, which two threads at once would leave changed.
_NUMDIFFTOOLS = Lock()


def expected_information(law: Law, params: Array, free: Sequence[int], units: Array) -> Array:
    """The (k, k) information of one complete observation, by adaptive quadrature."""
    rows, columns = np.triu_indices(len(free))

    def integrand(y: Array, log_weight: Array) -> Array:
        x = law.quantile(y, *law.unpack(params).shapes)
        root = np.exp(0.5 * log_weight)
        score = scores(law, x, params, free, units, _extrapolated) * root
        return np.vstack([score[rows] * score[columns], score * root])

    integrals = expectation(integrand)
    matrix = np.empty((len(free), len(free)))
    matrix[rows, columns] = matrix[columns, rows] = integrals[: len(rows)]
    # A score whose mean is not 0 belongs to a parameter that moves a jump in the density.
    jumps = np.flatnonzero(np.abs(integrals[len(rows) :]) > 1e-4 * np.sqrt(np.diag(matrix)))
    matrix[jumps, jumps] = np.inf
    return matrix


def expected_information_by_rule(
    law: Law, params: Array, free: Sequence[int], units: Array
) -> Array:
    """The same for many columns of parameters, (rows, k, k), by a fixed rule."""
    nodes, weights = _RULE

    def block(score: Array) -> Array:
        return np.einsum("imn,jmn,n->mij", score, score, weights)

    return _over_nodes(block, law, params, free, units, nodes, of_odds=False)


def distance_information(
    law: Law, params: Array, free: Sequence[int], units: Array, *, tail_weighted: bool
) -> Array:
    """The inverse asymptotic covariance (rows, k, k) of a minimum-distance estimator, for n = 1.

    The estimator minimises the integral of w (Fn - F)**2 dF, with w = 1 or 1 / (F S). With
    g = grad F, A = E w g g' and the influence of an observation the integral of w g dF above it,
    the covariance is inv(A) Cov(influence) inv(A).
    """
    step = 0.125
    y = np.arange(-16.0, 16.01, step)
    spread = 0.25 / np.cosh(0.5 * y) ** 2
    mass = spread * step

    def block(by_odds: Array) -> Array:
        weighted = by_odds * (mass if tail_weighted else spread * mass)
        bread = np.einsum("imn,jmn,n->mij", weighted, by_odds, spread)
        influence = np.cumsum(weighted, axis=-1) - 0.5 * weighted
        influence -= (influence * mass).sum(axis=-1, keepdims=True)
        meat = np.einsum("imn,jmn,n->mij", influence, influence, mass)
        return bread @ invert(meat, 1e-14) @ bread

    return _over_nodes(block, law, params, free, units, y, of_odds=True)


def _over_nodes(
    block: Callable[[Array], Array],
    law: Law,
    params: Array,
    free: Sequence[int],
    units: Array,
    nodes: Array,
    *,
    of_odds: bool,
) -> Array:
    parts, height = [], BLOCK // len(nodes)
    for top in range(0, params.shape[1], height):
        some, their_units = (a[:, top : top + height, None] for a in (params, units))
        x = law.quantile(nodes + np.zeros(some.shape[1:]), *law.unpack(some).shapes)
        slopes = scores(law, x, some, free, their_units, of_odds=of_odds)
        # A far node whose quantile leaves the floats or the support carries next to no weight.
        parts.append(block(np.where(np.isfinite(slopes) | (np.abs(nodes) < 15), slopes, 0.0)))
    return np.concatenate(parts)


def observed_information(
    law: Law, likelihood: Terms, params: Array, free: Sequence[int], units: Array
) -> Array:
    """Minus the Hessian (rows, k, k) of each sample's log-likelihood at its column of `params`."""
    size, k = params.shape[1], len(free)
    samples = np.arange(size)
    if law.analytic:
        return -exact_derivatives(law, likelihood, params, free, units)[1].transpose(2, 0, 1)

    def values(steps: Array) -> Array:
        moved = np.repeat(params[:, None], steps.shape[1], axis=1)
        moved[list(free)] += steps * units[:, None]
        flat, owner = moved.reshape(len(params), -1), np.tile(samples, steps.shape[1])
        found = total(law, likelihood, owner, lambda rows: list(flat[:, rows, None]))
        return found.reshape(-1, size)

    return -extrapolated_hessian(values, k, size).transpose(2, 0, 1)


def exact_derivatives(
    law: Law, likelihood: Terms, params: Array, free: Sequence[int], units: Array
) -> tuple[Array, Array]:
    """The gradients (k, rows) and Hessians (k, k, rows) of an analytic law's log-likelihoods."""

    def jets(rows: slice) -> list[Any]:
        return moved(list(params[:, rows, None]), free, units[:, rows, None], 2)

    return derivatives(law, likelihood, np.arange(params.shape[1]), jets, len(free))[1:]


def invert(matrices: Array, threshold: float) -> Array:
    """Invert (rows, k, k) matrices; NaN for one that is not finite and positive definite."""
    size = np.sqrt(np.einsum("mii->mi", matrices))
    outer = size[:, :, None] * size[:, None]
    scaled, identity = matrices / outer, np.eye(matrices.shape[1])
    regular = np.isfinite(scaled).all(axis=(1, 2))[:, None, None]
    scaled = np.where(regular, scaled, identity)
    regular = regular & (np.linalg.eigvalsh(scaled)[:, :1, None] > threshold)
    return np.where(regular, np.linalg.inv(np.where(regular, scaled, identity)) / outer, np.nan)


def _extrapolated(function: Callable[[Any], Array], shape: tuple[int, ...]) -> Array:
    import numdifftools

    # Its default steps are several absolute units, which would cross bounds.
    steps = numdifftools.MaxStepGenerator(base_step=0.04, step_ratio=2.0, num_steps=6, step_nom=1.0)
    usable = np.ones(shape, dtype=bool)

    def within_support(step: Array) -> Array:
        # It warns about a point that has no value at any but the longest step.
        value = function(step)
        usable[~np.isfinite(value) & (np.abs(step) < 0.03)] = False
        return np.where(usable, value, 0.0)

    slope = numdifftools.Derivative(within_support, step=steps)
    with _NUMDIFFTOOLS:
        return np.where(usable, np.reshape(slope(np.zeros(shape)), shape), np.nan)
