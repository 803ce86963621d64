"""The best objective with one more parameter held."""

from dataclasses import replace

import numpy as np

from .._numerics.arrays import Array
from .coordinates import SearchCoordinates
from .diagnosis import barrier_at
from .multistart import multistart
from .problem import Problem
from .profile_root import Constrained
from .sample_summary import SampleSummary
from .starts import starts


def restricted(
    problem: Problem, samples: Array, pin: int | None = None, *, rate_fixed: bool = False
) -> Problem:
    """The problem for the given samples, as rows, with one parameter taken out of the search."""
    old = problem.coords
    coords = SearchCoordinates(
        old.law,
        [i for i in old.searched if i != pin],
        old.held[:, samples],
        SampleSummary(*(column[samples] for column in old.summary)),
        rate_fixed=rate_fixed or old.rate_fixed,
        penalized=old.penalized,
    )
    return replace(problem, coords=coords, terms=problem.terms.of_samples(samples))


def pinned_optimum(
    problem: Problem,
    samples: Array,
    index: int,
    values: Array,
    warm: Array,
    *,
    rate_fixed: bool = False,
) -> Constrained:
    """The best objective, and its parameters, with parameter `index` held at each of `values`.

    With `rate_fixed`, the values are logs of the rate scale ** -theta.
    """
    problem = restricted(problem, samples, index, rate_fixed=rate_fixed)
    coords, rows = problem.coords, np.arange(len(samples))
    coords.held[index] = values
    coords.shifted |= index == coords.loc
    if not coords.searched:
        nothing = np.zeros((0, len(rows)))
        return Constrained(
            problem.value(nothing, rows), coords.to_parameters(nothing, rows), rows < 0
        )
    spread = starts(coords)
    most = 2 * len(spread)
    found = multistart(
        problem, spread, coords.from_parameters(warm[:, None], rows), most, follow=True
    )
    cramped = barrier_at(coords, coords.from_parameters(found.params, rows), rows) > 1e-3
    return Constrained(found.value, found.params, cramped)
