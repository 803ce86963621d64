"""A test in which nothing failed: no estimate, but an exact bound if one parameter is free.

The likelihood is then the chance of seeing no failure. The confidence region is where that chance
is at least 1 - level (Meeker and Escobar, Statistical Methods for Reliability Data, 1998).
"""

from dataclasses import replace
from enum import Enum

import numpy as np
from scipy.optimize import brentq

from .._data.samples import Samples
from .._numerics.arrays import Array
from .._objectives.model import Model
from .._objectives.screening import check_design, check_values, has_failure
from .._search.optima import Optima, Termination
from .._search.record import Diagnosis
from .._search.search import log_likelihood_at
from .._search.tolerances import ROUNDING
from .._wording import fixed_option
from .estimands import Estimand
from .fits import Fits
from .intervals.request import Intervals, Options, Tails

_POINTS = 61


class Finding(Enum):
    NO_FAILURE = (
        "No unit failed, so there is no estimate: the likelihood keeps improving as {running}. "
        "Intervals and predictions give the exact one-sided bound, at which the chance of seeing "
        "no failure is 1 - level."
    )


class _Path:
    """The free parameter's range, as a coordinate that ends where no unit would fail."""

    def __init__(self, model: Model, sample: Samples) -> None:
        self.model, self.sample, self.index = model, sample, model.free[0]
        self.link = model.links[self.index]
        low, high = np.arcsinh(self.link.bounds)
        grid = np.sinh(np.linspace(low, high, _POINTS))
        chances = self.log_chance(grid)
        known = np.flatnonzero(~np.isnan(chances))
        self.direction = -1 if len(known) and chances[known[0]] > chances[known[-1]] else 1
        self.grid, self.chances = grid[known][:: self.direction], chances[known][:: self.direction]
        self.has_one_safe_end = len(known) > 0 and self.chances[0] < -ROUNDING <= self.chances[-1]

    def params(self, coordinates: Array) -> Array:
        values = [self.model.held.get(name, np.nan) for name in self.model.names]
        params = np.repeat(np.array(values)[:, None], len(coordinates), axis=1)
        params[self.index] = self.link.value(coordinates)
        return params

    def log_chance(self, coordinates: Array) -> Array:
        columns = self.params(coordinates).T[..., None]
        return np.array([log_likelihood_at(self.model, self.sample, p)[0] for p in columns])

    def beyond(self, log_chance: float) -> Array:
        """Parameters from the first with this chance of no failure to the end of the path."""
        first = int(np.argmax(self.chances >= log_chance))
        if first == 0:
            return self.params(self.grid)

        def gap(coordinate: float) -> float:
            return float(np.tanh(self.log_chance(np.array([coordinate]))[0] / -log_chance + 1))

        edge = brentq(gap, self.grid[first - 1], self.grid[first], xtol=1e-13)
        return self.params(np.append(edge, self.grid[first:]))


def limit_without_failure(model: Model, sample: Samples) -> tuple[Optima, Diagnosis]:
    """Parameters at which no failure is all but certain; or a refusal that says what to fix."""
    check_design(model, sample)
    check_values(model, sample)
    entry = model.start if sample.entry is None else np.maximum(sample.entry, model.start)
    if not ((sample.lower > entry) & (sample.weights > 0)).any():
        raise ValueError("the data hold no failure and no running time, so no estimate exists")
    with np.errstate(all="ignore"):
        path = _Path(model, sample) if len(model.free) == 1 and not model.rate_fixed else None
        if path is None or not path.has_one_safe_end:
            raise ValueError(_refusal(model, sample))
        found = Optima.empty(len(model.names), 1)
        found.params[:] = path.beyond(-ROUNDING)[:, :1]
    found.value[:] = log_likelihood_at(model, sample, found.params)
    found.termination[:], found.divergence[path.index] = Termination.DEGENERATE, path.direction
    running = {model.names[path.index]: f"{path.link[path.direction > 0]:g}"}
    return found, Diagnosis(Finding.NO_FAILURE, model.law.name, running=running)


def is_bound_only(fit: Fits) -> bool:
    """Whether this one fit is of a test without a failure."""
    return fit.found.termination[0] == Termination.DEGENERATE and not has_failure(fit.samples)[0]


def exact_bound(fit: Fits, estimand: Estimand, tails: Tails, options: Options) -> Intervals:
    """The one end that the data can close, with the whole of 1 - level in its tail."""
    path, miss = _Path(fit.model, fit.samples), np.log(sum(tails))
    region = path.beyond(miss)
    linked = estimand.link(fit.model.from_loc(region)[:, None], estimand.each)
    edge = estimand.estimates(replace(fit, found=replace(fit.found, params=region[:, :1])))
    # A function that is not at its extreme on the region's edge keeps the end of its range.
    passed = np.array([linked < linked[:, :1], linked > linked[:, :1]]).any(-1, keepdims=True)
    return Intervals(np.where(passed | (path.chances[0] >= miss), estimand.range, edge))


def _refusal(model: Model, sample: Samples) -> str:
    text = "the data hold no failure: every unit is right-censored, so no estimate exists."
    free = [model.names[index] for index in model.free]
    if len(free) > 1 and "scale" in free:
        others = [name for name in free if name != "scale"]
        text += f" For an exact bound, fix {' and '.join(others)}, as in {fixed_option(others[0])}."
    else:
        text += " For an exact bound, leave free just one parameter that sets the length of life."
    from_new = sample.weights * (sample.lower > model.start)
    if sample.entry is not None:
        from_new = from_new * (sample.entry <= max(model.start, 0.0))
    if units := from_new.sum():
        at_90, at_95 = np.array([0.1, 0.05]) ** (1 / units)
        text += (
            f" With no law at all: {units:.0f} of {units:.0f} units reached "
            f"{sample.lower[from_new > 0].min():g}, so reliability at that age is at least "
            f"{at_90:.6f} with 90% confidence, and {at_95:.6f} with 95%."
        )
    return text
