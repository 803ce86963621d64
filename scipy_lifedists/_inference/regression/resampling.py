"""Resamples in which each unit keeps its covariates, and so its column."""

from dataclasses import dataclass, replace

import numpy as np

from ..._data.samples import Samples
from ..._numerics.arrays import Array
from ..._objectives.model import Model
from ..designs import Lifetimes, ObservedCensoring, censored_at, check_drawable
from ..fits import Fits
from .residuals import UnitLaws


@dataclass(frozen=True)
class ByUnit:
    """Each unit is drawn from its own law, and censored as the units of its group were.

    A test often runs each stress for its own time, or until its own number of failures.
    """

    model: Model
    sample: Samples
    groups: Array

    @property
    def width(self) -> int:
        return len(self.groups)

    def draw(self, lifetimes: Lifetimes, rng: np.random.Generator, size: int) -> Samples:
        laws, entry = UnitLaws.of(self.model, lifetimes.params), self.sample.entry
        cumhaz = rng.standard_exponential((size, self.width))
        if entry is None:
            times = laws.age(cumhaz)
        else:
            times = np.maximum(laws.age(cumhaz + laws.cumhaz(entry[0])), entry)
            entry = np.broadcast_to(entry, times.shape)
        if self.sample.upper is None:
            return Samples(times, None, entry)
        end = np.empty(times.shape)
        for group in np.unique(self.groups):
            units = np.flatnonzero(self.groups == group)
            end[:, units] = self._ends(units, times[:, units], rng)
        return censored_at(end, times, entry)

    def _ends(self, units: Array, drawn: Array, rng: np.random.Generator) -> Array | float:
        seen = self.sample[:, units]
        times, censored = seen.lower[0], seen.ends[0] == np.inf
        if not censored.any():
            return np.inf
        if seen.entry is None and (times[censored] == times[~censored].max(initial=-np.inf)).all():
            return np.sort(drawn, axis=1)[:, [np.count_nonzero(~censored) - 1]]
        entry = None if seen.entry is None else seen.entry[0]
        return ObservedCensoring(times, censored, entry)(rng, drawn.shape)


def row_of_each_unit(sample: Samples) -> Array:
    """The rows of a table of counts, each as often as it has units."""
    check_drawable(int(sample.weights.sum()))
    return np.repeat(np.arange(sample.lower.shape[1]), sample.weights[0].astype(int))


def unit_by_unit(fit: Fits) -> Fits:
    """The same fit with a column for each unit, since those of one row fail at different ages."""
    rows, covariates = row_of_each_unit(fit.samples), fit.model.covariates
    assert covariates is not None
    model = replace(fit.model, covariates=replace(covariates, design=covariates.design[rows]))
    return Fits(model, replace(fit.samples[:, rows], counts=None), fit.found)
