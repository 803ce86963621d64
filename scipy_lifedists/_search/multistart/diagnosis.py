"""What each local search ended at, decided from the objective around it.

A maximum is a point from which the objective falls on every side. Where the quadratic model does
not show that beyond doubt, each coordinate in question is moved and held, the others are optimised
again, and the objective there decides. The parameters that run away are those that move with it.
"""

from typing import NamedTuple

import numpy as np

from ..._numerics import newton
from ..._numerics.arrays import Array
from ..._numerics.newton import LocalResult
from ..degeneracy import SHARP, SUSPECT
from ..optima import Termination
from ..problem import Problem
from ..tolerances import EQUAL

# A curvature below this leaves a standard error of several units, so a limit may be near.
_WEAK = 0.1
# The fall at which the quadratic model is tested: above rounding, and short of the cubic terms.
_TEST_FALL = 1e-3
# A stalled search is unfinished if a step of length 1 promises more than this.
_RISING = 0.1
# A parameter that settles changes its link by far less than this over the last step to a limit.
_RUNNING = 0.05
# The objective changes by less than this over that step.
_PLATEAU = 0.01
# A link this far from the centre is not on its way to the other end.
_GONE = 5.0
# How far a probe moves, as a share of the search's first step, and its own most steps.
_STRIDE, _PROBE_STEPS = 0.7, 12


def classify(problem: Problem, ends: LocalResult, samples: Array) -> tuple[Array, Array, Array]:
    """Each end point's first `Termination`, whether it is a peak, and whether that is enough."""
    u, outcome = ends.point, ends.outcome
    at_bounds = problem.at_bounds(u)
    bounded, pressed = _either(at_bounds), _pressed(problem, at_bounds)
    peak = (outcome == newton.PEAK) & ~pressed.any(axis=0) & ~problem.at_float_limit(u, samples)
    weak = np.zeros(len(peak), dtype=bool)
    if problem.doubts_curvature and len(rows := np.flatnonzero(peak)):
        weak[rows] = _curvature(ends.take(rows), bounded[:, rows])[0][0] < _WEAK
        doubtful = weak | problem.remote(u, samples).any(axis=0) | (not problem.model.law.analytic)
        if len(rows := np.flatnonzero(peak & doubtful)):
            peak[rows] = _curvature_is_real(
                problem, ends.take(rows), samples[rows], bounded[:, rows]
            )
    termination = np.full(len(peak), Termination.INTERIOR)
    termination[~peak | bounded.any(axis=0)] = Termination.LIMIT
    if peak.all() and not (problem.can_degenerate or problem.model.poles):
        return termination, peak, ~weak

    slope, stopped = np.abs(ends.gradient), outcome == newton.STOPPED
    unfinished = outcome == newton.STALLED
    if len(rows := np.flatnonzero(unfinished)):
        unfinished[rows] = _forecast(ends.take(rows), bounded[:, rows]) > _RISING
        # Without derivatives at its start, a search has not moved.
        unfinished[rows] |= ~ends.hessian[..., rows].any(axis=(0, 1))
    unfinished |= (slope * pressed).max(axis=0) > problem.slope_at_limit(samples)
    termination[unfinished] = Termination.UNFINISHED
    termination[stopped] = Termination.NOT_FOUND
    # A peak is a maximum however sharp it is. An edge that was the cause of a rise would be far
    # sharper than suspect by the time that the rise had levelled off.
    if len(rows := np.flatnonzero(~peak)):
        sharpest = np.where(stopped | (outcome == newton.FLAT), SHARP, SUSPECT)[rows]
        degenerate = problem.is_degenerate(u[:, rows], samples[rows], sharpest)
        termination[rows[degenerate]] = Termination.DEGENERATE
    if problem.model.penalized:
        termination[unfinished & problem.remote(u, samples).any(axis=0)] = Termination.DEGENERATE
        at_pole = (at_bounds & problem.poles).any(axis=(0, 1))
        termination[at_pole & ~stopped] = Termination.PENALTY_POLE
    termination[~np.isfinite(ends.value)] = Termination.NOT_FOUND
    return termination, peak, peak & ~weak


def at_closed_ends(problem: Problem, u: Array) -> Array:
    """-1 or 1 (k, rows) for the parameters that are at an end of their range."""
    return np.einsum("sim,sij->jm", problem.at_bounds(u), problem.closed_ends)


class Evidence(NamedTuple):
    """What the objective does around each end point."""

    falls: Array  # on every side
    rises: Array  # on some side
    levels_off: Array  # or is too far out to be followed
    better: Array  # (k, rows): a higher regular point, or NaN
    divergence: Array  # (k, rows): -1 or 1 for a parameter that runs to its lower or upper end


