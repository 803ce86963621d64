"""A distribution's hooks, taken at their word."""

import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from ..._numerics.arrays import Array, Floats
from ..._numerics.logspace import log1mexp
from ..law import Law, Values
from .underflow import without_underflow

# Their cdf is a call of `quad` for each point, which is slow, and warns at extreme shapes.
_INTEGRATED = ("genhyperbolic", "geninvgauss", "norminvgauss")
# Their quantile hooks warn or raise at small shapes.
_NONCENTRAL = ("ncf", "nct")
# Boost reports trouble at a trial point as a Python warning, which no errstate silences.
_IGNORE_BOOST = ("ignore", re.compile("Error in function"), RuntimeWarning, None, 0)


class Hooks(Law):
    """The law that the hooks state, for valid shapes. They cost less than the public methods."""

    analytic = False

    def __init__(self, dist: Any) -> None:
        self.dist, self.log_density = without_underflow(dist), dist._logpdf
        self.has_density = self.defines("_pdf", "_logpdf")
        self.has_tails = self.defines("_cdf", "_logcdf", "_sf", "_logsf")
        self.has_tails &= not (self.has_density and dist.name in _INTEGRATED)
        self.has_quantile = self.defines("_ppf") and dist.name not in _NONCENTRAL
        if not (self.has_density or self.has_tails):
            raise TypeError(f"{type(dist).__name__} must define _pdf or _cdf")

    def defines(self, *hooks: str) -> bool:
        """Whether any of these is the distribution's own."""
        own = type(self.dist)
        return any(getattr(own, hook) is not getattr(stats.rv_continuous, hook) for hook in hooks)

    def support(self, *shapes: Floats) -> tuple[Floats, Floats]:
        return self.dist._get_support(*shapes)

    def log_pdf(self, at: Values, *shapes: Array) -> Array:
        density = self.log_density if self.has_density else partial(_log_rough_density, self)
        return inside(self, density, at.x, shapes, (-np.inf, -np.inf))

    def log_odds(self, at: Values, *shapes: Array) -> Array:
        return inside(self, self._log_odds, at.x, shapes, (-np.inf, np.inf))

    def _log_odds(self, x: Array, *shapes: Array) -> Array:
        lower, upper = self._log_tail("cdf", x, shapes), self._log_tail("sf", x, shapes)
        odds = lower - upper
        if np.isnan(odds).any():
            # A hook may be missing, or overflow where its probability is all but 1.
            odds = np.where(np.isnan(lower), log1mexp(upper) - upper, odds)
            odds = np.where(np.isnan(upper), lower - log1mexp(lower), odds)
        return odds

    def _log_tail(self, name: str, x: Array, shapes: tuple[Array, ...]) -> Array:
        if self.defines(f"_log{name}"):
            return np.minimum(getattr(self.dist, f"_log{name}")(x, *shapes), 0.0)
        if self.defines(f"_{name}"):
            return np.log(np.clip(getattr(self.dist, f"_{name}")(x, *shapes), 0.0, 1.0))
        return np.array(np.nan)


def inside(
    law: Law,
    function: Callable[..., Array],
    x: Array,
    shapes: tuple[Array, ...],
    ends: tuple[float, float],
    valid: Any = True,
) -> Array:
    """A function of flat arrays within the support, `ends` below and above, NaN if not `valid`."""
    low, high = law.support(*shapes)
    x, valid, *columns = np.broadcast_arrays(np.atleast_1d(x), valid, *shapes)
    result = np.where(valid & (x < low), ends[0], np.where(valid & (x > high), ends[1], np.nan))
    within = valid & (x >= low) & (x <= high)
    if within.any():
        result[within] = _past_overflow(function, *some(within, x, *columns))
    return result


def _past_overflow(function: Callable[..., Array], *columns: Array) -> Array:
    """The function, with NaN for a point at which it raises an overflow, as Boost's do."""
    # Only this entry comes and goes: `catch_warnings` swaps the whole list, which threads corrupt.
    filters: Any = warnings.filters
    filters.insert(0, _IGNORE_BOOST)
    try:
        return np.broadcast_to(function(*columns), columns[0].shape)
    except OverflowError:
        if len(columns[0]) == 1:
            return np.full(1, np.nan)
    finally:
        with suppress(ValueError):
            filters.remove(_IGNORE_BOOST)
    halves = zip(*(np.array_split(column, 2) for column in columns), strict=True)
    return np.concatenate([_past_overflow(function, *half) for half in halves])


def _log_rough_density(law: Law, x: Array, *shapes: Array) -> Array:
    """A density by one difference, which serves as the slope in a search for a root."""
    step = 1e-6 * room(law, x, *shapes)
    at = law.at(np.array([x - step, x + step]), *shapes)
    return np.log(np.diff(at.log_odds, axis=0)[0] / (2.0 * step)) + (at.log_cdf + at.log_sf).mean(0)


def room(law: Law, x: Array, *shapes: Array) -> Array:
    """The distance to the nearer end of the support, or a like size if it is far."""
    low, high = law.support(*shapes)
    return np.minimum(np.minimum(x - low, high - x), 1.0 + np.abs(x))


def some(chosen: Array, *columns: Array) -> list[Array]:
    """The chosen elements of each column."""
    return [column[chosen] for column in columns]
