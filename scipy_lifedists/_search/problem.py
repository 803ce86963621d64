"""An objective seen through a chart: the function that the optimiser climbs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._laws.law import Law
from .._numerics.arrays import Array
from .._numerics.differences import differentiate
from .._numerics.jets import variable
from .._numerics.newton import LocalResult, Watcher, maximise
from .._objectives.objective import Sums, derivatives, total
from .._objectives.terms import Term, Terms
from .coordinates import SearchCoordinates
from .kernels.hlmoxg import hlmoxg_sums
from .kernels.new_log_weibull import new_log_weibull_sums

# A term that is added to the objective: takes all parameters and each row's sample.
Extra = Callable[[Sequence[Any], Array], Array]
_BY_HAND = {
    "hlmoxg": ((0, 1, 2), hlmoxg_sums),
    "new_log_weibull": ((0, 1, 2, 4), new_log_weibull_sums),
}


@dataclass(frozen=True)
class Problem:
    """Rows of coords coordinates in, values and derivatives out."""

    coords: SearchCoordinates
    terms: Terms
    extra: Extra | None = None

    @property
    def law(self) -> Law:
        return self.coords.law

    @cached_property
    def _density_sums(self) -> Callable[..., Sums] | None:
        """The law's hand-summed density, if the search is over just its published parameters."""
        coords, law = self.coords, self.law
        searched, function = _BY_HAND.get(law.name, (None, None))
        standard = not coords.shifted and (law.has_scale or (coords.held[-1] == 1).all())
        return function if law.published and coords.searched == searched and standard else None

    def value(self, u: Array, samples: Array) -> Array:
        """The objective at coordinates (k, ..., rows)."""
        coords = self.coords
        v = coords.natural(u, samples)
        flat = v.reshape(len(v), int(np.prod(v.shape[1:])), 1)
        owner = np.broadcast_to(samples, v.shape[1:]).reshape(-1)
        value = total(
            self.law,
            self.terms,
            owner,
            lambda rows: coords.parameters(flat[:, rows], owner[rows, None]),
        ).reshape(v.shape[1:])
        added = self._added(v, samples)
        return value if added is None else value + added

    def _added(self, v: Array, samples: Array) -> Array | None:
        """The parts of the objective that see no data."""
        barrier = self.coords.barrier(v, samples)
        if self.extra is None:
            return None if barrier is None else -barrier
        extra = self.extra(self.coords.parameters(v, samples), samples)
        return extra if barrier is None else extra - barrier

    def derivatives(self, u: Array, samples: Array) -> tuple[Array, Array, Array]:
        """The objective, gradient and Hessian at coordinates (k, rows)."""
        if not self.law.analytic:
            return differentiate(lambda points: self.value(points, samples), u, 5e-4, precise=True)
        coords, k = self.coords, len(u)

        def cheap_part(points: Array) -> Array:
            v = coords.natural(points, samples)
            added = self._added(v, samples)
            return v if added is None else np.concatenate([v, [added]])

        # The data enter through exact derivatives. The chart, which sees no data, is differenced.
        v, slopes, bends = differentiate(cheap_part, u, 1e-4)

        def parameters(rows: slice) -> list[Any]:
            seeds = [variable(v[i, rows, None], i) for i in range(k)]
            return coords.parameters(seeds, samples[rows, None])

        def by_hand(block: Term, rows: slice) -> Sums:
            assert self._density_sums is not None
            return self._density_sums(block.x, block.weight, v[:k, rows, None])

        kernel = by_hand if self._density_sums else None
        value, by_v, by_v2 = derivatives(self.law, self.terms, samples, parameters, k, kernel)
        gradient = np.einsum("im,iam->am", by_v, slopes[:k])
        hessian = np.einsum(
            "iam,ibm->abm", slopes[:k], np.einsum("ijm,jbm->ibm", by_v2, slopes[:k])
        )
        hessian += np.einsum("im,iabm->abm", by_v, bends[:k])
        if len(v) > k:
            return value + v[k], gradient + slopes[k], hessian + bends[k]
        return value, gradient, hessian

    def climb(
        self, start: Array, samples: Array, watcher: Watcher | None = None, max_steps: int = 120
    ) -> LocalResult:
        """Run the optimiser from each column of `start`."""
        return maximise(
            lambda u, rows: self.derivatives(u, samples[rows]),
            start,
            self.coords.lower,
            self.coords.upper,
            radius=1.4,
            max_steps=max_steps,
            noise=1e-13 if self.law.analytic else 1e-8,
            watcher=watcher,
        )
