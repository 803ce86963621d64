"""Lifetime distributions for scipy.stats, with fitting and inference."""

from . import _command_start  # noqa: F401  (it must run before SciPy loads)

# isort: split
from . import _pickles, datasets
from ._data.lifedata import LifeData
from ._data.reader import read
from ._distributions.composite import competing_risks, mixture
from ._distributions.define import define
from ._distributions.families import (
    cure_family,
    half_logistic_family,
    marshall_olkin_family,
    new_log_family,
    proportional_hazards_family,
)
from ._distributions.named import NAMED as _NAMED
from ._distributions.reliability import mgf, order_statistic, residual_life, reversed_residual_life
from ._plots.plots import plot_comparison
from ._plots.study_plot import plot_study
from ._results.causes import fit_causes
from ._results.compare import compare
from ._results.fit import fit
from ._results.information import fisher_information, observed_information
from ._results.regression.regress import regress
from ._results.regression.result import RegressionResult
from ._results.result import FitResult
from ._results.storage.format import restore
from ._search.messages import FitWarning
from ._simulation.many import fit_many
from ._simulation.simulate import select_eta, simulate
from ._version import __version__

beta_weibull = _NAMED["beta_weibull"]
hlmoxg = _NAMED["hlmoxg"]
inverted_modified_lindley = _NAMED["inverted_modified_lindley"]
mo_weibull = _NAMED["mo_weibull"]
mo_xgamma = _NAMED["mo_xgamma"]
nadarajah_haghighi = _NAMED["nadarajah_haghighi"]
new_log_weibull = _NAMED["new_log_weibull"]
poisson_half_logistic = _NAMED["poisson_half_logistic"]
quasi_lindley = _NAMED["quasi_lindley"]
xgamma = _NAMED["xgamma"]

__all__ = [
    "FitResult",
    "FitWarning",
    "LifeData",
    "RegressionResult",
    "__version__",
    "beta_weibull",
    "compare",
    "competing_risks",
    "cure_family",
    "datasets",
    "define",
    "fisher_information",
    "fit",
    "fit_causes",
    "fit_many",
    "half_logistic_family",
    "hlmoxg",
    "inverted_modified_lindley",
    "marshall_olkin_family",
    "mgf",
    "mixture",
    "mo_weibull",
    "mo_xgamma",
    "nadarajah_haghighi",
    "new_log_family",
    "new_log_weibull",
    "observed_information",
    "order_statistic",
    "plot_comparison",
    "plot_study",
    "poisson_half_logistic",
    "proportional_hazards_family",
    "quasi_lindley",
    "read",
    "regress",
    "residual_life",
    "restore",
    "reversed_residual_life",
    "select_eta",
    "simulate",
    "xgamma",
]

_pickles.publish({name: globals()[name] for name in __all__})
