"""The objective of a law with a `CompactLikelihood`, in that hook's own coordinates."""

import numpy as np

from .._data.samples import Samples
from .._laws.fast_likelihood import CompactLikelihood, Derivatives, Total
from .._numerics.arrays import BLOCK, Array
from .._numerics.newton import LocalResult
from .._objectives.model import LIKELIHOOD_METHODS, Model
from .._objectives.objective import with_fast_density
from .._objectives.penalty import log_det_table
from .._objectives.terms import DENSITY, Term, Terms
from .problem import Problem

# In a larger sample the optimum can lie nearer a limit than the hooks' bounds allow.
_LARGEST = 5000
# How far short of its pole the penalty is evaluated.
_BEFORE_POLE = 1e-14


def compact_problem(model: Model, samples: Samples) -> "CompactProblem | None":
    """The problem, if it is the published model's likelihood on complete, positive samples."""
    fast, x = model.law.fast_likelihood, samples.lower
    if not (isinstance(fast, CompactLikelihood) and model.is_published):
        return None
    plain = samples.upper is None and samples.entry is None and samples.counts is None
    suits = plain and model.method in LIKELIHOOD_METHODS and x.shape[1] <= _LARGEST and x.min() > 0
    return CompactProblem(model, fast, x) if suits else None


class CompactProblem(Problem):
    """With a scale, each sample is measured in its own `unit`."""

    max_steps, doubts_curvature = 30, False

    def __init__(self, model: Model, fast: CompactLikelihood, x: Array) -> None:
        self.model, self.fast, self.radius, k = model, fast, fast.radius, len(model.free)
        self.eta = model.eta if model.penalized else 0.0
        self.table = log_det_table(model.law, model.free) if model.penalized else None
        self.unit = np.add.reduce(x, axis=1) / x.shape[1] if k > 1 else np.ones(len(x))
        x = x / self.unit[:, None] if k > 1 else x
        self.terms = Terms([Term(DENSITY, x)], (self.eta - x.shape[1]) * np.log(self.unit))

        self.bounds = np.array([fast.bounds, (-np.inf, np.inf)][:k]).T[..., None]
        self.poles, self.closed_ends = np.zeros((2, k, 1), dtype=bool), np.zeros((2, k, k))
        self.closed_ends[:, 0] = fast.divergence
        if model.penalized:
            # The penalty's table does not reach the limit.
            self.closed_ends[0] = 0.0
        if model.poles:
            self.poles[1, 0], self.bounds[1, 0] = True, fast.bounds[1] - _BEFORE_POLE
        slope, height = self._penalty_slope if model.penalized else None, 4 * BLOCK // x.shape[1]
        blocks = (x[top : top + height] for top in range(0, len(x), height))
        starts = [fast.starts(block, Total(x.shape[1]), self.eta, slope) for block in blocks]
        self.starts = np.concatenate(starts, axis=-1)
        self.starts[..., np.isnan(self.starts[0, 0])] = np.nan

    def _penalty_slope(self, link: Array) -> Array:
        assert self.table is not None
        return 0.5 * self.eta * self.table(link)[..., 1]

    def derivatives(self, u: Array, samples: Array) -> Derivatives:
        shift, slope, bend = self.fast.shift(u[0])
        v = u if len(u) == 1 else np.array([u[0], u[1] + shift])
        value, gradient, hessian = with_fast_density(
            self.fast, self.model.law, self.terms, samples, lambda _: (), v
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
            hessian[0, 0] += (hessian[0, 1] + cross) * slope + gradient[1] * bend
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
