"""Asymptotic covariances, and the intervals built on them."""

import numpy as np
from scipy.special import ndtri

from ..._laws.published import Form
from ..._numerics.arrays import Array
from ..._objectives import information as info
from ..._objectives.links import Axis
from ..._objectives.model import LIKELIHOOD_METHODS, Spec
from ..._objectives.scores import parameter_units
from ..._objectives.terms import likelihood_terms
from ..._search.search import quietly
from ..fits import Fits
from ..options import check_information

_EFFICIENT = ("mle", "penalized", "mps")


def missing_covariance(spec: Spec, complete: bool, information: str) -> str | None:
    """Why this estimator and design have no asymptotic covariance here, if they have none."""
    check_information(information)
    if spec.tied:
        return "a Wald covariance is not available with gamma fixed and theta free; use a bootstrap"
    if complete:
        return None
    if spec.method not in LIKELIHOOD_METHODS:
        return f"method {spec.method!r} has no Wald covariance on censored data; use a bootstrap"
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
    spec, params = fits.spec, fits.found.params
    law, free = spec.law, spec.free
    n = fits.samples.weights.sum(axis=1)[:, None, None]
    with quietly(law):
        units = parameter_units(law, params, free)
        if spec.method not in _EFFICIENT:
            in_tails = spec.method in ("wls", "ad")
            matrix = n * info.distance_information(law, params, free, units, tail_weighted=in_tails)
        elif information == "observed":
            terms = likelihood_terms(fits.samples.shifted(spec.loc), spec.from_zero)
            matrix = info.observed_information(law, terms, spec.from_loc(params), free, units)
        elif len(n) == 1:
            matrix = n * info.expected_information(law, params[:, 0], free, units[:, 0])
        else:
            matrix = n * info.expected_information_by_rule(law, params, free, units)
        return info.invert(matrix, 1e-13 if law.analytic else 1e-9), units


def covariance_in(form: Form, fits: Fits, information: str) -> tuple[Array, Array]:
    """The same for the parameters of a form, each in a unit of its own."""
    matrix, units = covariance(fits, information)
    with np.errstate(all="ignore"):
        jacobian, own_units = form.jacobian(fits.found.params, fits.spec.free, units)
        return jacobian @ matrix @ jacobian.transpose(0, 2, 1), own_units


def wald_interval(
    fits: Fits, form: Form, matrix: Array, units: Array, level: float, *, log: bool
) -> Array:
    """Ends (2, k, rows) from `covariance_in`: symmetric, or so on a scale without bounds."""
    estimates = form.values(fits.found.params)
    signs = np.array([[-1.0], [1.0]])
    with np.errstate(all="ignore"):
        half = ndtri(0.5 + level / 2) * (np.sqrt(np.einsum("mii->im", matrix)) * units)
        ends = estimates + signs[:, None] * half
        for row, name in enumerate(form.names):
            axis = Axis(*form.ends(name))
            if log and np.isfinite(axis[:2]).any():
                reach = half[row] / axis.slope(estimates[row])
                ends[:, row] = axis.value(axis.coordinate(estimates[row]) + signs * reach)
    return ends
