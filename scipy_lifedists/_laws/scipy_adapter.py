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

# The error in log-odds that a quantile hook may have.
_QUANTILE_ERROR = 1e-10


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
        hooks = self.hooks
        route = partial(checked_log_pdf if hooks.has_density else log_density_by_differences, hooks)
        density = route if hooks.has_tails else hooks.log_density
        return inside(self, density, at.x, shapes, (-np.inf, -np.inf), self.valid(*shapes))

    def log_odds(self, at: Values, *shapes: Array) -> Array:
        hooks = self.hooks
        odds = partial(checked_log_odds if hooks.has_tails else log_odds_from_density, hooks)
        return inside(self, odds, at.x, shapes, (-np.inf, np.inf), self.valid(*shapes))

    def log_hazard(self, at: Values, *shapes: Array) -> Array:
        return steadied(at, at.log_pdf - at.log_sf)

    def quantile(self, y: Array, *shapes: Array) -> Array:
        y, valid, *columns = np.broadcast_arrays(np.atleast_1d(y), self.valid(*shapes), *shapes)
        x, unsure = np.full(y.shape, np.nan), valid.copy()
        # Further out, quantile hooks lose digits, warn, raise or take seconds.
        body = valid & (np.abs(y) <= BODY)
        if self.hooks.has_tails and self.hooks.defines("_ppf") and body.any():
            for hook, half in ((self.dist._ppf, body & (y <= 0)), (self.dist._isf, body & (y > 0))):
                if half.any():
                    x[half] = hook(expit(-np.abs(y[half])), *some(half, *columns))
            miss = self.hooks.at(*some(body, x, *columns)).log_odds - y[body]
            unsure[body] = ~(np.abs(miss) < _QUANTILE_ERROR)
        if unsure.any():
            y, guess, *columns = some(unsure, y, x, *columns)
            x[unsure] = solve_quantile(self, y, tuple(columns), guess)
        return x
