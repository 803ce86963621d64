"""Trust-region Newton ascent on many independent problems at once.

Problems lie along the last axis: points are (k, rows) and Hessians (k, k, rows). Finished rows are
dropped. Steps are taken along the Hessian's eigenvectors and each is limited on its own, so a
long flat direction does not slow convergence across it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .arrays import Array, put_rows

# Takes points and their row numbers; returns values, gradients and Hessians.
Objective = Callable[[Array, Array], tuple[Array, Array, Array]]
# Takes the unfinished rows and the finished ones; returns which of the unfinished to stop.
Watcher = Callable[["Progress", "LocalResult"], Array]

# How a row ended.
PEAK = 0  # a strict local maximum, perhaps with some coordinates held at a bound
FLAT = 1  # nothing more to gain, and no curvature in some direction, as at a limit
STALLED = 2  # still rising, but no step succeeds or the steps ran out
STOPPED = 3  # by the watcher
INVALID = 4  # the objective is not finite at the start

_STEEP = 1e6


class Progress(NamedTuple):
    """The rows that are still going."""

    point: Array
    target: Array  # the peak of the quadratic model if that is trusted, or else the point
    value: Array
    gain: Array  # the forecast for the next step
    rows: Array


class LocalResult(NamedTuple):
    """Where each row ended, and how."""

    point: Array
    value: Array
    outcome: Array
    gradient: Array
    hessian: Array

    def take(self, rows: Array) -> "LocalResult":
        return LocalResult(*(column.take(rows, axis=-1) for column in self))

    def put(self, rows: Array, other: "LocalResult") -> None:
        put_rows(self, rows, other)


def maximise(
    objective: Objective,
    start: Array,
    lower: Array,
    upper: Array,
    *,
    radius: float = 1.0,
    max_steps: int = 150,
    noise: float = 1e-15,
    precision: float = 2e-10,
    watcher: Watcher | None = None,
    project: Callable[[Array, Array], Array] | None = None,
) -> LocalResult:
    """Maximise from every column of `start` that is not NaN, within bounds of shape (k, 1).

    `noise` is the relative error of the objective's curvature, which sets how flat is flat.
    A row ends when it has less than `precision` to gain. `project` takes trial points and their
    row numbers, and moves them onto a constraint.
    """
    k, size = start.shape
    point = np.minimum(np.maximum(start, lower), upper)
    end = LocalResult(
        point.copy(),
        np.full(size, -np.inf),
        np.full(size, INVALID),
        np.zeros((k, size)),
        np.zeros((k, k, size)),
    )
    rows = np.arange(size)
    if np.count_nonzero(skipped := np.isnan(start)):
        point, rows = _without(np.logical_or.reduce(skipped), point, rows)
    if not len(rows):
        return end
    value, gradient, hessian = objective(point, rows)
    trust_radius, boost = np.full(len(rows), radius), np.ones(len(rows))
    finished = ~_finite(value, hessian)
    if np.count_nonzero(finished):
        cornered = finished & np.isfinite(value)
        end.value[rows[cornered]], end.outcome[rows[cornered]] = value[cornered], STALLED
        point, value, gradient, hessian, rows, trust_radius, boost = _without(
            finished, point, value, gradient, hessian, rows, trust_radius, boost
        )
    for count in range(max_steps + 1):
        if not len(rows):
            break
        at_lower, at_upper = point <= lower, point >= upper
        if np.count_nonzero(at_lower) or np.count_nonzero(at_upper):
            held = (at_lower & (gradient <= 0)) | (at_upper & (gradient >= 0))
            projected, reduced = hold(held, gradient, hessian)
            curvature, axes = eigen(-reduced)
            # Rounding in the axes must not lift a coordinate off its bound.
            axes *= ~held[:, None]
        else:
            projected, (curvature, axes) = gradient, eigen(-hessian)
        slope = _project(axes, projected)
        newton = slope / np.maximum(curvature, 1e-14)
        moves = np.minimum(np.maximum(newton, -trust_radius), trust_radius)
        gain = _dot(moves, slope - 0.5 * curvature * moves)
        magnitude = np.abs(value)
        tolerance = precision + 4e-15 * magnitude

        watching = watcher is not None and count > 1
        if watching or count == max_steps or np.count_nonzero(gain < 1e-8 + tolerance):
            curved = curvature[0] > 1e-6 + noise * magnitude
            # So near a peak, one more step is right to second order and needs no evaluation.
            length = _dot(newton, newton)
            peak = curved & (((gain < 1e-8) & (length < 1e-6)) | (_dot(newton, slope) < tolerance))
            finished = peak | (gain < 0.5 * tolerance)
            outcome = np.where(peak, PEAK, np.where(np.abs(curvature[0]) < 1e-4, FLAT, STALLED))
            if count == max_steps:
                outcome[~finished], finished[:] = STALLED, True
            elif watcher is not None and watching:
                target = point + _combine(axes, moves) * (moves == newton).all(axis=0)
                stop = watcher(Progress(point, target, value, gain, rows), end) & ~finished
                outcome[stop], finished[stop] = STOPPED, True
            if np.count_nonzero(finished):
                last = np.minimum(np.maximum(point + _combine(axes, moves) * peak, lower), upper)
                done = np.flatnonzero(finished)
                now = LocalResult(last, value + gain * peak, outcome, gradient, hessian)
                end.put(rows[done], now if len(done) == len(rows) else now.take(done))
                if len(done) == len(rows):
                    break
                point, value, gradient, hessian, rows, trust_radius, boost = _without(
                    finished, point, value, gradient, hessian, rows, trust_radius, boost
                )
                axes, moves, gain, tolerance = _without(finished, axes, moves, gain, tolerance)

        if np.count_nonzero(boost > 1):
            # Near a limit only the flattest direction is slow; on a steep wall all of them are.
            moves[1:] *= np.where(gain > _STEEP, boost, 1.0)
            moves[0] *= boost
            moves = np.minimum(np.maximum(moves, -trust_radius), trust_radius)
        step = _combine(axes, moves)
        trial = point + step
        if np.count_nonzero((trial < lower) | (trial > upper)):
            trial, fraction = _shorten(point, step, lower, upper)
            gain = gain * fraction
        if project is not None:
            trial = project(trial, rows)
        new_value, new_gradient, new_hessian = objective(trial, rows)
        rise = new_value - value
        better = _finite(new_value, new_hessian) & (rise > -0.01 * tolerance)
        ratio = rise / gain
        longest = np.abs(moves).max(axis=0)
        if np.count_nonzero(better) == len(rows):
            point, value, gradient, hessian = trial, new_value, new_gradient, new_hessian
        else:
            ratio[~better] = 0.0
            point, value = np.where(better, trial, point), np.where(better, new_value, value)
            gradient = np.where(better, new_gradient, gradient)
            hessian = np.where(better, new_hessian, hessian)
        grown = np.maximum(trust_radius, np.minimum(2.0 * longest, 8.0) * (ratio > 0.6))
        trust_radius = np.where((ratio > 0.1) | (boost > 1), grown, 0.35 * longest)
        # On an exponential the rise beats Newton's forecast at every step: lengthen the steps.
        boost = np.where((ratio > 1.15) & ((gain < 0.02) | (gain > _STEEP)), 2.0 * boost, 1.0)
    return end


def _finite(value: Array, hessian: Array) -> Array:
    return np.isfinite(value + np.einsum("ijm->m", hessian))


def _dot(a: Array, b: Array) -> Array:
    return a[0] * b[0] if len(a) == 1 else np.einsum("im,im->m", a, b)


def _project(axes: Array, vector: Array) -> Array:
    return vector if len(vector) == 1 else np.einsum("ijm,im->jm", axes, vector)


def _combine(axes: Array, moves: Array) -> Array:
    return moves if len(moves) == 1 else np.einsum("ijm,jm->im", axes, moves)


def _without(dropped: Array, *arrays: Array) -> list[Array]:
    keep = np.flatnonzero(~dropped)
    return [array.take(keep, axis=-1) for array in arrays]


def hold(held: Array, gradient: Array, hessian: Array) -> tuple[Array, Array]:
    """Take out of the quadratic model the coordinates that may not move."""
    moving = ~held
    hessian = hessian * (moving[:, None] & moving)
    diagonal = np.arange(len(held))
    hessian[diagonal, diagonal] -= 1e3 * held
    return gradient * moving, hessian


def _shorten(point: Array, step: Array, lower: Array, upper: Array) -> tuple[Array, Array]:
    """Stop each step at the first bound in its way, sliding along any that it is already on."""
    room = (np.where(step > 0, upper, lower) - point) / step
    fraction = np.minimum(np.where(room > 0, room, 1.0).min(axis=0), 1.0)
    return np.minimum(np.maximum(point + step * (fraction * (1 + 1e-9)), lower), upper), fraction


def eigen(matrix: Array) -> tuple[Array, Array]:
    """Ascending eigenvalues (k, rows), and eigenvectors (component, k, rows)."""
    if len(matrix) == 1:
        return matrix[0], np.ones(matrix.shape)
    if len(matrix) > 2:
        values, vectors = np.linalg.eigh(matrix.transpose(2, 0, 1))
        return values.T.copy(), vectors.transpose(1, 2, 0).copy()
    # LAPACK would cost more than a two-parameter likelihood does.
    a, b, d = matrix[0, 0], matrix[0, 1], matrix[1, 1]
    mean, half = 0.5 * (a + d), 0.5 * (a - d)
    spread, angle = np.hypot(half, b), 0.5 * np.arctan2(b, half)
    cos, sin = np.cos(angle), np.sin(angle)
    return np.array([mean - spread, mean + spread]), np.array([[-sin, cos], [cos, sin]])
