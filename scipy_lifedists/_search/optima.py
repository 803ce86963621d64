"""What a search returns."""

from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from .._numerics.arrays import Array


class Termination(IntEnum):
    """What a search ended at. Up to `LIMIT` it is an estimate."""

    INTERIOR = 0  # a regular maximum
    LIMIT = 1  # a parameter is at, or runs to, an end of its range; or the support ends on the data
    DEGENERATE = 2  # the support closes in on an observation, or a penalty runs off
    PENALTY_POLE = 3  # the penalty's own rise to infinity at the end of a range
    UNFINISHED = 4  # the search stopped while still rising
    NOT_FOUND = 5  # no finite objective was found, or the sample was unusable


STATUS = np.array(["converged", *["boundary"] * 3, "failed", "failed"])


@dataclass
class Optima:
    """The best point of each sample, and the other end points of its search."""

    params: Array  # (p, samples)
    value: Array
    termination: Array
    divergence: Array  # (p, samples): -1 or 1 for a parameter that runs to its lower or upper end
    # (params (p, ends, samples), value, kind); kept only for a single sample.
    others: tuple[Array, Array, Array] | None = None

    @classmethod
    def empty(cls, p: int, size: int) -> "Optima":
        """Every sample failed."""
        return cls(
            np.full((p, size), np.nan),
            np.full(size, np.nan),
            np.full(size, Termination.NOT_FOUND),
            np.zeros((p, size)),
        )

    def distinct_others(self) -> tuple[Array, Array]:
        """The parameters and kinds of the other end points, best first, each only once."""
        if self.others is None:
            return self.params[:, :0], self.termination[:0]
        params, value, kind = self.others
        seen = [self.value[0]]
        chosen: list[int] = []
        for i in np.argsort(-value, kind="stable"):
            repeated_ridge = kind[i] == Termination.DEGENERATE and Termination.DEGENERATE in [
                self.termination[0],
                *kind[chosen],
            ]
            finished = (
                kind[i] <= Termination.DEGENERATE and np.isfinite(value[i]) and not repeated_ridge
            )
            if finished and np.abs(np.subtract(seen, value[i])).min() > 1e-5:
                seen.append(value[i])
                chosen.append(i)
        return params[:, chosen], kind[chosen]

    def with_rival(self, rival: "Optima") -> "Optima":
        """One sample's optimum, with another search's as its only other end point."""
        return replace(
            self, others=(rival.params.copy(), rival.value.copy(), rival.termination.copy())
        )

    def take(self, rows: Array) -> "Optima":
        """Some of the samples."""
        return Optima(
            self.params[:, rows], self.value[rows], self.termination[rows], self.divergence[:, rows]
        )

    def put(self, rows: Array | slice, found: "Optima") -> None:
        """Overwrite some samples."""
        self.params[:, rows], self.divergence[:, rows] = found.params, found.divergence
        self.value[rows], self.termination[rows] = found.value, found.termination
        self.others = found.others if len(self.value) == 1 else None
