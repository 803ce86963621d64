"""Ages and hazards of a unit that has reached a given age, for many parameters at once.

Expectations use a fixed rule over log-odds, so that they are cheap and smooth in the parameters.
"""

from typing import Any

import numpy as np

from .._laws.composite.mixture import Mixture
from .._laws.ends import log_rate_at_ends
from .._laws.law import Law, Parameters
from .._numerics.arrays import Array, Floats
from .._numerics.jets import value_of
from .._numerics.logspace import log1mexp, logit, odds_from_log_cumhaz, softplus
from .._numerics.quadrature import log_logistic_density

# Nodes as log-odds, and their weights.
Rule = tuple[Array, Array]
# An integrand whose logarithm falls more slowly than this, for a unit of log-odds, does not fall.
_LEVEL = 1e-7


class Survivor:
    """The law of the total age at failure, given survival to `reached`, which may be -inf."""

    def __init__(self, law: Law, roles: Parameters[Any], reached: Floats) -> None:
        self.law, self.shapes, self.scale, self.reached = law, roles.shapes, roles.scale, reached
        self.loc = 0.0 if roles.loc is None else roles.loc
        self.low, self.high = law.support(*self.shapes)
        # The log of the cumulative hazard that lies behind the unit; None for a new one.
        self.spent = None if np.all(reached == -np.inf) else self._log_cumhaz_from_new(reached)

    def log_cumhaz(self, age: Floats) -> Array:
        total = self._log_cumhaz_from_new(age)
        if self.spent is None:
            return total
        gathered = total + log1mexp(np.minimum(self.spent - total, 0.0))
        return np.where(total == -np.inf, total, gathered)

    def log_hazard(self, age: Array) -> Array:
        x, *shapes = np.broadcast_arrays((age - self.loc) / self.scale, *self.shapes)
        inside = np.clip(x, self.low, self.high)
        rate = log_rate_at_ends(self.law, "log_hazard", inside, tuple(shapes))
        return np.where((x < self.low) | (age < self.reached), -np.inf, rate - np.log(self.scale))

    def ppf(self, probability: Array) -> Array:
        inner = self._ages(logit(np.where(probability % 1 == 0, 0.5, probability))[..., None])
        first = np.maximum(self.loc + self.scale * self.low, self.reached)
        last = self.loc + self.scale * self.high
        return np.select([probability == 0, probability == 1], [first, last], inner[..., 0])

    def mean(self, rule: Rule) -> Array:
        """Beyond the rule's last nodes each tail keeps its rate of decay, or diverges."""
        if isinstance(self.law, Mixture) and self.spent is None:
            return self._mean_of_parts(self.law, rule)
        nodes, weights = rule
        ages = self._ages(nodes)
        total = ages @ weights
        for pair in ([0, 1], [-1, -2]):
            last, before = np.moveaxis(
                ages[..., pair] * np.exp(log_logistic_density(nodes[pair])), -1, 0
            )
            step = np.ptp(nodes[pair])
            rate = np.log(np.abs(before / last)) / step
            tail = np.where(rate > _LEVEL, last * np.exp(-0.5 * rate * step) / rate, last * np.inf)
            total = total + np.where(np.abs(last) > np.spacing(np.abs(total)), tail, 0.0)
        return total

    def _mean_of_parts(self, law: Mixture, rule: Rule) -> Array:
        """The parts' quantiles are smooth, and need no search for a root."""
        total: Any = 0.0
        for share, (part, values) in zip(
            law.log_shares(self.shapes), law.by_part(self.shapes), strict=True
        ):
            mean = Survivor(part.law, Parameters(*part.unpack(values)), -np.inf).mean(rule)
            total = total + np.where(
                np.isneginf(value_of(share)), 0.0, np.exp(value_of(share)) * mean
            )
        return self.loc + self.scale * total

    def time_alive(self, start: float, end: Array, rule: Rule) -> tuple[Array, Array]:
        """The expected time alive between two ages, and the expected share of them that is lost."""
        nodes, weights = rule
        first, last = np.exp(self.log_cumhaz(start)), np.exp(self.log_cumhaz(end))
        gathered = np.where(last > first, last - first, 0.0)
        failing, span = np.exp(-first) * -np.expm1(-gathered), end - start
        # The rule is spread over the failures between the two ages alone, so it meets no kink.
        odds = nodes + log1mexp(-gathered)[..., None] - softplus(nodes - gathered[..., None])
        lived = self._ages(_odds_after(np.log(first), odds)) - start
        lived = np.where(failing > 0, np.clip(lived, 0.0, span[..., None]) @ weights, 0.0)
        surviving = np.where(last < np.inf, span * np.exp(-last), 0.0)
        return failing * lived + surviving, failing * (1 - lived / span) - np.expm1(-first)

    def _log_cumhaz_from_new(self, age: Floats) -> Array:
        x = np.asarray((age - self.loc) / self.scale)
        inside = self.law.at(x, *self.shapes).log_cumhaz
        return np.where(x <= self.low, -np.inf, np.where(x >= self.high, np.inf, inside))

    def _ages(self, odds: Array) -> Array:
        """Quantiles at log-odds that lie along a further, last axis."""
        loc, scale, *shapes = (
            np.asarray(a)[..., None] for a in (self.loc, self.scale, *self.shapes)
        )
        if self.spent is not None:
            odds = _odds_after(self.spent, odds)
        return loc + scale * self.law.quantile(odds, *shapes)


def _odds_after(log_cumhaz: Array, odds: Array) -> Array:
    """Log-odds of failure from new, from those of a unit that has outlived a cumulative hazard."""
    earlier = odds_from_log_cumhaz(np.asarray(log_cumhaz)[..., None])
    return np.logaddexp(earlier + softplus(odds), odds)
