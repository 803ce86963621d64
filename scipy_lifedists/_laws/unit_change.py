"""How a law's shapes follow a change in the unit of time.

A published formula seldom has a scale, yet its family is often closed under one: in
exp(-a x**b - c x**d), a and c take up any change of unit. That is found from the law's values.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from .._numerics.arrays import Array
from .._numerics.line import from_line
from .defined.matching import coordinates_of, least_squares, shapes_at, spread
from .law import Law

# Ages on the whole line, dense near 1 and far enough out to pass any break in a formula.
_AGES = np.sinh(np.linspace(-4.0, 4.0, 80))[:, None]
# The step of the differences, and a relative error that theirs does not explain.
_STEP, _MISFIT = 1e-6, 1e-5
# A change of unit, as a log, that takes a shape out of any range that cannot follow it.
_FAR = 14.0
# An error in log H that changes no likelihood, and the most steps and corrections of a path.
_MATCHED, _STEPS, _CORRECTIONS = 1e-10, 40, 40


def depends_on_unit(law: Law) -> bool:
    """Whether a fit of the published model changes with the unit of time."""
    return not (law.has_scale or unit_shapes(law))


@lru_cache(maxsize=64)
def unit_shapes(law: Law) -> tuple[int, ...]:
    """The positions of the fewest shapes that take up a change of unit; none if they cannot."""
    k = len(law.shapes)
    with np.errstate(all="ignore"):
        v = spread(k, 7)[:, 1:]
        shapes = shapes_at(law.shapes, v)
        ages = from_line(_AGES, *law.support(*shapes))[0] + np.zeros(v.shape[1])
        by_shape = _log_slopes(law, v, ages)
        moving = list(range(k))
        if not _spans(by_shape, moving):
            return ()
        for i in range(k):
            if _spans(by_shape, others := [j for j in moving if j != i]):
                moving = others
        ages = law.quantile(np.linspace(-4.0, 4.0, 2 * k + 1)[:, None], *shapes)
        factors = np.exp(np.resize([-_FAR, _FAR], v.shape[1]))
        arrived = np.asarray(np.isfinite(rescaled(law, moving, shapes, ages, factors)).all(axis=0))
    return tuple(moving) if arrived[::2].any() and arrived[1::2].any() else ()


def _log_slopes(law: Law, v: Array, ages: Array) -> Array:
    """The slopes (k + 1, ages, sets) of log H by each shape and by log x; 0 where in doubt."""
    steps = np.multiply.outer(np.eye(len(v) + 1), _STEP * np.array([1.0, -1.0, 2.0, -2.0]))
    shapes = shapes_at(law.shapes, v[:, None, None, None] + steps[:-1, ..., None, None])
    level = np.arcsinh(law.at(ages * np.exp(steps[-1, ..., None, None]), *shapes).log_cumhaz)
    near, far = level[:, 0] - level[:, 1], 0.5 * (level[:, 2] - level[:, 3])
    size = np.abs(near).max(axis=0)
    return np.where(np.abs(near - far).max(axis=0) < 0.01 * _MISFIT * size, near / size, 0.0)


def _spans(slopes: Array, moving: list[int]) -> bool:
    """Whether some shapes can do to every trial law what a small change of unit does."""
    for each in slopes.T:
        by_shapes, by_unit = each[:, moving], each[:, -1]
        fitted = by_shapes @ np.linalg.lstsq(by_shapes, by_unit, rcond=None)[0]
        if np.abs(fitted - by_unit).max() > _MISFIT:
            return False
    return bool(slopes.any())


def rescaled(law: Law, moving: Sequence[int], shapes: Array, ages: Array, factor: Array) -> Array:
    """The shapes (k, rows) of `factor` times the lifetime; NaN where floats cannot hold them.

    They keep log H at some `ages` (points, rows). The method is continuation in log `factor`, with
    a secant predictor and a Gauss-Newton corrector (Allgower and Georg, 1990).
    """
    v = coordinates_of(law.shapes, shapes)
    levels, distance = law.at(ages, *shapes).log_cumhaz, np.log(factor)
    if not law.fixed_support:
        # At an end that moves, log H has no derivative.
        low, high = law.support(*shapes)
        levels = np.where((ages > 1.001 * low) & (ages < 0.999 * high), levels, np.nan)
    left, velocity, stride = distance.copy(), np.zeros(v.shape), np.full(len(factor), 0.05)
    for _ in range(_STEPS):
        if not len(rows := np.flatnonzero((left != 0) & (stride > 1e-6) & np.isfinite(v[0]))):
            break
        step = np.clip(left[rows], -stride[rows], stride[rows])
        there = ages[:, rows] * np.exp(distance[rows] - (left[rows] - step))
        guess = v[:, rows] + velocity[:, rows] * step
        found, good = _corrected(law, list(moving), guess, there, levels[:, rows])
        stride[rows] = np.abs(step) * np.where(good, 30.0, 0.1)
        rows, found, step = rows[good], found[:, good], step[good]
        velocity[:, rows], v[:, rows] = (found - v[:, rows]) / step, found
        left[rows] -= step
    result = np.array(shapes, dtype=float)
    result[list(moving)] = shapes_at(law.shapes, v)[list(moving)]
    return np.where(left == 0, result, np.nan)


def _corrected(
    law: Law, moving: list[int], v: Array, ages: Array, levels: Array
) -> tuple[Array, Array]:
    """Gauss-Newton steps while they gain, and whether they have met the levels."""
    stencil = 0.1 * _STEP * np.eye(len(v), len(v) + 1, 1)[:, [0, *np.add(moving, 1)], None, None]
    best, error, rows = v.copy(), np.full(v.shape[1], np.inf), np.arange(v.shape[1])
    for _ in range(_CORRECTIONS):
        found = law.at(ages[:, rows], *shapes_at(law.shapes, v[:, None, None] + stencil)).log_cumhaz
        misses = np.where(np.isfinite(levels[:, rows]), found - levels[:, rows], 0.0)
        size = np.abs(misses[0]).max(axis=0)
        gains = size < 0.9 * error[rows]
        best[:, rows[gains]], error[rows[gains]] = v[:, gains], size[gains]
        if not (going := gains & (size > 1e-3 * _MATCHED)).any():
            break
        rows, v, misses = rows[going], v[:, going], misses[..., going]
        v[moving] -= least_squares((misses[1:] - misses[0]) / (0.1 * _STEP), misses[0], 1e-16)
    return best, error < _MATCHED
