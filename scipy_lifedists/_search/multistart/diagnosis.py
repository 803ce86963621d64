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
    bounded, active = _either(at_bounds), _active(problem, at_bounds)
    peak = (outcome == newton.PEAK) & ~active.any(axis=0) & ~problem.at_float_limit(u, samples)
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
    unfinished |= (slope * active).max(axis=0) > problem.slope_at_limit(samples)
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
    """Choose the coordinates in doubt, move each, and read what the objective does."""
    probes = _Probes(problem, ends, samples, is_peak)
    falls, size = probes.falls(), len(samples)
    at_end = probes.blocked | probes.flat[:2].any(axis=0) | probes.is_remote
    found = (~falls, probes.higher[:2].any(axis=0), at_end)
    stays, rises, levels_off = (np.bincount(probes.row, one, size) > 0 for one in found)
    return Evidence(~stays, rises, levels_off, probes.better(), probes.divergence(falls))


def _in_doubt(problem: Problem, ends: LocalResult, remote: Array, is_peak: Array) -> Array:
    """The coordinates (k, rows) that lead the flat directions, are far out, or at a bound."""
    at_bounds = problem.at_bounds(ends.point)
    active, bounded = _active(problem, at_bounds), _either(at_bounds)
    curvature, axes = _curvature(ends, bounded)
    flat = (curvature < _WEAK) | (curvature == curvature[0]) & ~active.any(axis=0)
    share = np.einsum("ijm,jm->im", axes * axes, flat)
    return ((share > 0.5 * share.max(axis=0)) | remote & ~is_peak) & ~bounded | active


class _Probes:
    """Each holds one coordinate of one end point: further out, further in, and at the centre.

    Arrays (3, probes) follow that order.
    """

    def __init__(self, problem: Problem, ends: LocalResult, samples: Array, is_peak: Array) -> None:
        remote = problem.remote(ends.point, samples)
        coordinate, row = np.nonzero(_in_doubt(problem, ends, remote, is_peak))
        self.problem, self.row, self.size, self.is_peak = problem, row, len(samples), is_peak[row]
        self.is_remote, self.any_remote = remote[coordinate, row], remote[:, row].any(axis=0)
        # An objective without a value has fallen only if the support may have left the data.
        self.at_support = problem.model.has_moving_support & ~self.is_remote
        u, owner = self.u, self.owner = ends.point[:, row], samples[row]
        centre, held = problem.centre(owner), np.arange(len(u))[:, None] == coordinate
        outward = held * np.where(u < centre, -_STRIDE, _STRIDE) * problem.radius
        # There is nothing to learn beyond a bound, or where the search has found no slope.
        beyond = _active(problem, problem.at_bounds(u + outward))[coordinate, np.arange(len(row))]
        self.blocked = beyond & ~self.is_peak | (ends.outcome[row] == newton.FLAT)
        starts = [u + outward, u - outward, np.where(held, centre, u)]
        starts[0][:, self.blocked], starts[2][:, self.is_peak] = np.nan, np.nan
        owners, held = np.tile(owner, 3), np.tile(held, 3)
        found = self.found = problem.local_search(
            np.hstack(starts), owners, None, _PROBE_STEPS, held
        )
        self.stalled = found.outcome.reshape(3, -1) == newton.STALLED
        rise = problem.result(found, owners)[1].reshape(3, -1)
        rise = self.rise = rise - problem.result(ends, samples)[1][row]
        resolution = np.full(rise.shape, EQUAL)
        if len(near := np.flatnonzero((np.abs(rise) > EQUAL) & (np.abs(rise) < 1.0))):
            resolution.flat[near] += _rounding(problem, found.point[:, near], owners[near])
        self.flat, self.higher = np.abs(rise) <= resolution, rise > resolution

    def falls(self) -> Array:
        """Whether the objective is known to fall on both sides."""
        unknown = ~np.isfinite(self.rise[:2]).all(axis=0) & ~self.at_support
        unknown |= self.problem.at_float_limit(self.u, self.owner)
        # Far out the valley is narrow, and a probe that has not regained its floor shows nothing.
        unknown |= self.any_remote & self.stalled[0]
        lower = ~(self.flat[:2] | self.higher[:2]).any(axis=0)
        return lower & (self.is_peak | ~(self.blocked | unknown))

    def better(self) -> Array:
        """Each end point's highest probe that is higher and not degenerate, or NaN."""
        better, points = np.full((len(self.u), self.size), np.nan), self.found.point
        if len(up := np.flatnonzero(self.higher)):
            owners = self.owner[up % len(self.row)]
            up = up[~self.problem.is_degenerate(points[:, up], owners, SUSPECT)]
            up = up[np.argsort(self.rise.flat[up])]
            better[:, self.row[up % len(self.row)]] = points[:, up]
        return better

    def divergence(self, falls: Array) -> Array:
        """The parameters that run away are those that the inward probe brings back."""
        problem, row, owner, rise = self.problem, self.row, self.owner, self.rise
        links, inward = problem.links(self.u, owner), np.split(self.found.point, 3, axis=1)[1]
        change = links - problem.links(inward, owner)
        # Where the objective is flat right back to the centre, nothing runs anywhere.
        running = (np.abs(change) > _RUNNING) & ~falls & ~self.flat[2] & np.isfinite(rise[1])
        # Nor does anything run away from an end of the support that has come to rest on the data.
        running &= ~self.at_support | self.flat[1]
        # A probe that stalled, or that left the plateau, has moved parameters that do not run.
        for sound in (~self.stalled[1], rise[1] > -_PLATEAU):
            sound &= running.any(axis=0)
            running &= sound | (np.bincount(row, sound, self.size) == 0)[row]
        # What runs away has left the centre in that direction; a probe may only have let it drift.
        away = links - problem.links(problem.centre(owner), owner)
        drifted = np.isfinite(away) & (away * change < 0)
        change = np.where(drifted, away * (abs(away) > _GONE), change)
        # Between corners a probe moves loc to and fro, but one that runs has left the data behind.
        is_loc = np.equal(problem.model.free, problem.model.law.loc_index)[:, None]
        running &= ~(is_loc & (np.abs(away) < _GONE))
        total = np.zeros((self.size, len(links)))
        np.add.at(total, row, np.where(running, change, 0.0).T)
        return np.sign(total.T)


def _either(sides: Array) -> Array:
    return sides[0] | sides[1]


def _active(problem: Problem, at_bounds: Array) -> Array:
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
