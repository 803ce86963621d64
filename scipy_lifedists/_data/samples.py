"""Many samples at once, one a row, as the engine takes them."""

from dataclasses import dataclass, replace

import numpy as np

from .._numerics.arrays import Array
from .lifedata import LifeData


@dataclass(frozen=True)
class Samples:
    """Each unit failed in [lower, upper]; all arrays are (samples, units).

    `upper` is None when every time is exact, inf for right censoring; `lower` is -inf for left
    censoring; `entry` is -inf for a unit observed from new. `causes` holds, where they are known,
    the part of a competing-risks law by which each unit failed; -1 for a survivor.
    """

    lower: Array
    upper: Array | None = None
    entry: Array | None = None
    counts: Array | None = None
    causes: Array | None = None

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
        rest = (self.upper, self.entry, self.counts, self.causes)
        return Samples(self.lower[index], *(None if a is None else a[index] for a in rest))

    def shifted(self, loc: float) -> "Samples":
        """The ages measured from `loc`."""
        if loc == 0:
            return self
        upper, entry = (None if a is None else a - loc for a in (self.upper, self.entry))
        return replace(self, lower=self.lower - loc, upper=upper, entry=entry)

    def without_idle(self, start: float) -> "Samples":
        """With a count of 0 for units censored before the support starts, which say nothing."""
        if self.upper is None or not (idle := (self.upper == np.inf) & (self.lower <= start)).any():
            return self
        return replace(self, counts=self.weights * ~idle)

    @property
    def ends(self) -> Array:
        """`upper`, filled in for exact times."""
        return self.lower if self.upper is None else self.upper

    @property
    def exact(self) -> Array:
        """The rows that hold failures at a known age."""
        found: Array = (self.lower == self.ends) & (self.weights > 0)
        return found

    @property
    def weights(self) -> Array:
        """`counts`, filled in with ones."""
        return np.broadcast_to(1.0, self.lower.shape) if self.counts is None else self.counts
