"""The named distributions, one for each of the papers' laws."""

from .._laws.registry import LAWS
from .base import LifeDistribution

NAMED: dict[str, LifeDistribution] = {}


def _named(name: str) -> LifeDistribution:
    return NAMED.setdefault(name, LifeDistribution(LAWS[name]))


poisson_half_logistic = _named("poisson_half_logistic")
quasi_lindley = _named("quasi_lindley")
nadarajah_haghighi = _named("nadarajah_haghighi")
new_log_weibull = _named("new_log_weibull")
inverted_modified_lindley = _named("inverted_modified_lindley")
hlmoxg = _named("hlmoxg")
xgamma = _named("xgamma")
mo_xgamma = _named("mo_xgamma")
mo_weibull = _named("mo_weibull")
beta_weibull = _named("beta_weibull")
