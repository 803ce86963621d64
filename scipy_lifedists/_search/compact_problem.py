"""The objective of a law with a `CompactLikelihood`, in that hook's own coordinates."""

from typing import Any

import numpy as np
from scipy.special import roots_laguerre

from .._data.kaplan_meier import kaplan_meier
from .._data.samples import Samples
from .._laws.fast_likelihood import CompactLikelihood, Derivatives, Total
from .._laws.law import Parameters
from .._numerics.arrays import BLOCK, Array, Real
from .._numerics.jets import exp, variable
from .._numerics.newton import LocalResult
from .._objectives.model import LIKELIHOOD_METHODS, Model
from .._objectives.objective import with_fast_density
from .._objectives.penalty import log_det_table
from .._objectives.screening import unsupported_design
from .._objectives.terms import DENSITY, INTERVAL, SQUARE, Term, Terms, estimator_terms
from .optima import Optima, Termination
from .problem import Problem

# In a larger sample the optimum can lie nearer a limit than the hooks' bounds allow.
_LARGEST = 5000
# How far short of its pole the penalty is evaluated.
_BEFORE_POLE = 1e-14
# A mean squared miss in F above this lets a law fit either of two parts of the sample.
_MISFIT = 0.003
_LAGUERRE_NODES, _LAGUERRE_WEIGHTS = roots_laguerre(2)


def compact_problem(model: Model, samples: Samples) -> "CompactProblem | None":
    """The problem, if it is the published model's on complete or right-censored samples."""
    fast = model.law.fast_likelihood
    if not (isinstance(fast, CompactLikelihood) and model.is_published):
        return None
    units = samples.lower.shape[1] if samples.counts is None else samples.counts.sum(axis=1).max()
    suits = units <= _LARGEST and not unsupported_design(samples)
    return CompactProblem(model, fast, samples) if suits else None


