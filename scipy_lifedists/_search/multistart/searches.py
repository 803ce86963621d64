"""The search: local searches from a spread of starts, and the best regular end point of them."""

from dataclasses import replace

import numpy as np

from ..._numerics import newton
from ..._numerics.arrays import Array
from ..._numerics.newton import LocalResult, Progress
from ..._objectives.terms import is_large, reduced
from ..coordinates import Role
from ..degeneracy import SHARP, has_collapsed
from ..general_problem import GeneralProblem
from ..optima import EndPoints, Optima, Termination
from ..problem import Problem
from ..tolerances import ROUNDING
from .diagnosis import at_closed_ends, classify, probe
from .nelder_mead import finish_without_derivatives

_MOST_STARTS = 16
# Searches that aim this close in every coordinate are bound for the same point.
_SAME_BASIN = 0.15
# The checks over which progress is measured, and between two looks for an unbounded rise.
_STRETCH = 3
# A search is given up when this many times its recent progress would not reach a finished one.
_PATIENCE = 3.0
# How often a search goes on from a higher point that the diagnosis has found.
_RESTARTS = 4


def multistart(
    problem: Problem,
    starts: Array,
    extra_starts: Array | None = None,
    most: int | None = None,
) -> Optima:
    """Search each sample from the `most` best starts (k, starts, samples), and any extra ones."""
    quick = problem
    if isinstance(problem, GeneralProblem) and is_large(problem.terms):
        quick = replace(problem, terms=reduced(problem.terms))
    unfamiliar = len(starts) >= 5 or problem.model.law.has_joint_starts
    starts = _most_promising(quick, starts, most or _MOST_STARTS * (2 if unfamiliar else 1))
    if extra_starts is not None:
        starts = np.concatenate([extra_starts, starts], axis=1)
    searches = _Searches(quick, starts)
    if (searches.termination > Termination.LIMIT).any() and problem.can_degenerate:
        searches.try_nested_law()
        if not problem.model.penalized:
            # An unbounded rise that was left is followed further if there is nothing else.
            best = searches.best()
            searches.resume(best[searches.ends.outcome[best] == newton.STOPPED])
    if quick is not problem:
        searches.polish(problem)
    searches.finish_at_corners()
    return searches.optima()


def _most_promising(problem: Problem, starts: Array, most: int) -> Array:
    if starts.shape[1] <= most:
        return starts
    value = problem.value(starts, np.arange(starts.shape[-1]))
    order = np.argsort(-np.nan_to_num(value, nan=-np.inf), axis=0, kind="stable")[:most]
    return np.take_along_axis(starts, order[None], axis=1)


