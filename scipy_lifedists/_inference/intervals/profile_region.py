"""The greatest values of functions over the region where a likelihood is above a cutoff."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._numerics import newton
from ..._numerics.arrays import Array
from ..._objectives.terms import is_large, reduced
from ..._search.constrained import Constraints, ProfilePoints
from ..._search.coordinates import Role
from ..._search.degeneracy import SHARP, SUSPECT
from ..._search.general_problem import GeneralProblem, make_problem
from ..._search.optima import Termination
from ..._search.tolerances import DISTINCT, ROUNDING
from ..fits import Fits
from .profile_continuation import Ends, continue_to_cutoff

# How often an end may move on to a branch that lies further out.
_ROUNDS = 5
# The most other optima and ends of earlier intervals that are kept, and default starts tried.
_OTHERS, _REMEMBERED, _STARTS = 4, 32, 12
# An abandoned search nearer than this to a higher point was on its way there.
_APART = 1.5
# So far from the sample's own quartiles, the law has collapsed or spread beyond its coordinates.
_COLLAPSED = 10.0
# Shares of the way to the middle of the default starts, for a point that a profile cannot begin at.
_RETREATS = np.array([1e-6, 1e-3, 0.03, 0.1, 0.2, 0.35, 0.5, 0.7])
# Shares of the way from an unbounded rise back to an end, at which to look for a regular point.
_BETWEEN = np.linspace(0.2, 0.8, 7)


class KnownPoints(NamedTuple):
    """Points (k, points, samples) with their objectives, which are NaN for a mere start."""

    points: Array
    heights: Array

    def joined(self, other: "KnownPoints") -> "KnownPoints":
        return KnownPoints(
            *(np.concatenate(pair, axis=-2) for pair in zip(self, other, strict=True))
        )

    def outermost(self, rows: Constraints, cutoff: Array) -> Ends:
        """Each row's point of greatest psi, among those above its cutoff."""
        points, heights = (column[..., rows.samples] for column in self)
        every = np.arange(len(cutoff))
        psis = np.fmax(rows.psi(points, every), -np.inf)
        psis[~(heights >= cutoff - ROUNDING)] = -np.inf
        best = psis.argmax(axis=0)
        return Ends(psis[best, every], points[:, best, every], heights[best, every], every < 0)


