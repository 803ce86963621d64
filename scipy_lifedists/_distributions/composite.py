"""Distributions of several parts."""

from typing import Any

from .._laws.composite.competing_risks import CompetingRisks
from .._laws.composite.mixture import Mixture
from .._laws.law import Law
from .._laws.registry import law_of
from .base import LifeDistribution


def mixture(*parts: Any) -> LifeDistribution:
    """A population of several kinds of unit: S = p_1 S_1 + p_2 S_2 + ...

    Parameters
    ----------
    *parts : rv_continuous
        Two or more continuous distributions, not frozen.

    Returns
    -------
    rv_continuous
        Its shapes are the shares ``p_1, ...`` of all parts but the last, then each part's shapes
        and scale: ``c_1, scale_1, c_2, scale_2``. A part that can be negative has a ``loc`` before
        its scale. `fit` holds the outer ``loc`` at 0 and ``scale`` at 1, and puts parts of the same
        law in order of their medians.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> from scipy import stats
    >>> dist = ld.mixture(stats.weibull_min, stats.lognorm)
    >>> dist.shapes
    'p_1, c_1, scale_1, s_2, scale_2'
    >>> print(f"{dist.cdf(100, 0.1, 2, 10, 0.2, 1000):.3f}")
    0.100
    """
    return LifeDistribution(Mixture(_laws(parts, "mixture")))


def competing_risks(*parts: Any) -> LifeDistribution:
    """The life of a unit that fails of the first of several independent causes: S = S_1 S_2 ...

    Parameters
    ----------
    *parts : rv_continuous
        Two or more continuous distributions, not frozen.

    Returns
    -------
    rv_continuous
        Its shapes are those of `mixture`, without the shares.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> from scipy import stats
    >>> dist = ld.competing_risks(stats.expon, stats.expon)
    >>> print(f"{dist(scale_1=300, scale_2=600).mean():.1f}")
    200.0
    """
    return LifeDistribution(CompetingRisks(_laws(parts, "competing_risks")))


def _laws(parts: tuple[Any, ...], function: str) -> list[Law]:
    if len(parts) < 2:
        raise TypeError(
            f"{function} takes two or more distributions, each as an argument; got {len(parts)}"
        )
    return [law_of(part) for part in parts]
