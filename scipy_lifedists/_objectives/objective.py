"""The sum of an estimator's terms, for rows of parameters."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .._laws.fast_likelihood import Derivatives, FastLikelihood, Total
from .._laws.law import Evaluation, Law, Parameters, Points
from .._numerics.arrays import BLOCK, Array, Real
from .._numerics.jets import Jet, branch, value_of
from .._numerics.logspace import log1mexp
from .covariates import add_coefficients
from .terms import CDF, DENSITY, INTERVAL, SURVIVAL, Term, Terms, pick

# Gives all parameters, each (rows, 1), for a slice of the rows.
RowParameters = Callable[[slice], Sequence[Any]]
# The log of a ratio that changes no digit of a sum.
_NEGLIGIBLE = 45.0


def total(law: Law, objective: Terms, samples: Array, parameters: RowParameters) -> Array:
    """The objective of each row; `samples` says which sample a row belongs to."""
    return derivatives(law, objective, samples, parameters, 0)[0]


def total_at(law: Law, objective: Terms, params: Array) -> Array:
    """The objective of each sample at its own column of `params`."""
    return total(law, objective, np.arange(params.shape[1]), lambda rows: [*params[:, rows, None]])


def derivatives(
    law: Law, objective: Terms, samples: Array, parameters: RowParameters, k: int
) -> Derivatives:
    """The objective with its gradient and Hessian, for parameters that are jets in k variables."""
    size, covariates = len(samples), objective.covariates
    value, gradient, hessian = np.zeros(size), np.zeros((k, size)), np.zeros((k, k, size))
    value += objective.constants(samples)
    # Terms share the parameters of a block of rows, if one block holds them all.
    shared = parameters(slice(0, size)) if size * objective.width <= BLOCK else None
    for term in objective.terms:
        for rows in _row_blocks(term, size):
            sums = value[rows], gradient[:, rows], hessian[:, :, rows]
            params = shared or parameters(rows)
            for block in _column_blocks(term, samples[rows]):
                if covariates is None or block.design is None:
                    _add(sums, pointwise(law, block, law.unpack(params)), block)
                elif k == 0:
                    _add(
                        sums, pointwise(law, block, covariates.by_unit(params, block.design)), block
                    )
                else:
                    by_unit, spans = covariates.jets_by_unit(params, block.design, k)
                    _add(sums, each := pointwise(law, block, by_unit), block)
                    add_coefficients(*sums[1:], each, block.design, block.weight, spans)
    for i in range(1, k):
        hessian[i, :i] = hessian[:i, i]
    return value, gradient, hessian


def with_fast_density(
    fast: FastLikelihood,
    law: Law,
    objective: Terms,
    samples: Array,
    parameters: RowParameters,
    v: Array,
) -> Derivatives:
    """`derivatives` by the coordinates v, with the density summed by the law's own hook."""
    density, *others = objective.terms
    if density.kind != DENSITY:
        return derivatives(law, objective, samples, parameters, len(v))
    parts = []
    for rows in _row_blocks(density, len(samples)):
        first, *rest = (
            fast.sums(block.x, Total(block.x.shape[1], block.weight), v[:, rows, None])
            for block in _column_blocks(density, samples[rows])
        )
        parts.append([np.sum(c, axis=0) for c in zip(first, *rest, strict=True)] if rest else first)
    sums = (
        parts[0] if len(parts) == 1 else [np.concatenate(c, -1) for c in zip(*parts, strict=True)]
    )
    n = density.x.shape[1] if density.weight is None else pick(density.weight, samples).sum(axis=1)
    value, gradient, hessian = fast.derivatives(sums, n, v)
    if not others:
        return value + objective.constants(samples), gradient, hessian
    more = derivatives(law, Terms(others, objective.constant), samples, parameters, len(v))
    return value + more[0], gradient + more[1], hessian + more[2]


