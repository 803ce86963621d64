"""Checked fits: of one data set, with its diagnosis, and of many."""

import warnings
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from .._data.lifedata import LifeData
from .._data.samples import Samples
from .._numerics.arrays import Array
from .._objectives.model import Model
from .._objectives.screening import check_sample, usable_rows
from .general_problem import make_problem
from .messages import FitWarning, describe
from .optima import Optima, Termination
from .parts.simpler import about_parts
from .record import Diagnosis, Kind, Note, Remark
from .search import search
from .tolerances import DISTINCT, ROUNDING
from .typed.own_unit import kept_own_unit
from .typed.search import typed_notes


def estimate(
    model: Model, data: LifeData, guess: Mapping[str, float] | None = None
) -> tuple[Optima, Diagnosis]:
    """The optimum, and its diagnosis."""
    return estimate_sample(model, Samples.of(data), guess)


def estimate_sample(
    model: Model, sample: Samples, guess: Mapping[str, float] | None = None
) -> tuple[Optima, Diagnosis]:
    """The same for a batch of one."""
    check_sample(model, sample)
    found = search(model, sample, guess)
    diagnosis = None
    if _loc_can_spike(model):
        found, diagnosis = _against_held_loc(model, sample, found)
    diagnosis = diagnosis or about_parts(
        describe(model, sample, found), model, sample, found, search
    )
    diagnosis = diagnosis.noting(*typed_notes(model, sample, found))
    if guess and (gain := _value_at(model, sample, guess) - found.value[0]) > DISTINCT:
        diagnosis = diagnosis.noting(Note(Remark.BELOW_START, {"gain": gain}))
    return found, diagnosis


def _value_at(model: Model, sample: Samples, guess: Mapping[str, float]) -> float:
    """The objective at a guess; NaN if that leaves a parameter out."""
    with np.errstate(all="ignore"):
        problem, row = make_problem(model, sample.shifted(model.loc)), np.arange(1)
        params = model.from_loc(np.array([[guess.get(name, np.nan)] for name in model.names]))
        links = [problem.coords.parameter_map.inverse(i, params[i], row) for i in model.free]
        return float(problem.value_at_links(np.array(links), row)[0])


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
    # Shapes in another unit than the rest's would pass for estimates of the same thing.
    found.termination[kept_own_unit(model, found)] = Termination.UNFINISHED
    return found


def _loc_can_spike(model: Model) -> bool:
    return "loc" not in model.held and model.law.starts_at_zero


def warn_unless_interior(found: Optima, diagnosis: Diagnosis, stacklevel: int) -> None:
    """Issue the diagnosis as a `FitWarning`."""
    if found.termination[0] != Termination.INTERIOR:
        warnings.warn(str(diagnosis), FitWarning, stacklevel=stacklevel + 1)


def _against_held_loc(
    model: Model, sample: Samples, found: Optima
) -> tuple[Optima, Diagnosis | None]:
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
    if held is None or (not unsound and found.value[0] >= held.value[0] - ROUNDING):
        return found, None
    # Search from there with loc free: the first search may have missed that basin.
    again = search(model, sample, dict(zip(model.names, held.params[:, 0], strict=True)))
    if again.termination[0] <= Termination.LIMIT and again.value[0] >= held.value[0] - ROUNDING:
        return again, None
    place = held.params[model.law.loc_index, 0]
    held.termination[0] = Termination.DEGENERATE
    return held, Diagnosis(
        Kind.UNBOUNDED_IN_LOC, model.law.name, model.method, facts={"loc": place}
    )
