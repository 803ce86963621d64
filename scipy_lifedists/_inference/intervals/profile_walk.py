"""Follow branches of profiles to higher levels, until each falls to its cutoff or never will.

Steps are taken in the search coordinates, along the path of the constrained maximum, and the level
that a step lands on is the next one tested. So no unit of the function is ever needed.
"""

from typing import NamedTuple

import numpy as np

from ..._numerics.arrays import Array
from ..._search.constrained import Constraints, ProfilePoints

_MOST_STEPS = 80
_LONGEST = 4.0
# Misses of the signed root from which a last step is right to about 1e-8, and that need no step.
_NEAR, _EXACT = 5e-4, 1e-7
# The slowest limits are neared like exp(-u / 8), so this many times a slope is still to come.
_TO_COME = 8.0
# Short of the end of the search, a profile counts as level if this many units would not lower it.
_LEVEL = 1000.0
# A log-likelihood that moves an end by about a quarter of a percent of its distance.
SLIGHT = 0.01
# Steps below which a ridge is where the branch itself leads, and a failure is where it ends.
_ONTO_RIDGE, _STUCK, _AT_EDGE = 0.05, 1e-3, 1e-10


class Ends(NamedTuple):
    """The last level above the cutoff, or inf; and a point there, or far out on the way."""

    level: Array
    point: Array
    unconfirmed: Array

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
    state.leave_open(going, confirmed=False)
    return state.ends


def _distance(at: ProfilePoints, margin: Array) -> Array:
    """How far along the path the quadratic model has fallen by `margin`; NaN if it never does."""
    fall = np.sqrt(np.maximum(at.slope**2 - 2.0 * at.bend * margin, 0.0)) - at.slope
    return np.where(fall > 0, 2.0 * margin / fall, np.nan)


