"""What a search returns."""

from dataclasses import dataclass, replace

import numpy as np

from .._numerics.arrays import Array

# Kinds of end point.
INTERIOR = 0  # a regular maximum
LIMIT = 1  # a parameter is at, or runs to, an end of its range; or the support ends on the data
RIDGE = 2  # no estimate: the support closes in on an observation, or a penalty runs off
SPURIOUS = 3  # the penalty's own rise to infinity at the end of a range
UNFINISHED = 4  # the search stopped while still rising
NOWHERE = 5  # no finite objective was found, or the sample was unusable

STATUS = np.array(["converged", *["boundary"] * 3, "failed", "failed"])


@dataclass
class Optima:
    """The best point of each sample, and the other end points of its search."""

    params: Array  # (p, samples)
    value: Array
    kind: Array
    drift: Array  # (p, samples): -1 or 1 for a parameter that runs to its lower or upper end
    # (params (p, ends, samples), value, kind); kept only for a single sample.
    others: tuple[Array, Array, Array] | None = None

    @classmethod
    def empty(cls, p: int, size: int) -> "Optima":
        """Every sample failed."""
        return cls(
            np.full((p, size), np.nan),
            np.full(size, np.nan),
            np.full(size, NOWHERE),
            np.zeros((p, size)),
        )

    def distinct_others(self) -> tuple[Array, Array]:
        """The parameters and kinds of the other end points, best first, each only once."""
        if self.others is None:
            return self.params[:, :0], self.kind[:0]
        params, value, kind = self.others
        seen = [self.value[0]]
        chosen: list[int] = []
        for i in np.argsort(-value, kind="stable"):
            repeated_ridge = kind[i] == RIDGE and RIDGE in [self.kind[0], *kind[chosen]]
            finished = kind[i] <= RIDGE and np.isfinite(value[i]) and not repeated_ridge
            if finished and np.abs(np.subtract(seen, value[i])).min() > 1e-5:
                seen.append(value[i])
                chosen.append(i)
        return params[:, chosen], kind[chosen]

    def with_rival(self, rival: "Optima") -> "Optima":
        """One sample's optimum, with another search's as its only other end point."""
        return replace(self, others=(rival.params.copy(), rival.value.copy(), rival.kind.copy()))

    def take(self, rows: Array) -> "Optima":
        """Some of the samples."""
        return Optima(self.params[:, rows], self.value[rows], self.kind[rows], self.drift[:, rows])

    def put(self, rows: Array | slice, found: "Optima") -> None:
        """Overwrite some samples."""
        self.params[:, rows], self.drift[:, rows] = found.params, found.drift
        self.value[rows], self.kind[rows] = found.value, found.kind
        self.others = found.others if len(self.value) == 1 else None
