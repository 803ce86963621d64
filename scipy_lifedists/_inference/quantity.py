"""Quantities of a fitted law, each with a link to a scale that has no bounds."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from .._data.validation import as_column, refuse
from .._laws.derived.moments import raw_moment
from .._laws.ends import log_rate_at_ends
from .._laws.law import Parameters
from .._numerics.arrays import Array
from .._numerics.logspace import log1mexp, logit
from .._numerics.quadrature import logistic_rule
from .._objectives.model import Model
from .estimands import Estimand
from .fits import Fits
from .options import check_choice

QUANTITIES = ("sf", "cdf", "hazard", "ppf", "mean")
_RULE = logistic_rule(0.2, reach=200.0)


@dataclass(frozen=True)
class Quantity(Estimand):
    """A quantity at some points. Its link is log H, log hazard, or the log of a positive age."""

    model: Model
    name: str
    at: Array
    # For "sf": an age that the unit is known to have reached.
    given: float = -np.inf

    @classmethod
    def checked(cls, model: Model, name: str, at: Any) -> "Quantity":
        check_choice(name, "quantity", QUANTITIES)
        if (name == "mean") != (at is None):
            raise ValueError("'mean' takes no `at`" if at is not None else f"{name!r} needs `at`")
        points = np.zeros(1) if at is None else as_column(at, "at", infinite=True)
        if name == "ppf":
            refuse((points < 0) | (points > 1), "at", "not a probability")
        return cls(model, name, points)

    def __post_init__(self) -> None:
        pointless = self.name == "mean"
        vars(self).update(
            labels=["mean"] if pointless else self.at, heading=None if pointless else "at"
        )

    def roles(self, params: Sequence[Any] | Array, which: Array) -> Parameters:
        """The law's parameters for each function; covariates would move them."""
        return self.model.law.unpack(params)

    def link(self, params: Sequence[Any] | Array, which: Array) -> Array:
        roles, at = self.roles(params, which), self.at[which]
        total = self._link_at(roles, at)
        if self.given > -np.inf:
            earlier = self._link_at(roles, np.full(at.shape, self.given))
            gathered = total + log1mexp(np.minimum(earlier - total, 0.0))
            total = np.where(earlier == -np.inf, total, gathered)
        return -total if self.name == "sf" else total

    def _link_at(self, roles: Parameters, at: Array) -> Array:
        law, (shapes, loc, scale) = self.model.law, roles
        loc = 0.0 if loc is None else loc
        low, high = law.support(*shapes)
        if self.name in ("ppf", "mean"):
            age = loc + scale * self._standard_age(shapes, at, low, high) + 0.0 * at
            return np.log(age) if self.model.from_zero else age
        x = (at - self.model.loc - loc) / scale
        if self.name == "hazard":
            x, *each = np.broadcast_arrays(x, *shapes)
            rate = log_rate_at_ends(law, "log_hazard", np.clip(x, low, high), tuple(each))
            return np.where(x < low, -np.inf, rate - np.log(scale))
        level = law.at(x, *shapes).log_cumhaz
        return np.where(x <= low, -np.inf, np.where(x >= high, np.inf, level))

    def _standard_age(self, shapes: Sequence[Any], at: Array, low: Any, high: Any) -> Array:
        law = self.model.law
        if self.name == "ppf":
            inner = law.quantile(logit(np.where(at % 1 == 0, 0.5, at)), *shapes)
            return np.where(at == 0, low, np.where(at == 1, high, inner))
        nodes, weights = _RULE
        ages = law.quantile(nodes, *(np.asarray(shape)[..., None] for shape in shapes))
        return ages @ weights

    def unlink(self, linked: Array, which: Array) -> Array:
        if self.name in ("ppf", "mean"):
            return self.model.loc + (np.exp(linked) if self.model.from_zero else linked)
        positive = np.exp(-linked if self.name == "sf" else linked)
        return {"hazard": positive, "sf": np.exp(-positive), "cdf": -np.expm1(-positive)}[self.name]

    def estimates(self, fits: Fits) -> Array:
        if self.name != "mean":
            return super().estimates(fits)
        # By adaptive quadrature: the link's fixed rule cannot tell that a mean is infinite.
        laws = [self.roles(params, self.each[0]) for params in fits.found.params.T]
        law = self.model.law
        return np.array([[loc + scale * raw_moment(law, 1, np.array(s)) for s, loc, scale in laws]])

    def amended(self, ends: Array, estimates: Array) -> Array:
        if self.name != "mean" or np.isfinite(estimates).all():
            return ends
        unknown = self.range if self._can_be_finite() else np.inf
        return np.where(np.isfinite(estimates), ends, unknown)

    def _can_be_finite(self) -> bool:
        """Whether the mean is finite for any of a spread of shapes."""
        law = self.model.law
        spread = [[self.model.held.get(s.name, value) for value in s.starts] for s in law.shapes]
        return any(np.isfinite(raw_moment(law, 1, np.array(one))) for one in product(*spread))