class _Walk:
    def __init__(self, rows: Constraints, start: ProfilePoints, peak: Array, z: Array) -> None:
        self.rows, self.problem, self.peak, self.z = rows, rows.problem, peak, z
        self.cutoff, self.origin = peak - 0.5 * z * z, start.level.copy()
        # The outermost point above the cutoff, and that from which the next step is taken.
        self.inner, self.base = (start.take(np.arange(len(z))) for _ in range(2))
        self.reach, self.failures = np.full(len(z), self.problem.radius), np.zeros(len(z))
        self.follows_ridge = start.on_ridge.copy()
        self.ends = Ends(start.level.copy(), start.point.copy(), np.zeros(len(z), dtype=bool))

    def _root(self, value: Array, rows: Array) -> Array:
        return np.sqrt(2.0 * np.maximum(self.peak[rows] - value, 0.0))

    def step(self, rows: Array) -> Array:
        """Test one more level of each row; return which have ended."""
        base, inner, cutoff = self.base.take(rows), self.inner.take(rows), self.cutoff[rows]
        forward = base.value >= cutoff
        length = np.fmin(_distance(base, base.value - cutoff), self.reach[rows])
        trial = np.clip(base.point + length * base.direction, *self.problem.bounds)
        target, moved = self.rows.level(trial, rows), np.abs(trial - base.point).max(axis=0)
        target = np.where(forward & (target <= base.level), base.level + length * base.rate, target)
        blocked = forward & (moved < 1e-3 * length)
        possible = (target > inner.level) & ~blocked
        found = self.rows.take(rows).maximise(trial, np.where(possible, target, np.nan))
        if len(top := np.flatnonzero(target == np.inf)):
            found.value[top] = self.problem.value(trial[:, top], self.rows.samples[rows[top]])
            found.point[:, top], found.level[top] = trial[:, top], np.inf

        # A long step can land by a ridge that the branch itself passes.
        strays = found.on_ridge & ~self.follows_ridge[rows] & (found.value >= cutoff)
        joins = strays & forward & (length < _ONTO_RIDGE)
        self.follows_ridge[rows[joins]], self.reach[rows[joins]] = True, self.problem.radius
        found.value[strays & ~joins | np.isnan(found.value)] = -np.inf
        self._by_secant(rows, base, found)
        inside = found.value >= cutoff
        self.inner.put(rows[inside], found.take(inside))
        self._plan(rows, base, found, np.abs(length))

        ended = self.arrives(rows, found)
        model = self.problem.model
        at_edge = model.has_moving_support & ~np.isfinite(self.inner.unevenness[rows])
        shortest = np.where(at_edge | np.isfinite(found.value), _AT_EDGE, _STUCK)
        stuck = ~ended & (blocked | ~inside & (self.reach[rows] < shortest))
        # Where the computation gives out, the profile so far must show whether it would fall.
        margin = self.inner.value[rows] - cutoff
        hindered = stuck | (found.value == -np.inf) | (found.pressure > SLIGHT)
        level = ~ended & hindered & (2.0 * _TO_COME * self.inner.unevenness[rows] < margin)
        self.leave_open(rows[level], confirmed=True)
        if len(last := rows[stuck & ~level]):
            self._stop(last, (at_edge & ~blocked)[stuck & ~level])
        return ended | level | stuck

    def _by_secant(self, rows: Array, base: ProfilePoints, found: ProfilePoints) -> None:
        """At a corner there are no derivatives, so the last step stands in for them."""
        if len(
            at := np.flatnonzero(np.isnan(found.slope) & np.isfinite(found.value + found.level))
        ):
            step, rise = (found.point - base.point)[:, at], (found.level - base.level)[at]
            length = np.abs(step).max(axis=0) * np.sign(rise)
            root = self._root(found.value[at], rows[at])
            steepness = (root - self._root(base.value[at], rows[at])) / length
            found.direction[:, at], found.rate[at] = step / length, rise / length
            found.slope[at], found.bend[at] = -root * steepness, -(steepness**2)
            found.pressure[at] = np.nan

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

        failures = self.failures[rows]
        share = np.where(miss < np.inf, np.clip(short / (short - miss), 0.1, 0.7), 0.35)
        share = np.where(failures > 1, np.minimum(share, 0.1), share)
        shorter = share * np.where(forward, length, np.fmin(apart, self.reach[rows]))
        longer = np.where(failures > 0, length, np.maximum(self.reach[rows], 2.0 * length))
        longer = np.where(forward, np.minimum(longer, _LONGEST), self.reach[rows])
        self.reach[rows] = np.select([inside, returns], [longer, self.reach[rows]], shorter)
        self.failures[rows] = np.where(inside | returns, 0, failures + 1)

    def arrives(self, rows: Array, found: ProfilePoints) -> Array:
        """Record the ends that these points show, and return which do."""
        margin, z = found.value - self.cutoff[rows], self.z[rows]
        is_open = (margin >= 0) & ((found.level == np.inf) | (_LEVEL * found.unevenness < margin))
        self.leave_open(rows[is_open], confirmed=True)
        miss, length = np.abs(self._root(found.value, rows) - z), _distance(found, margin)
        exact = np.abs(margin) < _EXACT * z + 1e-14 * np.abs(found.value)
        smooth = found.settled & (found.pressure >= 0) & (np.abs(length) < 10 * _NEAR)
        hit = ~is_open & np.isfinite(found.value) & (exact | smooth & (miss < _NEAR))
        if hit.any():
            self._close(rows[hit], found.take(hit), smooth[hit])
        return hit | is_open

    def _close(self, rows: Array, found: ProfilePoints, smooth: Array) -> None:
        # What a bound holds back would raise the profile, so the end allows for it.
        withheld = _TO_COME * found.pressure
        withheld = np.where((withheld > SLIGHT) & ~self.follows_ridge[rows], withheld, 0.0)
        length = _distance(found, found.value - self.cutoff[rows] + withheld)
        length = np.where(smooth & np.isfinite(length), length, 0.0)
        point = found.point + np.where(withheld > 0, 0.0, length) * found.direction
        level = found.level + np.where(length == 0, 0.0, length * found.rate)
        level = np.where(withheld > 0.25 * self.z[rows] ** 2, np.inf, level)
        doubtful = (withheld > 0) | ~found.settled | self.follows_ridge[rows]
        self.ends.put(rows, Ends(level, np.clip(point, *self.problem.bounds), doubtful))

    def leave_open(self, rows: Array, *, confirmed: bool) -> None:
        if len(rows):
            doubtful = self.follows_ridge[rows] | (not confirmed)
            self.ends.put(
                rows, Ends(np.full(len(rows), np.inf), self.inner.point[:, rows], doubtful)
            )

    def _stop(self, rows: Array, at_edge: Array) -> None:
        """No step succeeds. That is an end if the support leaves the data or the level is spent."""
        last = self.inner.take(rows)
        travelled = np.abs(last.level - self.origin[rows])
        spent = _TO_COME * np.abs(last.rate) <= 1e-3 * travelled + 1e-9 * np.abs(last.level)
        ends = spent | at_edge & ~(last.pressure > SLIGHT)
        doubtful = ~ends | self.follows_ridge[rows]
        self.ends.put(rows, Ends(np.where(ends, last.level, np.inf), last.point, doubtful))
