"""The least and greatest values of functions over the region where a likelihood is high."""

from dataclasses import replace

import numpy as np

from ..._numerics import newton
from ..._numerics.arrays import Array
from ..._objectives.terms import is_large, reduced
from ..._search.constrained import Constraints, Link, ProfilePoints
from ..._search.degeneracy import SHARP, SUSPECT
from ..._search.general_problem import make_problem
from ..._search.optima import Termination
from ..fits import Fits
from .profile_walk import Ends, walk

# How often an end may move on to a branch that lies further out.
_ROUNDS = 6
# A branch must be this far above the cutoff to differ from the one that has been followed.
_HIGHER = 1e-4
# The most other optima and ends of earlier intervals that are kept, and default starts tried.
_OTHERS, _REMEMBERED, _STARTS = 4, 32, 12
# Shares of the way to the first default start, for a point that a profile cannot begin at.
_RETREATS = np.array([1e-6, 1e-3, 0.03, 0.1, 0.2, 0.35, 0.5, 0.7])


class Region:
    """The objective of some fits, and the points of it that are known: all (k, points, samples).

    Searches start from the `landmarks`, which do not depend on what has been asked before.
    """

    def __init__(self, fits: Fits) -> None:
        model, found = fits.model, fits.found
        self.problem = problem = make_problem(model, fits.samples.shifted(model.loc))
        self.quick = problem
        if is_large(problem.terms):
            self.quick = replace(problem, terms=reduced(problem.terms))
        self.peak, self.every = found.value, np.arange(len(found.value))
        # With one default start, the law is known to have one maximum.
        self.may_branch = (found.termination != Termination.INTERIOR) | (
            problem.starts.shape[1] > 1
        )
        params, heights = _optima(fits)
        u = problem.coords.from_parameters(model.from_loc(params), self.every)
        self.optima = np.clip(u, *problem.bounds[..., None]), heights
        self.shape_ends: dict[float, tuple[Array, Array]] = {}
        self.met = u[:, :0], heights[:0]

    def ends(
        self,
        link: Link,
        which: Array,
        sign: Array,
        samples: Array,
        z: Array,
        known: list[tuple[Array, Array]],
    ) -> Ends:
        """The greatest level of each row's function, where the root deviance is at most `z`."""
        rows = Constraints(self.problem, link, samples, which, sign)
        peak, every = self.peak[samples], np.arange(len(z))
        cutoff = peak - 0.5 * z * z
        points, heights = _joined(*known, self.met)
        points = points[..., samples]
        levels = rows.level(points, every)
        levels = np.where(heights[:, samples] >= cutoff - 1e-9, np.fmax(levels, -np.inf), -np.inf)
        best = levels.argmax(axis=0)
        ends = Ends(levels[best, every], points[:, best, every], np.zeros(len(z), dtype=bool))
        going = np.flatnonzero((ends.level < np.inf) & (z > 0))
        start = self._begin(
            rows.take(going), ends.point[:, going], ends.level[going], cutoff[going]
        )
        lost = ~(start.value >= cutoff[going] - _HIGHER)
        # A function that is infinite all over the region has no way out of it.
        undefined = (
            np.isnan(rows.level(ends.point[:, going[lost]], going[lost]))
            if lost.any()
            else lost[lost]
        )
        failed = going[lost][undefined | np.isfinite(ends.level[going[lost]])]
        ends.level[failed], ends.unconfirmed[failed] = np.inf, True
        going, start = going[~lost], start.take(~lost)
        landmarks = _joined(*known)[0]
        for _ in range(_ROUNDS):
            if not len(going):
                break
            start.value[...] = np.maximum(start.value, cutoff[going])
            found = walk(rows.take(going), start, peak[going], z[going])
            ends.put(going, found._replace(level=np.maximum(found.level, ends.level[going])))
            remote = self.problem.remote(found.point, samples[going]).any(axis=0)
            going = going[(found.level < np.inf) & (self.may_branch[samples[going]] | remote)]
            if len(going):
                seeds = landmarks[..., samples[going]]
                start = self._beyond(rows.take(going), ends, going, cutoff[going], seeds)
                onward = start.value > cutoff[going] + 0.5 * _HIGHER
                going, start = going[onward], start.take(onward)
        ends.unconfirmed[going] = True
        return ends

    def heights(self, ends: Ends, samples: Array, z: Array) -> Array:
        """The objective that the points of some ends are known to reach; NaN if it is in doubt."""
        return np.where(ends.unconfirmed, np.nan, self.peak[samples] - 0.5 * z * z)

    def remember(self, points: Array, heights: Array) -> None:
        points, heights = _joined(self.met, (points, heights))
        self.met = points[:, -_REMEMBERED:], heights[-_REMEMBERED:]

    def _begin(self, rows: Constraints, u: Array, level: Array, cutoff: Array) -> ProfilePoints:
        """Points of the profiles at `u`, or near it where the function has no slope there."""
        found = rows.maximise(u, level)
        if len(bad := np.flatnonzero(~(found.value >= cutoff - _HIGHER) | ~(found.rate > 0))):
            home = self.problem.starts[:, :1, rows.samples[bad]]
            u = u[:, None, bad] + _RETREATS[:, None] * (home - u[:, None, bad])
            tried = np.tile(bad, len(_RETREATS))
            others = rows.take(tried).maximise(
                u.reshape(len(u), -1), rows.level(u, bad).reshape(-1)
            )
            usable = (others.value >= cutoff[tried]) & (others.rate > 0) & ~others.on_ridge
            others.value[~usable] = -np.inf
            found.put(bad, _best(others, np.where(usable, others.level, -np.inf), len(bad)))
        return found

    def rivals(
        self, rows: Constraints, target: Array, seeds: Array, needed: Array | None
    ) -> ProfilePoints:
        """Searches from the seeds and the default starts, with the rows varying fastest."""
        starts = self.problem.starts[..., rows.samples]
        if starts.shape[1] > _STARTS:
            value = np.fmax(self.quick.value(self.problem.starts, self.every), -np.inf)
            order = np.argsort(-value, axis=0, kind="stable")[:_STARTS, rows.samples]
            starts = np.take_along_axis(starts, order[None], axis=1)
        starts = np.concatenate([seeds, starts], axis=1)
        tried = np.tile(np.arange(len(target)), starts.shape[1])
        return replace(rows.take(tried), problem=self.quick).maximise(
            starts.reshape(len(starts), -1),
            target[tried],
            starts.shape[1],
            None if needed is None else needed[tried],
        )

    def _beyond(
        self, rows: Constraints, ends: Ends, going: Array, cutoff: Array, seeds: Array
    ) -> ProfilePoints:
        """For each end, a point of another branch that is above the cutoff at or past it."""
        problem, level, size, needed = self.quick, ends.level[going], len(going), cutoff + _HIGHER
        if problem is not self.problem:
            needed = problem.value(ends.point[:, going], rows.samples) + _HIGHER
        found = self.rivals(rows, level, seeds, needed)
        tried = np.arange(len(found.value)) % size
        regular = ~found.on_ridge & self._is_estimate(
            found.point, rows.samples[tried], found.settled
        )
        above = regular & (found.value > needed[tried])
        # A branch that is too low here but rising may belong to another piece of the region.
        rising = regular & ~above & (found.slope > 0) & np.isfinite(found.value)
        rising &= ~np.isin(tried, tried[above])
        if len(up := np.flatnonzero(rising)):
            samples = rows.samples[tried[up]]
            top = problem.local_search(found.point[:, up], samples, max_steps=25)
            found.point[:, up], found.level[up] = top.point, rows.level(top.point, tried[up])
            found.value[up], is_peak = top.value, top.outcome == newton.PEAK
            above[up] = (top.value > needed[tried[up]]) & (found.level[up] > level[tried[up]])
            above[up] &= self._is_estimate(top.point, samples, top.outcome <= newton.FLAT)
            above[up] &= ~problem.is_degenerate(
                top.point, samples, np.where(is_peak, SHARP, SUSPECT)
            )
        found.value[~above] = -np.inf
        best = _best(found, found.value, size)
        if len(on := np.flatnonzero(best.value > -np.inf)):
            again = self._begin(rows.take(on), best.point[:, on], best.level[on], cutoff[on])
            again.value[again.on_ridge] = -np.inf
            best.put(on, again)
        return best

    def _is_estimate(self, u: Array, samples: Array, settled: Array) -> Array:
        """A penalty's own rise towards an end of the range is no part of the region."""
        if not self.problem.model.penalized:
            return np.ones(len(samples), dtype=bool)
        return settled & ~(self.problem.at_bounds(u) & self.problem.poles).any(axis=(0, 1))


