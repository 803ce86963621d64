"""Laws whose support ends at an age that differs by unit."""

from typing import Any

import numpy as np
from scipy import optimize

from ..._data.samples import Samples
from ..._numerics.arrays import Array
from ..._objectives.model import Model
from ..optima import Termination
from ..search import log_likelihood_at

# Shares of a law's spread: a failure this near an end lies on it, and the step to a point inside.
_TOUCHING, _INSIDE = 1e-6, 1e-4
# The steps of the constrained search's differences, and the room at an end that they need.
_STEP, _ROOM = 3e-10, 3e-9


def has_end_by_unit(model: Model) -> bool:
    """Whether an end of the support moves with the covariates; a start at loc does not."""
    law = model.law
    ends = np.array(law.support(*(np.float64(shape.starts[0]) for shape in law.shapes)))
    moves = np.isfinite(ends) & ((ends != 0) | (not law.nonnegative))
    return not law.fixed_support or bool(moves.any())


def contact(model: Model, sample: Samples, params: Array) -> Termination | None:
    """LIMIT if a failure lies on the end of its own support; DEGENERATE if on a pole there."""
    covariates, law = model.covariates, model.law
    assert covariates is not None
    exact = sample.exact[0]
    shapes, loc, scale = covariates.by_unit(params, covariates.design[exact])
    x, kinds = (sample.lower[0, exact] - loc) / scale, []
    spread = np.ptp(law.quantile(np.multiply.outer([-1.0, 1.0], np.ones(len(x))), *shapes), axis=0)
    for end, inward in zip(law.support(*shapes), (1.0, -1.0), strict=True):
        if (touching := np.abs(x - end) < _TOUCHING * spread).any():
            at_end, beside = law.at(np.array([x, x + inward * _INSIDE * spread]), *shapes).log_pdf
            pole = (touching & (at_end - beside > 0.01)).any()
            kinds.append(Termination.DEGENERATE if pole else Termination.LIMIT)
    return max(kinds, default=None)


def along_ends(model: Model, sample: Samples, params: Array) -> Array:
    """The best parameters under the constraint that each failure lies within its own support.

    Each failure is a wall, and the optimum a corner of several, which a simplex does not find.
    """
    covariates, law, free = model.covariates, model.law, list(model.free)
    assert covariates is not None
    exact = sample.exact[0]
    ages, design, scale = sample.lower[0, exact], covariates.design[exact], params[law.scale_index]
    links = [covariates.link(i) if i < len(law.names) else None for i in free]

    def moved(steps: Array) -> Array:
        result = params.copy()
        for i, link, step in zip(free, links, steps, strict=True):
            step *= scale if i == law.loc_index else 1.0
            result[i] = link.value(link.coordinate(params[i]) + step) if link else params[i] + step
        return result

    def cost(steps: Array) -> float:
        value = log_likelihood_at(model, sample, moved(steps)[:, None])[0] / len(ages)
        return -float(value) if np.isfinite(value) else 1e10

    def room(steps: Array) -> Array:
        shapes, loc, own_scale = covariates.by_unit(moved(steps), design)
        low, high = (own_scale * end for end in law.support(*shapes))
        gaps = np.array([ages - loc - low, high - (ages - loc)]) / scale
        if model.from_zero:
            # On a log scale the walls are flat, so no step crosses one.
            gaps = np.log([(ages - loc) / low, high / (ages - loc)])
        return np.minimum(gaps.ravel(), 1e3) - _ROOM

    options: Any = {"ftol": 1e-13, "eps": _STEP, "maxiter": 200}
    walls: Any = {"type": "ineq", "fun": room}
    # Differences from a point on a wall would cross it, so first step clear of the walls.
    start = np.zeros(len(free))
    for aim in (lambda steps: float(steps @ steps), cost):
        start = optimize.minimize(aim, start, method="SLSQP", constraints=walls, options=options).x
    return moved(start)
