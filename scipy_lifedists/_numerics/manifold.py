"""Maximise on a surface where a cheap function has a given value, for many rows at once.

Every trial point is projected onto the surface, and Newton's steps use the Lagrangian's
derivatives in the tangent plane. Arrays are laid out as in `newton`.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .arrays import Array, put_rows
from .differences import differentiate
from .newton import eigen

# Takes points (k, ..., rows) and their row numbers.
Function = Callable[[Array, Array], Array]
# `differentiate`, or its like for a function of a known form.
Differences = Callable[[Callable[[Array], Array], Array, float], tuple[Array, Array, Array]]

# Long, since a function may be noisy near a limit. The shorter ones serve beside a pole.
_STEPS = (1e-3, 1e-6, 1e-9, 1e-12)
_LONGEST = 3.0
# Below this a curvature is rounding.
_FLAT = 1e-6


class Expansion(NamedTuple):
    """A function to second order."""

    value: Array
    gradient: Array
    hessian: Array

    def take(self, rows: Array) -> "Expansion":
        return Expansion(*(column[..., rows] for column in self))

    def put(self, rows: Array, other: "Expansion") -> None:
        put_rows(self, rows, other)

    def along(self, direction: Array) -> tuple[Array, Array]:
        """The first and the second derivative."""
        return dot(self.gradient, direction), dot(direction, times(self.hessian, direction))

    @classmethod
    def empty(cls, k: int, size: int) -> "Expansion":
        return cls(*(np.full((*[k] * order, size), np.nan) for order in range(3)))


def dot(a: Array, b: Array) -> Array:
    return np.einsum("im,im->m", a, b)


def times(matrix: Array, vector: Array) -> Array:
    return np.einsum("ijm,jm->im", matrix, vector)


def _expand(
    function: Function, point: Array, rows: Array, differences: Differences, depth: int = 0
) -> tuple[Expansion, Array]:
    """The function's derivatives, and the step over which it was smooth."""
    found = Expansion(*differences(lambda u: function(u, rows), point, _STEPS[depth]))
    steps = np.full(len(rows), _STEPS[depth])
    second, slope = np.abs(found.hessian).max(axis=(0, 1)), np.abs(found.gradient).max(axis=0)
    rough = np.isfinite(found.value) & ~(second + slope < np.inf)
    if depth + 1 < len(_STEPS) and len(again := np.flatnonzero(rough)):
        finer, steps[again] = _expand(
            function, point[:, again], rows[again], differences, depth + 1
        )
        found.put(again, finer)
    return found, steps


def _movable(gradient: Array, held: Array) -> Array:
    """The coordinates that are not held; or all, where no other changes the function."""
    size = np.abs(gradient)
    return ~held | ((size * ~held).max(axis=0) <= 1e-9 * size.max(axis=0))


def project(
    function: Function,
    start: Array,
    rows: Array,
    target: Array,
    bounds: Array,
    most: int,
    differences: Differences = differentiate,
) -> tuple[Array, Expansion]:
    """Points near `start` at which the function is `target`, or NaN; and its derivatives there."""
    ended, found = np.full(start.shape, np.nan), Expansion.empty(*start.shape)
    going = np.flatnonzero(np.isfinite(start.sum(axis=0) + target))
    point = start[:, going]
    before = np.full(point.shape, np.nan)
    for _ in range(most):
        if not len(going):
            break
        here, step = _expand(function, point, rows[going], differences)
        normal = here.gradient
        if np.count_nonzero(at_bound := (point <= bounds[0]) | (point >= bounds[1])):
            normal = normal * _movable(normal, at_bound)
        normal = normal / np.sqrt(dot(normal, normal))
        slope, second = here.along(normal)
        newton = (target[going] - here.value) / slope
        # The exact step for an exponential, which is what most links are in far coordinates.
        growth = np.maximum(newton * second / slope, -0.9)
        length = newton * np.where(np.abs(growth) > 1e-8, np.log1p(growth) / growth, 1.0)
        move = normal * np.clip(length, -_LONGEST, _LONGEST)
        moved = np.clip(point + move, *bounds)
        if np.count_nonzero(done := np.abs(newton) < 0.1 * step):
            here.gradient[...] += times(here.hessian, move)
            ended[:, going[done]] = moved[:, done]
            found.put(going[done], here._replace(value=target[going]).take(done))
        lost = ~np.isfinite(newton + second)
        moved, before = np.where(lost, 0.5 * (point + before), moved), np.where(lost, before, point)
        keep = ~done & np.isfinite(moved[0]) & (moved != point).any(axis=0)
        going, point, before = going[keep], moved[:, keep], before[:, keep]
    return ended, found


