"""The law of X - age given X > age, whose cumulative hazard is H(age + x) - H(age)."""

from collections.abc import Callable

import numpy as np

from ..._numerics.arrays import Array, Floats
from ..._numerics.logspace import (
    log1mexp,
    log_cumhaz_from_odds,
    log_expm1,
    odds_from_log_cumhaz,
    softplus,
)
from ..far_hazard import steady_log_hazard
from ..law import Law, Values
from .hazard_window import HazardWindow, fit_window


class ResidualLife(Law):
    """It has no shapes: those of the whole life, and the age, are fixed.

    Each formula has two regimes: a `HazardWindow` just after the age, and the whole life beyond.
    """

    analytic = False

    def __init__(self, name: str, life: Law, shapes: Array, age: float) -> None:
        self.name, self.life, self.life_shapes, self.age = name, life, shapes, age
        low, high = life.support(*shapes)
        self.longest = float(high - age)
        self.log_spent = -np.inf
        self.life_log_sf = 0.0
        with np.errstate(all="ignore"):
            if age > low:
                at = life.at(np.array([age]), *shapes)
                self.log_spent, self.life_log_sf = at.log_cumhaz.item(), at.log_sf.item()
            self.window = fit_window(life, shapes, age, self.log_spent) if self.reachable else None

    @property
    def reachable(self) -> bool:
        """Whether the chance of living to the age has a finite logarithm."""
        return bool(np.isfinite(self.life_log_sf))

    def support(self) -> tuple[Floats, Floats]:
        return 0.0, self.longest

    def final_odds(self) -> Array:
        odds = np.asarray(self.life.final_odds(*self.life_shapes))
        return log_expm1(softplus(odds) + self.life_log_sf)

    def log_cumhaz(self, at: Values) -> Array:
        def beyond(x: Array) -> Array:
            total = self._whole_life(x).log_cumhaz
            gained = total + log1mexp(np.minimum(self.log_spent - total, 0.0))
            return np.where(total == -np.inf, -np.inf, gained)

        return self._by_regime(at.x, HazardWindow.log_cumhaz, beyond)

    def log_odds(self, at: Values) -> Array:
        return odds_from_log_cumhaz(at.log_cumhaz)

    def log_sf(self, at: Values) -> Array:
        return -np.exp(at.log_cumhaz)

    def log_hazard(self, at: Values) -> Array:
        def beyond(x: Array) -> Array:
            return steady_log_hazard(self.life, self.life_shapes, self.age + x)

        return self._by_regime(at.x, HazardWindow.log_hazard, beyond)

    def log_pdf(self, at: Values) -> Array:
        return self._by_regime(
            at.x,
            lambda window, x: window.log_hazard(x) - np.exp(window.log_cumhaz(x)),
            lambda x: self._whole_life(x).log_pdf - self.life_log_sf,
        )

    def quantile(self, y: Array) -> Array:
        gain = np.atleast_1d(log_cumhaz_from_odds(y))
        x = np.empty(gain.shape)
        near = np.zeros(gain.shape, dtype=bool)
        if self.window is not None:
            near = gain <= self.window.log_cumhaz(np.array(self.window.width))
            x[near] = self.window.inverse(gain[near])
        if not near.all():
            odds = odds_from_log_cumhaz(np.logaddexp(self.log_spent, gain[~near]))
            x[~near] = self.life.quantile(odds, *self.life_shapes) - self.age
        return np.clip(x, 0.0, self.longest)

    def _whole_life(self, x: Array) -> Values:
        _, high = self.life.support(*self.life_shapes)
        return self.life.at(np.minimum(self.age + x, high), *self.life_shapes)

    def _by_regime(
        self,
        x: Array,
        within: Callable[[HazardWindow, Array], Array],
        beyond: Callable[[Array], Array],
    ) -> Array:
        x = np.atleast_1d(x)
        result = np.empty(x.shape)
        near = np.zeros(x.shape, dtype=bool)
        if self.window is not None:
            near = x <= self.window.width
            result[near] = within(self.window, x[near])
        if not near.all():
            result[~near] = beyond(x[~near])
        return result
