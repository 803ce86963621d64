"""Reliability quantities of any frozen continuous distribution."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._laws.derived.mgf import moment_generating
from .._laws.derived.mirrored import Mirrored
from .._laws.derived.residual_life import ResidualLife
from .._laws.generators.beta import Beta
from .._laws.registry import unfreeze
from .._numerics.arrays import Array
from .base import FrozenLifeDistribution, LifeDistribution, ShapelessDistribution


def mgf(frozen: Any, t: ArrayLike) -> Any:
    """The moment generating function, E exp(t X).

    Parameters
    ----------
    frozen : frozen distribution
        Any continuous distribution with scalar parameters.
    t : array_like
        Real numbers of either sign. ``mgf(frozen, -s)`` is the Laplace transform at s.

    Returns
    -------
    float or ndarray
        Of the shape of `t`; inf where the integral diverges or exceeds the largest float.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> ld.mgf(ld.quasi_lindley(1), [-1, 0, 0.5, 1]).round(10).tolist()
    [0.375, 1.0, 3.0, inf]
    """
    law, params = unfreeze(frozen)
    points = _real("t", t)
    shapes, loc, scale = law.unpack(params)
    values = moment_generating(law, np.array(shapes), loc, scale, points.reshape(-1))
    return values.reshape(points.shape)[()]


def residual_life(frozen: Any, age: float) -> FrozenLifeDistribution:
    """The life left to a unit that has survived to an age: X - age given X > age.

    Parameters
    ----------
    frozen : frozen distribution
        Any continuous distribution with scalar parameters.
    age : float
        In the support, and below its upper end. The chance of surviving to it may underflow.

    Returns
    -------
    frozen distribution
        Its ``mean()`` is the mean residual life, and its ``sf(x)`` the conditional reliability
        S(age + x) / S(age). It also has ``hazard`` and ``cumulative_hazard``.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> left = ld.residual_life(ld.quasi_lindley(1), 900)
    >>> print(f"{left.mean():.10f} {903 / 902:.10f}")
    1.0011086475 1.0011086475
    >>> print(f"{left.sf(1):.4f}")
    0.3683
    """
    return _time_from_age(frozen, age, backwards=False)


def reversed_residual_life(frozen: Any, age: float) -> FrozenLifeDistribution:
    """The time since failure of a unit found failed at an age: age - X given X <= age.

    Parameters
    ----------
    frozen : frozen distribution
        Any continuous distribution with scalar parameters.
    age : float
        In the support, and above its lower end. The chance of failing by then may underflow.

    Returns
    -------
    frozen distribution
        Its ``mean()`` is the mean inactivity time, and its ``sf(x)`` is F(age - x) / F(age). It
        also has ``hazard`` and ``cumulative_hazard``.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> from scipy import stats
    >>> print(f"{ld.reversed_residual_life(stats.uniform(0, 10), 4).mean():.4f}")
    2.0000
    """
    return _time_from_age(frozen, age, backwards=True)


def order_statistic(frozen: Any, r: int, n: int) -> FrozenLifeDistribution:
    """The r-th smallest of n independent values.

    A system that works while k of its n units do fails with unit ``r = n - k + 1``: a series
    system has ``r = 1`` and a parallel one ``r = n``.

    Parameters
    ----------
    frozen : frozen distribution
        Any continuous distribution with scalar parameters.
    r, n : int
        The rank and the number of values, with ``1 <= r <= n``.

    Returns
    -------
    frozen distribution
        It also has ``hazard`` and ``cumulative_hazard``.

    Examples
    --------
    The mean life of a 2-out-of-3 system:

    >>> import scipy_lifedists as ld
    >>> from scipy import stats
    >>> print(f"{ld.order_statistic(stats.expon(scale=600), 2, 3).mean():.4f}")
    500.0000
    """
    law, params = unfreeze(frozen)
    rank, count = _positive_integer("r", r), _positive_integer("n", n)
    if rank > count:
        raise ValueError(f"r must be at most n, but r={rank} and n={count}")
    shapes, loc, scale = law.unpack(params.tolist())
    family = LifeDistribution(Beta(law), name=f"order_statistic_{law.name}")
    return family.freeze(float(rank), float(count - rank + 1), *shapes, loc=loc, scale=scale)


def _time_from_age(frozen: Any, age: float, *, backwards: bool) -> FrozenLifeDistribution:
    law, params = unfreeze(frozen)
    shapes, loc, scale = law.unpack(params.tolist())
    age = _one_real("age", age)
    low, high = (float(end) for end in law.support(*np.array(shapes)))
    first, last = loc + scale * low, loc + scale * high
    if not (np.isfinite(age) and first <= age <= last):
        raise ValueError(
            f"age must be finite and within the support of {law.name}, "
            f"from {first:.15g} to {last:.15g}, not {age!r}"
        )
    # Standardising can round an age at an end of the support to either side of that end.
    standard = {first: low, last: high}.get(age, min(max((age - loc) / scale, low), high))
    name, event = f"residual_life_{law.name}", "surviving to"
    life = law
    if backwards:
        name, event = f"reversed_{name}", "failing by"
        life, standard, high = Mirrored(law), -standard, -low
    if standard >= high:
        raise ValueError(
            f"age {age!r} is at the {'lower' if backwards else 'upper'} end of the support of "
            f"{law.name}: there is no chance of {event} it"
        )
    residual = ResidualLife(name, life, np.array(shapes), standard)
    if not residual.reachable:
        raise ValueError(
            f"age {age!r} is too far in the tail of {law.name}: even the logarithm of the chance "
            f"of {event} it cannot be computed"
        )
    return ShapelessDistribution(residual).freeze(scale=scale)


def _real(name: str, value: Any) -> Array:
    array = np.asarray(value)
    if array.dtype.kind not in "iuf" and type(value) is not int:
        raise TypeError(f"{name} must be real and numeric, not {value!r}")
    return np.where(np.ma.getmask(value), np.nan, array.astype(float))


def _one_real(name: str, value: Any) -> float:
    array = _real(name, value)
    if array.ndim:
        raise ValueError(f"{name} must be one number, not an array of shape {array.shape}")
    return float(array)


def _positive_integer(name: str, value: Any) -> int:
    number = _one_real(name, value)
    if not (number >= 1 and number.is_integer()):
        raise ValueError(f"{name} must be a whole number, 1 or more, not {value!r}")
    return int(value)
