"""The engine's front door: estimate a model on every row of a batch of samples."""

from collections.abc import Callable, Mapping

import numpy as np

from .._data.samples import Samples
from .._numerics.arrays import Array
from .._objectives.model import Model
from .._objectives.objective import total_at
from .._objectives.terms import estimator_terms, likelihood_of
from .compact_problem import compact_problem
from .general_problem import make_problem
from .multistart.searches import multistart
from .optima import Optima, Termination
from .parts.order import in_order
from .parts.simpler import no_worse_than_simpler
from .prentice import optima_in_scipy, prentice_model, to_prentice, within_floats
from .starting.starts import widened
from .tolerances import EQUAL
from .typed.change_point import scanned
from .typed.search import search_typed


def search(
    model: Model,
    samples: Samples,
    guess: Mapping[str, float] | None = None,
    near: Array | None = None,
) -> Optima:
    """The optimum of each sample, all of which have passed screening.

    A `guess` is searched from as well as the usual starts. Parameters (p, samples) that are known
    to be `near` the optima, as those that resamples were drawn from are, replace most of them.
    """
    samples = samples.shifted(model.loc)
    with np.errstate(all="ignore"):
        problem = None if guess else compact_problem(model, samples)
        if regular := prentice_model(model):
            found = _by_prentice(model, regular, samples, guess, near)
        elif problem is None:
            found = _from_starts(model, samples, guess, near)
        else:
            found = multistart(problem, problem.starts)
            missed = problem.may_have_missed(found)
            found.termination[missed] = Termination.NOT_FOUND
            _retry(found, missed, _search_generally, model, samples)
        found = no_worse_than_simpler(model, samples, in_order(model, found), search)
    return found.moved(model.law.loc_index, model.loc) if model.loc else found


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
    with np.errstate(all="ignore"):
        return total_at(model.law, likelihood_of(model, samples), model.from_loc(params))


def _from_starts(
    model: Model, samples: Samples, guess: Mapping[str, float] | None, near: Array | None
) -> Optima:
    if near is None or scanned(model) is not None:
        return _search_generally(model, samples, guess)
    return _from_nearby(model, samples, near)


def _by_prentice(
    model: Model,
    regular: Model,
    samples: Samples,
    guess: Mapping[str, float] | None,
    near: Array | None,
) -> Optima:
    if guess:
        values = to_prentice(np.array([guess.get(name, np.nan) for name in model.names]))
        guess = {name: v for name, v in zip(regular.names, values, strict=True) if np.isfinite(v)}
    best = _from_starts(regular, samples, guess, None if near is None else to_prentice(near))
    found = optima_in_scipy(best)
    if len(rows := np.flatnonzero(within_floats(best.params)[0] != best.params[0])):
        # So near the lognormal law, the best that scipy's parameters can hold is at their barrier.
        problem = make_problem(model, samples[rows])
        start = problem.coords.from_parameters(found.params[:, None, rows], np.arange(len(rows)))
        found.put(rows, multistart(problem, start))
    return found


def _search_generally(
    model: Model, samples: Samples, guess: Mapping[str, float] | None = None
) -> Optima:
    return search_typed(model, samples, guess, _search_directly)


def _search_directly(
    model: Model, samples: Samples, guess: Mapping[str, float] | None = None
) -> Optima:
    problem, guessed = make_problem(model, samples), None
    if guess:
        # A guess is one more start, completed from the first default one.
        rows = np.arange(len(samples))
        params = problem.to_parameters(problem.starts[:, :1], rows)
        for i in model.free:
            params[i] = guess.get(model.names[i], params[i])
        if np.isnan(params[scale := model.law.scale_index]).all():
            # That start's shapes were not valid, so it has no scale to lend.
            q3 = model.law.quantile(np.log([3.0]), *model.law.unpack(params).shapes)
            params[scale] = np.abs(problem.coords.summary.q3 / q3)
        guessed = problem.coords.from_parameters(params, rows)
    found = multistart(problem, problem.starts, guessed)
    _retry(found, found.termination >= Termination.UNFINISHED, _from_wide_starts, model, samples)
    _step_onto_ends(model, samples, found)
    return found


def _step_onto_ends(model: Model, samples: Samples, found: Optima) -> None:
    """Put a shape on the valid end that it runs to, if the law is the same there."""
    for i, shape in enumerate(model.law.shapes):
        for way, end, valid in zip((-1, 1), shape.endpoints, shape.inclusive, strict=True):
            runs = valid and (found.divergence[i] == way) & (found.params[i] != end)
            if len(rows := np.flatnonzero(runs)):
                terms, params = estimator_terms(model, samples[rows]), found.params[:, rows]
                before = total_at(model.law, terms, params)
                params[i] = end
                same = np.abs(total_at(model.law, terms, params) - before) < EQUAL
                found.params[i, rows[same]] = end


def _from_nearby(model: Model, samples: Samples, near: Array) -> Optima:
    problem = make_problem(model, samples)
    start = problem.coords.from_parameters(model.from_loc(near)[:, None], np.arange(len(samples)))
    if problem.starts.shape[1] == 1:
        found = multistart(problem, start)
    else:
        found = multistart(problem, problem.starts, start, most=len(model.law.shapes))
    _retry(found, found.termination > Termination.LIMIT, _search_generally, model, samples)
    return found


def _retry(
    found: Optima,
    unsettled: Array,
    attempt: Callable[[Model, Samples], Optima],
    model: Model,
    samples: Samples,
) -> None:
    """Search some samples in another way, and keep what is nearer to a regular optimum."""
    if len(rows := np.flatnonzero(unsettled)):
        again, before = attempt(model, samples[rows]), found.termination[rows]
        better = np.flatnonzero((again.termination < before) | (before == Termination.NOT_FOUND))
        found.put(rows[better], again.take(better))


def _from_wide_starts(model: Model, samples: Samples) -> Optima:
    problem = make_problem(model, samples)
    return multistart(problem, widened(problem.coords, problem.starts))
