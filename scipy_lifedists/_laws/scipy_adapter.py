"""Any `rv_continuous`, seen as a `Law`."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special, stats

from .._numerics.arrays import Array, Floats
from .._numerics.line import from_line, to_line
from .._numerics.logspace import expit, log1mexp
from .density_integral import log_odds_from_density
from .far_hazard import steadied
from .law import Law, Shape, Values, solve_quantile

_LAGUERRE = special.roots_laguerre(32)
# The log of the tail probability below which a hook may have lost five digits to 1 - p.
_CANCELLING = -11.0
# ... and below which it may have underflowed.
_UNDERFLOWING = -650.0

# Beyond shapes of about 1e9, scipy's formulas lose a log-likelihood to rounding, or take minutes.
_REACH = (-30.0, 21.0)
# The noncentral laws sum a series that lengthens with their shapes, so they slow down far sooner.
_SHORT_REACH = {"ncf": (-30.0, 11.0), "nct": (-7.0, 5.5)}
# Their cdf is a call of `quad` for each point, which is slow, and warns at extreme shapes.
_INTEGRATED = ("genhyperbolic", "geninvgauss", "norminvgauss")


class ScipyLaw(Law):
    """Calls the distribution's hooks, not its public methods, whose checks cost more than they do.

    Tail probabilities that underflow in the hooks are recovered by integrating the density.
    """

    analytic = False

    def __init__(self, dist: Any) -> None:
        self.dist, self.name = dist, dist.name
        self.shapes = _shapes_of(dist)
        # With the density alone, the cdf is one numerical integral for each point.
        self.anchored = self._defines("_cdf") and self.name not in _INTEGRATED

    def _defines(self, hook: str) -> bool:
        return getattr(type(self.dist), hook) is not getattr(stats.rv_continuous, hook)

    def support(self, *shapes: Floats) -> tuple[Floats, Floats]:
        return self.dist._get_support(*shapes)

    def valid(self, *shapes: Floats) -> Array:
        # For a law without shapes, scipy's check returns the integer 1.
        return super().valid(*shapes) & np.asarray(self.dist._argcheck(*shapes), dtype=bool)

    def _inside(
        self,
        hook: Callable[..., Array],
        x: Array,
        shapes: tuple[Array, ...],
        ends: tuple[float, float],
    ) -> Array:
        """The hook within the support, `ends` below and above it, and NaN for invalid shapes."""
        low, high = self.support(*shapes)
        x, valid, *columns = np.broadcast_arrays(np.atleast_1d(x), self.valid(*shapes), *shapes)
        result = np.where(valid & (x < low), ends[0], np.where(valid & (x > high), ends[1], np.nan))
        inside = valid & (x >= low) & (x <= high)
        if inside.any():
            result[inside] = hook(x[inside], *(column[inside] for column in columns))
        return result

    def log_pdf(self, at: Values, *shapes: Array) -> Array:
        return self._inside(self.dist._logpdf, at.x, shapes, (-np.inf, -np.inf))

    def log_odds(self, at: Values, *shapes: Array) -> Array:
        return self._inside(self._log_odds, at.x, shapes, (-np.inf, np.inf))

    def log_hazard(self, at: Values, *shapes: Array) -> Array:
        return steadied(at, at.log_pdf - at.log_sf)

    def _log_odds(self, x: Array, *shapes: Array) -> Array:
        dist = self.dist
        if not self.anchored:
            return log_odds_from_density(self, x, *shapes)
        if self._defines("_logcdf"):
            lower = dist._logcdf(x, *shapes)
        else:
            lower = np.log(np.clip(dist._cdf(x, *shapes), 0.0, 1.0))
        if self._defines("_logsf"):
            upper = dist._logsf(x, *shapes)
        elif self._defines("_sf"):
            upper = np.log(np.clip(dist._sf(x, *shapes), 0.0, 1.0))
        else:
            upper = log1mexp(lower)
        lower, upper = self._repaired(lower, -1.0, x, shapes), self._repaired(upper, 1.0, x, shapes)
        odds = lower - upper
        if np.isnan(odds).any():
            # A hook can overflow where its probability is all but 1.
            odds = np.where(np.isnan(lower), log1mexp(upper) - upper, odds)
            odds = np.where(np.isnan(upper), lower - log1mexp(lower), odds)
        return odds

    def _repaired(self, log_tail: Array, side: float, x: Array, shapes: Any) -> Array:
        """A hook's log F or log S, or the density's integral where the hook has lost digits."""
        if np.all(log_tail > _CANCELLING):
            return log_tail
        # A difference from 1 betrays itself as a whole multiple of the rounding unit.
        units = np.exp(log_tail) * 2.0**54
        cancelled = (log_tail < _CANCELLING) & (np.abs(units - np.rint(units)) <= 1e-14 * units)
        if side > 0 and not (self._defines("_sf") or self._defines("_logsf")):
            cancelled = log_tail < _CANCELLING
        lost = cancelled & (units > 0) | ~np.isfinite(log_tail)
        underflowing = log_tail < _UNDERFLOWING
        if self._defines("_logsf" if side > 0 else "_logcdf"):
            # Many such hooks only take the logarithm of a number that may be subnormal.
            underflowing &= log_tail > -746.0
        lost |= underflowing
        if not lost.any():
            return log_tail
        log_tail = np.array(log_tail, dtype=float)
        integral = self._log_tail(side, x[lost], tuple(shape[lost] for shape in shapes))
        # A rough density spoils the integral, so it may only refine what the hook has said.
        known = np.exp(log_tail[lost])
        usable = np.isfinite(integral) & ~(np.abs(np.exp(integral) - known) > 1e-12 + 1e-6 * known)
        log_tail[lost] = np.where(usable, integral, log_tail[lost])
        return log_tail

    def _log_tail(self, side: float, x: Array, shapes: tuple[Array, ...]) -> Array:
        """The log of the integral beyond x, where the density falls almost exponentially in t."""
        low, high = self.support(*shapes)

        def log_density(t: Array) -> Array:
            point, log_slope = from_line(t, low, high)
            value = self.at(point, *shapes).log_pdf + log_slope
            return np.where(np.isnan(value), -np.inf, value)

        start = to_line(x, low, high)
        rate = (log_density(start - side * 1e-7) - log_density(start + side * 1e-7)) / 2e-7
        nodes, weights = (column[:, None] for column in _LAGUERRE)
        terms = log_density(start + side * nodes / rate) + nodes + np.log(weights)
        # The way to t and back moves x by a few units in the last place.
        exact, moved = self.at(np.array([x, from_line(start, low, high)[0]]), *shapes).log_pdf
        return np.logaddexp.reduce(terms, axis=0) - np.log(rate) + (exact - moved)

    def quantile(self, y: Array, *shapes: Array) -> Array:
        y, valid, *columns = np.broadcast_arrays(np.atleast_1d(y), self.valid(*shapes), *shapes)
        x = np.full(y.shape, np.nan)
        unsure = valid.copy()
        # Further out, quantile hooks lose digits, warn, raise or take seconds.
        if self._defines("_ppf"):
            for hook, half in ((self.dist._ppf, y <= 0), (self.dist._isf, y > 0)):
                body = half & valid & (np.abs(y) <= -_CANCELLING)
                if body.any():
                    x[body] = hook(expit(-np.abs(y[body])), *(c[body] for c in columns))
            unsure &= ~np.isfinite(x)
        if unsure.any():
            x[unsure] = solve_quantile(self, y[unsure], tuple(c[unsure] for c in columns))
        return x


def _shapes_of(dist: Any) -> tuple[Shape, ...]:
    names = dist.shapes.replace(",", " ").split() if dist.shapes else []
    try:
        records = [(r.endpoints, r.inclusive, r.integrality) for r in dist._shape_info()]
    except (AttributeError, NotImplementedError):
        records = [(_probe(dist, i, len(names)), (False, False), False) for i in range(len(names))]
    return tuple(
        Shape(
            name,
            _spread(*ends),
            (float(ends[0]), float(ends[1])),
            tuple(closed),
            whole,
            reach=_SHORT_REACH.get(dist.name, _REACH),
        )
        for name, (ends, closed, whole) in zip(names, records, strict=True)
    )


def _probe(dist: Any, index: int, count: int) -> tuple[float, float]:
    """A range for a shape that declares none; `_argcheck` still has the last word."""
    for filler in (1.0, 0.5, 2.0):
        values = np.full((count, 4), filler)
        values[index] = [-3.0, -0.3, -1e-3, 0.0]
        if np.any(dist._argcheck(*values)):
            return -np.inf, np.inf
    return 0.0, np.inf


def _spread(low: float, high: float) -> tuple[float, ...]:
    if np.isfinite(low) and np.isfinite(high):
        return tuple(low + (high - low) * share for share in (0.15, 0.5, 0.85))
    if np.isfinite(low):
        return tuple(low + offset for offset in (0.3, 1.3, 6.0))
    if np.isfinite(high):
        return tuple(high - offset for offset in (6.0, 1.3, 0.3))
    return (-2.0, -0.2, 0.2, 2.0)