class Region:
    """The objective of some fits, and the points of it that are known."""

    def __init__(self, fits: Fits) -> None:
        model, found = fits.model, fits.found
        self.problem = self.quick = problem = make_problem(model, fits.samples.shifted(model.loc))
        self.peak, self.every = found.value, np.arange(len(found.value))
        self.optima, interior = _optima(fits, problem), found.termination == Termination.INTERIOR
        sharp = problem.is_degenerate(self.optima.points[:, 0], self.every, SHARP)
        problem.peaks_sharply = interior & sharp
        if is_large(problem.terms):
            self.quick = replace(problem, terms=reduced(problem.terms))
        # A law that needs one start has one maximum.
        several = problem.starts.shape[1] > 1
        self.may_branch = ~interior | several
        self.met = KnownPoints(*(column[..., :0, :] for column in self.optima))

    @property
    def searches(self) -> int:
        """About how many searches confirm one end."""
        return min(self.problem.starts.shape[1], _STARTS) + len(self.optima.heights)

    def remember(self, known_points: KnownPoints) -> None:
        self.met = KnownPoints(
            *(column[..., -_REMEMBERED:, :] for column in self.met.joined(known_points))
        )

    def ends(self, rows: Constraints, z: Array, warm_starts: KnownPoints) -> Ends:
        """The greatest psi of each row's function, where the root deviance is at most `z`.

        Each path starts at the optimum, and its end is tested from the `warm_starts`. The ends of
        earlier intervals only check the result, so their order does not matter.
        """
        peak, every = self.peak[rows.samples], np.arange(len(z))
        cutoff = peak - 0.5 * z * z
        ends = KnownPoints(*(column[..., :1, :] for column in self.optima)).outermost(rows, cutoff)
        known_points = warm_starts.joined(self.met)
        known = (
            known_points.outermost(rows, cutoff)
            if len(known_points.heights) > 1
            else ends.take(every)
        )
        settles = np.isinf(known.psi) | np.isinf(ends.psi)
        ends.put(settles, known.take(settles))
        going = np.flatnonzero((ends.psi < np.inf) & (z > 0))
        met_unbounded = np.zeros(len(z), dtype=bool)
        for _ in range(_ROUNDS):
            if len(going):
                going = self._follow(rows, ends, going, peak, z)
            met_unbounded |= np.isnan(ends.value) & ends.unconfirmed
            passed = known.psi[going] > ends.psi[going] + 1e-6 * np.abs(known.psi[going])
            behind, going = going[passed], going[~passed]
            ends.put(behind, known.take(behind))
            remote = self.problem.remote(ends.point[:, going], rows.samples[going]).any(axis=0)
            if len(going := going[self.may_branch[rows.samples[going]] | remote]):
                found = self._beyond(rows.take(going), ends.take(going), cutoff[going], warm_starts)
                met_unbounded[going] |= found.unconfirmed
                going, found = going[found.value > -np.inf], found.take(found.value > -np.inf)
                ends.put(going, found)
            if not len(going := np.union1d(going, behind)):
                break
        ends.unconfirmed[going] = True
        anchors = self.problem.coords.has_role(Role.LOG_CUMHAZ_Q3, Role.LOG_RISE)
        collapsed = (anchors & self.problem.remote(ends.point, rows.samples, _COLLAPSED)).any(
            axis=0
        )
        return ends._replace(unconfirmed=ends.unconfirmed | met_unbounded | collapsed & (z > 0))

    def _follow(self, rows: Constraints, ends: Ends, going: Array, peak: Array, z: Array) -> Array:
        """Move some ends out along their branches; return the rows of those that stay finite."""
        cutoff = peak[going] - 0.5 * z[going] ** 2
        start = self.begin(rows.take(going), ends.point[:, going], ends.psi[going], cutoff)
        if (lost := ~(start.value >= cutoff - DISTINCT)).any():
            # A function that is infinite all over the region has no way out of it, and no doubt.
            failed = going[lost]
            beside = self._retreated(ends.point[:, failed], rows.samples[failed])[:, 0]
            failed = failed[(rows.psi(beside, failed) != -np.inf) | (ends.psi[failed] > -np.inf)]
            ends.psi[failed], ends.unconfirmed[failed] = np.inf, True
        going, start = going[~lost], start.take(~lost)
        start.value[...] = np.maximum(start.value, cutoff[~lost])
        found = continue_to_cutoff(rows.take(going), start, peak[going], z[going])
        ends.put(going, found._replace(psi=np.maximum(found.psi, ends.psi[going])))
        return going[found.psi < np.inf]

    def begin(self, rows: Constraints, u: Array, psi: Array, cutoff: Array) -> ProfilePoints:
        """Points of the profiles at `u`, or near it where the function has no slope there."""
        found = rows.maximise(u, psi)
        if len(bad := np.flatnonzero(~(found.value >= cutoff - DISTINCT) | ~(found.rate > 0))):
            u = self._retreated(u[:, bad], rows.samples[bad])
            tried = np.tile(bad, len(_RETREATS))
            psi = rows.psi(u, bad).reshape(-1)
            others = rows.take(tried).maximise(u.reshape(len(u), -1), psi)
            usable = (others.value >= cutoff[tried]) & (others.rate > 0)
            others.value[~usable] = -np.inf
            found.put(bad, others.take(_best(np.where(usable, others.psi, -np.inf), len(bad))))
        return found

    def _retreated(self, u: Array, samples: Array) -> Array:
        # A single start may itself lie on the bound that the point has to leave.
        middle = np.nanmean(self.problem.starts[..., samples], axis=1, keepdims=True)
        return u[:, None] + _RETREATS[:, None] * (middle - u[:, None])

    def other_maxima(
        self, rows: Constraints, target: Array, seeds: KnownPoints, needed: Array | None = None
    ) -> ProfilePoints:
        """Searches from the seeds and the default starts, with the rows varying fastest."""
        starts = self.problem.starts[..., rows.samples]
        if starts.shape[1] > _STARTS:
            value = np.fmax(self.quick.value(starts, rows.samples), -np.inf)
            order = np.argsort(-value, axis=0, kind="stable")[:_STARTS]
            starts = np.take_along_axis(starts, order[None], axis=1)
        starts = np.concatenate([seeds.points[..., rows.samples], starts], axis=1)
        tried = np.tile(np.arange(len(target)), starts.shape[1])
        return replace(rows.take(tried), problem=self.quick).maximise(
            starts.reshape(len(starts), -1),
            target[tried],
            starts.shape[1],
            None if needed is None else needed[tried],
        )

    def _beyond(self, rows: Constraints, ends: Ends, cutoff: Array, seeds: KnownPoints) -> Ends:
        """For each end, a higher point of another branch at or past it; or a value of -inf."""
        problem, size, needed = self.quick, len(cutoff), np.fmax(ends.value, cutoff) + DISTINCT
        if problem is not self.problem:
            on_whole = np.where(np.isnan(ends.value), cutoff, ends.value)
            needed += problem.value(ends.point, rows.samples) - on_whole
        found = self.other_maxima(rows, ends.psi, seeds, needed)
        tried = np.arange(len(found.value)) % size
        samples = rows.samples[tried]
        regular = ~found.unbounded & self._is_estimate(found.point, found.settled)
        above = regular & (found.value > needed[tried])
        passed = self._passed_towards_unbounded(rows, ends, found, needed)
        # A branch that is too low here but rising may belong to another piece of the region.
        rising = regular & (found.slope > 0) & (found.value > -np.inf)
        if len(up := np.flatnonzero(rising & ~np.isin(tried, tried[above]))):
            top = problem.local_search(found.point[:, up], samples[up], max_steps=25)
            found.point[:, up], found.psi[up] = top.point, rows.psi(top.point, tried[up])
            sharpest = np.where(top.outcome == newton.PEAK, SHARP, SUSPECT)
            found.value[up] = top.value
            above[up] = (
                (top.value > needed[tried[up]])
                & (found.psi[up] > ends.psi[tried[up]])
                & self._is_estimate(top.point, top.outcome <= newton.FLAT)
                & ~problem.is_degenerate(top.point, samples[up], sharpest)
            )
        above &= self.is_in_order(found.point, samples)
        found.value[~above] = -np.inf
        best = found.take(_best(found.value, size))
        return Ends(best.psi, best.point, best.value, passed)

    def _passed_towards_unbounded(
        self, rows: Constraints, ends: Ends, other_maxima: ProfilePoints, needed: Array
    ) -> Array:
        """The ends that regular points of the region pass, on the way to an unbounded rise."""
        problem, passed = self.quick, np.zeros(len(needed), dtype=bool)
        tried = np.arange(len(other_maxima.value)) % len(needed)
        rises = np.flatnonzero(other_maxima.unbounded & (other_maxima.value > needed[tried]))
        if not len(rises):
            return passed
        share, rises = np.repeat(_BETWEEN, len(rises)), np.tile(rises, len(_BETWEEN))
        owner = tried[rises]
        u = share * ends.point[:, owner] + (1.0 - share) * other_maxima.point[:, rises]
        u = rows.project(u, owner, ends.psi[owner])[0]
        if len(high := np.flatnonzero(problem.value(u, rows.samples[owner]) > needed[owner])):
            sharp = problem.is_degenerate(u[:, high], rows.samples[owner[high]], SUSPECT)
            passed[owner[high[~sharp]]] = True
        return passed

    def is_in_order(self, u: Array, samples: Array) -> Array:
        """Out of order, a point is only a copy of another with its parts' names exchanged."""
        params = self.problem.to_parameters(u, samples)
        return (self.problem.model.in_order(params) == params).all(axis=0)

    def _is_estimate(self, u: Array, settled: Array) -> Array:
        """A penalty's own rise towards an end of the range is no part of the region."""
        at_pole = (self.problem.at_bounds(u) & self.problem.poles).any(axis=(0, 1))
        return ~at_pole & (settled | (not self.problem.model.penalized))


