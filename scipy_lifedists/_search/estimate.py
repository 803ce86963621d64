"""Checked fits: of one data set, with its message, and of many."""

import warnings
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from .._data.lifedata import LifeData
from .._data.samples import Samples
from .._objectives.model import Spec
from .._objectives.screening import check_sample, usable_rows
from . import optima
from .messages import FitWarning, describe
from .optima import Optima
from .search import search


def estimate(
    spec: Spec, data: LifeData, guess: Mapping[str, float] | None = None
) -> tuple[Optima, str]:
    """The optimum, and the message that describes it."""
    sample = Samples.of(data)
    check_sample(spec, sample)
    found = search(spec, sample, guess)
    message = None
    if _loc_can_spike(spec):
        found, message = _against_held_loc(spec, sample, found)
    return found, message or describe(spec, sample, found)


def estimate_many(spec: Spec, samples: Samples) -> Optima:
    """The optimum of each row. A row that cannot be fitted fails alone."""
    found = Optima.empty(len(spec.law.names), len(samples))
    with np.errstate(invalid="ignore"):
        usable = np.flatnonzero(usable_rows(spec, samples))
    if len(usable):
        found.put(usable, search(spec, samples if len(usable) == len(samples) else samples[usable]))
    if _loc_can_spike(spec):
        for row in usable[:, None]:
            found.put(row, _against_held_loc(spec, samples[row], found.take(row))[0])
    return found


def _loc_can_spike(spec: Spec) -> bool:
    return "loc" not in spec.held and spec.law.starts_at_zero


def warn_unless_interior(found: Optima, message: str, stacklevel: int) -> None:
    """Issue the message as a `FitWarning`."""
    if found.kind[0] != optima.INTERIOR:
        warnings.warn(message, FitWarning, stacklevel=stacklevel + 1)


def _against_held_loc(spec: Spec, sample: Samples, found: Optima) -> tuple[Optima, str | None]:
    """Never return less than loc = 0 gives, nor the spike of infinite likelihood at the minimum."""
    failures = np.unique(sample.ends[(sample.weights > 0) & (sample.ends < np.inf)])
    unsound = found.kind[0] in (optima.RIDGE, optima.NOWHERE)
    places = [0.0]
    if unsound:
        spacing = failures[1] - failures[0] if len(failures) > 1 else abs(failures[0]) or 1.0
        places.append(float(failures[0] - spacing))
    held = None
    for loc in places:
        held_spec = replace(spec, held={**spec.held, "loc": loc})
        if usable_rows(held_spec, sample)[0] and held_spec.free:
            candidate = search(held_spec, sample)
            if candidate.value[0] > (-np.inf if held is None else held.value[0]):
                held = candidate
    if held is None or (not unsound and found.value[0] >= held.value[0] - 1e-9):
        return found, None
    # Climb from there with loc free: the first search may have missed that basin.
    again = search(spec, sample, dict(zip(spec.law.names, held.params[:, 0], strict=True)))
    if again.kind[0] <= optima.LIMIT and again.value[0] >= held.value[0] - 1e-9:
        return again, None
    held.kind[0] = optima.RIDGE
    return held, (
        "With loc free, the search found no regular optimum that improves on a fixed loc: the "
        "objective rises without one as loc closes in on the first failure. The parameters are "
        f"the best with loc held at {held.params[-2, 0]:g}. Fix loc at 0 for the usual model."
    )
