"""Checked fits: of one data set, with its message, and of many."""

import warnings
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from .._data.lifedata import LifeData
from .._data.samples import Samples
from .._numerics.arrays import Array
from .._objectives.model import Model
from .._objectives.screening import check_sample, usable_rows
from .messages import FitWarning, describe
from .optima import Optima, Termination
from .search import search


def estimate(
    model: Model, data: LifeData, guess: Mapping[str, float] | None = None
) -> tuple[Optima, str]:
    """The optimum, and the message that describes it."""
    return estimate_sample(model, Samples.of(data), guess)


def estimate_sample(
    model: Model, sample: Samples, guess: Mapping[str, float] | None = None
) -> tuple[Optima, str]:
    """The same for a batch of one."""
    check_sample(model, sample)
    found = search(model, sample, guess)
    message = None
    if _loc_can_spike(model):
        found, message = _against_held_loc(model, sample, found)
    return found, message or describe(model, sample, found)


def estimate_many(model: Model, samples: Samples, near: Array | None = None) -> Optima:
    """The optimum of each row. A row that cannot be fitted fails alone.

    `near` is as for `search`, or one set of parameters for all rows.
    """
    if near is not None:
        near = np.broadcast_to(near.reshape(len(near), -1), (len(near), len(samples)))
    with np.errstate(invalid="ignore"):
        usable = np.flatnonzero(usable_rows(model, samples))
    if len(usable) == len(samples):
        found = search(model, samples, near=near)
    else:
        found = Optima.empty(len(model.names), len(samples))
        if len(usable):
            near = None if near is None else near[:, usable]
            found.put(usable, search(model, samples[usable], near=near))
    if _loc_can_spike(model):
        for row in usable[:, None]:
            chosen = _against_held_loc(model, samples[row], before := found.take(row))[0]
            if chosen is not before:
                found.put(row, chosen)
    return found


def _loc_can_spike(model: Model) -> bool:
    return "loc" not in model.held and model.law.starts_at_zero


def warn_unless_interior(found: Optima, message: str, stacklevel: int) -> None:
    """Issue the message as a `FitWarning`."""
    if found.termination[0] != Termination.INTERIOR:
        warnings.warn(message, FitWarning, stacklevel=stacklevel + 1)


def _against_held_loc(model: Model, sample: Samples, found: Optima) -> tuple[Optima, str | None]:
    """Never return less than loc = 0 gives, nor the spike of infinite likelihood at the minimum."""
    failures = np.unique(sample.ends[(sample.weights > 0) & (sample.ends < np.inf)])
    unsound = found.termination[0] in (Termination.DEGENERATE, Termination.NOT_FOUND)
    places = [0.0]
    if unsound:
        spacing = failures[1] - failures[0] if len(failures) > 1 else abs(failures[0]) or 1.0
        places.append(float(failures[0] - spacing))
    held = None
    for loc in places:
        held_model = replace(model, held={**model.held, "loc": loc})
        if usable_rows(held_model, sample)[0] and held_model.free:
            candidate = search(held_model, sample)
            if candidate.value[0] > (-np.inf if held is None else held.value[0]):
                held = candidate
    if held is None or (not unsound and found.value[0] >= held.value[0] - 1e-9):
        return found, None
    # Search from there with loc free: the first search may have missed that basin.
    again = search(model, sample, dict(zip(model.names, held.params[:, 0], strict=True)))
    if again.termination[0] <= Termination.LIMIT and again.value[0] >= held.value[0] - 1e-9:
        return again, None
    place = held.params[model.law.loc_index, 0]
    held.termination[0] = Termination.DEGENERATE
    return held, (
        "With loc free, the search found no regular optimum that improves on a fixed loc: the "
        "objective rises without one as loc closes in on the first failure. The parameters are "
        f"the best with loc held at {place:g}. Fix loc at 0 for the usual model."
    )
