"""What a search returns."""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from .._numerics.arrays import Array
from .tolerances import DISTINCT


class Termination(IntEnum):
    """What a search ended at. Up to `LIMIT` it is an estimate."""

    INTERIOR = 0  # a regular maximum
    LIMIT = 1  # a parameter is at, or runs to, an end of its range; or the support ends on the data
    DEGENERATE = 2  # the support closes in on an observation, or a penalty runs off
    PENALTY_POLE = 3  # the penalty's own rise to infinity at the end of a range
    UNFINISHED = 4  # the search stopped while still rising
    NOT_FOUND = 5  # no finite objective was found, or the sample was unusable


STATUS = np.array(["converged", *["boundary"] * 3, "failed", "failed"])


class EndPoints(NamedTuple):
    """Where each sample's local searches ended, the best too; unused places are NOT_FOUND."""

    params: Array  # (p, ends, samples)
    value: Array
    termination: Array

    @classmethod
    def empty(cls, p: int, ends: int, size: int) -> "EndPoints":
        nothing = np.full((p + 1, ends, size), np.nan)
        return cls(nothing[1:], nothing[0], np.full((ends, size), Termination.NOT_FOUND.value))


@dataclass
class Optima:
    """The best point of each sample, and the other end points of its search."""

    params: Array  # (p, samples)
    value: Array
    termination: Array
    divergence: Array  # (p, samples): -1 or 1 for a parameter that runs to its lower or upper end
    others: EndPoints

    @classmethod
    def empty(cls, p: int, size: int) -> "Optima":
        """Every sample failed."""
        params, value, termination = (column[..., 0, :] for column in EndPoints.empty(p, 1, size))
        return cls(params, value, termination, np.zeros((p, size)), EndPoints.empty(p, 0, size))

    def distinct_others(self) -> tuple[Array, Array]:
        """The parameters and terminations of one sample's other end points, best first."""
        params, value, kind = (column[..., 0] for column in self.others)
        seen, kinds = [self.value[0]], {self.termination[0]}
        chosen: list[int] = []
        for i in np.argsort(-value, kind="stable"):
            new_ridge = kind[i] == Termination.DEGENERATE and kind[i] not in kinds
            finished = np.isfinite(value[i]) and (kind[i] <= Termination.LIMIT or new_ridge)
            if finished and np.abs(np.subtract(seen, value[i])).min() > DISTINCT:
                seen.append(value[i])
                kinds.add(kind[i])
                chosen.append(i)
        return params[:, chosen], kind[chosen]

    def take(self, rows: Array) -> "Optima":
        """Some of the samples."""
        params, divergence = self.params[:, rows], self.divergence[:, rows]
        others = EndPoints(*(column[..., rows] for column in self.others))
        return Optima(params, self.value[rows], self.termination[rows], divergence, others)

    def put(self, rows: Array, found: "Optima") -> None:
        """Overwrite the optima of some samples, and add to their end points."""
        self.params[:, rows], self.divergence[:, rows] = found.params, found.divergence
        self.value[rows], self.termination[rows] = found.value, found.termination
        added = EndPoints.empty(len(self.params), len(found.others.value), len(self.value))
        for column, new in zip(added, found.others, strict=True):
            column[..., rows] = new
        both = zip(self.others, added, strict=True)
        self.others = EndPoints(*(np.concatenate(pair, axis=-2) for pair in both))

    def moved(self, index: int, shift: float) -> "Optima":
        """With a constant added to one parameter."""
        step = shift * (np.arange(len(self.params)) == index)[:, None]
        others = self.others._replace(params=self.others.params + step[:, None])
        return replace(self, params=self.params + step, others=others)
