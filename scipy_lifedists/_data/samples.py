"""Many samples at once, one a row, as the engine takes them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._numerics.arrays import Array
from .lifedata import LifeData


@dataclass(frozen=True)
class Samples:
    """Each unit failed in [lower, upper]; all arrays are (samples, units).

    `upper` is None when every time is exact, inf for right censoring; `lower` is -inf for left
    censoring; `entry` is -inf for a unit observed from new.
    """

    lower: Array
    upper: Array | None = None
    entry: Array | None = None
    counts: Array | None = None

    @classmethod
    def of(cls, data: LifeData) -> "Samples":
        """One data set as a batch of one, row for row."""
        counts = None if (data.counts == 1).all() else data.counts[None]
        entry = None
        if data.entry is not None and data._truncated:
            entry = np.where(data.entry == 0, -np.inf, data.entry)[None]
        if data.lower is data.upper or data._exact.all():
            return cls(data.lower[None], None, entry, counts)
        return cls(np.where(data._left, -np.inf, data.lower)[None], data.upper[None], entry, counts)

    @classmethod
    def right_censored(cls, times: Array, events: Array | None) -> "Samples":
        """Times, with true in `events` for a failure."""
        return cls(times, None if events is None else np.where(events, times, np.inf))

    def __len__(self) -> int:
        return len(self.lower)

    def __getitem__(self, index: Array | slice | tuple[slice, Array]) -> "Samples":
        rest = (self.upper, self.entry, self.counts)
        return Samples(self.lower[index], *(None if a is None else a[index] for a in rest))

    def shifted(self, loc: float) -> "Samples":
        """The ages measured from `loc`."""
        if loc == 0:
            return self
        upper, entry = (None if a is None else a - loc for a in (self.upper, self.entry))
        return Samples(self.lower - loc, upper, entry, self.counts)

    def without_idle(self, start: float) -> "Samples":
        """With a count of 0 for units censored before the support starts, which say nothing."""
        if self.upper is None or not (idle := (self.upper == np.inf) & (self.lower <= start)).any():
            return self
        return Samples(self.lower, self.upper, self.entry, self.weights * ~idle)

    @property
    def ends(self) -> Array:
        """`upper`, filled in for exact times."""
        return self.lower if self.upper is None else self.upper

    @property
    def weights(self) -> Array:
        """`counts`, filled in with ones."""
        return np.broadcast_to(1.0, self.lower.shape) if self.counts is None else self.counts


class Steps(NamedTuple):
    """The Kaplan-Meier estimate: sorted times, with its cdf just before and just after each."""

    times: Array
    failures: Array
    before: Array
    after: Array
    n: Array


def kaplan_meier(times: Array, failed: Array | None, counts: Array | None) -> Steps:
    """The estimate for each row. Failures come before censoring at the same time.

    For complete, unweighted samples everything but the times is one shared row.
    """
    if failed is None and counts is None:
        size = times.shape[1]
        cdf = np.arange(size + 1.0)[None] / size
        total = np.full((1, 1), float(size))
        return Steps(np.sort(times, axis=1), np.ones((1, size)), cdf[:, :-1], cdf[:, 1:], total)
    failed = np.ones(times.shape, dtype=bool) if failed is None else failed
    order = np.lexsort((~failed, times), axis=1)
    weights = np.ones(times.shape) if counts is None else np.take_along_axis(counts, order, 1)
    failures = weights * np.take_along_axis(failed, order, 1)
    at_risk = np.cumsum(weights[:, ::-1], axis=1)[:, ::-1]
    with np.errstate(divide="ignore"):
        after = -np.expm1(np.cumsum(np.log1p(-failures / np.maximum(at_risk, 1.0)), axis=1))
    before = np.concatenate([np.zeros((len(times), 1)), after[:, :-1]], axis=1)
    return Steps(np.take_along_axis(times, order, 1), failures, before, after, at_risk[:, :1])