class CompactProblem(Problem):
    """With a scale, each sample is measured in its own `unit`."""

    max_steps, doubts_curvature = 30, False

    def __init__(self, model: Model, fast: CompactLikelihood, samples: Samples) -> None:
        self.model, self.fast, self.radius, k = model, fast, fast.radius, len(model.free)
        self.eta = model.eta if model.penalized else 0.0
        self.table = log_det_table(model.law, model.free) if model.penalized else None
        self.terms, self.unit = estimator_terms(model, samples), np.ones(len(samples))
        if k > 1:
            self._measure_in_means()
        self.starts = self._starts(samples)
        self.bounds = np.array([fast.bounds, (-np.inf, np.inf)][:k]).T[..., None]
        self.poles, self.closed_ends = np.zeros((2, k, 1), dtype=bool), np.zeros((2, k, k))
        self.closed_ends[:, 0] = fast.divergence
        if model.penalized:
            # The penalty's table does not reach the limit.
            self.closed_ends[0] = 0.0
        if model.poles:
            self.poles[1, 0], self.bounds[1, 0] = True, fast.bounds[1] - _BEFORE_POLE

    def _measure_in_means(self) -> None:
        """Make the mean of the first term's points 1."""
        first = self.terms.terms[0]
        total = Total(first.x.shape[1], first.weight)
        self.unit = total(first.x) / total.n
        self.unit = np.where(self.unit > 0, self.unit, first.x[:, 0])
        unit, terms = self.unit[:, None], []
        for term in self.terms.terms:
            other = term.other / unit if term.kind == INTERVAL else term.other  # type: ignore[operator]
            terms.append(Term(term.kind, term.x / unit, term.weight, other))
        densities = total.n if first.kind == DENSITY else 0.0
        self.terms = Terms(terms, self.terms.constant + (self.eta - densities) * np.log(self.unit))

    def _starts(self, samples: Samples) -> Array:
        plain, scaled = samples.upper is None and samples.counts is None, len(self.model.free) > 1
        exact = plain and self.model.method in LIKELIHOOD_METHODS
        x, weight, mean = self.terms.terms[0].x, None, self.unit
        if not exact:
            x, weight = (samples.lower, None) if plain else _completed(samples)
            total = Total(x.shape[1], weight)
            mean = total(x) / total.n if scaled else mean
            x = x / mean[:, None]
        slope, height = self._penalty_slope if self.eta else None, 4 * BLOCK // x.shape[1]
        parts = []
        for rows in (slice(top, top + height) for top in range(0, len(x), height)):
            total = Total(x.shape[1], None if weight is None else weight[rows])
            parts.append(self.fast.starts(x[rows], total, self.eta, slope, exact=exact))
        starts = np.concatenate(parts, axis=-1)
        starts[-1] += np.log(self.unit / mean)
        starts[..., np.isnan(starts[0, 0])] = np.nan
        return starts

    def may_have_missed(self, found: Optima) -> Array:
        """The samples that need the general search: these coordinates and starts have limits."""
        missed = (found.others.termination == Termination.UNFINISHED).any(axis=0)
        first = self.terms.terms[0]
        if first.kind == SQUARE:
            missed |= -found.value > _MISFIT * Total(0, first.weight).n
        return missed | (found.termination == Termination.NOT_FOUND)

    def _penalty_slope(self, link: Array) -> Array:
        assert self.table is not None
        return 0.5 * self.eta * self.table(link)[..., 1]

    def derivatives(self, u: Array, samples: Array) -> Derivatives:
        shift, slope, curvature = self.fast.shift(u[0])
        v = u if len(u) == 1 else np.array([u[0], u[1] + shift])

        def parameters(rows: slice) -> list[Any]:
            c = variable(v[0, rows, None], 0)
            scale: Real = 1.0
            if len(v) > 1:
                log_scale = -variable(v[1, rows, None], 1)
                factor: Any = self.fast.log_scale_factor(c.value)
                if np.ndim(factor[0]):
                    log_scale += c.chain(*factor)
                scale = exp(log_scale)
            return Parameters[Any]((self.fast.shape(c),), 0.0, scale).flat()

        value, gradient, hessian = with_fast_density(
            self.fast, self.model.law, self.terms, samples, parameters, v
        )
        if self.table is not None:
            link, by_c, by_c2 = self.fast.link(v[0])
            log_det, first, second = (0.5 * self.eta * self.table(link)).T
            value += log_det
            gradient[0] += first * by_c
            hessian[0, 0] += second * by_c * by_c + first * by_c2
            if len(v) > 1:
                # The published rate's information falls as its square.
                log_factor, factor_slope, factor_bend = self.fast.log_scale_factor(v[0])
                value -= self.eta * (v[1] - log_factor)
                gradient[0] += self.eta * factor_slope
                gradient[1] -= self.eta
                hessian[0, 0] += self.eta * factor_bend
        if len(v) > 1:
            cross = hessian[0, 1] + hessian[1, 1] * slope
            hessian[0, 0] += (hessian[0, 1] + cross) * slope + gradient[1] * curvature
            hessian[0, 1] = hessian[1, 0] = cross
            gradient[0] += gradient[1] * slope
        return value, gradient, hessian

    def value(self, u: Array, samples: Array) -> Array:
        owner = np.broadcast_to(samples, u.shape[1:]).reshape(-1)
        return self.derivatives(u.reshape(len(u), -1), owner)[0].reshape(u.shape[1:])

    def links(self, u: Array, samples: Array) -> Array:
        if len(u) == 1:
            return u
        log_scale = self.fast.log_scale_factor(u[0])[0] - u[1] - self.fast.shift(u[0])[0]
        return np.array([self.fast.link(u[0])[0], log_scale + np.log(self.unit[samples])])

    def to_parameters(self, u: Array, samples: Array) -> Array:
        law = self.model.law
        params = np.zeros((len(law.names), *u.shape[1:]))
        params[0] = self.fast.shape(u[0])
        params[law.scale_index] = np.exp(self.links(u, samples)[1]) if len(u) > 1 else 1.0
        return params

    def result(self, ends: LocalResult, samples: Array) -> tuple[Array, Array]:
        u, value = ends.point, ends.value
        if len(rows := np.flatnonzero(u[0] <= self.fast.bounds[0])):
            # The quadratic model covers the short way from the bound to the limit.
            u, value, step = u.copy(), value.copy(), self.fast.limit - self.fast.bounds[0]
            (by_c, by_w), ((cc, cw), (_, ww)) = ends.gradient[:, rows], ends.hessian[..., rows]
            value[rows] += step * (by_c - by_w * cw / ww + 0.5 * step * (cc - cw * cw / ww))
            u[0, rows], u[1, rows] = self.fast.limit, u[1, rows] - step * cw / ww
        return self.to_parameters(u, samples), value


def _completed(samples: Samples) -> tuple[Array, Array]:
    """Points and weights: Kaplan-Meier's, and an exponential tail for the mass that it leaves.

    The weights add up to the number of failures.
    """
    weights, failed = samples.weights, samples.ends < np.inf
    steps, failures = kaplan_meier(samples.lower, failed, samples.counts), (weights * failed).sum(1)
    last, left = (
        (samples.lower * (weights > 0)).max(axis=1, keepdims=True),
        1.0 - steps.after[:, -1:],
    )
    # The hazard goes on as it was on average; two points give the tail's mean and variance.
    tail = last * (1.0 + _LAGUERRE_NODES / np.maximum(-np.log(left), 0.01))
    mass = np.hstack([steps.after - steps.before, left * _LAGUERRE_WEIGHTS])
    return np.hstack([np.maximum(steps.times, 1e-9 * last), tail]), mass * failures[:, None]
