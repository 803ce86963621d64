"""Asymptotic covariances, and the intervals built on them."""

import numpy as np

from ..._laws.published import Parameterization
from ..._numerics.arrays import Array
from ..._objectives import information as info
from ..._objectives.model import LIKELIHOOD_METHODS, Model
from ..._objectives.scores import parameter_units
from ..._objectives.terms import likelihood_of
from ..._search.optima import Termination
from ..._wording import interval_option
from ..estimands import Estimand
from ..fits import Fits
from ..options import check_information
from .request import SIDES, Intervals, Options, Tails, default_method

_EFFICIENT = ("mle", "penalized", "mps")


def missing_covariance(model: Model, complete: bool, information: str) -> str | None:
    """Why this estimator and design have no asymptotic covariance here, if they have none."""
    check_information(information)
    if model.rate_fixed:
        return "a Wald covariance is not available with gamma fixed and theta free; use a bootstrap"
    if model.covariates and information == "expected":
        return "a model with covariates has only information='observed'"
    if complete:
        return None
    if model.method not in LIKELIHOOD_METHODS:
        return f"method {model.method!r} has no Wald covariance on censored data; use a bootstrap"
    if information == "expected":
        return (
            "the expected information of censored or truncated data depends on a design that the "
            "data do not record; use information='observed'"
        )
    return None


def no_covariance(fit: Fits, information: str, message: str) -> str | None:
    """Why one fit, which `message` describes, has no covariance; if it has none."""
    if reason := missing_covariance(fit.model, _complete(fit), information):
        return reason
    other = "" if fit.score_variance else f"; use {interval_option(default_method(fit.model))}"
    if fit.found.termination[0] != Termination.INTERIOR:
        return (
            "a Wald covariance or interval is not valid on a boundary fit, where the information "
            f"is singular, infinite or not the estimate's precision{other}. {message}"
        )
    if np.isnan(covariance(fit, information)[0]).any():
        return (
            f"the {information} information is singular, infinite or not positive definite at the "
            f"estimate, so there is no Wald covariance or interval{other}"
        )
    return None


def _complete(fits: Fits) -> bool:
    return fits.samples.upper is fits.samples.entry is fits.samples.causes is None


def covariance(fits: Fits, information: str) -> tuple[Array, Array]:
    """Covariances (rows, k, k) of the free parameters in their units, and those units (k, rows).

    A covariance is NaN where the information is singular or infinite.
    """
    key = ("covariance", information)
    if key not in fits.memo:
        fits.memo[key] = _covariance(fits, information)
    return fits.memo[key]


def _covariance(fits: Fits, information: str) -> tuple[Array, Array]:
    model, params = fits.model, fits.found.params
    law, free = model.law, model.free
    n = fits.samples.weights.sum(axis=1)[:, None, None]
    with np.errstate(all="ignore"):
        units = parameter_units(law, params, free)
        if model.method not in _EFFICIENT:
            in_tails = model.method in ("wls", "ad")
            matrix = n * info.distance_information(law, params, free, units, tail_weighted=in_tails)
        elif information == "observed":
            terms = likelihood_of(model, fits.samples)
            matrix = info.observed_information(law, terms, model.from_loc(params), free, units)
        elif len(n) == 1:
            matrix = n * info.expected_information(law, params[:, 0], free, units[:, 0])
        else:
            matrix = n * info.expected_information_by_rule(law, params, free, units)
        inverse = info.invert(matrix, 1e-13 if law.analytic else 1e-9)
        if fits.score_variance:
            return inverse @ fits.score_variance(fits, units) @ inverse, units
        return inverse, units


def covariance_in(form: Parameterization, fits: Fits, information: str) -> tuple[Array, Array]:
    """The same for the parameters of a form, each in a unit of its own."""
    matrix, units = covariance(fits, information)
    with np.errstate(all="ignore"):
        jacobian, own_units = form.jacobian(fits.found.params, fits.model.free, units)
        return jacobian @ matrix @ jacobian.transpose(0, 2, 1), own_units


def link_errors(fits: Fits, estimand: Estimand, information: str) -> Array:
    """Standard errors (functions, fits) of the links, by the delta method."""
    matrix, units = covariance(fits, information)
    gradient = estimand.gradient(fits.model.from_loc(fits.found.params), units)
    # Scaled, since the square of a derivative in the data's own unit may overflow.
    size = np.abs(gradient).max(axis=1, keepdims=True)
    unit = gradient / np.where(size > 0, size, 1.0)
    return size[:, 0] * np.sqrt(np.einsum("aim,mij,ajm->am", unit, matrix, unit))


def wald(
    fits: Fits, estimand: Estimand, tails: Tails, options: Options, *, on_link: bool = False
) -> Intervals:
    """Ends that are symmetric about the estimate, or about its link."""
    if missing_covariance(fits.model, _complete(fits), options.information):
        return Intervals(np.full((2, len(estimand.labels), len(fits.samples)), np.nan))
    half_width = SIDES * tails.z * link_errors(fits, estimand, options.information)
    if not (on_link or estimand.on_link):
        estimates = estimand.estimates(fits)
        return Intervals(estimates + half_width * estimand.slopes(estimates))
    centre = estimand.linked(fits)
    linked = centre + np.where(np.isfinite(centre), half_width, 0.0)
    return Intervals(estimand.unlink(linked, estimand.each))
