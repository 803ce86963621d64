"""Follow branches of profiles to higher levels, until each falls to its cutoff or never will.

Steps are taken in the search coordinates, along the path of the constrained maximum, and the level
that a step lands on is the next one tested. So no unit of the function is ever needed.
"""

from typing import NamedTuple

import numpy as np

from ..._numerics.arrays import Array
from ..._objectives.model import Model
from ..._search.constrained import Constraints, ProfilePoints
from ..._search.degeneracy import end_of_support
from .profile_tail import extrapolated_end

_MOST_STEPS = 60
_LONGEST = 4.0
# Misses of the signed root from which a last step is right to about 1e-7, and that need no step.
_NEAR, _EXACT = 5e-4, 1e-7
# The slowest limits are neared like exp(-u / 8), so this many times a slope is still to come.
_TO_COME = 8.0
# Short of the end of the search, a profile counts as level if this many units would not lower it.
_LEVEL = 1000.0
# A log-likelihood that moves an end by about a quarter of a percent of its distance.
_SLIGHT = 0.01
# The shortest steps: towards a ridge, where nothing can be computed, and towards a sudden fall.
_BY_RIDGE, _STUCK, _AT_EDGE = 0.1, 0.01, 1e-10


# A slow search this far below the cutoff is given up, and so is a walk after so many that fail.
_FAR_BELOW, _SETBACKS = 0.5, 8


class Ends(NamedTuple):
    """The last level above the cutoff, or inf; and a point there, or far out on the way."""

    level: Array
    point: Array
    value: Array  # the objective at that point; NaN on a ridge
    unconfirmed: Array

    def take(self, rows: Array) -> "Ends":
        return Ends(*(column[..., rows] for column in self))

    def put(self, rows: Array, other: "Ends") -> None:
        for column, new in zip(self, other, strict=True):
            column[..., rows] = new


def walk(rows: Constraints, start: ProfilePoints, peak: Array, z: Array) -> Ends:
    """From points above the cutoff, where the root of the deviance from `peak` is `z`."""
    state, going = _Walk(rows, start, peak, z), np.arange(len(z))
    going = going[~state.arrives(going, start)]
    for _ in range(_MOST_STEPS):
        if not len(going):
            break
        going = going[~state.step(going)]
    state.stop(going)
    ends, clear = state.ends, state.clear
    ends.unconfirmed[state.on_ridge], ends.value[state.on_ridge] = True, np.nan
    cut_short = ends.unconfirmed & ~state.on_ridge & (clear.unevenness < np.inf)
    if len(far := np.flatnonzero(cut_short)):
        level = extrapolated_end(rows.take(far), clear.take(far), state.cutoff[far])
        known = ~np.isnan(level)
        ends.level[far[known]], ends.unconfirmed[far[known]] = level[known], False
    return ends


def _has_edges(model: Model) -> bool:
    """Whether a step can move the support off the data. The gap before a failure never closes."""
    law = model.law
    return model.has_moving_support and not (
        law.analytic and law.fixed_support and law.starts_at_zero
    )


def _distance(at: ProfilePoints, margin: Array) -> Array:
    """How far along the path the quadratic model has fallen by `margin`; NaN if it never does."""
    fall = np.sqrt(np.maximum(at.slope**2 - 2.0 * at.bend * margin, 0.0)) - at.slope
    return np.where(fall > 0, 2.0 * margin / fall, np.nan)


def _floor(at: ProfilePoints) -> Array:
    """A height that the profile stays above all the way to a limit; -inf if it leads to none."""
    return at.value - 2.0 * _TO_COME * at.unevenness