class Tangent(NamedTuple):
    """An objective's quadratic model on the surface."""

    gradient: Array
    hessian: Array  # with a steep fall in each direction that leaves the surface
    normal: Array
    coupling: Array  # the change in `gradient` along the normal
    multipliers: Array  # the objective's slope against the bounds that hold it, (k, rows)

    @classmethod
    def of(cls, objective: Expansion, constraint: Expansion, outward: Array) -> "Tangent":
        """`outward` is -1 or 1 for a coordinate that is at its lower or upper bound."""
        free, multipliers = np.ones(outward.shape, dtype=bool), np.zeros(outward.shape)
        if np.count_nonzero(outward):
            free = _movable(constraint.gradient, outward != 0)
            slope = constraint.gradient * free
            multiplier = dot(objective.gradient, slope) / dot(slope, slope)
            against_bounds = outward * (objective.gradient - multiplier * constraint.gradient)
            free |= against_bounds < 0
            multipliers = against_bounds * ~free
        slope = constraint.gradient * free
        size = np.sqrt(dot(slope, slope))
        normal, unit = slope / size, np.eye(len(free))[..., None]
        second = objective.hessian - dot(objective.gradient, normal) / size * constraint.hessian
        plane = unit * free - normal[:, None] * normal
        half = np.einsum("ijm,jlm->ilm", plane, second)
        hessian = np.einsum("ijm,jlm->ilm", half, plane)
        hessian -= (1.0 + np.abs(hessian).max(axis=(0, 1))) * (unit - plane)
        gradient = times(plane, objective.gradient)
        return cls(gradient, hessian, normal, times(half, normal), multipliers)

    def onward(self) -> tuple[Array, Array]:
        """The direction in which the maximum moves as that value rises, and the gain to come."""
        usable = np.isfinite(self.hessian).all(axis=(0, 1))
        curvature, axes = eigen(np.where(usable, -self.hessian, 0.0))
        curvature = np.maximum(np.abs(curvature), _FLAT)
        coupling, slope = (np.einsum("ijm,im->jm", axes, v) for v in (self.coupling, self.gradient))
        direction = self.normal + times(axes, coupling / curvature)
        gain = np.minimum(0.5 * slope * slope / curvature, np.abs(slope)).sum(axis=0)
        return direction / np.abs(direction).max(axis=0), gain


def direct_search(
    objective: Function, onto: Function, start: Array, normal: Array, rows: Array, radius: float
) -> tuple[Array, Array]:
    """Points and values from comparisons alone, for an objective with corners or a sudden end.

    `onto` projects points (k, rows). The objective need not be finite at the start.
    """
    k, tries, rng = len(start), 12 * (len(start) - 1), np.random.default_rng(0)
    point, value = start.copy(), np.fmax(objective(start, rows), -np.inf)
    trust_radius, going = np.full(len(rows), radius), np.arange(len(rows))
    for _ in range(20 * (k - 1)):
        pattern = rng.normal(size=(k, tries, 1))
        moves = pattern - normal[:, None, going] * (pattern * normal[:, None, going]).sum(axis=0)
        lengths = np.geomspace(1.0, 0.02, tries)[:, None] * trust_radius[going]
        moves *= lengths / np.sqrt((moves * moves).sum(axis=0))
        trial = (point[:, None, going] + np.concatenate([moves, -moves], axis=1)).reshape(k, -1)
        owner = np.tile(rows[going], 2 * tries)
        trial = onto(trial, owner)
        values = np.fmax(objective(trial, owner), -np.inf).reshape(2 * tries, -1)
        best, each = values.argmax(axis=0), np.arange(len(going))
        better = values[best, each] > value[going]
        point[:, going[better]] = trial[:, (best * len(going) + each)[better]]
        value[going[better]] = values[best, each][better]
        trust_radius[going] = np.where(
            better, 2.0 * lengths[best % tries, each], 0.05 * trust_radius[going]
        )
        if not len(going := going[(trust_radius[going] > 1e-9) & (value[going] > -np.inf)]):
            break
    return point, value
