"""The engine's front door: estimate a model on every row of a batch of samples."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from .._data.samples import Samples
from .._laws.law import Law
from .._numerics.arrays import Array
from .._objectives.model import Spec
from .._objectives.objective import total_at
from .._objectives.penalty import Penalty
from .._objectives.terms import estimator_terms, likelihood_terms
from . import optima
from .constrained import restricted
from .coordinates import Chart
from .kernel_search import kernel_for, search_with_kernel
from .multistart import multistart
from .optima import Optima
from .problem import Problem
from .sample_summary import landmarks
from .starts import starts, timid


@contextmanager
def quietly(law: Law) -> Iterator[None]:
    """Trial points overflow as a matter of course, and scipy's hooks may warn about them."""
    with np.errstate(all="ignore"):
        if law.analytic:
            yield
        else:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                yield


def search(spec: Spec, samples: Samples, guess: Mapping[str, float] | None = None) -> Optima:
    """The optimum of each sample, all of which have passed screening."""
    loc = spec.loc
    samples = samples.shifted(loc)
    with quietly(spec.law):
        kernel = None if guess else kernel_for(spec, samples)
        if kernel is None:
            found = _search_generally(spec, samples, guess)
        else:
            found = search_with_kernel(kernel, spec, samples)
            left = (found.kind == optima.NOWHERE).nonzero()[0]
            if len(left):
                found.put(left, _search_generally(spec, samples[left], None))
    if loc:
        found.params[-2] += loc
        if found.others is not None:
            found.others[0][-2] += loc
    return found


def log_likelihood(spec: Spec, samples: Samples, found: Optima) -> Array:
    """The log-likelihood at each optimum, whatever was optimised; NaN where there is none."""
    if spec.method == "mle":
        return found.value
    result = np.full(len(samples), np.nan)
    rows = np.flatnonzero(found.kind != optima.NOWHERE)
    if len(rows):
        result[rows] = log_likelihood_at(spec, samples[rows], found.params[:, rows])
    return result


def log_likelihood_at(spec: Spec, samples: Samples, params: Array) -> Array:
    """The log-likelihood of each sample at its column of parameters."""
    with quietly(spec.law):
        terms = likelihood_terms(samples.shifted(spec.loc), spec.from_zero)
        return total_at(spec.law, terms, spec.from_loc(params))


def make_problem(spec: Spec, samples: Samples) -> Problem:
    """The estimator's objective on samples that are already measured from a held loc."""
    held = [0.0 if name == "loc" else spec.held.get(name, np.nan) for name in spec.law.names]
    chart = Chart(
        spec.law,
        spec.free,
        np.multiply.outer(held, np.ones(len(samples))),
        landmarks(samples, spec.from_zero),
        tied=spec.tied,
        penalized=spec.penalized,
    )
    problem = Problem(chart, estimator_terms(spec.method, samples, spec.from_zero))
    if spec.penalized:
        penalty = Penalty(spec)
        return replace(problem, extra=lambda params, _: penalty(params))
    return problem


def _search_generally(spec: Spec, samples: Samples, guess: Mapping[str, float] | None) -> Optima:
    problem = make_problem(spec, samples)
    chart, spread = problem.chart, starts(problem.chart)
    guessed = None
    if guess:
        # A guess is one more start, completed from the first default one.
        rows = np.arange(len(samples))
        params = chart.values(spread[:, :1], rows)
        for i in spec.free:
            params[i] = guess.get(spec.law.names[i], params[i])
        guessed = chart.coordinates(params, rows)
    found = multistart(problem, spread, guessed)
    for unsettled, retry in (
        (found.kind >= optima.UNFINISHED, _from_timid_starts),
        (
            (found.kind == optima.RIDGE) & chart.closed.any() & (len(spec.free) > 2),
            _from_nested_law,
        ),
    ):
        if len(rows := np.flatnonzero(unsettled)):
            again = retry(spec, samples[rows])
            better = np.flatnonzero(again.kind < found.kind[rows])
            if len(better):
                found.put(
                    rows[better],
                    again.with_rival(found) if len(samples) == 1 else again.take(better),
                )
    return found


def _from_timid_starts(spec: Spec, samples: Samples) -> Optima:
    problem = make_problem(spec, samples)
    return multistart(problem, timid(problem.chart, starts(problem.chart)))


def _from_nested_law(spec: Spec, samples: Samples) -> Optima:
    """Climb from the optimum of the law at the closed end of a shape's range.

    That can be a maximum of the whole law which every start passes by on its way up a ridge.
    """
    problem, rows = make_problem(spec, samples), np.arange(len(samples))
    chart = problem.chart
    starts(chart)
    index = chart.searched[int(chart.closed.argmax())]
    nested = restricted(problem, rows, index)
    nested.chart.held[index] = chart.axes[index].low
    inner = multistart(nested, starts(nested.chart), resume=False)
    params = np.where(inner.kind <= optima.LIMIT, inner.params, np.nan)
    return multistart(problem, chart.coordinates(params[:, None], rows), resume=False)
