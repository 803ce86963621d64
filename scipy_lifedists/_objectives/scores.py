"""Scores: derivatives of the log-density by each parameter, in units of that parameter's own."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .._laws.law import Evaluation, Law, Parameters, Points
from .._numerics.arrays import Array
from .._numerics.differences import derivative
from .._numerics.jets import variable
from .links import Link

# Takes a function of a step and the shape of its result; returns its derivative at 0.
Differentiator = Callable[[Callable[[Any], Array], tuple[int, ...]], Array]


def parameter_units(law: Law, params: Array, free: Sequence[int]) -> Array:
    """For each free parameter, a change that moves the law appreciably but not wildly.

    Derivatives are taken in these units, so they do not depend on the unit of time, and no step
    crosses a bound. For loc and scale the unit shrinks with the law's own spread.
    """
    (shapes, _, scale), units = law.unpack(params), []
    spread = size = np.ones(params.shape[1:])
    if law.loc_index in free or (not law.analytic and law.scale_index in free):
        low, high = law.quantile(np.multiply.outer([-1.0, 1.0], spread), *shapes)
        spread = size = high - low
        if not law.analytic:
            size = np.maximum(spread, np.maximum(np.abs(low), np.abs(high)))
    for i in free:
        if i < len(law.shapes):
            units.append(Link(*law.shapes[i].endpoints, law.shapes[i].attained).slope(shapes[i]))
        elif i > law.scale_index:
            units.append(np.ones(spread.shape))
        else:
            units.append(scale * (spread if i == law.loc_index else spread / size))
    return np.array(units)


def moved(params: Sequence[Any], free: Sequence[int], units: Array, order: int) -> list[Any]:
    """The parameters as jets that move by one unit for each coordinate."""
    result = list(params)
    for row, i in enumerate(free):
        result[i] = variable(params[i], row, units[row], order=order)
    return result


def _fixed_step(function: Callable[[Any], Array], shape: tuple[int, ...]) -> Array:
    """Smooth in the parameters, as a penalty must be."""
    return derivative(lambda steps: [function(step) for step in steps], 1e-3)[0]


def scores(
    law: Law,
    x: Array,
    params: Array,
    free: Sequence[int],
    units: Array,
    differentiator: Differentiator = _fixed_step,
    *,
    of_odds: bool = False,
) -> Array:
    """The scores (k, ...) at points x of the standard form; or the derivatives of the log-odds."""
    shapes, _, scale = law.unpack(params)
    standard = Parameters[Any](shapes, 0.0, 1.0 if max(free) >= law.loc_index else None).flat()
    units = np.array(
        [u if i < len(law.shapes) else u / scale for i, u in zip(free, units, strict=True)]
    )

    def quantity(params: Sequence[Any]) -> Any:
        shapes, loc, scale = law.unpack(params)
        at = Evaluation(law, Points(x - loc, scale), shapes)
        return at.log_odds if of_odds else at.log_pdf - at.points.log_scale

    if law.analytic:
        first = quantity(moved(standard, free, units, 1)).first
        return np.array([np.broadcast_to(first[row], x.shape) for row in range(len(free))])

    def along(i: int, unit: Array) -> Callable[[Any], Array]:
        return lambda step: quantity([*standard[:i], standard[i] + step * unit, *standard[i + 1 :]])

    return np.array(
        [differentiator(along(i, u), x.shape) for i, u in zip(free, units, strict=True)]
    )
