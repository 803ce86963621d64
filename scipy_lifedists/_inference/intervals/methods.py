"""The one table of interval methods, the choice among them, and their refusals."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._objectives.model import LIKELIHOOD_METHODS, Model
from ..._search.optima import Termination
from ..._search.search import quietly
from ..estimands import Estimand
from ..fits import Fits
from ..options import check_choice
from .percentile import bootstrap
from .profile_quantity import profile
from .request import Intervals, Options, Tails
from .wald import no_covariance, wald

_REGULAR = (Termination.INTERIOR,)
_MAXIMA = (*_REGULAR, Termination.LIMIT)
_ESTIMATES = (*_MAXIMA, Termination.PENALTY_POLE)


class Method(NamedTuple):
    """A way to find intervals, and the fits that it takes."""

    find: Callable[[Fits, Estimand, Tails, Options], Intervals]
    takes: tuple[Termination, ...]
    resamples: bool = False


INTERVALS = {
    "profile": Method(profile, _MAXIMA),
    "wald": Method(wald, _REGULAR),
    "log-wald": Method(partial(wald, on_link=True), _REGULAR),
    "bootstrap": Method(bootstrap, _ESTIMATES, resamples=True),
    "bootstrap-basic": Method(partial(bootstrap, basic=True), _ESTIMATES, resamples=True),
}


def choose_interval(model: Model, method: str | None) -> str:
    """The method asked for, if it suits the estimator; or the estimator's default."""
    if method is None:
        return "profile" if model.method == "mle" else "bootstrap"
    check_choice(method, "the interval's method", list(INTERVALS))
    if method == "profile" and model.method not in LIKELIHOOD_METHODS:
        raise ValueError(
            f"a profile interval needs a likelihood, and method {model.method!r} has none; "
            "use 'bootstrap'"
        )
    return method


def find_intervals(
    method: str, fits: Fits, estimand: Estimand, tails: Tails, options: Options
) -> Intervals:
    """The intervals of a batch, with NaN for each fit that the method does not take."""
    find, takes, resamples = INTERVALS[method]
    shape = (2, len(estimand.labels), len(fits.samples))
    ends, unconfirmed = np.full(shape, np.nan), np.zeros(shape, dtype=bool)
    rows = np.flatnonzero(np.isin(fits.found.termination, takes))
    if not len(rows):
        return Intervals(ends, unconfirmed)
    if resamples:
        options = replace(options, rngs=[options.rngs[row] for row in rows.tolist()])
    taken = fits if len(rows) == shape[-1] else fits.subset(rows)
    with quietly(fits.model.law):
        found = find(taken, estimand, tails, options)
        ends[..., rows] = estimand.amended(found.ends, estimand.estimates(taken))
    if found.unconfirmed is not None:
        unconfirmed[..., rows] = found.unconfirmed
    return Intervals(ends, unconfirmed, found.notes)


def refusal(method: str, fit: Fits, information: str, message: str) -> str | None:
    """Why one fit, which `message` describes, has no interval by this method; if it has none."""
    kind, takes = fit.found.termination[0], INTERVALS[method].takes
    if kind not in _ESTIMATES:
        return f"there is no interval, because there is no estimate. {message}"
    if takes == _REGULAR:
        return no_covariance(fit, information, message)
    if kind not in takes:
        return f"there is no maximum to profile from; use 'bootstrap'. {message}"
    return None
