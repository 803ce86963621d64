"""The coordinates in which the search steps.

Changing one shape of these laws moves the whole distribution, so in the parameters themselves the
likelihood is a narrow, curved valley. The chart replaces the scale, and where it can a second
parameter, by the *level* (log cumulative hazard) that the law has at the sample's quartiles. The
data fix those levels whatever the shapes are, so valleys and limits line up with the axes, and
the search does not depend on the unit of time.

Three sets of numbers appear: coords coordinates u, natural coordinates v (each parameter on its own
`Link`), and the parameters. Arrays are (k, ..., rows), and `samples` gives each row's sample.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._laws.generators.generator import Generator, OddsMatcher
from .._laws.law import Law
from .._laws.published import power_index
from .._numerics import jets
from .._numerics.arrays import Array
from .._numerics.logspace import log_cumhaz_from_odds, odds_from_log_cumhaz
from .._objectives.links import REACH, links_of, stretch, unstretch
from .sample_summary import SampleSummary

# What a coordinate stands for.
PLAIN = "plain"  # the parameter's natural coordinate, less an origin
GAP = "gap"  # log of the distance from loc to the first failure
LEVEL = "level"  # the level at the upper quartile
SPREAD = "spread"  # log of the rise in level between the quartiles
SLIDE = "slide"  # the level at the upper quartile after one generator

# The logs of a shape, and of the data over the scale, at which the barrier begins.
_SHAPE_BARRIER, _SCALE_BARRIER = 660.0, 450.0


class SearchCoordinates:
    """Coordinates for the `searched` parameters; the others are read from `held` (p, samples)."""

    def __init__(
        self,
        law: Law,
        searched: Sequence[int],
        held: Array,
        summary: SampleSummary,
        *,
        rate_fixed: bool = False,
        penalized: bool = False,
    ) -> None:
        self.law, self.searched, self.held, self.summary = law, tuple(searched), held, summary
        self.rate_fixed, self.penalized = rate_fixed, penalized
        self.links = links_of(law, penalized=penalized)
        self.loc, self.scale, self.power = len(law.shapes), len(law.shapes) + 1, power_index(law)
        self.shifted = self.loc in searched or bool(held[self.loc].any())
        self.width = summary.high - summary.low
        self.roles = self._assign_roles()
        self.origin = np.zeros((len(searched), held.shape[1]))
        # Columns: coordinate 0 is the end of the range; the penalty is infinite at the lower end.
        self.closed = np.array([self.links[i].closed for i in searched], dtype=bool)[:, None]
        singular = [
            i < self.loc and penalized and law.shapes[i].singular_at_lower for i in searched
        ]
        self.singular = np.array(singular, dtype=bool)[:, None]
        self.lower, self.upper = self._bounds()

    def _assign_roles(self) -> dict[int, str]:
        law, roles = self.law, dict.fromkeys(self.searched, PLAIN)
        if self.loc in roles and law.starts_at_zero:
            roles[self.loc] = GAP
        if roles.get(self.loc) == PLAIN:
            if law.anchored:
                roles[self.loc] = LEVEL
                roles.update({self.scale: SPREAD} if self.scale in roles else {})
        elif self.scale in roles and law.anchored and law.nonnegative:
            roles[self.scale] = LEVEL
            roles.update({self.power: SPREAD} if self.power in roles else {})
        elif law.starts_at_zero and self.scale not in roles:
            for stage, own in stages(law):
                if isinstance(stage, OddsMatcher) and own[0] in roles:
                    roles[own[0]] = SLIDE
        return roles

    def _bounds(self) -> tuple[Array, Array]:
        # Beyond these, rounding error in x - loc or x ** theta would outweigh what is left to gain.
        fixed = {
            GAP: (-40.0, 16.0 if self.law.analytic else 9.0),
            LEVEL: (-1e6, 30.0),
            SLIDE: (-REACH, 30.0),
            SPREAD: (-600.0, 20.0),
        }
        bounds = [fixed.get(role, self.links[i].bounds) for i, role in self.roles.items()]
        for row in np.flatnonzero(self.singular):
            bounds[row] = (-35.0, REACH)
        lower, upper = unstretch(np.array(bounds).reshape(-1, 2).T)
        return lower[:, None], upper[:, None]

    def natural(self, u: Array, samples: Array) -> Array:
        """Natural coordinates from the chart's."""
        w = stretch(u)
        v = w + self.origin[:, samples].reshape(len(u), *[1] * (u.ndim - 2), len(samples))
        params = self.parameters(v, samples)
        by_role = {role: row for row, role in enumerate(self.roles.values())}
        if LEVEL in by_role:
            self._anchor(w, v, params, samples, by_role[LEVEL], by_role.get(SPREAD))
        elif SLIDE in by_role:
            self._slide(w, v, params, samples)
        return v

    def barrier(self, v: Array, samples: Array) -> Array | None:
        """A smooth cost of nearing the end of the floats, so that a climb settles there.

        Some limits are approached so slowly that the floats end first. None when far from it.
        """
        size = np.abs(v)
        if not np.count_nonzero(size > _SCALE_BARRIER - 100.0):
            return None
        depth = (size - _SHAPE_BARRIER) / (REACH - _SHAPE_BARRIER)
        if self.loc in self.roles:
            depth[self.searched.index(self.loc)] = 0.0
        if self.scale in self.roles:
            # The public methods divide the data by the scale, and that too must be a float.
            quotient = np.abs(v[-1] - np.log(np.maximum(self.summary.last, self.width)[samples]))
            depth[-1] = np.maximum(
                depth[-1], (quotient - _SCALE_BARRIER) / (REACH - _SCALE_BARRIER)
            )
        depth = np.maximum(depth, 0.0)
        cost = np.where(depth < 1.0, depth * depth * depth, np.inf).sum(axis=0)
        return cost * self.summary.n[samples]

    def _anchor(
        self, w: Array, v: Array, params: list[Any], samples: Array, level: int, spread: int | None
    ) -> None:
        *shapes, loc, scale = params
        low, high = self.summary.low[samples], self.summary.high[samples]
        levels = w[level] if spread is None else np.array([w[level], w[level] - np.exp(w[spread])])
        odds = odds_from_log_cumhaz(levels)
        if self.searched[level] == self.loc:
            upper = quantiles = self.law.quantile(odds, *shapes)
            if spread is not None:
                upper, scale = quantiles[0], (high - low) / (quantiles[0] - quantiles[1])
                v[spread] = np.log(scale)
            v[level] = -scale * upper / (high - low)
            return
        if loc is not None:
            low, high = low - loc, high - loc
        if spread is None or self.power is None:
            v[level] = np.log(high) - self.law.log_quantile(odds, *shapes)
            return
        shapes[self.power] = 1.0
        upper, lower = self.law.log_quantile(odds, *shapes)
        power = (upper - lower) / np.log1p(self.width[samples] / low)
        v[spread], v[level] = np.log(power), np.log(high) - upper / power

    def _slide(self, w: Array, v: Array, params: list[Any], samples: Array) -> None:
        odds: Any = self._standard(self.summary.high[samples], params)
        for stage, own in stages(self.law):
            if not isinstance(stage, Generator):
                odds = stage.at(odds, *(params[i] for i in own)).log_odds
            elif isinstance(stage, OddsMatcher) and self.roles.get(own[0]) == SLIDE:
                row = self.searched.index(own[0])
                before, odds = odds, odds_from_log_cumhaz(w[row])
                v[row] = np.log(stage.shape_between(before, odds))
            else:
                odds = stage.forward(odds, *(params[i] for i in own))

    @staticmethod
    def _standard(x: Array, params: Sequence[Any]) -> Array:
        return (x if params[-2] is None else x - params[-2]) / params[-1]

    def parameters(self, v: Sequence[Any] | Array, samples: Array) -> list[Any]:
        """All parameters from natural coordinates, which may be jets. loc is None where it is 0."""
        params: list[Any] = list(self.held[:, samples])
        for i, coordinate in zip(self.searched, v, strict=True):
            if i != self.loc:
                params[i] = self.links[i].value(coordinate)
            elif self.roles[i] == GAP:
                params[i] = self._closest(samples) - jets.exp(coordinate) * self.width[samples]
            else:
                params[i] = coordinate * self.width[samples] + self.summary.high[samples]
        if self.rate_fixed and self.power is not None:
            params[-1] = jets.exp(-params[-1] / params[self.power])
        if not self.shifted:
            params[self.loc] = None
        return params

    def _closest(self, samples: Array) -> Array:
        first = np.minimum(self.summary.first, self.summary.low)[samples]
        return first - 1e-15 * np.abs(first)

    def to_parameters(self, u: Array, samples: Array) -> Array:
        """All parameters (p, ..., rows) from coords coordinates."""
        return self.natural_values(self.natural(u, samples), samples)

    def natural_values(self, v: Array, samples: Array) -> Array:
        """The same from natural coordinates."""
        params = self.parameters(v, samples)
        return np.array(np.broadcast_arrays(*(0.0 if p is None else p for p in params)))

    def from_parameters(self, params: Array, samples: Array) -> Array:
        """The inverse of `values`."""
        shapes = params[:-2]
        low, high = (self._standard(x[samples], list(params)) for x in self.summary[:2])
        w = []
        for row, (i, role) in enumerate(self.roles.items()):
            if role == PLAIN and i == self.loc:
                w.append((params[i] - self.summary.high[samples]) / self.width[samples])
            elif role == PLAIN:
                w.append(self.links[i].coordinate(params[i]))
            elif role == GAP:
                gap = np.maximum(self._closest(samples) - params[i], 0.0)
                w.append(np.log(gap / self.width[samples]))
            elif role == SLIDE:
                at = self.law.at(high, *shapes)
                for _, own in reversed(stages(self.law)):
                    if own[0] == i:
                        break
                    at = at.base
                w.append(log_cumhaz_from_odds(at.log_odds))
            else:
                levels = self.law.at(np.array([high, low]), *shapes).log_cumhaz
                w.append(levels[0] if role == LEVEL else np.log(levels[0] - levels[1]))
            w[-1] = w[-1] - self.origin[row, samples]
        return unstretch(np.array(w))


def stages(law: Law) -> list[tuple[Law, tuple[int, ...]]]:
    """The baseline and then each generator, with the positions of its own shapes."""
    found = []
    stage: Law | None = law
    positions = tuple(range(len(law.shapes)))
    while stage is not None:
        own, positions = stage.split(positions)
        found.append((stage, own))
        stage = stage.baseline
    return found[::-1]
