"""The general search: climb from a spread of starts, and keep the best regular end point."""

from dataclasses import replace

import numpy as np

from .._numerics import newton
from .._numerics.arrays import Array
from .._numerics.newton import LocalResult
from .._objectives.terms import is_large, reduced
from .degeneracy import SHARP, on_ridge
from .diagnosis import barrier_at, classify, divergence, is_remote, outruns_penalty
from .nelder_mead import finish_at_corner
from .optima import Optima, Termination
from .problem import Problem

_MOST_STARTS = 16
# Climbs this close in every coordinate are bound for the same point.
_SAME_BASIN = 0.25
# A climb is given up when this many times its recent progress would not reach a finished one.
_PATIENCE = 3.0


def multistart(
    problem: Problem,
    starts: Array,
    extra_starts: Array | None = None,
    most: int | None = None,
    *,
    follow: bool = False,
    resume: bool = True,
) -> Optima:
    """Search each sample from the `most` best starts (k, starts, samples), and any extra ones.

    With `follow`, the first extra start continues a profile, which may lead onto a ridge.
    With `resume`, a ridge that was abandoned is followed further if there is nothing else.
    """
    large = is_large(problem.terms)
    quick = replace(problem, terms=reduced(problem.terms)) if large else problem
    starts = _most_promising(quick, starts, most or _MOST_STARTS * (1 if len(starts) < 5 else 2))
    if extra_starts is not None:
        starts = np.concatenate([extra_starts, starts], axis=1)
    climbs = _Climbs(quick, starts, follow)
    if resume and not problem.coords.penalized:
        best = climbs.best()
        climbs.resume(best[climbs.ends.outcome[best] == newton.STOPPED])
    if large:
        climbs.polish(problem)
    # A moving loc puts a corner at every censoring time that it passes.
    if not problem.law.analytic or problem.coords.loc in problem.coords.searched:
        climbs.finish_at_corners()
    return climbs.collect()


def _most_promising(problem: Problem, starts: Array, most: int) -> Array:
    if starts.shape[1] <= most:
        return starts
    value = problem.value(starts, np.arange(starts.shape[-1]))
    order = np.argsort(-np.nan_to_num(value, nan=-np.inf), axis=0, kind="stable")[:most]
    return np.take_along_axis(starts, order[None], axis=1)


