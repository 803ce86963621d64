"""Scores: derivatives of the log-density by each parameter, in units of that parameter's own."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .._laws.law import Evaluation, Law, Points
from .._numerics.arrays import Array
from .._numerics.jets import variable
from .links import links_of

# Takes a function of a step and the shape of its result; returns its derivative at 0.
Differentiator = Callable[[Callable[[Any], Array], tuple[int, ...]], Array]


def parameter_units(law: Law, params: Array, free: Sequence[int]) -> Array:
    """For each free parameter, a change that moves the law appreciably but not wildly.

    Derivatives are taken in these units, so they do not depend on the unit of time, and no step
    crosses a bound. For loc and scale the unit shrinks with the law's own spread.
    """
    links, units = links_of(law), []
    spread = size = np.ones(params.shape[1:])
    if len(law.shapes) in free or (not law.analytic and max(free) > len(law.shapes)):
        low, high = law.quantile(np.multiply.outer([-1.0, 1.0], spread), *params[:-2])
        spread = size = high - low
        if not law.analytic:
            size = np.maximum(spread, np.maximum(np.abs(low), np.abs(high)))
    for i in free:
        if i < len(law.shapes):
            units.append(links[i].slope(params[i]))
        else:
            units.append(params[-1] * (spread if i == len(law.shapes) else spread / size))
    return np.array(units)


def moved(params: Sequence[Any], free: Sequence[int], units: Array, order: int) -> list[Any]:
    """The parameters as jets that move by one unit for each coordinate."""
    result = list(params)
    for row, i in enumerate(free):
        result[i] = variable(params[i], row, units[row], order=order)
    return result


def five_point(function: Callable[[Any], Array], shape: tuple[int, ...]) -> Array:
    """A fourth-order difference: smooth in the parameters, as a penalty must be."""
    h = 1e-3
    return (8 * (function(h) - function(-h)) - (function(2 * h) - function(-2 * h))) / (12 * h)


def scores(
    law: Law,
    x: Array,
    params: Array,
    free: Sequence[int],
    units: Array,
    differentiator: Differentiator = five_point,
    *,
    of_odds: bool = False,
) -> Array:
    """The scores (k, ...) at points x of the standard form; or the derivatives of the log-odds."""
    placed = max(free) >= len(law.shapes)
    standard = [*params[:-2], 0.0, 1.0 if placed else None]
    units = np.array(
        [u if i < len(law.shapes) else u / params[-1] for i, u in zip(free, units, strict=True)]
    )

    def quantity(params: Sequence[Any]) -> Any:
        at = Evaluation(law, Points(x - params[-2], params[-1]), tuple(params[:-2]))
        return at.log_odds if of_odds else at.log_pdf - at.points.log_scale

    if law.analytic:
        first = quantity(moved(standard, free, units, 1)).first
        return np.array([np.broadcast_to(first[row], x.shape) for row in range(len(free))])

    def along(i: int, unit: Array) -> Callable[[Any], Array]:
        return lambda step: quantity([*standard[:i], standard[i] + step * unit, *standard[i + 1 :]])

    return np.array(
        [differentiator(along(i, u), x.shape) for i, u in zip(free, units, strict=True)]
    )
