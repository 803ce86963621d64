"""Generators on any baseline."""

from typing import Any

from .._laws.generators.cure import Cure
from .._laws.generators.generator import Generator
from .._laws.generators.half_logistic import HalfLogistic
from .._laws.generators.marshall_olkin import MarshallOlkin
from .._laws.generators.new_log import NewLog
from .._laws.generators.proportional_hazards import ProportionalHazards
from .._laws.registry import law_of
from .base import LifeDistribution


def _family(generator: type[Generator], baseline: Any) -> LifeDistribution:
    return LifeDistribution(generator(law_of(baseline)))


def new_log_family(baseline: Any) -> LifeDistribution:
    """The new logarithmic family: F = log(1 + (exp(alpha) - 1) F0 ** beta) / alpha.

    Parameters
    ----------
    baseline : rv_continuous
        Any continuous distribution, not frozen; F0 is its cdf.

    Returns
    -------
    rv_continuous
        Its shapes are ``alpha >= 0`` and ``beta > 0``, then the baseline's. A baseline shape
        whose name is taken gets the prefix ``base_``.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> ld.new_log_family(ld.quasi_lindley).shapes
    'alpha, beta, base_alpha'
    """
    return _family(NewLog, baseline)


def marshall_olkin_family(baseline: Any) -> LifeDistribution:
    """The Marshall-Olkin family: S = tau S0 / (F0 + tau S0).

    Parameters
    ----------
    baseline : rv_continuous
        Any continuous distribution, not frozen; F0 and S0 are its cdf and survival function.

    Returns
    -------
    rv_continuous
        Its shapes are ``tau > 0``, then the baseline's. A baseline shape whose name is taken gets
        the prefix ``base_``.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> from scipy import stats
    >>> print(f"{ld.marshall_olkin_family(stats.norm).sf(0, tau=3):.4f}")
    0.7500
    """
    return _family(MarshallOlkin, baseline)


def half_logistic_family(baseline: Any) -> LifeDistribution:
    """The half-logistic family: S = 2 S0 ** alpha / (1 + S0 ** alpha).

    Parameters
    ----------
    baseline : rv_continuous
        Any continuous distribution, not frozen; S0 is its survival function.

    Returns
    -------
    rv_continuous
        Its shapes are ``alpha > 0``, then the baseline's. A baseline shape whose name is taken
        gets the prefix ``base_``.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> ld.half_logistic_family(ld.marshall_olkin_family(ld.xgamma)).shapes
    'alpha, tau, gamma'
    """
    return _family(HalfLogistic, baseline)


def proportional_hazards_family(baseline: Any) -> LifeDistribution:
    """The proportional hazards family: S = S0 ** k.

    Parameters
    ----------
    baseline : rv_continuous
        Any continuous distribution, not frozen; S0 is its survival function.

    Returns
    -------
    rv_continuous
        Its shapes are the multiplier of the hazard, ``k > 0``, then the baseline's. A baseline
        shape whose name is taken gets the prefix ``base_``.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> from scipy import stats
    >>> print(f"{ld.proportional_hazards_family(stats.lognorm).sf(1, k=3, s=0.5):.3f}")
    0.125
    """
    return _family(ProportionalHazards, baseline)


def cure_family(baseline: Any) -> LifeDistribution:
    """The cure family, in which a share of the units never fails: S = cured + (1 - cured) S0.

    A cured unit's lifetime is inf. So are the quantiles from ``1 - cured`` on, and the mean.

    Parameters
    ----------
    baseline : rv_continuous
        Any continuous distribution, not frozen: the law of the units that do fail.

    Returns
    -------
    rv_continuous
        Its shapes are ``0 <= cured < 1``, then the baseline's. A baseline shape whose name is
        taken gets the prefix ``base_``.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> from scipy import stats
    >>> life = ld.cure_family(stats.weibull_min)(cured=0.6, c=2, scale=100)
    >>> print(f"{life.sf(1e6):.2f} {life.ppf(0.1):.1f} {life.median()}")
    0.60 53.6 inf
    """
    return _family(Cure, baseline)
