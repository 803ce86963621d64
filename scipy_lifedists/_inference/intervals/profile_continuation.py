"""Follow branches of profiles as psi rises, until each falls to its cutoff or never will.

A predictor steps along the path of the constrained maximum, in the search coordinates. A corrector
maximises at the psi that it lands on. So no unit of the function is ever needed.
"""

from typing import NamedTuple

import numpy as np

from ..._numerics.arrays import Array, put_rows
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
# Short of the end of the search, a profile counts as flat if this many units would not lower it.
_FLAT_FOR = 1000.0
# A log-likelihood that moves an end by about a quarter of a percent of its distance.
_SLIGHT = 0.01
# The shortest steps: near an unbounded rise, where nothing can be computed, and at a sudden fall.
_NEAR_UNBOUNDED, _STUCK, _AT_EDGE = 0.1, 0.01, 1e-10


# A slow search this far below the cutoff is given up, and so is a branch after so many that fail.
_FAR_BELOW, _MOST_UNDEFINED = 0.5, 8


class Ends(NamedTuple):
    """The last psi above the cutoff, or inf; and a point there, or far out on the way."""

    psi: Array
    point: Array
    value: Array  # the objective at that point; NaN where it is unbounded
    unconfirmed: Array

    def take(self, rows: Array) -> "Ends":
        return Ends(*(column[..., rows] for column in self))

    def put(self, rows: Array, other: "Ends") -> None:
        put_rows(self, rows, other)


def continue_to_cutoff(rows: Constraints, start: ProfilePoints, peak: Array, z: Array) -> Ends:
    """From points above the cutoff, where the root of the deviance from `peak` is `z`."""
    state, going = _Continuation(rows, start, peak, z), np.arange(len(z))
    going = going[~state.arrives(going, start)]
    for _ in range(_MOST_STEPS):
        if not len(going):
            break
        going = going[~state.step(going)]
    state.stop(going)
    ends, clear = state.ends, state.clear
    ends.unconfirmed[state.unbounded], ends.value[state.unbounded] = True, np.nan
    cut_short = ends.unconfirmed & ~state.unbounded & (clear.tail_slope < np.inf)
    if len(far := np.flatnonzero(cut_short)):
        psi = extrapolated_end(rows.take(far), clear.take(far), state.cutoff[far])
        known = ~np.isnan(psi)
        ends.psi[far[known]], ends.unconfirmed[far[known]] = psi[known], False
    return ends


def _has_edges(model: Model) -> bool:
    """Whether a step can move the support off the data. The gap before a failure never closes."""
    law = model.law
    return model.has_moving_support and not (
        law.analytic and law.fixed_support and law.starts_at_zero
    )


def _distance(at: ProfilePoints, margin: Array) -> Array:
    """How far along the path the quadratic model has fallen by `margin`; NaN if it never does."""
    fall = np.sqrt(np.maximum(at.slope**2 - 2.0 * at.curvature * margin, 0.0)) - at.slope
    return np.where(fall > 0, 2.0 * margin / fall, np.nan)


def _floor(at: ProfilePoints) -> Array:
    """A height that the profile stays above all the way to a limit; -inf if it leads to none."""
    return at.value - 2.0 * _TO_COME * at.tail_slope


