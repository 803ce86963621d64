"""The best objective where a function of the parameters has a given value: a point of a profile."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from .._data.samples import Samples
from .._numerics import newton
from .._numerics.arrays import Array, put_rows
from .._numerics.differences import differentiate
from .._numerics.manifold import Differences, Expansion, Tangent, direct_search, project
from .._objectives.model import Model
from .coordinates import Role
from .degeneracy import SHARP, SUSPECT
from .general_problem import GeneralProblem, make_problem
from .regression.differences import by_predictors

# Takes parameters (p, ..., rows), and the number of each row's function.
Link = Callable[[Array, Array], Array]

# The gain at which a search ends; its last step is then right to far less.
_PRECISION = 2e-7
# A search that promises more than this has not finished.
_UNFINISHED = 1e-3
# The most steps: of a search, of the projection of its start, and of that of each trial.
_STEPS, _FIRST_PROJECTION, _PROJECTION = 30, 25, 6
# A function that runs away has at least this share of its steepest slope on the way to the limit.
_SHARE = 0.01
# Searches this close in every coordinate are bound for the same point.
_SAME_BASIN = 0.2
# The length of a secant at a bound: short beside a coordinate's unit, long beside its rounding.
_SECANT = 0.1
# Progress is measured over a stretch of steps, and must promise enough within a few more.
_STRETCH, _PATIENCE = 4, 5.0


class ProfilePoints(NamedTuple):
    """Where constrained searches ended, and the profile's course from there as psi rises."""

    point: Array
    value: Array  # -inf where the search failed
    psi: Array
    settled: Array
    smooth: Array  # settled, and with derivatives
    unbounded: Array
    # The path's direction, and along it two derivatives of the objective and one of psi.
    direction: Array
    slope: Array
    curvature: Array
    rate: Array
    # That of an active bound: how steeply the objective rises into it, or into the floats' end.
    multiplier: Array
    # Were there no such bounds: the size of the slope and curvature, if the path leads to a limit
    # that the function runs away in; otherwise inf.
    tail_slope: Array

    def take(self, rows: Array) -> "ProfilePoints":
        return ProfilePoints(*(column[..., rows] for column in self))

    def put(self, rows: Array, other: "ProfilePoints") -> None:
        put_rows(self, rows, other)


@dataclass(frozen=True)
class Constraints:
    """For each row a sample and a function, whose psi is its link times a sign."""

    problem: GeneralProblem
    link: Link
    samples: Array
    which: Array
    sign: Array

    def take(self, rows: Array) -> "Constraints":
        columns = (self.samples, self.which, self.sign)
        return Constraints(self.problem, self.link, *(column[rows] for column in columns))

    def psi(self, u: Array, rows: Array) -> Array:
        params = self.problem.to_parameters(u, self.samples[rows])
        return self.sign[rows] * self.link(params, self.which[rows])

    def project(
        self, u: Array, rows: Array, target: Array, most: int = _FIRST_PROJECTION
    ) -> tuple[Array, Expansion]:
        """Points near `u` at which psi is the target, and the function's derivatives there."""
        covariates, bounds = self.problem.model.covariates, self.problem.bounds
        differences: Differences = (
            partial(by_predictors, covariates) if covariates else differentiate
        )
        return project(self.psi, u, rows, target, bounds, most, differences)

    def maximise(
        self, start: Array, target: Array, copies: int = 1, needed: Array | None = None
    ) -> ProfilePoints:
        """One local search for each row.

        The rows may be `copies` of the same ones, of which only the best matter, and only
        if they reach the value that is `needed`.
        """
        search = _Search(self, start, target, copies, needed)
        return search.points(thorough=copies == 1)


