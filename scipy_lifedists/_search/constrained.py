"""The best objective with one more parameter held."""

from dataclasses import replace

import numpy as np

from .._numerics.arrays import Array
from .general_problem import GeneralProblem
from .multistart import multistart
from .profile_root import Constrained
from .sample_summary import SampleSummary
from .starts import coordinates_and_starts


def restricted(
    problem: GeneralProblem, samples: Array, values: Array | None = None, **changes: object
) -> GeneralProblem:
    """The problem for the given samples, as rows, perhaps with changes to its model."""
    old = problem.coords
    summary = SampleSummary(*(column[samples] for column in old.summary))
    model = replace(old.model, **changes)  # type: ignore[arg-type]
    placed = coordinates_and_starts(
        model, old.held[:, samples] if values is None else values, summary
    )
    return GeneralProblem(*placed, problem.terms.of_samples(samples), problem.extra)


def pinned_optimum(
    problem: GeneralProblem,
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
    model, held, rows = problem.model, problem.coords.held[:, samples], np.arange(len(samples))
    held[index], names = values, {**model.held, model.law.names[index]: np.nan}
    problem = restricted(
        problem, samples, held, held=names, rate_fixed=rate_fixed or model.rate_fixed
    )
    coords, starts = problem.coords, problem.starts
    if not len(starts):
        return Constrained(problem.value(starts[:, 0], rows), held, rows < 0)
    first = coords.from_parameters(warm[:, None], rows)
    found = multistart(problem, starts, first, 2 * len(starts), follow=True)
    barrier = coords.barrier(coords.links(coords.from_parameters(found.params, rows), rows), rows)
    return Constrained(found.value, found.params, rows < 0 if barrier is None else barrier > 1e-3)
