"""Any model's objective, in the coordinates of `SearchCoordinates`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._data.samples import Samples
from .._laws.fast_likelihood import CompactLikelihood, Derivatives
from .._numerics.arrays import Array, Floats
from .._numerics.differences import differentiate
from .._numerics.jets import variable
from .._numerics.newton import LocalResult
from .._objectives.links import stretch, stretch_derivatives, unstretch
from .._objectives.model import Model
from .._objectives.objective import derivatives, total, with_fast_density
from .._objectives.penalty import Penalty
from .._objectives.terms import Terms, estimator_terms
from .coordinates import Role, SearchCoordinates
from .degeneracy import is_degenerate
from .problem import Problem
from .starting.sample_summary import summarise_samples
from .starting.starts import coordinates_and_starts

# A term that is added to the objective: takes all parameters and each row's sample.
Extra = Callable[[Sequence[Any], Array], Array]

# Distances from the centre on a log scale: where limits may begin, and where, with several
# shapes, the determinant of the penalty is lost to rounding.
_REMOTE, _PENALTY_REACH = 5.0, 13.0


@dataclass
class GeneralProblem(Problem):
    """Jets give derivatives by the links. The coordinates see no data, and are differenced."""

    coords: SearchCoordinates
    starts: Array
    terms: Terms
    extra: Extra | None = None
    # For each sample, whether its maximum has a sharp edge, which is then no sign of collapse.
    peaks_sharply: Array | None = None

    radius, max_steps, can_degenerate = 1.4, 120, True

    def __post_init__(self) -> None:
        model = self.model = self.coords.model
        self.bounds, k = self.coords.bounds, len(model.free)
        self.poles, self.closed_ends = np.zeros((2, k, 1), dtype=bool), np.zeros((2, k, k))
        for row, i in enumerate(model.free):
            self.poles[0, row] = i in model.poles
            self.closed_ends[0, row, row] = -(model.links[i].closed or i in model.poles)
        fast = model.law.fast_likelihood
        self.fast = fast if model.is_published and not isinstance(fast, CompactLikelihood) else None

    def value(self, u: Array, samples: Array) -> Array:
        return self.value_at_links(self.coords.links(u, samples), samples)

    def value_at_links(self, v: Array, samples: Array) -> Array:
        parameter_map = self.coords.parameter_map
        flat = v.reshape(len(v), int(np.prod(v.shape[1:])), 1)
        owner = np.broadcast_to(samples, v.shape[1:]).reshape(-1)
        value = total(
            self.model.law,
            self.terms,
            owner,
            lambda rows: parameter_map(flat[:, rows], owner[rows, None]),
        ).reshape(v.shape[1:])
        added = self._added(v, samples)
        return value if added is None else value + added

    def _added(self, v: Array, samples: Array) -> Array | None:
        """The parts of the objective that see no data."""
        barrier = self.coords.barrier(v, samples)
        if self.extra is None:
            return None if barrier is None else -barrier
        extra = self.extra(self.coords.parameter_map(v, samples), samples)
        return extra if barrier is None else extra - barrier

    def derivatives(self, u: Array, samples: Array, order: int = 2) -> Derivatives:
        """With `order` 1 the Hessian may be left out, and is not to be used."""
        law, k = self.model.law, len(u)
        if not law.analytic:
            return differentiate(lambda points: self.value(points, samples), u, 5e-4, precise=True)
        # The coordinates of coefficients move nothing else, so all but one need no differences.
        mixed = k - len(self.model.covariates.acts_on) + 1 if self.model.covariates else k

        def without_data(points: Array) -> Array:
            if mixed < k:
                still = np.broadcast_to(u[mixed:, None], (k - mixed, *points.shape[1:]))
                points = np.concatenate([points, still])
            v = self.coords.links(points, samples)
            added = self._added(v, samples)
            return v if added is None else np.concatenate([v, [added]])

        def parameters(rows: slice) -> list[Any]:
            seeds = [variable(v[i, rows, None], i, order=order) for i in range(k)]
            return self.coords.parameter_map(seeds, samples[rows, None])

        v, slopes, seconds = differentiate(without_data, u[:mixed], 1e-4)
        if mixed < k:
            plain, (first, second) = np.arange(mixed, k), stretch_derivatives(u[mixed:])
            slopes = np.concatenate([slopes, np.zeros((len(v), *first.shape))], axis=1)
            slopes[plain, plain] = first
        value, by_v, by_v2 = (
            derivatives(law, self.terms, samples, parameters, k)
            if self.fast is None
            else with_fast_density(self.fast, law, self.terms, samples, parameters, v[:k])
        )
        gradient = np.einsum("im,iam->am", by_v, slopes[:k])
        half_way = np.einsum("ijm,jbm->ibm", by_v2, slopes[:k])
        hessian = np.einsum("iam,ibm->abm", slopes[:k], half_way)
        hessian[:mixed, :mixed] += np.einsum("im,iabm->abm", by_v, seconds[:k])
        if mixed < k:
            hessian[plain, plain] += by_v[plain] * second
        if len(v) > k:
            hessian[:mixed, :mixed] += seconds[k]
            return value + v[k], gradient + slopes[k], hessian
        return value, gradient, hessian

    def to_parameters(self, u: Array, samples: Array) -> Array:
        return self.coords.to_parameters(u, samples)

    def links(self, u: Array, samples: Array) -> Array:
        # loc falls as the gap before the first failure grows.
        return self.coords.links(u, samples) * np.where(self.coords.has_role(Role.LOG_GAP), -1, 1)

    def result(self, ends: LocalResult, samples: Array) -> tuple[Array, Array]:
        v = self.coords.links(ends.point, samples)
        barrier = self.coords.barrier(v, samples)
        value = ends.value if barrier is None else ends.value + barrier
        return self.coords.parameter_map.stacked(v, samples), value

    def centre(self, samples: Array) -> Array:
        at_q3 = self.coords.has_role(Role.LOG_CUMHAZ_Q3, Role.STAGE_LOG_CUMHAZ_Q3)
        return at_q3 * unstretch(self.coords.summary.log_cumhaz_q3[samples])

    def remote(self, u: Array, samples: Array, distance: float = _REMOTE) -> Array:
        return np.abs(stretch(u) - stretch(self.centre(samples))) > distance

    def at_float_limit(self, u: Array, samples: Array) -> Array:
        # A search settles just where the barrier begins.
        barrier = self.coords.barrier(1.03 * self.coords.links(u, samples), samples)
        return np.zeros(len(samples), dtype=bool) if barrier is None else barrier > 0

    def is_degenerate(self, u: Array, samples: Array, sharpest: Floats | None = None) -> Array:
        params = self.to_parameters(u, samples)
        found = is_degenerate(self.coords, self.terms, params, samples, sharpest)
        if self.peaks_sharply is not None and (sharp := self.peaks_sharply[samples] & found).any():
            found[sharp] = is_degenerate(self.coords, self.terms, params[:, sharp], samples[sharp])
        if self.model.penalized and len(self.model.law.shapes) > 1:
            # Such a penalty can grow without bound towards a limit.
            found |= self.remote(u, samples, _PENALTY_REACH).any(axis=0)
        return found

    def slope_at_limit(self, samples: Array) -> Floats:
        # An objective without an upper bound rises by the order of 1 for each unit.
        return 0.1 + 0.02 * self.coords.summary.n[samples]


def make_problem(model: Model, samples: Samples) -> GeneralProblem:
    """The estimator's objective on samples that are already measured from a held loc."""
    values = [0.0 if name == "loc" else model.held.get(name, np.nan) for name in model.names]
    held = np.multiply.outer(values, np.ones(len(samples)))
    problem = GeneralProblem(
        *coordinates_and_starts(model, held, summarise_samples(model, samples)),
        estimator_terms(model, samples),
    )
    if model.penalized:
        penalty = Penalty(model)
        problem.extra = lambda params, _: penalty(params)
    return problem