class _Searches:
    """One row for each start of each sample; the samples vary fastest."""

    def __init__(self, problem: Problem, starts: Array, held: Array | None = None) -> None:
        self.problem, self.size = problem, starts.shape[-1]
        self.samples = np.arange(starts[0].size) % self.size
        self.steps, self.history = 0, list[Array]()
        # One start needs no watching: the diagnosis will see where it ends.
        watcher = self._watch if problem.can_degenerate and starts.shape[1] > 1 else None
        start = starts.reshape(len(starts), -1)
        held = None if held is None else np.broadcast_to(held, start.shape)
        self.ends = problem.local_search(start, self.samples, watcher, held=held)
        self.termination = np.full(len(self.samples), Termination.NOT_FOUND)
        self.peak, self.settled = np.zeros((2, len(self.samples)), dtype=bool)
        self._classify(np.flatnonzero(self.ends.outcome != newton.INVALID))

    def _classify(self, rows: Array) -> None:
        problem, ends, samples = self.problem, self.ends.take(rows), self.samples[rows]
        termination, self.peak[rows], self.settled[rows] = classify(problem, ends, samples)
        if isinstance(problem, GeneralProblem) and not (spread := self._spread[samples]).all():
            collapsed = has_collapsed(
                problem.coords, problem.to_parameters(ends.point, samples), samples
            )
            collapsed |= problem.at_float_limit(ends.point, samples)
            # The search's bounds on how steep the law can be at the quartiles.
            low, high = problem.at_bounds(ends.point)
            collapsed |= (problem.coords.has_role(Role.LOG_RISE) & high).any(axis=0)
            collapsed |= (problem.coords.has_role(Role.LOG_CUMHAZ_Q3) & low).any(axis=0)
            termination[collapsed & ~spread & (termination < Termination.NOT_FOUND)] = (
                Termination.DEGENERATE
            )
        self.termination[rows] = termination

    @property
    def _spread(self) -> Array:
        """Whether each sample shows any; if not, the collapse to a point is the true answer."""
        if isinstance(self.problem, GeneralProblem):
            return self.problem.coords.summary.last > self.problem.coords.summary.first
        return np.ones(self.size, dtype=bool)

    def _watch(self, going: Progress, ended: LocalResult) -> Array:
        """Stop searches that follow a better one, that cannot catch up, or that are unbounded."""
        point, target, value, gain, rows = going
        self.steps += 1
        if self.steps % 2 == 0:
            # A check costs a fifth of a step.
            return rows < 0
        problem, samples = self.problem, self.samples[rows]
        points, values = ended.point.copy(), ended.value.copy()
        points[:, rows], values[rows] = target, value
        peers = np.arange(len(values)).reshape(-1, self.size)[:, samples]
        near = np.abs(points[:, peers] - target[:, None]).max(axis=0) < _SAME_BASIN
        ahead = values[peers] - value
        stop = (near & ((ahead > 0) | ((ahead == 0) & (peers < rows)))).any(axis=0)
        self.history.append(values)
        if len(self.history) > _STRETCH:
            ahead[ended.outcome[peers] > newton.FLAT] = -np.inf
            about_to_peak = (gain < 1e-4) & ~problem.remote(point, samples).any(axis=0)
            progress = value - self.history[-1 - _STRETCH][rows]
            hopeless = (ahead.max(axis=0) > 0.01 + _PATIENCE * progress) & ~about_to_peak & ~stop
            if len(behind := np.flatnonzero(hopeless)):
                # An unbounded rise is no maximum, however high it is.
                leaders = ended.point[:, peers[ahead[:, behind].argmax(axis=0), behind]]
                stop[behind] = ~problem.is_degenerate(leaders, samples[behind], SHARP)
        if problem.model.penalized or len(self.history) % _STRETCH == 0:
            stop |= problem.is_degenerate(point, samples)
        return stop

    def best(self, termination: Array | None = None) -> Array:
        """The row of each sample's best end point: a regular one if there is any."""
        if len(self.samples) == self.size:
            return self.samples
        kinds = (self.termination if termination is None else termination).reshape(-1, self.size)
        regular = kinds <= Termination.LIMIT
        eligible = np.where(
            regular.any(axis=0) & self._spread, regular, kinds < Termination.NOT_FOUND
        )
        # A tie goes to a true peak, and then to the nearest point along a flat direction.
        remote = self.problem.remote(self.ends.point, self.samples).any(axis=0).reshape(kinds.shape)
        handicap = ROUNDING * (kinds != Termination.INTERIOR) * (1 + remote)
        score = np.where(eligible, self.ends.value.reshape(kinds.shape) - handicap, -np.inf)
        return score.argmax(axis=0) * self.size + np.arange(self.size)

    def try_nested_law(self) -> None:
        """Where all rises are unbounded, search from the optimum at the closed end of a range.

        That can be a maximum of the whole law, which every start passes by as it rises.
        """
        problem = self.problem
        closed = problem.closed_ends[0].any(axis=1, keepdims=True) & ~problem.poles[0]
        all_unbounded = self.termination[self.best()] == Termination.DEGENERATE
        if len(closed) < 3 or not (closed.any() and all_unbounded.any()):
            return
        starts = np.where(closed[..., None], problem.bounds[0, ..., None], problem.starts)
        nested = _Searches(problem, np.where(all_unbounded, starts, np.nan), closed)
        best = nested.best()
        best = best[nested.termination[best] <= Termination.LIMIT]
        if len(best):
            self._add_starts(nested.ends.point[:, best], nested.samples[best])

    def resume(self, rows: Array) -> None:
        if len(rows):
            start, samples = self.ends.point[:, rows], self.samples[rows]
            self.ends.put(rows, self.problem.local_search(start, samples, max_steps=80))
            self._classify(rows)

    def polish(self, whole: Problem) -> None:
        """Move from the reduced samples to the whole ones, searching only where it can matter."""
        self.problem, best, value, kind = whole, self.best(), self.ends.value, self.termination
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
        # A moving loc puts a corner at every censoring time that it passes.
        if self.problem.model.law.analytic and "loc" in self.problem.model.held:
            return
        assert isinstance(self.problem, GeneralProblem)
        ends, kind = self.ends, self.termination
        stalled = ends.outcome == newton.STALLED
        if not self.problem.model.law.analytic and "loc" not in self.problem.model.held:
            # Differences that straddle a cusp or a pole show a peak with a false curvature.
            stalled |= (ends.outcome == newton.PEAK) & ~self.peak
        stalled &= (kind == Termination.UNFINISHED) | (kind == Termination.LIMIT)
        leading = self.best(np.where(stalled, Termination.LIMIT, kind))
        for row in leading[stalled[leading]]:
            found = finish_without_derivatives(
                self.problem, ends.point[:, row], self.samples[[row]]
            )
            ends.point[:, row], ends.value[row], ends.outcome[row], kind[row] = found

    def _diagnose(self) -> Array:
        """Probe each best end point that is in doubt; return the divergence (k, rows) of all."""
        divergence = np.zeros(self.ends.point.shape)
        for restarts_left in range(_RESTARTS, -1, -1):
            if self.settled[self.termination <= Termination.DEGENERATE].all():
                break
            best = self.best()
            rows = best[~self.settled[best] & (self.termination[best] <= Termination.DEGENERATE)]
            if not len(rows):
                break
            ends, kind, peak = self.ends.take(rows), self.termination[rows], self.peak[rows]
            evidence = probe(self.problem, ends, self.samples[rows], peak)
            divergence[:, rows], self.settled[rows] = evidence.divergence, True
            undecided = (kind <= Termination.LIMIT) & ~(peak & evidence.rises)
            interior = evidence.falls & ~self.problem.at_bounds(ends.point).any(axis=(0, 1))
            onward = (
                (kind <= Termination.LIMIT) & ~np.isnan(evidence.better[0]) & (restarts_left > 0)
            )
            kind[undecided] = Termination.UNFINISHED
            kind[undecided & (evidence.levels_off | evidence.falls)] = Termination.LIMIT
            kind[undecided & interior] = Termination.INTERIOR
            # A lesser maximum or a limit stays on record; a point on a slope gives way.
            sloping = undecided & evidence.rises & (ends.outcome != newton.FLAT)
            kind[onward & sloping] = Termination.NOT_FOUND
            self.termination[rows] = kind
            if onward.any():
                self._add_starts(evidence.better[:, onward], self.samples[rows[onward]])
                self.finish_at_corners()
                divergence = np.pad(divergence, ((0, 0), (0, self.size)))
        return divergence

    def _add_starts(self, points: Array, samples: Array) -> None:
        """One more start for some samples."""
        start, every = np.full((len(points), self.size), np.nan), np.arange(self.size)
        start[:, samples] = points
        added = self.problem.local_search(start, every, max_steps=40)
        self.ends = LocalResult(
            *(np.concatenate(p, -1) for p in zip(self.ends, added, strict=True))
        )
        self.samples, first = np.append(self.samples, every), len(self.samples)
        self.termination = np.append(self.termination, np.full(self.size, Termination.NOT_FOUND))
        self.peak, self.settled = (
            np.append(flags, every < 0) for flags in (self.peak, self.settled)
        )
        self._classify(first + samples)

    def optima(self) -> Optima:
        problem, model = self.problem, self.problem.model
        running = self._diagnose()
        params, value = problem.result(self.ends, self.samples)
        self.termination[~np.isfinite(value + params.sum(axis=0))] = Termination.NOT_FOUND
        best, shape = self.best(), (-1, self.size)
        found = Optima(
            params[:, best],
            value[best],
            self.termination[best],
            np.zeros((len(params), self.size)),
            EndPoints(
                params.reshape(len(params), *shape),
                value.reshape(shape),
                self.termination.reshape(shape),
            ),
        )
        if np.count_nonzero(found.termination):
            ended = at_closed_ends(problem, self.ends.point[:, best])
            signs = np.where(ended, ended, running[:, best])
            found.divergence[list(model.free)] = signs * (
                found.termination < Termination.UNFINISHED
            )
            for i, way in zip(model.free, ended, strict=True):
                if i < model.law.loc_index and model.law.shapes[i].inclusive[0]:
                    found.params[i, way < 0] = model.links[i].low
            failed = found.termination == Termination.NOT_FOUND
            found.params[:, failed], found.value[failed] = np.nan, np.nan
        return found