class _Walk:
    def __init__(self, rows: Constraints, start: ProfilePoints, peak: Array, z: Array) -> None:
        self.rows, self.problem, self.peak, self.z = rows, rows.problem, peak, z
        self.cutoff, self.origin, size = peak - 0.5 * z * z, start.level.copy(), len(z)
        # The outermost point above the cutoff, the outermost of those that no bound holds back,
        # and the point from which the next step is taken.
        self.inner, self.clear, self.base = (start.take(np.arange(size)) for _ in range(3))
        self.reach = np.full(size, self.problem.radius)
        # Steps in a row that did not stay above the cutoff, and all that could not be computed.
        self.failures, self.setbacks = np.zeros((2, size))
        # Whether the branch has led onto a degenerate ridge.
        self.on_ridge = start.on_ridge.copy()
        self.floor = _floor(start)
        self.has_edges = _has_edges(self.problem.model)
        self.ends = Ends(self.origin.copy(), start.point.copy(), start.value.copy(), z < 0)

    def _root(self, value: Array, rows: Array) -> Array:
        return np.sqrt(2.0 * np.maximum(self.peak[rows] - value, 0.0))

    def step(self, rows: Array) -> Array:
        """Test one more level of each row; return which have ended."""
        base, cutoff = self.base.take(rows), self.cutoff[rows]
        forward = base.value >= cutoff
        length = np.fmin(_distance(base, base.value - cutoff), self.reach[rows])
        found, blocked = self._try(rows, base, length)
        # A long step can run up a ridge that the branch itself passes by.
        ridge = found.on_ridge & (found.value >= cutoff)
        strays = ridge & ~(found.settled & (found.pressure < _SLIGHT)) & ~self.on_ridge[rows]
        strays &= ~forward | (length > _BY_RIDGE)
        self.on_ridge[rows] |= ridge & ~strays
        found.value[strays | np.isnan(found.value)] = -np.inf
        self._by_secant(rows, base, found)
        inside = found.value >= cutoff
        self.inner.put(rows[inside], found.take(inside))
        clear = inside & (found.pressure == 0)
        self.clear.put(rows[clear], found.take(clear))
        self._plan(rows, base, found, np.abs(length))

        ended = self.arrives(rows, found)
        on_ridge, computed = self.on_ridge[rows], found.settled & (found.value > -np.inf)
        shortest = np.where(computed | self.has_edges & ~on_ridge, _AT_EDGE, _STUCK)
        self.setbacks[rows] += ~computed & (shortest == _STUCK)
        stuck = blocked | ~inside & ~strays & (self.reach[rows] < shortest)
        stuck |= self.setbacks[rows] > _SETBACKS
        stuck |= inside & (found.pressure > _SLIGHT + _TO_COME * found.unevenness) & ~on_ridge
        # Where the search can go no further, the profile so far must show whether it would fall.
        hindered = stuck | on_ridge | ~computed | (found.pressure > _SLIGHT)
        floor = self.floor[rows]
        floor[computed & (found.pressure < _SLIGHT) & (found.value < floor)] = -np.inf
        self.floor[rows] = np.where(inside, np.fmax(floor, _floor(found)), floor)
        is_level = ~ended & hindered & (self.floor[rows] > cutoff)
        self._leave_open(rows[is_level])
        stuck &= ~ended & ~is_level
        self.stop(rows[stuck])
        return ended | is_level | stuck

    def _try(self, rows: Array, base: ProfilePoints, length: Array) -> tuple[ProfilePoints, Array]:
        """The profile where a step lands, and whether a bound leaves no room for the step."""
        trial = np.clip(base.point + length * base.direction, *self.problem.bounds)
        target = self.rows.level(trial, rows)
        # The path may curve away from its direction so fast that the step gains no level.
        target = np.where(
            (length > 0) & (target <= base.level), base.level + length * base.rate, target
        )
        blocked = np.abs(trial - base.point).max(axis=0) < 1e-3 * length
        possible = (target > self.inner.level[rows]) & ~blocked
        target, needed = np.where(possible, target, np.nan), self.cutoff[rows] - _FAR_BELOW
        found = self.rows.take(rows).maximise(trial, target, needed=needed)
        if len(top := np.flatnonzero(target == np.inf)):
            found.value[top] = self.problem.value(trial[:, top], self.rows.samples[rows[top]])
            found.point[:, top], found.level[top] = trial[:, top], np.inf
        return found, blocked

    def _by_secant(self, rows: Array, base: ProfilePoints, found: ProfilePoints) -> None:
        """At a corner there are no derivatives, so the last step stands in for them."""
        at = np.flatnonzero(np.isnan(found.slope) & np.isfinite(found.value + found.level))
        if len(at):
            step, rise = (found.point - base.point)[:, at], (found.level - base.level)[at]
            length = np.abs(step).max(axis=0) * np.sign(rise)
            root = self._root(found.value[at], rows[at])
            steepness = (root - self._root(base.value[at], rows[at])) / length
            found.direction[:, at], found.rate[at] = step / length, rise / length
            found.slope[at], found.bend[at] = -root * steepness, -(steepness**2)

    def _plan(self, rows: Array, base: ProfilePoints, found: ProfilePoints, length: Array) -> None:
        """Choose the point and the reach of the next step."""
        cutoff, z, inner = self.cutoff[rows], self.z[rows], self.inner.take(rows)
        inside, forward = found.value >= cutoff, base.value >= cutoff
        miss, before, short = (self._root(p.value, rows) - z for p in (found, base, inner))
        apart = np.abs(found.point - inner.point).max(axis=0)
        # Newton's step back from beyond the cutoff, as long as it converges.
        back = -_distance(found, found.value - cutoff)
        returns = ~inside & found.settled & (found.level - back * found.rate > inner.level)
        returns &= (back < apart) & (np.abs(miss) < np.where(forward, z, 0.5 * np.abs(before)))
        self.base.put(rows, inner)
        self.base.put(rows[returns], found.take(returns))

        reach, failures = self.reach[rows], self.failures[rows]
        share = np.where(miss < np.inf, np.clip(short / (short - miss), 0.1, 0.7), 0.35)
        share = np.where(failures > 1, 0.1, share)
        shorter = share * np.where(forward, length, np.fmin(apart, reach))
        longer = np.where(failures > 0, length, np.maximum(reach, 2.0 * length))
        longer = np.where(forward, np.minimum(longer, _LONGEST), reach)
        self.reach[rows] = np.select([inside, returns], [longer, reach], shorter)
        self.failures[rows] = np.where(inside | returns, 0, failures + 1)

    def arrives(self, rows: Array, found: ProfilePoints) -> Array:
        """Record the ends that these points show, and return which do."""
        margin, z = found.value - self.cutoff[rows], self.z[rows]
        is_open = (margin >= 0) & ((found.level == np.inf) | (_LEVEL * found.unevenness < margin))
        self._leave_open(rows[is_open])
        miss, length = np.abs(self._root(found.value, rows) - z), _distance(found, margin)
        exact = np.abs(margin) < _EXACT * z + 1e-14 * np.abs(found.value)
        near = found.smooth & (miss < _NEAR) & (np.abs(length) < 10.0 * _NEAR)
        # An end that is flagged anyway is not worth refining.
        near |= (self.on_ridge[rows] | ~found.settled) & (miss < _SLIGHT)
        hit = ~is_open & (exact | near)
        if hit.any():
            self._close(rows[hit], found.take(hit))
        return hit | is_open

    def _close(self, rows: Array, found: ProfilePoints) -> None:
        # What a bound holds back would raise the profile, so the end allows for it.
        withheld = _TO_COME * found.pressure
        held_back = (withheld > _SLIGHT) & ~self.on_ridge[rows]
        withheld, cutoff = np.where(held_back, withheld, 0.0), self.cutoff[rows]
        length = _distance(found, found.value - cutoff + withheld)
        length = np.where(found.smooth & np.isfinite(length), length, 0.0)
        level = found.level + np.where(length == 0, 0.0, length * found.rate)
        level[withheld > 0.25 * self.z[rows] ** 2] = np.inf
        moved = np.clip(found.point + length * found.direction, *self.problem.bounds)
        point = np.where(held_back | (length == 0), found.point, moved)
        self.ends.put(rows, Ends(level, point, cutoff, held_back | ~found.settled))

    def _leave_open(self, rows: Array) -> None:
        if len(rows):
            last = self.inner.take(rows)
            self.ends.put(rows, Ends(np.full(len(rows), np.inf), last.point, last.value, rows < 0))

    def stop(self, rows: Array) -> None:
        """No step succeeds: an end, if the support leaves the data or the level is at its top."""
        if not len(rows):
            return
        last = self.inner.take(rows)
        travelled = np.abs(last.level - self.origin[rows])
        spent = _TO_COME * np.abs(last.rate) <= 1e-3 * travelled + 1e-9 * np.abs(last.level)
        spent &= last.pressure < _SLIGHT
        # With several parameters another one should carry the level on, unless the support ends.
        closed = spent & (len(last.point) == 1)
        if self.problem.model.has_moving_support:
            coords, samples = self.problem.coords, self.rows.samples[rows]
            touches = end_of_support(coords, coords.to_parameters(last.point, samples), samples)[0]
            closed |= touches & (spent | self.has_edges & (last.pressure < _SLIGHT))
        # Up a ridge the likelihood means nothing, so only a function that runs away is left open.
        finite = closed | spent | self.on_ridge[rows] & (last.unevenness == np.inf)
        # If the cutoff was only a step away, twice that step is wide enough.
        ahead = 2.0 * _distance(last, last.value - self.cutoff[rows])
        close = last.smooth & (last.pressure < _SLIGHT) & (ahead < self.problem.radius)
        level = np.select([finite, close], [last.level, last.level + ahead * last.rate], np.inf)
        self.ends.put(rows, Ends(level, last.point, last.value, ~closed))
