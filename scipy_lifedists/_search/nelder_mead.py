"""Finish a climb without derivatives: some of scipy's laws have corners or a bounded support."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import optimize

from .._numerics.arrays import Array
from .degeneracy import end_of_support
from .diagnosis import is_remote
from .optima import Termination
from .problem import Problem


def finish_at_corner(problem: Problem, u: Array, sample: Array) -> tuple[Array, float, int]:
    """The point, value and kind that a simplex search reaches from u, for one sample."""

    coords = problem.coords

    def cost(u: Array) -> float:
        inside = np.all((u >= coords.lower[:, 0]) & (u <= coords.upper[:, 0]))
        value = problem.value(u[:, None], sample)[0] if inside else np.nan
        return -float(value) if np.isfinite(value) else np.inf

    def from_natural(v: Array) -> Array:
        return coords.from_parameters(coords.natural_values(v[:, None], sample), sample)[:, 0]

    found = _simplex(cost, u, 0.1)
    u, least, settled = found.x, found.fun, found.success
    # A simplex flattens against a wall or a crease. These usually lie along the parameters' own
    # axes, so a restart in those slides along them.
    for size in (1e-2, 1e-4):
        found = _simplex(
            lambda v: cost(from_natural(v)), coords.natural(u[:, None], sample)[:, 0], size
        )
        if found.fun <= least:
            u, least, settled = from_natural(found.x), found.fun, found.success
    touching, spiked = end_of_support(coords, coords.to_parameters(u[:, None], sample), sample)
    if spiked[0]:
        kind = Termination.DEGENERATE
    elif touching[0] or is_remote(coords, u[:, None], sample)[0]:
        kind = Termination.LIMIT
    else:
        kind = Termination.INTERIOR if settled else Termination.UNFINISHED
    return u, -least, kind


def _simplex(cost: Callable[[Array], float], start: Array, size: float) -> optimize.OptimizeResult:
    options: Any = {"xatol": 1e-9, "fatol": 1e-11, "maxfev": 400 * len(start)}
    options["initial_simplex"] = start + size * np.vstack([0 * start, np.eye(len(start))])
    return optimize.minimize(cost, start, method="Nelder-Mead", options=options)