class _Climbs:
    """One row for each start of each sample; the samples vary fastest."""

    def __init__(self, problem: Problem, starts: Array, follow: bool) -> None:
        self.problem, self.coords, self.size = problem, problem.coords, starts.shape[-1]
        self.samples = np.tile(np.arange(self.size), starts.shape[1])
        self.exempt = (np.arange(len(self.samples)) < self.size) & follow
        self.history: list[Array] = []
        self.ends = problem.climb(
            starts.reshape(len(starts), -1), self.samples, self._watch, 60 if follow else 120
        )
        self.kind = classify(self.coords, self.ends, self.samples, self.exempt)

    def _watch(
        self, point: Array, value: Array, gain: Array, rows: Array, ended: LocalResult
    ) -> Array:
        """Stop climbs that follow a better one, that cannot catch up, or that are on a ridge."""
        samples = self.samples[rows]
        points, values = ended.point.copy(), ended.value.copy()
        points[:, rows], values[rows] = point, value
        peers = np.arange(len(values)).reshape(-1, self.size)[:, samples]
        near = np.abs(points[:, peers] - point[:, None]).max(axis=0) < _SAME_BASIN
        ahead = values[peers] - value
        stop = (near & ((ahead > 0) | ((ahead == 0) & (peers < rows)))).any(axis=0)
        self.history.append(values)
        if len(self.history) > 2:
            lead = np.where(ended.outcome[peers] <= newton.FLAT, ahead, -np.inf).max(axis=0)
            about_to_peak = (gain < 1e-4) & ~is_remote(self.coords, point, samples)
            stop |= (lead > 0.01 + _PATIENCE * (value - self.history[-3][rows])) & ~about_to_peak
        if self.coords.penalized:
            stop |= outruns_penalty(self.coords, point, samples)
        if len(self.history) % 2 == 0:
            sharpest = np.where(self.exempt[rows], np.inf, SHARP)
            stop |= on_ridge(
                self.coords, self.coords.to_parameters(point, samples), samples, sharpest
            )
        return stop

    def best(self, kind: Array | None = None) -> Array:
        """The row of each sample's best end point: a regular one if there is any."""
        kinds = (self.kind if kind is None else kind).reshape(-1, self.size)
        regular = kinds <= Termination.LIMIT
        # Failures without any spread make the collapse to a point the true answer.
        spread = self.coords.summary.last > self.coords.summary.first
        eligible = np.where(regular.any(axis=0) & spread, regular, kinds != Termination.NOT_FOUND)
        # A tie goes to a true peak, and then to the point of a flat ridge that is nearest.
        remote = is_remote(self.coords, self.ends.point, self.samples).reshape(kinds.shape)
        score = self.ends.value.reshape(kinds.shape) - 1e-9 * (kinds != Termination.INTERIOR) * (
            1 + remote
        )
        return np.where(eligible, score, -np.inf).argmax(axis=0) * self.size + np.arange(self.size)

    def resume(self, rows: Array) -> None:
        if len(rows):
            samples = self.samples[rows]
            again = self.problem.climb(self.ends.point[:, rows], samples, max_steps=80)
            for column, new in zip(self.ends, again, strict=True):
                column[..., rows] = new
            self.kind[rows] = classify(self.coords, again, samples, self.exempt[rows])

    def polish(self, whole: Problem) -> None:
        """Move from the reduced samples to the whole ones, climbing only where it can matter."""
        self.problem, best, value, kind = whole, self.best(), self.ends.value, self.kind
        rows = np.flatnonzero(kind != Termination.NOT_FOUND)
        heights = np.vstack([self.samples[rows], np.round(value[rows], 3), kind[rows]])
        rows = np.union1d(rows[np.unique(heights, axis=1, return_index=True)[1]], best)
        rows = rows[kind[rows] != Termination.NOT_FOUND]
        kind[np.setdiff1d(np.arange(len(kind)), rows)] = Termination.NOT_FOUND
        leader = best[self.samples[rows]]
        alike = (kind[rows] <= Termination.LIMIT) == (kind[leader] <= Termination.LIMIT)
        contends = alike & (value[rows] > value[leader] - 0.5)
        if len(rest := rows[~contends]):
            value[rest] = whole.value(self.ends.point[:, rest], self.samples[rest])
        self.resume(rows[contends])

    def finish_at_corners(self) -> None:
        ends = self.ends
        stalled = (ends.outcome == newton.STALLED) & ~np.isin(
            self.kind, [Termination.DEGENERATE, Termination.NOT_FOUND]
        )
        leading = self.best(np.where(stalled, Termination.LIMIT, self.kind))
        for row in leading[stalled[leading]]:
            found = finish_at_corner(self.problem, ends.point[:, row], self.samples[row : row + 1])
            ends.point[:, row], ends.value[row], self.kind[row] = found

    def collect(self) -> Optima:
        coords, ends, kind, samples = self.coords, self.ends, self.kind, self.samples
        ends.value[:] += barrier_at(coords, ends.point, samples)
        params, best = coords.to_parameters(ends.point, samples), self.best()
        found = Optima(
            params[:, best], ends.value[best], kind[best], np.zeros((len(params), self.size))
        )
        open_ended = np.flatnonzero(
            (found.termination > Termination.INTERIOR)
            & (found.termination < Termination.UNFINISHED)
        )
        if len(open_ended):
            rows = best[open_ended]
            signs = divergence(
                coords, LocalResult(*(column[..., rows] for column in ends)), samples[rows]
            )
            found.divergence[np.array(coords.searched)[:, None], open_ended] = signs
        for i, shape in enumerate(coords.law.shapes):
            if shape.inclusive[0]:
                arrived = (found.divergence[i] < 0) & (found.params[i] - shape.endpoints[0] < 1e-9)
                found.params[i, arrived] = shape.endpoints[0]
        failed = found.termination == Termination.NOT_FOUND
        found.params[:, failed], found.value[failed] = np.nan, np.nan
        if self.size == 1:
            rest = np.arange(len(kind)) != best[0]
            found.others = (params[:, rest], ends.value[rest], kind[rest])
        return found
