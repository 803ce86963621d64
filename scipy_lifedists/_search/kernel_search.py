"""The search for the laws that have a kernel. A sample that it cannot settle is handed back."""

from collections.abc import Sequence

import numpy as np

from .._data.samples import Samples
from .._numerics import newton
from .._numerics.arrays import BLOCK, Array
from .._objectives.model import LIKELIHOOD_METHODS, Model
from .._objectives.penalty import log_det_table
from .kernels.kernel import Kernel
from .kernels.nadarajah_haghighi import NadarajahHaghighiKernel
from .kernels.one_parameter import InvertedModifiedLindleyKernel, XgammaKernel
from .kernels.poisson_half_logistic import PoissonHalfLogisticKernel
from .kernels.quasi_lindley import QuasiLindleyKernel
from .optima import Optima, Termination

_KERNELS: dict[str, Kernel] = {
    "poisson_half_logistic": PoissonHalfLogisticKernel(),
    "quasi_lindley": QuasiLindleyKernel(),
    "nadarajah_haghighi": NadarajahHaghighiKernel(),
    "inverted_modified_lindley": InvertedModifiedLindleyKernel(),
    "xgamma": XgammaKernel(),
}
# In a larger sample the optimum can lie nearer a limit than the kernels' bounds allow.
_LARGEST = 5000


def kernel_for(model: Model, samples: Samples) -> Kernel | None:
    """The kernel, if this is the published model's likelihood on complete samples."""
    plain = samples.upper is None and samples.entry is None and samples.counts is None
    published = model.free == (0, 2) if model.law.has_scale else model.free == (0,)
    published = (
        published and model.held.get("scale", 1.0) == 1.0 and model.method in LIKELIHOOD_METHODS
    )
    small = samples.lower.shape[1] <= _LARGEST
    return _KERNELS.get(model.law.name) if plain and published and small else None


def search_with_kernel(kernel: Kernel, model: Model, samples: Samples) -> Optima:
    """The optimum of each sample; NOWHERE for those that need the general search."""
    climb = _Climb(kernel, model, samples.lower)
    size, penalized = len(samples), model.penalized
    starts = climb.starts()
    point, value = starts.reshape(len(starts), -1), np.full(starts.shape[1:], -np.inf).reshape(-1)
    kind = np.full(len(value), Termination.NOT_FOUND)
    tried = point[0] == point[0]
    if penalized and kernel.closed_above:
        spurious = point[0] == kernel.bounds[1]
        tried[spurious], value[spurious], kind[spurious] = False, 0.0, Termination.PENALTY_POLE
    rows = tried.nonzero()[0]
    ends = climb.run(point.take(rows, axis=1), rows % size)
    c = ends.point[0]
    at_limit, at_top = c <= kernel.bounds[0], c >= kernel.bounds[1]
    point[:, rows], value[rows], kind[rows] = ends.point, ends.value, at_limit | at_top
    unsettled = (ends.outcome != newton.PEAK) | (at_top & (penalized or not kernel.closed_above))
    if penalized:
        unsettled |= at_limit
    elif np.count_nonzero(at_limit):
        value[rows] -= at_limit * ends.gradient[0] * c
        point[0, rows[at_limit]] = kernel.limit
    exponential = None if penalized else climb.exponential_limit()
    if exponential is not None:
        value[rows[at_limit]] = -np.inf
        point, value = np.hstack([point, exponential[0]]), np.append(value, exponential[1])
        kind = np.append(kind, np.full(size, Termination.LIMIT))

    params, value = climb.unscaled(point, value)
    best = value.reshape(-1, size).argmax(axis=0) * size + np.arange(size)
    found = Optima(params.take(best, axis=1), value[best], kind[best], np.zeros((3, size)))
    if np.count_nonzero(found.termination):
        runaway = point[0, best] <= kernel.bounds[0]
        found.divergence[0] = np.where(
            runaway, kernel.divergence[0], -1.0 * (found.termination != Termination.INTERIOR)
        )
        found.divergence[2] = runaway * kernel.divergence[1]
    declined = ~np.isfinite(found.value) | np.isnan(starts[0, 0]) | climb.has_zero
    found.termination[declined] = Termination.NOT_FOUND
    if np.count_nonzero(unsettled):
        found.termination[rows[unsettled] % size] = Termination.NOT_FOUND
    if size == 1 and len(value) > 1:
        value[best] = -np.inf
        found.others = (params, value, kind)
    return found


