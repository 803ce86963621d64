"""Asymptotic covariances, and the intervals built on them."""

import numpy as np
from scipy.special import ndtri

from ..._laws.published import Parameterization
from ..._numerics.arrays import Array
from ..._objectives import information as info
from ..._objectives.links import Link
from ..._objectives.model import LIKELIHOOD_METHODS, Model
from ..._objectives.scores import parameter_units
from ..._objectives.terms import likelihood_terms
from ..._search.search import quietly
from ..fits import Fits
from ..options import check_information

_EFFICIENT = ("mle", "penalized", "mps")


def missing_covariance(model: Model, complete: bool, information: str) -> str | None:
    """Why this estimator and design have no asymptotic covariance here, if they have none."""
    check_information(information)
    if model.rate_fixed:
        return "a Wald covariance is not available with gamma fixed and theta free; use a bootstrap"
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


def covariance(fits: Fits, information: str) -> tuple[Array, Array]:
    """Covariances (rows, k, k) of the free parameters in their units, and those units (k, rows).

    A covariance is NaN where the information is singular or infinite.
    """
    model, params = fits.model, fits.found.params
    law, free = model.law, model.free
    n = fits.samples.weights.sum(axis=1)[:, None, None]
    with quietly(law):
        units = parameter_units(law, params, free)
        if model.method not in _EFFICIENT:
            in_tails = model.method in ("wls", "ad")
            matrix = n * info.distance_information(law, params, free, units, tail_weighted=in_tails)
        elif information == "observed":
            terms = likelihood_terms(fits.samples.shifted(model.loc), model.from_zero)
            matrix = info.observed_information(law, terms, model.from_loc(params), free, units)
        elif len(n) == 1:
            matrix = n * info.expected_information(law, params[:, 0], free, units[:, 0])
        else:
            matrix = n * info.expected_information_by_rule(law, params, free, units)
        return info.invert(matrix, 1e-13 if law.analytic else 1e-9), units


def covariance_in(form: Parameterization, fits: Fits, information: str) -> tuple[Array, Array]:
    """The same for the parameters of a form, each in a unit of its own."""
    matrix, units = covariance(fits, information)
    with np.errstate(all="ignore"):
        jacobian, own_units = form.jacobian(fits.found.params, fits.model.free, units)
        return jacobian @ matrix @ jacobian.transpose(0, 2, 1), own_units


def wald_interval(
    fits: Fits, form: Parameterization, matrix: Array, units: Array, level: float, *, log: bool
) -> Array:
    """Ends (2, k, rows) from `covariance_in`: symmetric, or so on a scale without bounds."""
    estimates = form.values(fits.found.params)
    signs = np.array([[-1.0], [1.0]])
    with np.errstate(all="ignore"):
        half = ndtri(0.5 + level / 2) * (np.sqrt(np.einsum("mii->im", matrix)) * units)
        ends = estimates + signs[:, None] * half
        for row, name in enumerate(form.names):
            link = Link(*form.ends(name))
            if log and np.isfinite(link[:2]).any():
                reach = half[row] / link.slope(estimates[row])
                ends[:, row] = link.value(link.coordinate(estimates[row]) + signs * reach)
    return ends
