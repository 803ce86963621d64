"""Confidence intervals for the parameters of one fit: the choice of method, and its refusals."""

from functools import partial
from typing import Any

import numpy as np

from ..._laws.published import Parameterization
from ..._numerics.arrays import Array
from ..._objectives.model import LIKELIHOOD_METHODS, Model
from ..._search.optima import Termination
from ..bootstrap import Resampled, resample
from ..designs import Design
from ..fits import Fits
from ..options import check_choice
from .wald import covariance_in, missing_covariance

INTERVALS = ("profile", "wald", "log-wald", "bootstrap", "bootstrap-basic")


def choose_interval(model: Model, method: str | None, choices: tuple[str, ...] = INTERVALS) -> str:
    """The method asked for, if it suits the estimator; or the estimator's default."""
    if method is None:
        return "profile" if model.method == "mle" else "bootstrap"
    check_choice(method, "the interval's method", choices)
    if method == "profile" and model.method not in LIKELIHOOD_METHODS:
        raise ValueError(
            f"a profile interval needs a likelihood, and method {model.method!r} has none; "
            "use 'bootstrap'"
        )
    return method


def require_estimate(fits: Fits, message: str, *, for_profile: bool = False) -> None:
    """Refuse a fit whose parameters are not an estimate."""
    kind = fits.found.termination[0]
    if kind in (Termination.DEGENERATE, Termination.UNFINISHED, Termination.NOT_FOUND):
        raise ValueError(f"there is no interval, because there is no estimate. {message}")
    if for_profile and kind == Termination.PENALTY_POLE:
        raise ValueError(f"there is no maximum to profile from; use 'bootstrap'. {message}")


def regular_covariance(
    fits: Fits, form: Parameterization, information: str, message: str
) -> tuple[Array, Array]:
    """The covariance of one fit in its units, or a ValueError that says why it has none."""
    samples = fits.samples
    reason = missing_covariance(
        fits.model, samples.upper is None and samples.entry is None, information
    )
    if reason:
        raise ValueError(reason)
    require_estimate(fits, message)
    other = "'profile'" if fits.model.method == "mle" else "'bootstrap'"
    if fits.found.termination[0] != Termination.INTERIOR:
        raise ValueError(
            "a Wald covariance or interval is not valid on a boundary fit, where the information "
            f"is singular, infinite or not the estimate's precision; use method={other}. {message}"
        )
    matrix, units = covariance_in(form, fits, information)
    if np.isnan(matrix).any():
        raise ValueError(
            f"the {information} information is singular, infinite or not positive definite at the "
            f"estimate, so there is no Wald covariance or interval; use method={other}"
        )
    return matrix[0], units[:, 0]


def bootstrap_interval(
    fits: Fits,
    form: Parameterization,
    design: Design,
    method: str,
    level: float,
    n_resamples: int,
    rng: Any,
    n_jobs: int | None = None,
    *,
    nested: bool = False,
) -> tuple[Array, Resampled]:
    """Ends (2, k) by the percentile or the basic method."""
    params, statistic = fits.found.params[:, 0], partial(Fits.limiting_values, form=form)
    drawn = resample(fits.model, design, params, statistic, n_resamples, rng, n_jobs, nested=nested)
    ends = drawn.percentiles(level)
    if method == "bootstrap-basic":
        # An estimate that has run away to infinity has nothing to reflect about.
        estimates = fits.limiting_values(form)[:, 0]
        ends = 2 * np.where(np.isinf(estimates), np.nan, estimates) - ends[::-1]
    return ends, drawn