class _Continuation:
    def __init__(self, rows: Constraints, start: ProfilePoints, peak: Array, z: Array) -> None:
        self.rows, self.problem, self.peak, self.z = rows, rows.problem, peak, z
        self.cutoff, self.origin, size = peak - 0.5 * z * z, start.psi.copy(), len(z)
        # The outermost point above the cutoff, the outermost of those with no active bound,
        # and the point from which the next step is taken.
        self.inner, self.clear, self.base = (start.take(np.arange(size)) for _ in range(3))
        self.trust_radius = np.full(size, self.problem.radius)
        # Steps in a row that did not stay above the cutoff, and all that could not be computed.
        self.failures, self.undefined_steps = np.zeros((2, size))
        # Whether the branch has led to an unbounded likelihood.
        self.unbounded = start.unbounded.copy()
        self.floor = _floor(start)
        self.has_edges = _has_edges(self.problem.model)
        self.ends = Ends(self.origin.copy(), start.point.copy(), start.value.copy(), z < 0)

    def _root(self, value: Array, rows: Array) -> Array:
        return np.sqrt(2.0 * np.maximum(self.peak[rows] - value, 0.0))

    def step(self, rows: Array) -> Array:
        """Predict, correct, record, plan the next step, and decide. Return which have ended."""
        base, cutoff = self.base.take(rows), self.cutoff[rows]
        length = np.fmin(_distance(base, base.value - cutoff), self.trust_radius[rows])
        found, blocked = self._try(rows, base, length)
        overshoots = self._reject_overshoots(rows, base, found, length)
        self._by_secant(rows, base, found)
        self._record(rows, found)
        self._plan(rows, base, found, np.abs(length))
        ended = self.arrives(rows, found)
        stuck = blocked | self._is_stuck(rows, found, overshoots)
        is_flat = self._stays_above(rows, found, stuck) & ~ended
        self._leave_open(rows[is_flat])
        self.stop(rows[stuck & ~ended & ~is_flat])
        return ended | is_flat | stuck

    def _reject_overshoots(
        self, rows: Array, base: ProfilePoints, found: ProfilePoints, length: Array
    ) -> Array:
        """A long step can run up an unbounded rise that the branch itself passes by."""
        cutoff = self.cutoff[rows]
        unbounded = found.unbounded & (found.value >= cutoff)
        on_branch = found.settled & (found.multiplier < _SLIGHT) | self.unbounded[rows]
        overshoots = unbounded & ~on_branch & (~(base.value >= cutoff) | (length > _NEAR_UNBOUNDED))
        self.unbounded[rows] |= unbounded & ~overshoots
        found.value[overshoots | np.isnan(found.value)] = -np.inf
        return overshoots

    def _record(self, rows: Array, found: ProfilePoints) -> None:
        inside = found.value >= self.cutoff[rows]
        self.inner.put(rows[inside], found.take(inside))
        clear = inside & (found.multiplier == 0)
        self.clear.put(rows[clear], found.take(clear))

    def _is_stuck(self, rows: Array, found: ProfilePoints, overshoots: Array) -> Array:
        """Whether steps have shrunk to nothing, keep failing, or meet a bound that matters."""
        inside, unbounded = found.value >= self.cutoff[rows], self.unbounded[rows]
        computed = found.settled & (found.value > -np.inf)
        shortest = np.where(computed | self.has_edges & ~unbounded, _AT_EDGE, _STUCK)
        self.undefined_steps[rows] += ~computed & (shortest == _STUCK)
        shrunk = ~inside & ~overshoots & (self.trust_radius[rows] < shortest)
        at_bound = inside & ~unbounded & (found.multiplier > _SLIGHT + _TO_COME * found.tail_slope)
        return shrunk | at_bound | (self.undefined_steps[rows] > _MOST_UNDEFINED)

    def _stays_above(self, rows: Array, found: ProfilePoints, stuck: Array) -> Array:
        """Where the path can go no further, whether the profile so far shows no fall ahead."""
        cutoff, floor = self.cutoff[rows], self.floor[rows]
        computed = found.settled & (found.value > -np.inf)
        floor[computed & (found.multiplier < _SLIGHT) & (found.value < floor)] = -np.inf
        self.floor[rows] = np.where(found.value >= cutoff, np.fmax(floor, _floor(found)), floor)
        hindered = stuck | self.unbounded[rows] | ~computed | (found.multiplier > _SLIGHT)
        return hindered & (self.floor[rows] > cutoff)

    def _try(self, rows: Array, base: ProfilePoints, length: Array) -> tuple[ProfilePoints, Array]:
        """The profile where a step lands, and whether a bound leaves no room for the step."""
        trial = np.clip(base.point + length * base.direction, *self.problem.bounds)
        target = self.rows.psi(trial, rows)
        # The path may curve away from its direction so fast that the step gains no psi.
        target = np.where(
            (length > 0) & (target <= base.psi), base.psi + length * base.rate, target
        )
        blocked = np.abs(trial - base.point).max(axis=0) < 1e-3 * length
        possible = (target > self.inner.psi[rows]) & ~blocked
        target, needed = np.where(possible, target, np.nan), self.cutoff[rows] - _FAR_BELOW
        found = self.rows.take(rows).maximise(trial, target, needed=needed)
        if len(top := np.flatnonzero(target == np.inf)):
            found.value[top] = self.problem.value(trial[:, top], self.rows.samples[rows[top]])
            found.point[:, top], found.psi[top] = trial[:, top], np.inf
        return found, blocked

    def _by_secant(self, rows: Array, base: ProfilePoints, found: ProfilePoints) -> None:
        """At a corner there are no derivatives, so the last step stands in for them."""
        at = np.flatnonzero(np.isnan(found.slope) & np.isfinite(found.value + found.psi))
        if len(at):
            step, rise = (found.point - base.point)[:, at], (found.psi - base.psi)[at]
            length = np.abs(step).max(axis=0) * np.sign(rise)
            root = self._root(found.value[at], rows[at])
            steepness = (root - self._root(base.value[at], rows[at])) / length
            found.direction[:, at], found.rate[at] = step / length, rise / length
            found.slope[at], found.curvature[at] = -root * steepness, -(steepness**2)

    def _plan(self, rows: Array, base: ProfilePoints, found: ProfilePoints, length: Array) -> None:
        """Choose the point and the trust radius of the next step."""
        cutoff, z, inner = self.cutoff[rows], self.z[rows], self.inner.take(rows)
        inside, forward = found.value >= cutoff, base.value >= cutoff
        miss, before, short = (self._root(p.value, rows) - z for p in (found, base, inner))
        apart = np.abs(found.point - inner.point).max(axis=0)
        # Newton's step back from beyond the cutoff, as long as it converges.
        back = -_distance(found, found.value - cutoff)
        returns = ~inside & found.settled & (found.psi - back * found.rate > inner.psi)
        returns &= (back < apart) & (np.abs(miss) < np.where(forward, z, 0.5 * np.abs(before)))
        self.base.put(rows, inner)
        self.base.put(rows[returns], found.take(returns))

        trust_radius, failures = self.trust_radius[rows], self.failures[rows]
        share = np.where(miss < np.inf, np.clip(short / (short - miss), 0.1, 0.7), 0.35)
        share = np.where(failures > 1, 0.1, share)
        shorter = share * np.where(forward, length, np.fmin(apart, trust_radius))
        longer = np.where(failures > 0, length, np.maximum(trust_radius, 2.0 * length))
        longer = np.where(forward, np.minimum(longer, _LONGEST), trust_radius)
        self.trust_radius[rows] = np.select([inside, returns], [longer, trust_radius], shorter)
        self.failures[rows] = np.where(inside | returns, 0, failures + 1)

    def arrives(self, rows: Array, found: ProfilePoints) -> Array:
        """Record the ends that these points show, and return which do."""
        margin, z = found.value - self.cutoff[rows], self.z[rows]
        is_open = (margin >= 0) & ((found.psi == np.inf) | (_FLAT_FOR * found.tail_slope < margin))
        self._leave_open(rows[is_open])
        miss, length = np.abs(self._root(found.value, rows) - z), _distance(found, margin)
        exact = np.abs(margin) < _EXACT * z + 1e-14 * np.abs(found.value)
        near = found.smooth & (miss < _NEAR) & (np.abs(length) < 10.0 * _NEAR)
        # An end that is flagged anyway is not worth refining.
        near |= (self.unbounded[rows] | ~found.settled) & (miss < _SLIGHT)
        hit = ~is_open & (exact | near)
        if hit.any():
            self._close(rows[hit], found.take(hit))
        return hit | is_open

    def _close(self, rows: Array, found: ProfilePoints) -> None:
        # An active bound would otherwise raise the profile, so the end allows for it.
        withheld = _TO_COME * found.multiplier
        constrained = (withheld > _SLIGHT) & ~self.unbounded[rows]
        withheld, cutoff = np.where(constrained, withheld, 0.0), self.cutoff[rows]
        length = _distance(found, found.value - cutoff + withheld)
        length = np.where(found.smooth & np.isfinite(length), length, 0.0)
        psi = found.psi + np.where(length == 0, 0.0, length * found.rate)
        psi[withheld > 0.25 * self.z[rows] ** 2] = np.inf
        moved = np.clip(found.point + length * found.direction, *self.problem.bounds)
        point = np.where(constrained | (length == 0), found.point, moved)
        self.ends.put(rows, Ends(psi, point, cutoff, constrained | ~found.settled))

    def _leave_open(self, rows: Array) -> None:
        if len(rows):
            last = self.inner.take(rows)
            self.ends.put(rows, Ends(np.full(len(rows), np.inf), last.point, last.value, rows < 0))

    def stop(self, rows: Array) -> None:
        """No step succeeds: an end, if the support leaves the data or psi is at its top."""
        if not len(rows):
            return
        last = self.inner.take(rows)
        travelled = np.abs(last.psi - self.origin[rows])
        psi_converges = _TO_COME * np.abs(last.rate) <= 1e-3 * travelled + 1e-9 * np.abs(last.psi)
        psi_converges &= last.multiplier < _SLIGHT
        # With several parameters another one should carry psi on, unless the support ends.
        closed = psi_converges & (len(last.point) == 1)
        if self.problem.model.has_moving_support:
            coords, samples = self.problem.coords, self.rows.samples[rows]
            touches = end_of_support(coords, coords.to_parameters(last.point, samples), samples)[0]
            closed |= touches & (psi_converges | self.has_edges & (last.multiplier < _SLIGHT))
        # An unbounded likelihood means nothing, so only a function that runs away is left open.
        finite = closed | psi_converges | self.unbounded[rows] & (last.tail_slope == np.inf)
        # If the cutoff was only a step away, twice that step is wide enough.
        ahead = 2.0 * _distance(last, last.value - self.cutoff[rows])
        close = last.smooth & (last.multiplier < _SLIGHT) & (ahead < self.problem.radius)
        psi = np.select([finite, close], [last.psi, last.psi + ahead * last.rate], np.inf)
        self.ends.put(rows, Ends(psi, last.point, last.value, ~closed))