def _optima(fits: Fits) -> tuple[Array, Array]:
    """The parameters and heights of the optimum, and of the highest distinct others."""
    found = fits.found
    params, value, kind = found.others
    value = np.where((kind <= Termination.LIMIT) & (value <= found.value), value, np.nan)
    order = np.argsort(-value, axis=0, kind="stable")
    value = np.take_along_axis(value, order, axis=0)
    value[~(np.abs(np.diff(value, axis=0, prepend=found.value[None])) > 1e-5)] = np.nan
    kept = np.argsort(np.isnan(value), axis=0, kind="stable")
    kept = kept[: min(_OTHERS, np.isfinite(value).sum(axis=0).max())]
    value, order = (np.take_along_axis(column, kept, axis=0) for column in (value, order))
    params = np.where(np.isnan(value), np.nan, np.take_along_axis(params, order[None], axis=1))
    return _joined((found.params[:, None], found.value[None]), (params, value))


def _joined(*sets: tuple[Array, Array]) -> tuple[Array, Array]:
    points, heights = zip(*sets, strict=True)
    return np.concatenate(points, axis=1), np.concatenate(heights)


def _best(found: ProfilePoints, score: Array, size: int) -> ProfilePoints:
    return found.take(score.reshape(-1, size).argmax(axis=0) * size + np.arange(size))
