"""Search a formula that is closed under a change of scale in the sample's own unit.

The search then sees the same numbers whatever the unit of time, and a rate that is 1e-160 in the
user's unit is near 1. Its end points are moved back to the user's unit.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from enum import Enum

import numpy as np

from ..._data.samples import Samples
from ..._laws.defined.defined_law import DefinedLaw
from ..._laws.unit_change import rescaled, unit_shapes
from ..._numerics.arrays import Array
from ..._objectives.model import Model
from ..._objectives.objective import total_at
from ..._objectives.terms import estimator_terms
from ..coordinates import stages
from ..optima import Optima, Termination
from ..record import Note
from ..starting.sample_summary import summarise_samples
from ..tolerances import EQUAL

Search = Callable[[Model, Samples, Mapping[str, float] | None], Optima]

# The log of the most extreme shape that leaves a profile some room within the floats.
_ROOM = 600.0
# Rounding can carry an end of the support past the failure that it rests on, either way.
_NUDGES = (1.0, 1 - 1e-12, 1 + 1e-12)


class Remark(Enum):
    OWN_UNIT = (
        "In the unit of the data the shapes are beyond what floats can hold, so they are given "
        "for time in units of {scale:.6g}, which is returned as `scale`."
    )


def in_own_unit(
    model: Model, samples: Samples, guess: Mapping[str, float] | None, search: Search
) -> Optima:
    """The optima. One that cannot be moved back keeps the sample's unit as its scale."""
    if not (moving := _moving(model)):
        return search(model, samples, guess)
    law, held = model.law, model.held["scale"]
    summary = summarise_samples(model, samples)
    factor = (summary.q3 if model.from_zero else np.fmax(np.abs(summary.q3), summary.width)) / held
    ages = summary.ages.T / held
    if guess:
        guess = _guess_in(model, guess, ages, 1.0 / factor)
    parts = (samples.lower, samples.upper, samples.entry)
    lower, upper, entry = (None if a is None else a / factor[:, None] for a in parts)
    assert lower is not None
    found = search(model, Samples(lower, upper, entry, samples.counts), guess)

    def moved_back(params: Array, owner: Array) -> tuple[Array, Array]:
        terms, moved = estimator_terms(model, samples[owner]), params.copy()
        shapes, own = params[: law.loc_index].copy(), ages[:, owner] / factor[owner]
        params[law.scale_index] *= factor[owner]
        value, left = total_at(law, terms, params), np.ones(len(owner), dtype=bool)
        for nudge in _NUDGES if model.has_moving_support else _NUDGES[:1]:
            moved[: law.loc_index] = rescaled(law, moving, shapes, own, nudge * factor[owner])
            again = total_at(law, terms, moved)
            sizes = np.abs(np.log(np.abs(moved[list(moving)] + (moved[list(moving)] == 0))))
            arrived = left & (np.abs(again - value) < 0.1 * EQUAL) & (sizes < _ROOM).all(axis=0)
            params[:, arrived], value[arrived] = moved[:, arrived], again[arrived]
            if not (left := left & ~arrived).any():
                break
        return params, value

    others, before = found.others, found.value.copy()
    if len(rows := np.flatnonzero(found.termination != Termination.NOT_FOUND)):
        found.params[:, rows], found.value[rows] = moved_back(found.params[:, rows], rows)
    # Most end points are the best one, found again.
    other = (others.termination != Termination.NOT_FOUND) & ~(np.abs(others.value - before) < EQUAL)
    kept = others.params[:, other]
    others.params[:], others.value[:] = found.params[:, None], others.value + (found.value - before)
    if other.any():
        others.params[:, other] = moved_back(kept, other.nonzero()[1])[0]
    return found


def _moving(model: Model) -> tuple[int, ...]:
    """The shapes that take up a change of unit, if the model is the same in every unit."""
    law = model.law
    typed = isinstance(stages(law)[0][0], DefinedLaw)
    # A penalty on the published parameters changes with the unit.
    if not typed or model.penalized or model.covariates or not {"loc", "scale"} <= set(model.held):
        return ()
    moving = unit_shapes(law)
    return moving if set(moving) <= set(model.free) else ()


def _guess_in(
    model: Model, guess: Mapping[str, float], ages: Array, factor: Array
) -> dict[str, float]:
    """A guess in another unit. Where it is incomplete, only what has no unit is of any use."""
    law, moving = model.law, unit_shapes(model.law)
    shapes = np.array([[{**guess, **model.held}.get(name, np.nan)] for name in law.shape_names])
    shapes[list(moving)] = rescaled(law, moving, shapes, ages[:, :1], factor[:1])[list(moving)]
    return {
        name: v for name, v in zip(law.shape_names, shapes[:, 0], strict=True) if np.isfinite(v)
    }


def kept_own_unit(model: Model, found: Optima) -> Array:
    """Which optima have another scale than the one that the model holds."""
    scale = found.params[model.law.scale_index]
    return (np.abs(scale - model.held.get("scale", np.nan)) > 0) & (not model.rate_fixed)


def as_found(model: Model, found: Optima) -> Model:
    """The model of one fit, which holds the scale at the sample's unit if the fit has kept that."""
    scale = float(found.params[model.law.scale_index, 0])
    return (
        replace(model, held={**model.held, "scale": scale})
        if kept_own_unit(model, found)[0]
        else model
    )


def unit_notes(model: Model, found: Optima) -> list[Note]:
    """What a reader should know about the unit of one fit."""
    scale = found.params[model.law.scale_index, 0]
    return [Note(Remark.OWN_UNIT, {"scale": scale})] if kept_own_unit(model, found)[0] else []
