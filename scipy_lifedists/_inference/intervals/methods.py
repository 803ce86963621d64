"""The one table of interval methods, the choice among them, and their refusals."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._objectives.model import LIKELIHOOD_METHODS, Model
from ..._search.optima import Termination
from ..._wording import interval_option
from ..estimands import Estimand
from ..fits import Fits
from ..no_failure import exact_bound, is_bound_only
from ..options import check_choice
from .adjusted import adjusted
from .calibrated import calibrated
from .percentile import bootstrap
from .profile import profile
from .request import EXACT, Intervals, Options, Tails, default_method
from .wald import no_covariance, wald

_REGULAR = (Termination.INTERIOR,)
_MAXIMA = (*_REGULAR, Termination.LIMIT)
_ESTIMATES = (*_MAXIMA, Termination.PENALTY_POLE)


class Method(NamedTuple):
    """A way to find intervals, and the fits that it takes."""

    find: Callable[[Fits, Estimand, Tails, Options], Intervals]
    takes: tuple[Termination, ...]
    resamples: bool = False
    # It starts from maximum likelihood, whatever the estimator.
    by_likelihood: bool = False


INTERVALS = {
    "profile": Method(profile, _MAXIMA),
    "likelihood": Method(profile, _MAXIMA, by_likelihood=True),
    "adjusted": Method(adjusted, _MAXIMA, by_likelihood=True),
    "calibrated": Method(calibrated, _MAXIMA, resamples=True, by_likelihood=True),
    "wald": Method(wald, _REGULAR),
    "log-wald": Method(partial(wald, on_link=True), _REGULAR),
    "bootstrap": Method(bootstrap, _ESTIMATES, resamples=True),
    "bootstrap-basic": Method(partial(bootstrap, basic=True), _ESTIMATES, resamples=True),
}


def choose_interval(model: Model, method: str | None) -> str:
    """The method asked for, if it suits the estimator; or the estimator's default."""
    if method is None:
        return default_method(model)
    check_choice(method, "the interval's method", list(INTERVALS))
    if method == "profile" and model.method not in LIKELIHOOD_METHODS:
        raise ValueError(
            f"a profile interval needs a likelihood, and method {model.method!r} has none; "
            f"use {interval_option('bootstrap')}, or {interval_option('likelihood')} to profile "
            "the plain likelihood"
        )
    return method


def find_intervals(
    method: str, fits: Fits, estimand: Estimand, tails: Tails, options: Options
) -> Intervals:
    """The intervals of a batch, with NaN for each fit that the method does not take."""
    if method == EXACT:
        return _one_sided(exact_bound(fits, estimand, tails, options), estimand, tails)
    if max(tails) > 0.5:
        # A lower bound of less than 50% confidence is an upper bound of more.
        mirrored = Tails(*(1 - tail if tail else 0.0 for tail in tails[::-1]))
        found = find_intervals(method, fits, estimand, mirrored, options)
        return _one_sided(found.mirrored(), estimand, tails)
    find, takes, resamples, by_likelihood = INTERVALS[method]
    result = Intervals(np.full((2, len(estimand.labels), len(fits.samples)), np.nan))
    estimated = np.isin(fits.found.termination, _ESTIMATES)
    fits = fits.by_likelihood() if by_likelihood else fits
    rows = np.flatnonzero(estimated & np.isin(fits.found.termination, takes))
    if not len(rows):
        return result
    if resamples:
        options = replace(options, rngs=[options.rngs[row] for row in rows.tolist()])
    taken, ends = fits if len(rows) == len(fits.samples) else fits.subset(rows), result.ends
    with np.errstate(all="ignore"):
        found = find(taken, estimand, tails, options)
        ends[..., rows] = estimand.amended(found.ends, estimand.estimates(taken))
    if find in (profile, adjusted):
        # Having searched the whole region, it knows when a mean is infinite all over it.
        ends[0][:, rows] = np.where(found.ends[0] == np.inf, np.inf, ends[0][:, rows])
    result.unconfirmed[..., rows], result.notes = found.unconfirmed, found.notes
    result.last_inside[..., rows] = found.last_inside
    result.approximate[..., rows] = found.approximate
    return _one_sided(result, estimand, tails)


def _one_sided(found: Intervals, estimand: Estimand, tails: Tails) -> Intervals:
    """With the end of the range in the place of an end that is not wanted."""
    for side in np.flatnonzero(np.equal(tails, 0)):
        with np.errstate(all="ignore"):
            found.ends[side] = np.where(
                np.isnan(found.ends[1 - side]), np.nan, estimand.range[side]
            )
        found.unconfirmed[side] = False
    return found


def refusal(method: str, fit: Fits, information: str, message: str) -> str | None:
    """Why one fit, which `message` describes, has no interval by this method; if it has none."""
    if method == EXACT:
        return None if is_bound_only(fit) else "an exact bound is only for data without a failure"
    kind, takes = fit.found.termination[0], INTERVALS[method].takes
    if kind not in _ESTIMATES:
        return f"there is no interval, because there is no estimate. {message}"
    if takes == _REGULAR:
        return no_covariance(fit, information, message)
    if fit.score_variance:
        return (
            "with weights or clusters the likelihood is not that of independent units, so only "
            f"the sandwich's intervals hold; use {interval_option('wald')}"
        )
    if INTERVALS[method].by_likelihood:
        if fit.by_likelihood().found.termination[0] not in takes:
            return (
                f"the {method} interval starts from the maximum of the plain likelihood, and these "
                "data give it none; fix a parameter, or choose a law with fewer."
            )
    elif kind not in takes:
        return (
            f"there is no maximum to profile from; use {interval_option('likelihood')}. {message}"
        )
    return None
