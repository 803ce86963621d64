"""Any `rv_continuous`, seen as a `Law`."""

from functools import partial
from typing import Any

import numpy as np

from .._numerics.arrays import Array, Floats
from .._numerics.logspace import expit
from .adapter.checks import BODY, checked_log_odds, checked_log_pdf
from .adapter.density_by_differences import log_density_by_differences
from .adapter.density_integral import log_odds_from_density
from .adapter.hooks import Hooks, inside, some
from .adapter.shape_ranges import allows, shapes_of
from .far_hazard import steadied
from .law import Law, Values, solve_quantile

# The relative error in log-odds that a quantile may have.
_QUANTILE_ERROR = 1e-12
# Some quantile hooks solve for one point at a time. For more points than this, our root is quick.
_FEW = 2000


class ScipyLaw(Law):
    """The distribution's hooks, checked against each other, and what is missing worked out."""

    analytic = False

    def __init__(self, dist: Any) -> None:
        self.dist, self.name, self.hooks = dist, dist.name, Hooks(dist)
        self.shapes = shapes_of(dist)
        # With the density alone, the cdf is one numerical integral for each point.
        self.anchored = self.hooks.has_tails

    def support(self, *shapes: Floats) -> tuple[Floats, Floats]:
        return self.hooks.support(*shapes)

    def valid(self, *shapes: Floats) -> Array:
        return super().valid(*shapes) & allows(self.dist, *shapes)

    def log_pdf(self, at: Values, *shapes: Array) -> Array:
        density = self.hooks.log_density
        if self.hooks.has_tails:
            route = checked_log_pdf if self.hooks.has_density else log_density_by_differences
            density = partial(route, self.hooks)
        return inside(self, density, at.x, shapes, (-np.inf, -np.inf), self.valid(*shapes))

    def log_odds(self, at: Values, *shapes: Array) -> Array:
        hooks = self.hooks
        odds = partial(checked_log_odds if hooks.has_tails else log_odds_from_density, hooks)
        return inside(self, odds, at.x, shapes, (-np.inf, np.inf), self.valid(*shapes))

    def log_hazard(self, at: Values, *shapes: Array) -> Array:
        return steadied(at, at.log_pdf - at.log_sf)

    def quantile(self, y: Array, *shapes: Array) -> Array:
        y, valid, *columns = np.broadcast_arrays(np.atleast_1d(y), self.valid(*shapes), *shapes)
        x = np.full(y.shape, np.nan)
        if valid.any():
            x[valid] = self._quantile(*some(valid, y, *columns))
        return x

    def _quantile(self, y: Array, *shapes: Array) -> Array:
        """By the cheapest route that is right: the hook, the root of the hooks, or our own."""
        hooks, x = self.hooks, np.full(y.shape, np.nan)
        if not hooks.has_tails:
            return solve_quantile(self, y, shapes)
        unsure = np.ones(y.shape, dtype=bool)
        # Further out, quantile hooks lose digits, warn, raise or take seconds.
        body = np.abs(y) <= BODY
        if hooks.has_quantile and 0 < body.sum() <= _FEW:
            for hook, half in ((self.dist._ppf, body & (y <= 0)), (self.dist._isf, body & (y > 0))):
                if half.any():
                    x[half] = hook(expit(-np.abs(y[half])), *some(half, *shapes))
            unsure[body] = ~(_miss(hooks, *some(body, x, y, *shapes)) <= 0)
        if unsure.any():
            y, guess, *rest = some(unsure, y, x, *shapes)
            found = solve_quantile(hooks, y, tuple(rest), guess)
            miss = _miss(self, found, y, *rest)
            again = (miss > 0) | np.isnan(found)
            # A root at the place where the hooks give out is no quantile.
            found[np.isnan(miss)] = np.nan
            if again.any():
                y, guess, *rest = some(again, y, found, *rest)
                found[again] = solve_quantile(self, y, tuple(rest), guess)
            x[unsure] = found
        return x


def _miss(law: Law, x: Array, y: Array, *shapes: Array) -> Array:
    """By how much y lies outside the log-odds within rounding of x."""
    centre = np.clip(x, -1e308, 1e308)
    margin = 2e-15 * np.abs(centre) + 1e-307
    below, above = law.at(np.array([centre - margin, centre + margin]), *shapes).log_odds
    below, above = np.where(x == -np.inf, x, below), np.where(x == np.inf, x, above)
    return np.maximum(below - y, y - above) - _QUANTILE_ERROR * (1.0 + np.abs(y))
