"""The best objective under one constraint, and the walk to where it has fallen to a cutoff."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .._numerics.arrays import Array
from . import optima
from .chart import Chart
from .landmarks import Landmarks
from .multistart import multistart
from .problem import Problem
from .starts import starts

# Takes row numbers, their positions and the parameters to start from; returns the best objective
# at each position and the parameters that give it.
Constrained = Callable[[Array, Array, Array], tuple[Array, Array]]

_MAX_STEPS = 60


def restricted(
    problem: Problem, samples: Array, pin: int | None = None, *, tied: bool = False
) -> Problem:
    """The problem for the given samples, as rows, with one parameter taken out of the search."""
    old = problem.chart
    chart = Chart(
        old.law,
        [i for i in old.searched if i != pin],
        old.held[:, samples],
        Landmarks(*(column[samples] for column in old.marks)),
        tied=tied or old.tied,
        penalized=old.penalized,
    )
    return replace(problem, chart=chart, terms=problem.terms.of_samples(samples))


def pinned_optimum(
    problem: Problem, samples: Array, index: int, values: Array, warm: Array, *, tied: bool = False
) -> tuple[Array, Array]:
    """The best objective, and its parameters, with parameter `index` held at each of `values`.

    With `tied`, the values are logs of the rate scale ** -theta.
    """
    problem = restricted(problem, samples, index, tied=tied)
    chart, rows = problem.chart, np.arange(len(samples))
    chart.held[index] = values
    chart.shifted |= index == chart.loc
    if not chart.searched:
        nothing = np.zeros((0, len(rows)))
        return problem.value(nothing, rows), chart.values(nothing, rows)
    spread = starts(chart)
    most = 2 * len(spread)
    found = multistart(problem, spread, chart.coordinates(warm[:, None], rows), most, follow=True)
    return np.where(found.kind == optima.NOWHERE, np.nan, found.value), found.params


def walk_to_cutoff(
    constrained: Constrained,
    peak: Array,
    root_deviance: float,
    origin: Array,
    step: Array,
    remote: Array,
    far: Array,
    params: Array,
) -> tuple[Array, Array, Array]:
    """Move each row from `origin` in the direction of `step` until sqrt(2 (peak - objective))
    reaches `root_deviance`.

    Returns the positions, the parameters there, and whether each end is open: it reached `far`,
    or levelled out beyond `remote`, without crossing.
    The root deviance is close to linear in the position, so secants converge quickly.
    """
    sign, reach = np.sign(step), np.abs(far - origin)
    params, remote_from = params.copy(), sign * (remote - origin)
    inner, outer = np.zeros(len(origin)), np.full(len(origin), np.inf)
    before, miss_before = inner.copy(), np.full(len(origin), -root_deviance)
    distance = np.minimum(np.abs(step), reach)
    is_open, doubts = reach == 0, np.zeros(len(origin))
    rows = np.flatnonzero(~is_open)
    for count in range(_MAX_STEPS):
        if not len(rows):
            break
        d = distance[rows]
        value, found = constrained(rows, origin[rows] + sign[rows] * d, params[:, rows])
        fall = np.nan_to_num(peak[rows] - value, nan=np.inf, posinf=np.inf)
        miss = np.sqrt(2.0 * np.maximum(fall, 0.0)) - root_deviance
        inside, hit = miss < 0, np.abs(miss) < 1e-7 + 1e-14 * np.abs(peak[rows])
        params[:, rows[inside | hit]] = found[:, inside | hit]
        inner[rows], outer[rows] = (
            np.where(inside, d, inner[rows]),
            np.where(inside, outer[rows], d),
        )
        secant = d - miss * (d - before[rows]) / (miss - miss_before[rows])
        # An outer point that was reached from afar may have missed its best; doubt it twice.
        doubted = inside & (miss_before[rows] < 0) & (secant > outer[rows]) & (doubts[rows] < 2)
        doubted &= outer[rows] < 1.1 * d
        outer[rows[doubted]], doubts[rows] = np.inf, doubts[rows] + doubted
        low, high = inner[rows], outer[rows]
        sound = (secant > low) & (secant < high)
        # Every third late step bisects, so that a plateau or a jump cannot stall the search.
        narrowing = np.where(sound & (count < 6 or count % 3 > 0), secant, 0.5 * (low + high))
        widening = np.where(sound, np.clip(secant, (1 + 0.1 * (count > 5)) * d, 3 * d), 3 * d)
        # Far out, a level profile is at its limit, and a sudden drop is the end of the floats.
        far_out, jump = (
            d > remote_from[rows],
            high - low < np.where(np.abs(miss) > 0.01, 1e-5, 1e-9) * d,
        )
        level = np.isinf(high) & (np.abs(miss - miss_before[rows]) < -1e-4 * miss) & (count > 1)
        jump |= (
            far_out & (high - low < 0.1) & (np.abs(miss) > 0.1) & (np.abs(miss_before[rows]) > 0.1)
        )
        is_open[rows] = (inside & (d >= reach[rows])) | (far_out & (level | jump) & ~hit)
        done = hit | is_open[rows] | jump
        before[rows], miss_before[rows] = d, miss
        following = np.where(np.isinf(high), np.minimum(widening, reach[rows]), narrowing)
        distance[rows] = np.where(done, d, following)
        rows = rows[~done]
    return origin + sign * distance, params, is_open
