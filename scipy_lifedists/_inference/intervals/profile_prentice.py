"""Profile the generalised gamma law in Prentice's parameters, which pass through the lognormal."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..._numerics.arrays import Array
from ..._objectives.model import Model
from ..._search.constrained import constrained_optimum
from ..._search.prentice import to_prentice, to_scipy, within_floats
from ..estimands import Estimand, FreeParameters
from ..fits import Fits
from .request import SIDES

Ends = tuple[Array, Array, Array]


class _ScipyParameters(Estimand):
    """As functions of Prentice's."""

    def __init__(self, model: Model, parameters: FreeParameters) -> None:
        self.model, self.labels, self.parameters = model, parameters.labels, parameters

    def link(self, params: Sequence[Any] | Array, which: Array) -> Array:
        return self.parameters.link(to_scipy(np.array(np.broadcast_arrays(*params))), which)


def ends_by_prentice(
    find: Callable[[Fits, Estimand, Array], Ends],
    model: Model,
    fits: Fits,
    estimand: Estimand,
    z: Array,
) -> Ends:
    """What `find` gives for the same `model` in those parameters, put back into scipy's."""
    if "prentice" not in fits.memo:
        found, others = fits.found, fits.found.others
        others = others._replace(params=to_prentice(others.params))
        found = replace(found, params=to_prentice(found.params), others=others)
        fits.memo["prentice"] = Fits(model, fits.samples, found)
    regular, is_open = fits.memo["prentice"], np.zeros(z.shape, dtype=bool)
    if isinstance(estimand, FreeParameters):
        # As q passes 0, scipy's a is infinite and its scale leaps from 0 to inf.
        names = np.array(estimand.labels)[:, None]
        is_open = (_root_at_lognormal(regular) < z) & (
            (names == "scale") | (names == "a") & (SIDES > 0)
        )
        estimand = _ScipyParameters(model, estimand)
    else:
        estimand = estimand.under(model)
    linked, params, unconfirmed = find(regular, estimand, np.where(is_open, np.nan, z))
    return np.where(is_open, SIDES * np.inf, linked), to_scipy(within_floats(params)), unconfirmed


def _root_at_lognormal(fits: Fits) -> Array:
    zeros, warm = np.zeros(len(fits.samples), dtype=int), fits.model.from_loc(fits.found.params)
    value = constrained_optimum(
        fits.model, fits.samples, lambda p, _: p[0], zeros, 0.0 * zeros, warm
    )[0]
    return np.sqrt(2 * np.maximum(fits.found.value - value, 0.0))
