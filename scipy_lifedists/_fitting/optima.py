"""What a search returns."""

from dataclasses import dataclass

import numpy as np

from .._numerics.arrays import Array

# Kinds of end point.
INTERIOR = 0  # a regular maximum
LIMIT = 1  # a parameter is at, or runs to, an end of its range
RIDGE = 2  # degenerate: an end of the support closes in on an observation
SPURIOUS = 3  # the penalty's own rise to infinity at the end of a range
TOUCHING = 4  # an end of the support lies on an observation
UNFINISHED = 5  # the search stopped while still rising
NOWHERE = 6  # no finite objective was found, or the sample was unusable

STATUS = np.array(["converged", *["boundary"] * 4, "failed", "failed"])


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

    def put(self, rows: Array | slice, found: "Optima") -> None:
        """Overwrite some samples."""
        self.params[:, rows], self.drift[:, rows] = found.params, found.drift
        self.value[rows], self.kind[rows] = found.value, found.kind
        self.others = found.others if len(self.value) == 1 else None