def probe(problem: Problem, ends: LocalResult, samples: Array, is_peak: Array) -> Evidence:
    """Move each coordinate in question outwards, inwards and to the centre."""
    at_bounds, remote = problem.at_bounds(ends.point), problem.remote(ends.point, samples)
    pressed, bounded = _pressed(problem, at_bounds), _either(at_bounds)
    curvature, axes = _curvature(ends, bounded)
    flat = (curvature < _WEAK) | (curvature == curvature[0]) & ~pressed.any(axis=0)
    share = np.einsum("ijm,jm->im", axes * axes, flat)
    questioned = (share > 0.5 * share.max(axis=0)) | remote & ~is_peak
    coordinate, row = np.nonzero(questioned & ~bounded | pressed)

    u, owner, size = ends.point[:, row], samples[row], len(samples)
    centre, held = problem.centre(owner), np.arange(len(u))[:, None] == coordinate
    outward = held * np.where(u < centre, -_STRIDE, _STRIDE) * problem.radius
    # There is nothing to learn beyond a bound, or where the search has found the objective level.
    beyond = _pressed(problem, problem.at_bounds(u + outward))[coordinate, np.arange(len(row))]
    blocked = beyond & ~is_peak[row] | (ends.outcome[row] == newton.FLAT)
    starts = [u + outward, u - outward, np.where(held, centre, u)]
    starts[0][:, blocked], starts[2][:, is_peak[row]] = np.nan, np.nan
    owners = np.tile(owner, 3)
    found = problem.local_search(np.hstack(starts), owners, None, _PROBE_STEPS, np.tile(held, 3))
    rise = problem.result(found, owners)[1].reshape(3, -1) - problem.result(ends, samples)[1][row]
    resolution, points = np.full(rise.shape, EQUAL), found.point.reshape(len(u), 3, -1)
    if len(near := np.flatnonzero((np.abs(rise) > EQUAL) & (np.abs(rise) < 1.0))):
        resolution.flat[near] += _rounding(problem, found.point[:, near], owners[near])
    level, higher = np.abs(rise) <= resolution, rise > resolution

    # An objective that cannot be computed has fallen only if the support may have left the data.
    explained = problem.model.has_moving_support & ~remote[coordinate, row]
    unknown = ~np.isfinite(rise[:2]).all(axis=0) & ~explained | problem.at_float_limit(u, owner)
    # Far out the valley is narrow, and a probe that has not regained its floor shows nothing.
    unknown |= remote[:, row].any(axis=0) & (found.outcome[: len(row)] == newton.STALLED)
    falls = ~(level[:2] | higher[:2]).any(axis=0) & (is_peak[row] | ~(blocked | unknown))
    change = problem.links(u, owner) - problem.links(points[:, 1], owner)
    # Along a ridge that is level right back to the centre, nothing runs anywhere.
    running = (np.abs(change) > _RUNNING) & ~falls & ~level[2] & np.isfinite(rise[1])
    # Nor does anything run away from an end of the support that has come to rest on the data.
    running &= ~explained | level[1]
    # A probe that stalled, or that left the plateau, has moved parameters that do not run.
    for sound in (found.outcome.reshape(3, -1)[1] != newton.STALLED, rise[1] > -_PLATEAU):
        sound &= running.any(axis=0)
        running &= sound | (np.bincount(row, sound, size) == 0)[row]
    divergence = np.zeros((size, len(u)))
    # What runs away has left the centre in that direction; a probe may only have let it drift.
    away = problem.links(u, owner) - problem.links(centre, owner)
    change = np.where(np.isfinite(away) & (away * change < 0), away * (abs(away) > _GONE), change)
    # Between corners a probe moves loc to and fro, but one that runs has left the data behind.
    is_loc = np.equal(problem.model.free, problem.model.law.loc_index)[:, None]
    running &= ~(is_loc & (np.abs(away) < _GONE))
    np.add.at(divergence, row, np.where(running, change, 0.0).T)

    better = np.full((len(u), size), np.nan)
    if len(up := np.flatnonzero(higher)):
        up = up[~problem.is_degenerate(found.point[:, up], owners[up], SUSPECT)]
        up = up[np.argsort(rise.flat[up])]
        better[:, row[up % len(row)]] = found.point[:, up]
    at_end = blocked | level[:2].any(axis=0) | remote[coordinate, row]
    somewhere = [np.bincount(row, f, size) > 0 for f in (~falls, higher[:2].any(axis=0), at_end)]
    return Evidence(~somewhere[0], somewhere[1], somewhere[2], better, np.sign(divergence.T))


def _either(sides: Array) -> Array:
    return sides[0] | sides[1]


def _pressed(problem: Problem, at_bounds: Array) -> Array:
    """The coordinates (k, rows) at a bound of the search that is not an end of their range."""
    return _either(at_bounds & ~problem.closed_ends.any(axis=2, keepdims=True))


def _curvature(ends: LocalResult, bounded: Array) -> tuple[Array, Array]:
    return newton.eigen(-newton.hold(bounded, ends.gradient, ends.hessian)[1])


def _forecast(ends: LocalResult, bounded: Array) -> Array:
    """What the quadratic model promises. Across a narrow valley a steep slope promises little."""
    curvature, axes = _curvature(ends, bounded)
    slope = np.abs(np.einsum("ijm,im->jm", axes, ends.gradient * ~bounded))
    return (slope * np.minimum(1.0, slope / np.maximum(curvature, 1e-14))).sum(axis=0)


def _curvature_is_real(
    problem: Problem, ends: LocalResult, samples: Array, bounded: Array
) -> Array:
    """Whether the objective falls along each of its axes as the Hessian says it does."""
    curvature, axes = _curvature(ends, bounded)
    step = np.minimum(np.sqrt(2.0 * _TEST_FALL / curvature), 0.2 * problem.radius)
    around = ends.point[:, None, None] + (axes * step)[:, None] * np.array([[[-1.0]], [[1.0]]])
    around = np.clip(around, *problem.bounds[..., None, None])
    ratio = (ends.value - problem.value(around, samples)) / (0.5 * curvature * step * step)
    held = (np.abs(axes) * bounded[:, None]).max(axis=0) > 0.5
    return ((ratio > 0.5) & (ratio < 2.0) | held).all(axis=(0, 1))


def _rounding(problem: Problem, u: Array, samples: Array) -> Array:
    """A bound on the objective's rounding error, from its scatter over very short steps."""
    values = problem.value(u[:, None] + 1e-7 * np.arange(5.0)[:, None], samples)
    return 2.0 * np.nan_to_num(np.abs(np.diff(values, 3, axis=0)).max(axis=0), nan=np.inf)
