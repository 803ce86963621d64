"""The engine's front door: estimate a model on every row of a batch of samples."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from .._data.samples import Samples
from .._laws.law import Law
from .._numerics.arrays import Array
from .._objectives.model import Model
from .._objectives.objective import total_at
from .._objectives.penalty import Penalty
from .._objectives.terms import estimator_terms, likelihood_terms
from .constrained import restricted
from .coordinates import SearchCoordinates
from .kernel_search import kernel_for, search_with_kernel
from .multistart import multistart
from .optima import Optima, Termination
from .problem import Problem
from .sample_summary import summarise_samples
from .starts import starts, timid


def quietly(law: Law) -> np.errstate:
    """Trial points overflow as a matter of course."""
    return np.errstate(all="ignore")


def search(model: Model, samples: Samples, guess: Mapping[str, float] | None = None) -> Optima:
    """The optimum of each sample, all of which have passed screening."""
    loc = model.loc
    samples = samples.shifted(loc)
    with quietly(model.law):
        kernel = None if guess else kernel_for(model, samples)
        if kernel is None:
            found = _search_generally(model, samples, guess)
        else:
            found = search_with_kernel(kernel, model, samples)
            left = (found.termination == Termination.NOT_FOUND).nonzero()[0]
            if len(left):
                found.put(left, _search_generally(model, samples[left], None))
    if loc:
        found.params[-2] += loc
        if found.others is not None:
            found.others[0][-2] += loc
    return found


def log_likelihood(model: Model, samples: Samples, found: Optima) -> Array:
    """The log-likelihood at each optimum, whatever was optimised; NaN where there is none."""
    if model.method == "mle":
        return found.value
    result = np.full(len(samples), np.nan)
    rows = np.flatnonzero(found.termination != Termination.NOT_FOUND)
    if len(rows):
        result[rows] = log_likelihood_at(model, samples[rows], found.params[:, rows])
    return result


def log_likelihood_at(model: Model, samples: Samples, params: Array) -> Array:
    """The log-likelihood of each sample at its column of parameters."""
    with quietly(model.law):
        terms = likelihood_terms(samples.shifted(model.loc), model.from_zero)
        return total_at(model.law, terms, model.from_loc(params))


def make_problem(model: Model, samples: Samples) -> Problem:
    """The estimator's objective on samples that are already measured from a held loc."""
    held = [0.0 if name == "loc" else model.held.get(name, np.nan) for name in model.law.names]
    coords = SearchCoordinates(
        model.law,
        model.free,
        np.multiply.outer(held, np.ones(len(samples))),
        summarise_samples(samples, model.from_zero),
        rate_fixed=model.rate_fixed,
        penalized=model.penalized,
    )
    problem = Problem(coords, estimator_terms(model.method, samples, model.from_zero))
    if model.penalized:
        penalty = Penalty(model)
        return replace(problem, extra=lambda params, _: penalty(params))
    return problem


def _search_generally(model: Model, samples: Samples, guess: Mapping[str, float] | None) -> Optima:
    problem = make_problem(model, samples)
    coords, spread = problem.coords, starts(problem.coords)
    guessed = None
    if guess:
        # A guess is one more start, completed from the first default one.
        rows = np.arange(len(samples))
        params = coords.to_parameters(spread[:, :1], rows)
        for i in model.free:
            params[i] = guess.get(model.law.names[i], params[i])
        guessed = coords.from_parameters(params, rows)
    found = multistart(problem, spread, guessed)
    for unsettled, retry in (
        (found.termination >= Termination.UNFINISHED, _from_timid_starts),
        (
            (found.termination == Termination.DEGENERATE)
            & coords.closed.any()
            & (len(model.free) > 2),
            _from_nested_law,
        ),
    ):
        if len(rows := np.flatnonzero(unsettled)):
            again = retry(model, samples[rows])
            better = np.flatnonzero(again.termination < found.termination[rows])
            if len(better):
                found.put(
                    rows[better],
                    again.with_rival(found) if len(samples) == 1 else again.take(better),
                )
    return found


def _from_timid_starts(model: Model, samples: Samples) -> Optima:
    problem = make_problem(model, samples)
    return multistart(problem, timid(problem.coords, starts(problem.coords)))


def _from_nested_law(model: Model, samples: Samples) -> Optima:
    """Climb from the optimum of the law at the closed end of a shape's range.

    That can be a maximum of the whole law which every start passes by on its way up a ridge.
    """
    problem, rows = make_problem(model, samples), np.arange(len(samples))
    coords = problem.coords
    starts(coords)
    index = coords.searched[int(coords.closed.argmax())]
    nested = restricted(problem, rows, index)
    nested.coords.held[index] = coords.links[index].low
    inner = multistart(nested, starts(nested.coords), resume=False)
    params = np.where(inner.termination <= Termination.LIMIT, inner.params, np.nan)
    return multistart(problem, coords.from_parameters(params[:, None], rows), resume=False)
