"""Which of a law's parameters a regression needs free, so that no origin or unit matters."""

from collections.abc import Collection

import numpy as np

from ..._laws.defined.defined_law import DefinedLaw
from ..._laws.defined.matching import shapes_at, spread
from ..._laws.law import Law
from ..._laws.unit_change import depends_on_unit
from ..._numerics.arrays import Array
from ..._numerics.differences import derivative
from ..._objectives.model import Model
from ..._objectives.scores import parameter_units
from ..coordinates import stages

# Log-odds at which two changes of a law are compared, and the number of trial laws.
_ODDS, _TRIALS = np.linspace(-8.0, 5.0, 40)[:, None], 3
# The step of the differences, and a misfit that their error does not explain.
_STEP, _MISFIT = 1e-3, 1e-6


def is_redundant(model: Model, index: int, given: Collection[str]) -> bool:
    """Whether the other parameters can do all that one does, so that it need not be free.

    Then its derivative of log H is a combination of theirs, at any parameters. Those that the user
    has `given` count, since to free another in their place would undo that.
    """
    law = model.law
    others = [i for i, n in enumerate(law.names) if i != index and (i in model.free or n in given)]
    shapes = shapes_at(law.shapes, spread(len(law.shapes), _TRIALS + 1)[:, 1:])
    params = np.vstack([shapes, np.zeros(_TRIALS), np.ones(_TRIALS)])
    for i, name in enumerate(law.shape_names):
        params[i] = model.held.get(name, params[i])
    moving = [i for i in (*others, index) if i >= law.loc_index or not law.shapes[i].integrality]
    with np.errstate(all="ignore"):
        ages, units = law.quantile(_ODDS, *params[:-2]), parameter_units(law, params, moving)
        slopes = np.array(
            [_slope(law, ages, params, *one) for one in zip(moving, units, strict=True)]
        )
    for each in slopes.T:
        each = each[np.isfinite(each).all(axis=1)]
        if len(each) > 2 * len(moving):
            fitted = each[:, :-1] @ np.linalg.lstsq(each[:, :-1], each[:, -1], rcond=None)[0]
            if np.abs(fitted - each[:, -1]).max() > _MISFIT * np.abs(each[:, -1]).max():
                return False
    return bool(np.isfinite(slopes).all(axis=0).any())


def _slope(law: Law, ages: Array, params: Array, index: int, unit: Array) -> Array:
    def log_cumhaz(step: float) -> Array:
        moved = params.copy()
        moved[index] += step * unit
        shapes, loc, scale = law.unpack(moved)
        return law.at((ages - loc) / scale, *shapes).log_cumhaz

    return derivative(lambda steps: [log_cumhaz(step) for step in steps], _STEP)[0]


def needs_scale(law: Law) -> bool:
    """Whether a law lacks a scale, and its formula names no age that a free one would move."""
    return depends_on_unit(law) and not names_an_age(law)


def names_an_age(law: Law) -> bool:
    """Whether a law without a scale has a break, or an end of its support, at a stated age."""
    root = stages(law)[0][0]
    if not (isinstance(root, DefinedLaw) and depends_on_unit(law)):
        return False
    with np.errstate(all="ignore"):
        shapes = shapes_at(root.shapes, spread(len(root.shapes), 3)[:, 1:])
        ages = [np.append(root.breaks(list(one)), np.array(root.support(*one))) for one in shapes.T]
    return bool((np.isfinite(ages[0]) & (ages[0] != 0) & (ages[0] == ages[1])).any())
