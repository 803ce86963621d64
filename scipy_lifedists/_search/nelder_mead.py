"""Finish a search without derivatives: some of scipy's laws have corners or a bounded support."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import optimize

from .._numerics import newton
from .._numerics.arrays import Array
from .degeneracy import end_of_support
from .general_problem import GeneralProblem
from .optima import Termination


def finish_without_derivatives(
    problem: GeneralProblem, u: Array, sample: Array
) -> tuple[Array, float, int, Termination]:
    """The point that Nelder-Mead reaches from u, its value, its outcome and a first termination."""
    coords, (lower, upper) = problem.coords, problem.bounds[..., 0]

    def cost(u: Array) -> float:
        inside = np.all((u >= lower) & (u <= upper))
        value = problem.value(u[:, None], sample)[0] if inside else np.nan
        return -float(value) if np.isfinite(value) else np.inf

    def from_links(v: Array) -> Array:
        params = coords.parameter_map.stacked(v[:, None], sample)
        return coords.from_parameters(params, sample)[:, 0]

    found = _simplex(cost, u, 0.1)
    u, least, settled = found.x, found.fun, found.success
    # A simplex flattens against a wall or a crease. These usually lie along the parameters' own
    # axes, so a restart in those slides along them.
    for size in (1e-2, 1e-4):
        found = _simplex(
            lambda v: cost(from_links(v)), coords.links(u[:, None], sample)[:, 0], size
        )
        if found.fun <= least:
            u, least, settled = from_links(found.x), found.fun, found.success
    touching, spiked = end_of_support(coords, coords.to_parameters(u[:, None], sample), sample)
    if touching[0]:
        return u, -least, newton.FLAT, Termination.DEGENERATE if spiked[0] else Termination.LIMIT
    finished = settled or problem.remote(u[:, None], sample).any()
    return u, -least, newton.PEAK, Termination.LIMIT if finished else Termination.UNFINISHED


def _simplex(cost: Callable[[Array], float], start: Array, size: float) -> optimize.OptimizeResult:
    options: Any = {"xatol": 1e-9, "fatol": 1e-11, "maxfev": 400 * len(start)}
    options["initial_simplex"] = start + size * np.vstack([0 * start, np.eye(len(start))])
    return optimize.minimize(cost, start, method="Nelder-Mead", options=options)
