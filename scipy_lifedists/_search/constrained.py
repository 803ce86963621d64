"""The best objective with one more parameter held."""

from dataclasses import replace

import numpy as np

from .._numerics.arrays import Array
from .coordinates import Chart
from .diagnosis import barrier_at
from .multistart import multistart
from .problem import Problem
from .profile_root import Constrained
from .sample_summary import Landmarks
from .starts import starts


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
) -> Constrained:
    """The best objective, and its parameters, with parameter `index` held at each of `values`.

    With `tied`, the values are logs of the rate scale ** -theta.
    """
    problem = restricted(problem, samples, index, tied=tied)
    chart, rows = problem.chart, np.arange(len(samples))
    chart.held[index] = values
    chart.shifted |= index == chart.loc
    if not chart.searched:
        nothing = np.zeros((0, len(rows)))
        return Constrained(problem.value(nothing, rows), chart.values(nothing, rows), rows < 0)
    spread = starts(chart)
    most = 2 * len(spread)
    found = multistart(problem, spread, chart.coordinates(warm[:, None], rows), most, follow=True)
    cramped = barrier_at(chart, chart.coordinates(found.params, rows), rows) > 1e-3
    return Constrained(found.value, found.params, cramped)