class _Climb:
    """A kernel with its data and penalty."""

    def __init__(self, kernel: Kernel, model: Model, x: Array) -> None:
        self.kernel, self.n, self.scaled = kernel, float(x.shape[1]), model.law.has_scale
        self.eta = model.eta if model.penalized else 0.0
        self.table = log_det_table(model.law, model.free) if model.penalized else None
        self.has_zero = x.min(axis=1) == 0 if x.min() == 0 else False
        self.mean = np.add.reduce(x, axis=1) / self.n if self.scaled else np.ones(len(x))
        self.x = x / self.mean[:, None] if self.scaled else x
        self.height = max(1, BLOCK // x.shape[1])

    def _blocks(self, height: int) -> list[Array]:
        return [self.x[top : top + height] for top in range(0, len(self.x), height)]

    def _penalty_slope(self, v: Array) -> Array:
        assert self.table is not None
        return 0.5 * self.eta * self.table(v)[..., 1]

    def starts(self) -> Array:
        slope = None if self.table is None else self._penalty_slope
        parts = [self.kernel.starts(b, self.eta, slope) for b in self._blocks(4 * self.height)]
        return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=-1)

    def exponential_limit(self) -> tuple[Array, Array] | None:
        if self.kernel.exponential_w is None:
            return None
        parts = [self.kernel.peaks_at_exponential(b) for b in self._blocks(4 * self.height)]
        point = np.empty((2, len(self.x)))
        point[0], point[1] = self.kernel.limit, self.kernel.exponential_w
        return point, np.where(np.concatenate(parts), -self.n, -np.inf)

    def run(self, start: Array, samples: Array) -> newton.LocalResult:
        low, high = self.kernel.bounds
        bounds = np.array([[[low], [-np.inf]], [[high], [np.inf]]])[:, : len(start)]
        return newton.maximise(
            lambda u, rows: self._evaluate(u, samples[rows]),
            start,
            *bounds,
            radius=self.kernel.radius,
            max_steps=30,
        )

    def _evaluate(self, u: Array, samples: Array) -> tuple[Array, Array, Array]:
        kernel, c = self.kernel, u[0]
        shift, slope, bend = kernel.shift(c)
        r = u[1] + shift if self.scaled else c
        sums = kernel.derivatives(self._sums(samples, c[:, None], np.exp(r)[:, None]), self.n, c, r)
        if self.table is not None:
            v, by_c, by_c2 = kernel.natural(c)
            log_det, first, second = (0.5 * self.eta * self.table(v)).T
            sums[0] += log_det
            sums[1] += first * by_c
            sums[2] += second * by_c * by_c + first * by_c2
            if self.scaled:
                # The published rate's information falls as its square.
                log_factor, factor_slope, factor_bend = kernel.log_scale_factor(c)
                sums[0] -= self.eta * (r - log_factor)
                sums[1] += self.eta * factor_slope
                sums[2] += self.eta * factor_bend
                sums[3] -= self.eta
        if not self.scaled:
            return sums[0], sums[1][None], sums[2][None, None]
        value, by_c, by_c2, by_r, by_cr, by_r2 = sums
        cross = by_cr + by_r2 * slope
        by_c2 = by_c2 + (by_cr + cross) * slope + by_r * bend
        return (
            value,
            np.array([by_c + by_r * slope, by_r]),
            np.array([[by_c2, cross], [cross, by_r2]]),
        )

    def _sums(self, samples: Array, c: Array, rate: Array) -> Sequence[Array]:
        if len(samples) <= self.height:
            return self.kernel.sums(self.x.take(samples, axis=0), c, rate)
        blocks = (slice(top, top + self.height) for top in range(0, len(samples), self.height))
        parts = [self.kernel.sums(self.x.take(samples[b], axis=0), c[b], rate[b]) for b in blocks]
        return [np.concatenate(column) for column in zip(*parts, strict=True)]

    def unscaled(self, point: Array, value: Array) -> tuple[Array, Array]:
        """scipy's parameters, and the objective, in the unit of the data."""
        kernel, c = self.kernel, point[0]
        params = np.zeros((3, len(c)))
        params[0], params[2] = kernel.shape(c), 1.0
        if self.scaled:
            log_scale = kernel.log_scale_factor(c)[0] - point[1] - kernel.shift(c)[0]
            params[2] = (np.exp(log_scale).reshape(-1, len(self.x)) * self.mean).reshape(-1)
            value = (
                value.reshape(-1, len(self.x)) - (self.n - self.eta) * np.log(self.mean)
            ).reshape(-1)
        return params, value
