"""Finish a search without derivatives: some of scipy's laws have corners or a bounded support."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import optimize

from ..._numerics import newton
from ..._numerics.arrays import Array
from ..._objectives.links import stretch
from ..coordinates import Role
from ..degeneracy import end_of_support
from ..general_problem import GeneralProblem
from ..optima import Termination

# A drop like this on both sides within so short a step is a pole of the density on an observation.
_BESIDE, _SPIKE = 1e-6, 0.05
# Each simplex in turn, facing either way, and the least gain that earns another.
_SIZES, _GAIN = (0.1, -1.0, 1e-2, -1e-4) * 5, 1e-8


def finish_without_derivatives(
    problem: GeneralProblem, u: Array, sample: Array
) -> tuple[Array, float, int, Termination]:
    """The point that Nelder-Mead reaches from u, its value, its outcome and a first termination."""
    coords = problem.coords
    # Walls and creases usually lie along the parameters' own axes, so it steps in their links.
    own = coords.has_role(Role.LINK, Role.LOG_GAP)
    limits = np.where(own, stretch(problem.bounds), [[[-np.inf]], [[np.inf]]])
    lower, upper = (limits + coords.origin[:, sample])[..., 0]

    def cost(v: Array) -> float:
        inside = np.all((v >= lower) & (v <= upper))
        value = problem.value_at_links(v[:, None], sample)[0] if inside else np.nan
        return -float(value) if np.isfinite(value) else np.inf

    v = np.clip(coords.links(u[:, None], sample)[:, 0], lower, upper)
    # A simplex flattens against a wall, and a fresh one slides along it, until that gains nothing.
    least, idle = np.inf, 0
    for size in _SIZES:
        found = _simplex(cost, v, size)
        idle = 0 if least - found.fun > _GAIN else idle + 1
        v, least, settled = found.x, found.fun, found.success
        if idle == 3:
            break
    params = coords.parameter_map.stacked(v[:, None], sample)
    u, value = _back_inside(problem, coords.from_parameters(params, sample), u, sample)
    touching, spiked = end_of_support(coords, params, sample)
    remote = problem.remote(u[:, None], sample).any()
    drop = np.array([min(cost(v - h), cost(v + h)) for h in _BESIDE * np.eye(len(v))]) - least
    if spiked[0] or (((drop > _SPIKE) & (drop < np.inf)).any() and not remote):
        return u, value, newton.FLAT, Termination.DEGENERATE
    if touching[0]:
        return u, value, newton.FLAT, Termination.LIMIT
    finished = settled or remote
    return u, value, newton.PEAK, Termination.LIMIT if finished else Termination.UNFINISHED


def _back_inside(
    problem: GeneralProblem, u: Array, start: Array, sample: Array
) -> tuple[Array, float]:
    """The best of the points around u and the start: rounding may have put u beyond a wall."""
    nudges = np.random.default_rng(0).normal(size=(len(u), 40)) * np.geomspace(1e-16, 1e-9, 40)
    points = np.column_stack([u + nudges, start])
    values = np.nan_to_num(
        problem.value(points, sample.repeat(points.shape[1])), nan=-np.inf, posinf=-np.inf
    )
    return points[:, values.argmax()], float(values.max())


def _simplex(cost: Callable[[Array], float], start: Array, size: float) -> optimize.OptimizeResult:
    options: Any = {"xatol": 1e-9, "fatol": 1e-11, "maxfev": 400 * len(start)}
    options["initial_simplex"] = start + size * np.vstack([0 * start, np.eye(len(start))])
    return optimize.minimize(cost, start, method="Nelder-Mead", options=options)
