"""Lifetime distributions for scipy.stats, with fitting and inference."""

from ._data import datasets
from ._data.lifedata import LifeData
from ._distributions.families import half_logistic_family, marshall_olkin_family, new_log_family
from ._distributions.named import (
    beta_weibull,
    hlmoxg,
    inverted_modified_lindley,
    mo_weibull,
    mo_xgamma,
    nadarajah_haghighi,
    new_log_weibull,
    poisson_half_logistic,
    quasi_lindley,
    xgamma,
)
from ._fitting.verdict import FitWarning
from ._version import __version__

__all__ = [
    "FitWarning",
    "LifeData",
    "__version__",
    "beta_weibull",
    "datasets",
    "half_logistic_family",
    "hlmoxg",
    "inverted_modified_lindley",
    "marshall_olkin_family",
    "mo_weibull",
    "mo_xgamma",
    "nadarajah_haghighi",
    "new_log_family",
    "new_log_weibull",
    "poisson_half_logistic",
    "quasi_lindley",
    "xgamma",
]
