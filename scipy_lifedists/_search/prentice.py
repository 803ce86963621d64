"""Search the generalised gamma law by Prentice's (q, sigma, exp(mu)) in place of (a, c, scale).

In scipy's parameters the lognormal law is a limit on either side, at a = inf. In these it is q = 0.
"""

from dataclasses import replace

import numpy as np

from .._laws.classical.gengamma import GeneralisedGamma
from .._laws.classical.prentice import Prentice
from .._numerics.arrays import Array
from .._objectives.model import Model
from .coordinates import SCALE_BARRIER
from .optima import Optima

_LAW = Prentice()


def prentice_model(model: Model) -> Model | None:
    """The same model in those parameters, unless one of scipy's has a part in it."""
    law, covariates = model.law, model.covariates
    if not isinstance(law, GeneralisedGamma) or model.penalized or set(model.held) - {"loc"}:
        return None
    if covariates and min(covariates.acts_on, default=law.loc_index) < law.loc_index:
        return None
    return replace(model, law=_LAW, covariates=covariates and replace(covariates, law=_LAW))


def to_prentice(params: Array) -> Array:
    """All parameters (p, ...), from scipy's."""
    a, c, loc, scale, *coefficients = params
    q = np.sign(c) / np.sqrt(a)
    return np.array([q, q / c, loc, np.exp(np.log(scale) + np.log(a) / c), *coefficients])


def to_scipy(params: Array) -> Array:
    """The inverse. Near q = 0 the scale leaves the floats."""
    q, sigma, loc, centre, *coefficients = params
    scale = np.exp(np.log(centre) + _log_scale_ratio(q, sigma))
    return np.array([1 / (q * q), q / sigma, loc, scale, *coefficients])


def within_floats(params: Array) -> Array:
    """With q moved away from 0 until scipy's scale is short of the search's barrier."""
    q, sigma, *rest = params
    for _ in range(4):
        size = np.clip(np.abs(q), 1e-3, 1.0)
        least = np.minimum(-2 * sigma * np.log(size) / SCALE_BARRIER, np.sqrt(size))
        q = np.copysign(np.maximum(np.abs(params[0]), least), q)
    return np.array([q, sigma, *rest])


def optima_in_scipy(found: Optima) -> Optima:
    """The same end points, as nearly as floats can hold them."""
    by_q, by_sigma, by_loc, by_mu, *coefficients = found.divergence
    q, outward = found.params[0], np.abs(by_q)
    by_c = np.sign(q) * np.where(by_sigma, -by_sigma, outward)
    by_scale = np.where(by_mu, by_mu, (by_sigma > 0) * np.sign(_log_scale_ratio(q, 1.0)))
    return replace(
        found,
        params=to_scipy(within_floats(found.params)),
        divergence=np.array([-outward, by_c, by_loc, by_scale, *coefficients]),
        others=found.others._replace(params=to_scipy(within_floats(found.others.params))),
    )


def _log_scale_ratio(q: Array, sigma: Array | float) -> Array:
    return 2 * sigma * np.log(np.abs(q)) / q
