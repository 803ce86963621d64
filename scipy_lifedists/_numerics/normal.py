"""The standard normal law in log space, on arrays and on jets."""

import numpy as np
from scipy import special

from .arrays import Array, Real
from .jets import Jet, value_of
from .logspace import softplus

LOG_ROOT_2PI = 0.5 * float(np.log(2.0 * np.pi))
# Beyond this score, the logs of the density and of the tail cancel to two digits or more.
_FAR = 14.0


def log_normal_pdf(z: Real) -> Real:
    """The log-density."""
    v = value_of(z)
    slope = -v
    value = 0.5 * v * slope - LOG_ROOT_2PI
    return z.chain(value, slope, np.array(-1.0)) if type(z) is Jet else value


def log_normal_sf(z: Real) -> Real:
    """The log of the upper tail."""
    v = value_of(z)
    value = special.log_ndtr(-v)
    if type(z) is not Jet:
        return value
    slope = -np.exp(_log_hazard(v, value))
    return z.chain(value, slope, -slope * (slope + v))


def log_normal_hazard(z: Real) -> Real:
    """The log of the density over the upper tail."""
    v = value_of(z)
    value = _log_hazard(v, special.log_ndtr(-v))
    if type(z) is not Jet:
        return value
    hazard = np.exp(value)
    return z.chain(value, hazard - v, hazard * (hazard - v) - 1.0)


def normal_odds(z: Real) -> Real:
    """The log-odds."""
    v = value_of(z)
    size = np.abs(v)
    log_tail = special.log_ndtr(-size)
    body = 1.0 - np.exp(log_tail)
    value = np.copysign(np.log(body) - log_tail, v)
    if type(z) is not Jet:
        return value
    slope = np.exp(_log_hazard(size, log_tail)) / body
    return z.chain(value, slope, slope * (np.copysign(slope * (2.0 * body - 1.0), v) - v))


def normal_score(y: Array) -> Array:
    """The inverse of `normal_odds`."""
    return np.copysign(special.ndtri_exp(-softplus(np.abs(y))), y)


def _log_hazard(z: Array, log_sf: Array) -> Array:
    plain = -0.5 * z * z - LOG_ROOT_2PI - log_sf
    if not (far := z > _FAR).any():
        return plain
    return np.where(far, -np.log(0.5 * special.erfcx(z * 0.5**0.5)) - LOG_ROOT_2PI, plain)