def _row_blocks(term: Term, size: int) -> list[slice]:
    height = max(1, BLOCK // term.x.shape[1])
    return [slice(top, top + height) for top in range(0, size, height)]


def _column_blocks(term: Term, samples: Array) -> list[Term]:
    count, width = term.x.shape
    if count == 1 and width <= BLOCK:
        return [term]
    return [term.of_samples(samples, slice(left, left + BLOCK)) for left in range(0, width, BLOCK)]


def _add(sums: Derivatives, each: Real, block: Term) -> None:
    value, gradient, hessian = sums
    width = block.x.shape[1]
    total = Total(width, block.weight)

    def add(part: Array) -> Array:
        shared = np.ndim(part) < 2 or part.shape[1] < width
        return np.reshape(part, -1) * total.n if shared else total(part)

    value += add(value_of(each))
    if type(each) is Jet:
        for i, part in each.first.items():
            if i < len(gradient):
                gradient[i] += add(part)
        for (i, j), part in (each.second or {}).items():
            if j < len(gradient):
                hessian[i, j] += add(part)


def pointwise(law: Law, term: Term, params: Parameters[Real]) -> Real:
    """The term at each of its points, without their weights."""
    shapes, loc, scale = params
    shifted = type(loc) is Jet or np.count_nonzero(value_of(loc))

    def at(x: Any) -> Evaluation:
        return Evaluation(law, Points(x - loc if shifted else x, scale), shapes)

    def from_start(after_loc: Callable[[Evaluation], Real], before_loc: Callable[[], Real]) -> Real:
        """A function of the law at ages that may lie below its support."""
        if not (shifted and law.starts_at_zero):
            return after_loc(at(term.x))
        age = term.x - loc
        begun = value_of(age) > 0
        points = Points(branch(begun, lambda: age, lambda: value_of(scale)), scale)
        return branch(begun, lambda: after_loc(Evaluation(law, points, shapes)), before_loc)

    def log_survival() -> Real:
        return from_start(lambda start: start.log_sf_term, lambda: np.zeros(term.x.shape))

    if term.kind == DENSITY:
        density = at(term.x)
        if term.cause is None:
            return density.log_pdf - density.points.log_scale
        log_hazard = density.parts[term.cause].rate("log_hazard")
        return log_hazard + density.log_sf_term - density.points.log_scale
    if term.kind == CDF:
        log_cdf = at(term.x).log_cdf
        return branch(value_of(log_cdf) == 0, lambda: value_of(log_cdf), lambda: log_cdf)
    if term.kind == SURVIVAL:
        log_sf = log_survival()
        if term.weight is not None and term.weight.min() < 0:
            # Dividing by a smaller survival at entry would leave only rounding error to climb.
            log_sf = log_sf + np.where(value_of(log_sf) < -1e7, np.nan, 0.0)
        return log_sf
    if term.kind == INTERVAL:
        end = at(term.other)
        return from_start(lambda start: _log_interval(start, end), lambda: end.log_cdf)
    log_sf = log_survival()
    assert term.other is not None
    sf = np.exp(value_of(log_sf))
    miss = (1.0 - term.other) - sf
    if type(log_sf) is not Jet:
        return miss * -miss
    twice = sf + sf
    square = log_sf.chain(miss * -miss, twice * miss, twice * (miss - sf))
    # Where no unit survives, the derivatives of log S may overflow.
    return branch(sf > 0, lambda: square, lambda: square.value)


def _log_interval(start: Evaluation, end: Evaluation) -> Real:
    """log(S(a) - S(b)), precise in both tails."""

    def from_survival() -> Real:
        # An end that no unit outlives is as good as open, and its derivatives may overflow.
        fall = end.log_sf - start.log_sf
        far = value_of(fall) < -_NEGLIGIBLE
        return branch(far, lambda: start.log_sf, lambda: start.log_sf + log1mexp(fall))

    def from_cdf() -> Real:
        return end.log_cdf + log1mexp(start.log_cdf - end.log_cdf)

    # log S is -F in the lower tail, and underflows with it.
    return branch(value_of(end.log_sf) > -1e-100, from_cdf, from_survival)