class _Search:
    """It keeps the derivatives at each row's best point, which give the profile's course."""

    def __init__(
        self, rows: Constraints, start: Array, target: Array, copies: int, needed: Array | None
    ) -> None:
        self.rows, self.problem, self.target = rows, rows.problem, target
        self.copies, self.needed, self.history = copies, needed, list[Array]()
        problem, k, size = self.problem, *start.shape
        self.trial, self.objective = Expansion.empty(k, size), Expansion.empty(k, size)
        self.point = self._project(
            np.clip(start, *problem.bounds), np.arange(size), _FIRST_PROJECTION
        )
        self.constraint = Expansion(*(column.copy() for column in self.trial))
        self.ends = newton.maximise(
            self._on_surface,
            self.point,
            *problem.bounds,
            radius=problem.radius,
            max_steps=_STEPS,
            noise=1e-13 if problem.model.law.analytic else 1e-8,
            precision=_PRECISION,
            watcher=self._watch,
            project=self._project,
        )

    def _project(self, u: Array, rows: Array, most: int = _PROJECTION) -> Array:
        u, there = self.rows.project(u, rows, self.target[rows], most)
        self.trial.put(rows, there)
        return u

    def _outward(self, u: Array) -> Array:
        lower, upper = self.problem.bounds
        return 1.0 * (u >= upper) - (u <= lower)

    def _on_surface(self, u: Array, rows: Array) -> tuple[Array, Array, Array]:
        if (reached := np.isfinite(u[0])).all():
            whole = Expansion(*self.problem.derivatives(u, self.rows.samples[rows]))
        else:
            whole = Expansion.empty(*u.shape)
            if reached.any():
                found = self.problem.derivatives(u[:, reached], self.rows.samples[rows[reached]])
                whole.put(reached, Expansion(*found))
        constraint = self.trial.take(rows)
        plane = Tangent.of(whole, constraint, self._outward(u))
        before = self.objective.value[rows]
        smooth = np.isfinite(plane.hessian).all(axis=(0, 1))
        best = np.isfinite(whole.value) & (np.isnan(before) | smooth & (whole.value > before))
        self.point[:, rows[best]] = u[:, best]
        self.objective.put(rows[best], whole.take(best))
        self.constraint.put(rows[best], constraint.take(best))
        return whole.value, plane.gradient, plane.hessian

    def _watch(self, going: newton.Progress, ended: newton.LocalResult) -> Array:
        """Stop searches that follow a better one, that cannot catch up, or that are unbounded."""
        point, _, value, gain, rows = going
        values, stop = np.fmax(self.objective.value, -np.inf), np.zeros(len(rows), dtype=bool)
        self.history.append(values)
        if self.copies > 1:
            size = len(values) // self.copies
            peers = np.arange(len(values)).reshape(-1, size)[:, rows % size]
            near = np.abs(self.point[:, peers] - point[:, None]).max(axis=0) < _SAME_BASIN
            stop |= (near & (values[peers] > values[rows])).any(axis=0)
        if self.needed is not None and len(self.history) > _STRETCH:
            progress = np.maximum(value - self.history[-1 - _STRETCH][rows], gain)
            stop |= value + _PATIENCE * progress < self.needed[rows]
        if len(self.history) % _STRETCH == 0:
            stop |= self.problem.is_degenerate(point, self.rows.samples[rows], SHARP)
        return stop

    def points(self, *, thorough: bool) -> ProfilePoints:
        problem, u, samples = self.problem, self.point, self.rows.samples
        outward, value = self._outward(u), self.ends.value
        plane = Tangent.of(self.objective, self.constraint, outward)
        direction, gain = plane.onward()
        peak = self.ends.outcome == newton.PEAK
        settled = peak | (gain < _UNFINISHED)
        slope, curvature = self.objective.along(direction)
        direction = np.where(np.isfinite(direction), direction, plane.normal)
        if np.isnan(direction).any():
            normal = self.constraint.gradient / np.abs(self.constraint.gradient).max(axis=0)
            direction = np.where(np.isnan(direction), normal, direction)
        unbounded = problem.is_degenerate(u, samples, np.where(settled, SHARP, SUSPECT))
        rate = self.constraint.along(direction)[0]
        found = ProfilePoints(
            u,
            value,
            self.target.copy(),
            settled,
            settled & np.isfinite(slope + curvature),
            unbounded & np.isfinite(value),
            direction,
            slope,
            curvature,
            rate,
            np.zeros(len(value)),
            np.full(len(value), np.inf),
        )
        remote = problem.remote(u, samples)
        near_limit = remote.any(axis=0) | problem.at_float_limit(u, samples)
        if len(far := np.flatnonzero(near_limit & np.isfinite(value))):
            found.multiplier[far], found.tail_slope[far] = self._near_limit(
                far, plane, remote[:, far]
            )
        model = problem.model
        if thorough and (model.has_moving_support or not model.law.analytic):
            # Far out a search stalls on rounding error, unless it is loc that nears a failure.
            noisy = (remote & ~(problem.coords.has_role(Role.LOG_GAP) & (u < 0))).any(axis=0)
            rough = ~settled & ~found.unbounded & np.isfinite(u[0]) & ~noisy
            if rough.any():
                self._finish_at_corners(found, np.flatnonzero(rough))
        return found

    def _near_limit(self, rows: Array, plane: Tangent, remote: Array) -> tuple[Array, Array]:
        """The multiplier of the active bounds, and the `tail_slope`."""
        problem, u, samples = self.problem, self.point[:, rows], self.rows.samples[rows]
        objective, constraint = self.objective.take(rows), self.constraint.take(rows)
        closed = (problem.at_bounds(u) & problem.closed_ends.any(axis=2, keepdims=True)).any(axis=0)
        multiplier = self._rise_into_bounds(rows, plane.multipliers[:, rows] * ~closed)
        if problem.at_float_limit(u, samples).any():

            def barrier(points: Array) -> Array:
                cost = problem.coords.barrier(problem.coords.links(points, samples), samples)
                return np.zeros(points.shape[1:]) if cost is None else cost

            cost = Expansion(*differentiate(barrier, u, 1e-4))
            objective = Expansion(*map(np.add, objective, cost))
            multiplier = np.fmax(multiplier, np.abs(cost.gradient).max(axis=0))
        direction = Tangent.of(objective, constraint, self._outward(u) * closed).onward()[0]
        slope, curvature = objective.along(direction)
        # The coordinates that the data fix cannot carry a function far.
        direction *= remote
        leaves = (direction * np.sign(u - problem.centre(samples))).max(axis=0) > 0.5
        rate, growth = constraint.along(direction)
        runs_away = leaves & (rate > _SHARE * np.abs(constraint.gradient).max(axis=0))
        runs_away &= rate > _SHARE**2 * np.abs(constraint.value)
        # Where the data fix no coordinate at all, a flat profile says nothing of its course.
        runs_away &= ~remote.all(axis=0) | (len(u) == 1)
        # A function that converges does so at least like exp(-u / 4), by the coordinates' stretch.
        runs_away &= growth > -0.1 * rate
        return multiplier, np.where(runs_away, np.abs(slope) + np.abs(curvature), np.inf)

    def _rise_into_bounds(self, rows: Array, multipliers: Array) -> Array:
        """The greatest multiplier, capped by a secant, since a derivative so far out is noisy.

        A concave profile is no steeper at a bound than the secant from any point of the surface.
        """
        steepest = multipliers.max(axis=0)
        if len(held := np.flatnonzero(steepest > 0)):
            rows, u = rows[held], self.point[:, rows[held]]
            outward = self._outward(u) * (multipliers[:, held] == steepest[held])
            inner = self.rows.project(u - _SECANT * outward, rows, self.target[rows])[0]
            rise = self.objective.value[rows] - self.problem.value(inner, self.rows.samples[rows])
            secant = np.abs(rise) / (outward * (u - inner)).max(axis=0)
            steepest[held] = np.where(secant >= 0, np.fmin(steepest[held], secant), steepest[held])
        return steepest

    def _finish_at_corners(self, found: ProfilePoints, rows: Array) -> None:
        gradient = self.constraint.gradient[:, rows]
        size = np.sqrt((gradient * gradient).sum(axis=0))
        found.point[:, rows], found.value[rows] = direct_search(
            lambda u, owner: self.problem.value(u, self.rows.samples[owner]),
            self._project,
            found.point[:, rows],
            gradient / size,
            rows,
            self.problem.radius,
        )
        found.settled[rows], found.slope[rows], found.curvature[rows] = True, np.nan, np.nan
        found.direction[:, rows], found.rate[rows] = gradient / size, size


def constrained_optimum(
    model: Model, samples: Samples, link: Link, which: Array, target: Array, warm: Array
) -> tuple[Array, Array]:
    """The objective and parameters of each sample, where its function's link is its `target`.

    It is one local search from the parameters `warm`. All are measured from a held loc.
    """
    with np.errstate(all="ignore"):
        problem, rows = make_problem(model, samples.shifted(model.loc)), np.arange(len(samples))
        constraints = Constraints(problem, link, rows, which, np.ones(len(rows)))
        found = constraints.maximise(problem.coords.from_parameters(warm, rows), target)
        return found.value, problem.to_parameters(found.point, rows)
