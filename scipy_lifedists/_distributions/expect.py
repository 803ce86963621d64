"""scipy's `expect`, by a quadrature that does not depend on the scale."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats

from .._numerics.arrays import Array
from .._numerics.logspace import log1mexp, softplus
from .._numerics.quadrature import expectation

# Requests for accuracy, which the quadrature meets without them.
_ACCURACY_OPTIONS = {"epsabs", "epsrel", "limit", "points"}
# Fine panels in the body of the law, so that a narrow window in the function is seen.
_BODY = np.arange(-6.0, 6.1, 0.125)


def expect(
    self: Any,
    func: Callable[[Any], Any] | None = None,
    args: tuple[Any, ...] = (),
    loc: float = 0,
    scale: float = 1,
    lb: float | None = None,
    ub: float | None = None,
    conditional: bool = False,
    **kwds: Any,
) -> Any:
    """The expected value of a function, which is infinite where its integral diverges.

    Parameters
    ----------
    func : callable, optional
        A function of one number; the identity by default.
    args : tuple, optional
        The shapes.
    loc, scale : float, optional
        The location and scale.
    lb, ub : float, optional
        Limits of integration; the support by default.
    conditional : bool, optional
        Divide by the probability between the limits.
    **kwds
        Options of `scipy.integrate.quad`.

    Returns
    -------
    float

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> print(f"{ld.quasi_lindley.expect(args=(1.0,), scale=1e6):.3f}")
    1500000.000
    """
    if set(kwds) - _ACCURACY_OPTIONS:
        return stats.rv_continuous.expect(self, func, args, loc, scale, lb, ub, conditional, **kwds)
    law, shapes = self._law, np.array(self._parse_args(*args)[0], dtype=float)
    if not (law.valid(*shapes) and scale > 0):
        return np.float64(np.nan)

    def odds(x: float) -> float:
        place = {"loc": loc, "scale": scale}
        return float(self.logcdf(x, *shapes, **place) - self.logsf(x, *shapes, **place))

    lower, upper = -np.inf if lb is None else odds(lb), np.inf if ub is None else odds(ub)
    if np.isnan(lower) or np.isnan(upper):
        return np.float64(np.nan)
    sign = 1.0 if lower <= upper else -1.0
    lower, upper = min(lower, upper), max(lower, upper)
    if lower == upper:
        return np.float64(np.nan if conditional else 0.0)
    log_mass: Any = 0.0
    if conditional:
        sign, log_mass = 1.0, log1mexp(lower - upper) - softplus(lower) - softplus(-upper)

    ends = self.support(*shapes, loc=loc, scale=scale)
    latest = np.inf if ub is None else max(ub, -np.inf if lb is None else lb)

    def integrand(y: Array, log_weight: Array) -> Array:
        # Where the survival has levelled off, a limit's log-odds are also those of inf.
        x = np.minimum(loc + scale * law.quantile(y, *shapes), latest)
        values = x if func is None else np.array([_guarded(func, point, ends) for point in x])
        return np.sign(values) * np.exp(np.log(np.abs(values)) + log_weight - log_mass)

    points = kwds.get("points")
    breaks = [] if points is None else [odds(point) for point in points]
    if func is not None:
        breaks += _BODY.tolist()
    # The far tails of our own laws are cheap and reliable, so they are always looked at.
    return sign * expectation(integrand, lower, upper, breaks, thorough=law.analytic)[0]


def _guarded(func: Callable[[Any], Any], x: float, ends: tuple[float, float]) -> float:
    # The tails are probed to beyond where `math.exp` overflows, and to where x rounds to an end.
    try:
        return float(np.asarray(func(x)).item())
    except (OverflowError, ZeroDivisionError):
        return np.inf
    except ValueError:
        if ends[0] < x < ends[1]:
            raise
        return np.nan