def _optima(fits: Fits, problem: GeneralProblem) -> KnownPoints:
    """The optimum, and the highest distinct points at which the fit's other searches ended.

    One that was abandoned for being behind may still mark a piece of the region.
    """
    found, every = fits.found, np.arange(len(fits.found.value))
    params = np.concatenate([found.params[:, None], found.others.params], axis=1)
    u = problem.coords.from_parameters(fits.model.from_loc(params), every)
    u, (_, value, kind) = np.clip(u, *problem.bounds[..., None]), found.others
    known_points, u = KnownPoints(u[:, :1], found.value[None]), u[:, 1:]
    finished = kind <= Termination.LIMIT
    abandoned = (kind >= Termination.UNFINISHED) & np.isfinite(value) & (not fits.model.penalized)
    value = np.where((finished | abandoned) & (value <= found.value), value, -np.inf)
    if abandoned.any():
        value[abandoned] = np.where(
            problem.is_degenerate(u[:, abandoned], np.nonzero(abandoned)[1], SUSPECT),
            -np.inf,
            value[abandoned],
        )
    for _ in range(_OTHERS):
        apart = np.abs(u - known_points.points[:, -1:]).max(axis=0) > np.where(
            finished, 0.0, _APART
        )
        value[~(apart & (np.abs(value - known_points.heights[-1]) > DISTINCT))] = -np.inf
        if not (left := (value > -np.inf).any(axis=0)).any():
            break
        best = value.argmax(axis=0)
        point, height = (np.where(left, c[..., best, every], np.nan) for c in (u, value))
        known_points = known_points.joined(KnownPoints(point[:, None], height[None]))
    if is_large(problem.terms):
        # The fit has compared most of them on a reduced sample only.
        known_points.heights[1:] = problem.value(known_points.points[:, 1:], every)
    return known_points


def _best(score: Array, size: int) -> Array:
    """Among copies of `size` rows, the place of each one's highest score."""
    return score.reshape(-1, size).argmax(axis=0) * size + np.arange(size)
