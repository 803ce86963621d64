"""A break that is itself a shape: the objective has a local maximum at every observation.

So the others are optimised with the break held on each side of each failure, and then on finer
grids around the best place. It stays between the first failure and the last but one, since beyond
that the likelihood has no upper bound (Nguyen, Rogers and Walker, 1984).
"""

from collections.abc import Mapping
from dataclasses import replace
from enum import Enum

import numpy as np

from ..._data.samples import Samples
from ..._laws.defined.symbolic.pieces import beside
from ..._numerics import newton
from ..._numerics.arrays import Array
from ..._objectives.model import Model
from ..coordinates import stages
from ..general_problem import make_problem
from ..optima import Optima
from ..record import Note
from .own_unit import Search

# The most failures that one pass tries, the places in each finer grid, and the passes.
_MOST_FAILURES, _GRID, _PASSES = 400, 16, 5


class Remark(Enum):
    SCANNED = (
        "{name} is a change point, and is the best place found by trying {which} failures up to "
        "the last but one. The {objective} has a maximum near each, so use bootstrap intervals."
    )
    NOT_SCANNED = (
        "The formula has breaks that move with {names}, so the {objective} can have a local "
        "maximum at every observation, and the best was not searched for. That is done for one "
        "break that is itself a shape, without covariates: fix the others."
    )


def scanning_change_point(
    model: Model, samples: Samples, guess: Mapping[str, float] | None, search: Search
) -> Optima:
    """The optima, with a single change point at its best place."""
    if (index := scanned(model)) is None:
        return search(model, samples, guess)
    found = Optima.empty(len(model.names), len(samples))
    for row in np.arange(len(samples))[:, None]:
        if best := _best_place(model, samples[row], index, guess):
            name = model.names[index]
            held = replace(model, held={**model.held, name: best[name]})
            found.put(row, search(held, samples[row], best))
        else:
            found.put(row, search(model, samples[row], guess))
    return found


def _free_breaks(model: Model) -> list[tuple[set[int], bool]]:
    """For each break that a fit can move: its free shapes, and whether it is itself the one."""
    root, positions = stages(model.law)[0]
    each = [
        ({positions[i] for i in shapes} & set(model.free), is_shape)
        for shapes, is_shape in getattr(root, "change_points", ())
    ]
    return [pair for pair in each if pair[0]]


def scanned(model: Model) -> int | None:
    """The position of the change point that is searched at every failure, if there is one."""
    breaks = _free_breaks(model)
    plain = {"loc", "scale"} <= set(model.held) and not model.covariates and len(model.free) > 1
    return min(breaks[0][0]) if plain and len(breaks) == 1 and breaks[0][1] else None


def _failures(sample: Samples) -> Array:
    return np.unique(sample.ends[(sample.weights > 0) & (sample.ends < np.inf)])


def _best_place(
    model: Model, sample: Samples, index: int, guess: Mapping[str, float] | None
) -> dict[str, float] | None:
    """All parameters, at the best place where the others have a maximum."""
    ages = _failures(sample)[:-1] / model.held["scale"]
    problem, row = make_problem(model, sample), model.free.index(index)
    every, start, best = np.sort(beside(ages), axis=None)[1:], problem.starts[:, 0], None
    places = np.array([v for name, v in (guess or {}).items() if name == model.names[index]])
    for _ in range(_PASSES):
        places = np.union1d(places, every[:: 1 + len(every) // (2 * _MOST_FAILURES) | 1])
        places = places[model.law.shapes[index].contains(places)]
        if not len(places):
            break
        owner = np.zeros(len(places), dtype=int)
        u = np.repeat(start, len(places), axis=1)
        params = problem.to_parameters(u, owner)
        params[index] = places
        u[row] = problem.coords.from_parameters(params, owner)[row]
        ends = problem.local_search(u, owner, held=np.indices(u.shape)[0] == row)
        value = np.where(ends.outcome == newton.PEAK, ends.value, -np.inf)
        if value[i := int(value.argmax())] == -np.inf:
            break
        start = ends.point[:, [i]]
        best = dict(zip(model.names, problem.to_parameters(start, owner[:1])[:, 0], strict=True))
        low, high = places[max(i - 1, 0)], places[min(i + 1, len(places) - 1)]
        every = every[(every > low) & (every < high)]
        places = np.append(np.linspace(low, high, _GRID), places[i])
    return best


def change_point_notes(model: Model, sample: Samples) -> list[Note]:
    """What a reader should know about the breaks of one fit."""
    if (index := scanned(model)) is not None:
        which = "all" if len(_failures(sample)) <= _MOST_FAILURES else "a spread of the"
        return [Note(Remark.SCANNED, {"name": model.names[index], "which": which})]
    moving = sorted({i for shapes, _ in _free_breaks(model) for i in shapes})
    names = " and ".join(model.names[i] for i in moving)
    return [Note(Remark.NOT_SCANNED, {"names": names})] if moving else []
