"""Quantities of a fitted law, each with a link to a scale that has no bounds."""

from collections.abc import Sequence
from itertools import product
from numbers import Real as Number
from typing import Any

import numpy as np

from .._data.validation import as_column, refuse
from .._laws.derived.moments import raw_moment
from .._laws.derived.residual_life import ResidualLife
from .._laws.law import Parameters
from .._numerics.arrays import Array
from .._numerics.quadrature import logistic_rule
from .._objectives.model import Model
from .estimands import Estimand
from .fits import Fits
from .options import check_choice
from .survivor import Rule, Survivor

QUANTITIES = ("sf", "cdf", "hazard", "ppf", "mean", "restricted_mean")
# The first is right to about 1e-7 for our own laws. Other laws' quantiles may have bends.
_SMOOTH_RULE, _RULE = logistic_rule(0.4, reach=200.0), logistic_rule(0.2, reach=200.0)
# For an estimate, which is computed once.
_FINE_RULE = logistic_rule(0.02, reach=200.0)


class Quantity(Estimand):
    """A quantity at some points, for a unit that has survived to the age `given`.

    The link is the log of the cumulative hazard, of the hazard, or of an age above its least
    possible value; for a restricted mean, the log-odds of its place in its range.
    """

    def __init__(self, model: Model, name: str, at: Any = None, given: Any = None) -> None:
        self.model, self.name = model, check_choice(name, "quantity", QUANTITIES)
        if (name == "mean") != (at is None):
            raise ValueError("'mean' takes no `at`" if at is not None else f"{name!r} needs `at`")
        if given is not None and not (isinstance(given, Number) and float(given) < np.inf):
            raise ValueError(f"given must be one finite age; got {given!r}")
        self.at = np.full(1, np.inf) if at is None else as_column(at, "at", infinite=True)
        self.labels, self.heading = (["mean"], None) if at is None else (self.at, "at")
        self.given = -np.inf if given is None else float(given)
        # The least possible age, measured from a held loc like every age in a link.
        self.origin = max(model.start, self.given) - model.loc
        if name == "ppf":
            refuse((self.at < 0) | (self.at > 1), "at", "not a probability")
        elif name == "restricted_mean":
            refuse(self.at < 0, "at", "negative", "a restricted mean runs from age 0")
            self.origin = max(self.origin, -model.loc)

    def roles(self, params: Sequence[Any] | Array, which: Array) -> Parameters[Any]:
        """The law's parameters for each function; covariates would move them."""
        return self.model.law.unpack(params)

    def link(self, params: Sequence[Any] | Array, which: Array, rule: Rule | None = None) -> Array:
        law = self.model.law
        rule = rule or (_SMOOTH_RULE if law.analytic and not law.has_joint_starts else _RULE)
        unit, at = self._survivor(params, which), self.at[which]
        if self.name in ("ppf", "mean"):
            age = unit.ppf(at) if self.name == "ppf" else unit.mean(rule) + np.zeros(at.shape)
            return age if self.origin == -np.inf else np.log(np.maximum(age - self.origin, 0.0))
        age = at - self.model.loc
        if self.name == "restricted_mean":
            alive, lost = unit.time_alive(self.origin, np.maximum(age, self.origin), rule)
            return np.where(age > self.origin, np.log(alive) - np.log(lost), np.inf)
        if self.name == "hazard":
            return unit.log_hazard(age)
        return unit.log_cumhaz(age) * (-1 if self.name == "sf" else 1)

    def unlink(self, linked: Array, which: Array) -> Array:
        least, at = self.model.loc + self.origin, self.at[which]
        if self.name in ("ppf", "mean"):
            return self.model.loc + linked if least == -np.inf else least + np.exp(linked)
        if self.name == "restricted_mean":
            alive = 1 / (np.exp(-linked) + 1 / np.maximum(at - least, 0.0))
            return np.minimum(least + alive, at)
        positive = np.exp(-linked if self.name == "sf" else linked)
        return {"hazard": positive, "sf": np.exp(-positive), "cdf": -np.expm1(-positive)}[self.name]

    def estimates(self, fits: Fits) -> Array:
        params = self.model.from_loc(fits.found.params)
        spent = self._survivor(params[:, None], self.each).spent
        if spent is not None and (spent == np.inf).any():
            raise ValueError(f"under the fitted law no unit survives to given = {self.given:g}")
        values = self.unlink(self.link(params[:, None], self.each, _FINE_RULE), self.each)
        for which, column in product(self.each[self.is_mean, 0], range(params.shape[1])):
            values[which, column] = self._exact_mean(
                self.roles(fits.found.params[:, column], which)
            )
        return values

    def amended(self, ends: Array, estimates: Array) -> Array:
        infinite = self.is_mean[:, None] & ~np.isfinite(estimates)
        if not infinite.any():
            return ends
        # From an infinite mean, only a method that finds finite ones can close the lower end.
        found = (ends[0] < np.inf) & (ends[1] == np.inf)
        lower = np.where(found, ends[0], self.range[0] if self._can_be_finite() else np.inf)
        return np.where(infinite, np.broadcast_arrays(lower, np.inf, ends[0])[:2], ends)

    @property
    def is_mean(self) -> Array:
        unrestricted = self.name == "restricted_mean" and self.model.start >= 0
        return (self.at == np.inf) & (self.name == "mean" or unrestricted)

    def _survivor(self, params: Sequence[Any] | Array, which: Array) -> Survivor:
        return Survivor(self.model.law, self.roles(params, which), self.given - self.model.loc)

    def _exact_mean(self, roles: Parameters[Any]) -> float:
        """By adaptive quadrature."""
        law, (shapes, loc, scale) = self.model.law, roles
        age = (self.given - loc) / scale
        if age <= law.support(*shapes)[0]:
            return loc + scale * raw_moment(law, 1, np.array(shapes))
        rest = ResidualLife(law.name, law, np.array(shapes), age)
        return self.given + scale * raw_moment(rest, 1, np.array([]))

    def _can_be_finite(self) -> bool:
        """Whether the mean is finite for any of a spread of shapes."""
        law = self.model.law
        tried = [[*s.starts, *filter(s.contains, [10 * max(s.starts)])] for s in law.shapes]
        spread = [
            {self.model.held.get(shape.name, value) for value in values}
            for shape, values in zip(law.shapes, tried, strict=True)
        ]
        return any(np.isfinite(raw_moment(law, 1, np.array(one))) for one in product(*spread))
