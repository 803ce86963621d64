"""Independent calculations, and small conveniences, for the fitting tests."""

import warnings

import numpy as np
import pytest
from scipy import optimize

import scipy_lifedists as ld

load = ld.datasets.load
boundaries_expected = pytest.mark.filterwarnings("ignore::scipy_lifedists.FitWarning")

METHODS = ["mle", "penalized", "ls", "wls", "cvm", "ad", "mps"]
SIX = [
    ld.poisson_half_logistic,
    ld.quasi_lindley,
    ld.nadarajah_haghighi,
    ld.new_log_weibull,
    ld.inverted_modified_lindley,
    ld.hlmoxg,
]
TEN = [*SIX, ld.xgamma, ld.mo_xgamma, ld.mo_weibull, ld.beta_weibull]
UNSCALED = [ld.inverted_modified_lindley, ld.hlmoxg, ld.xgamma, ld.mo_xgamma]


def name_of(value):
    return getattr(value, "name", None) or getattr(getattr(value, "dist", None), "name", None)


def published_options(dist):
    return {"floc": 0} | ({"fscale": 1} if dist in UNSCALED else {})


def loglik(frozen, data):
    """The log-likelihood through the public methods alone."""
    if not isinstance(data, ld.LifeData):
        return frozen.logpdf(data).sum()
    exact, right = data.lower == data.upper, np.isinf(data.upper)
    terms = np.empty(len(data))
    terms[exact], terms[right] = frozen.logpdf(data.lower[exact]), frozen.logsf(data.lower[right])
    rest = ~exact & ~right
    terms[rest] = np.log(frozen.sf(data.lower[rest]) - frozen.sf(data.upper[rest]))
    if data.entry is not None:
        terms -= frozen.logsf(data.entry)
    return terms @ data.counts


def simplex_maximum(function, start):
    """Nelder-Mead on the logs of positive parameters: the point and the value."""

    def cost(logs):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            value = function(*np.exp(logs))
        return -value if np.isfinite(value) else 1e300

    options = {"xatol": 1e-9, "fatol": 1e-12, "maxfev": 1500}
    found = optimize.minimize(cost, np.log(start), method="Nelder-Mead", options=options)
    return np.exp(found.x), -found.fun
