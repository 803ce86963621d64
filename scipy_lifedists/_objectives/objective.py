"""The sum of an estimator's terms, for rows of parameters."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .._laws.law import Evaluation, Law, Points
from .._numerics.arrays import BLOCK, Array, Real
from .._numerics.jets import Jet, branch, value_of
from .._numerics.logspace import expit, log1mexp
from .terms import CDF, DENSITY, INTERVAL, SURVIVAL, Term, Terms, pick

# Gives all parameters, each (rows, 1), for a slice of the rows. loc may be None for 0.
Parameters = Callable[[slice], Sequence[Real]]
Sums = tuple[Array, Array, Array]
# A kernel's sums of the log-density, for a block of points and a slice of the rows.
DensitySums = Callable[[Term, slice], Sums]


def total(law: Law, objective: Terms, samples: Array, parameters: Parameters) -> Array:
    """The objective of each row; `samples` says which sample a row belongs to."""
    return derivatives(law, objective, samples, parameters, 0)[0]


def total_at(law: Law, objective: Terms, params: Array) -> Array:
    """The objective of each sample at its own column of `params`."""

    def parameters(rows: slice) -> list[Any]:
        *shapes, loc, scale = params[:, rows, None]
        return [*shapes, loc if loc.any() else None, scale]

    return total(law, objective, np.arange(params.shape[1]), parameters)


def derivatives(
    law: Law,
    objective: Terms,
    samples: Array,
    parameters: Parameters,
    k: int,
    density_sums: DensitySums | None = None,
) -> Sums:
    """The objective with its gradient and Hessian, for parameters that are jets in k variables."""
    size = len(samples)
    value, gradient, hessian = np.zeros(size), np.zeros((k, size)), np.zeros((k, k, size))
    value += pick(np.reshape(objective.constant, -1), samples)
    height = max(1, BLOCK // max(term.x.shape[1] for term in objective.terms))
    for top in range(0, size, height):
        rows, params = slice(top, top + height), None
        sums = value[rows], gradient[:, rows], hessian[:, :, rows]
        for term in objective.terms:
            for left in range(0, term.x.shape[1], BLOCK):
                block = term.of_samples(samples[rows], slice(left, left + BLOCK))
                if density_sums is not None and term.kind == DENSITY:
                    for so_far, more in zip(sums, density_sums(block, rows), strict=True):
                        so_far += more
                else:
                    params = params or parameters(rows)
                    _add(sums, _each(law, block, params), block)
    for i in range(1, k):
        hessian[i, :i] = hessian[:i, i]
    return value, gradient, hessian


def _add(sums: Sums, each: Real, block: Term) -> None:
    value, gradient, hessian = sums
    add = _summing(block.weight, block.x.shape[1])
    value += add(value_of(each))
    if type(each) is Jet:
        for i, part in each.first.items():
            gradient[i] += add(part)
        for (i, j), part in (each.second or {}).items():
            hessian[i, j] += add(part)


def _summing(weight: Array | None, width: int) -> Callable[[Array], Array]:
    def add(part: Array) -> Array:
        if np.ndim(part) < 2 or part.shape[1] < width:
            return np.reshape(part, -1) * (width if weight is None else weight.sum(axis=1))
        if weight is None:
            return np.einsum("ij->i", part)
        return np.einsum("...j,...j->...", part, weight)

    return add


def _each(law: Law, term: Term, params: Sequence[Real]) -> Real:
    *shapes, loc, scale = params

    def at(x: Any, *, may_precede_loc: bool = False) -> Evaluation:
        if loc is not None:
            x = shifted = x - loc
            if may_precede_loc and law.starts_at_zero:
                x = branch(value_of(x) > 0, lambda: shifted, lambda: value_of(scale) * 1e-100)
        return Evaluation(law, Points(x, scale), tuple(shapes))

    if term.kind == DENSITY:
        density = at(term.x)
        return density.log_pdf - density.points.log_scale
    if term.kind == CDF:
        return at(term.x).log_cdf
    if term.kind == SURVIVAL:
        log_sf = at(term.x, may_precede_loc=True).log_sf
        if term.weight is not None and term.weight.min() < 0:
            # Dividing by a smaller survival at entry would leave only rounding error to climb.
            log_sf = log_sf + np.where(value_of(log_sf) < -1e7, np.nan, 0.0)
        return log_sf
    if term.kind == INTERVAL:
        # F(b) - F(a) = F(b) S(a) (1 - odds(a) / odds(b)), which is precise in both tails.
        start, end = at(term.x, may_precede_loc=True), at(term.other)
        return end.log_cdf + start.log_sf + log1mexp(start.log_odds - end.log_odds)
    miss = expit(at(term.x, may_precede_loc=True).log_odds) - term.other
    return miss * -miss
