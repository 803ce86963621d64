"""The coordinates in which the search steps.

Changing one shape of these laws moves the whole distribution, so in the parameters themselves the
likelihood is a narrow, curved valley. The scale, and where possible a second parameter, is
therefore replaced by the log cumulative hazard that the law has at the sample's quartiles. The
data fix those whatever the shapes are, so valleys and limits line up with the axes, and the search
does not depend on the unit of time.

Three sets of numbers appear: search coordinates u, each free parameter's link v, and the
parameters. Arrays are (k, ..., rows), and `samples` gives each row's sample.
"""

from dataclasses import dataclass
from enum import Enum
from typing import Any

import numpy as np

from .._laws.generators.generator import Generator, OddsMatcher
from .._laws.law import Law, lazy
from .._laws.published import power_index
from .._numerics.arrays import Array
from .._numerics.logspace import log_cumhaz_from_odds, odds_from_log_cumhaz
from .._objectives.links import REACH, stretch, unstretch
from .._objectives.model import Model
from .._objectives.parameter_map import ParameterMap
from .starting.sample_summary import SampleSummary


class Role(Enum):
    """What a search coordinate is."""

    LINK = "the parameter's own link, less an origin"
    LOG_GAP = "log of the distance from loc to the first failure"
    LOG_CUMHAZ_Q3 = "log H at the upper quartile"
    LOG_RISE = "log of the rise in log H between the quartiles"
    STAGE_LOG_CUMHAZ_Q3 = "log H at the upper quartile, after one generator"


# The logs of a shape, and of the data over the scale, at which the barrier begins.
_SHAPE_BARRIER, SCALE_BARRIER = 660.0, 450.0
# The log of a shape that is 0 for all purposes, where the penalty has its pole.
_AT_POLE = -35.0


@dataclass(frozen=True)
class SearchCoordinates:
    """Coordinates for a model's free parameters; the others are `held` (parameters, samples)."""

    model: Model
    held: Array
    summary: SampleSummary
    origin: Array  # (k, samples)
    placing_guess: Array | None = None  # (samples,): the link of the law's `placing_shape`

    @lazy
    def roles(self) -> dict[int, Role]:
        """By the position of each free parameter."""
        law, roles = self.model.law, dict.fromkeys(self.model.free, Role.LINK)
        loc, scale, power = law.loc_index, law.scale_index, power_index(law)
        if loc in roles and law.starts_at_zero:
            roles[loc] = Role.LOG_GAP
        if roles.get(loc) is Role.LINK:
            if law.anchored:
                roles[loc] = Role.LOG_CUMHAZ_Q3
                roles.update({scale: Role.LOG_RISE} if scale in roles else {})
        elif scale in roles and law.anchored and law.nonnegative:
            roles[scale] = Role.LOG_CUMHAZ_Q3
            roles.update({power: Role.LOG_RISE} if power is not None and power in roles else {})
        elif scale not in roles and law.placing_shape is not None and law.placing_shape in roles:
            roles[law.placing_shape] = Role.LOG_CUMHAZ_Q3
        elif law.starts_at_zero and scale not in roles:
            for stage, own in stages(law):
                if isinstance(stage, OddsMatcher) and own[0] in roles:
                    roles[own[0]] = Role.STAGE_LOG_CUMHAZ_Q3
        return roles

    @lazy
    def row_of(self) -> dict[Role, int]:
        """The last coordinate in each role."""
        return {role: row for row, role in enumerate(self.roles.values())}

    def has_role(self, *roles: Role) -> Array:
        """A column, true for the coordinates in any of these roles."""
        return np.array([role in roles for role in self.roles.values()], dtype=bool)[:, None]

    @lazy
    def parameter_map(self) -> ParameterMap:
        summary, by_gap = self.summary, Role.LOG_GAP in self.row_of
        first = np.minimum(summary.first, summary.q1)
        origin = first - 1e-15 * np.abs(first) if by_gap else summary.q3
        return ParameterMap(self.model, self.held, origin, summary.width, by_gap)

    @lazy
    def bounds(self) -> Array:
        """(2, k, 1). Beyond them, rounding in x - loc or x ** theta outweighs any gain."""
        model = self.model
        by_role = {
            Role.LOG_GAP: (-40.0, 16.0 if model.law.analytic else 9.0),
            Role.LOG_CUMHAZ_Q3: (-1e6, 30.0),
            Role.STAGE_LOG_CUMHAZ_Q3: (-REACH, 30.0),
            Role.LOG_RISE: (-600.0, 20.0),
        }
        bounds = [
            (_AT_POLE, REACH) if i in model.poles else by_role.get(role, model.links[i].bounds)
            for i, role in self.roles.items()
        ]
        return unstretch(np.array(bounds).reshape(-1, 2).T)[..., None]

    def links(self, u: Array, samples: Array) -> Array:
        """The links v at search coordinates u."""
        w = stretch(u)
        v = w + self.origin[:, samples].reshape(len(u), *[1] * (u.ndim - 2), len(samples))
        if Role.LOG_CUMHAZ_Q3 in self.row_of:
            self._match_quartiles(w, v, samples)
        elif Role.STAGE_LOG_CUMHAZ_Q3 in self.row_of:
            self._match_stages(w, v, samples)
        return v

    def barrier(self, v: Array, samples: Array) -> Array | None:
        """A smooth cost of nearing the largest float, so that a search settles there.

        Some limits are approached too slowly for floats to reach. None when far from it.
        """
        size, law, free = np.abs(v), self.model.law, self.model.free
        if not np.count_nonzero(size > SCALE_BARRIER - 100.0):
            return None
        depth = (size - _SHAPE_BARRIER) / (REACH - _SHAPE_BARRIER)
        depth[[row for row, i in enumerate(free) if i == law.loc_index or i > law.scale_index]] = 0
        if law.scale_index in free:
            # The public methods divide the data by the scale, and that too must be a float.
            row, largest = (
                free.index(law.scale_index),
                np.fmax(self.summary.last, self.summary.width),
            )
            quotient = np.abs(v[row] - np.log(largest[samples]))
            depth[row] = np.fmax(depth[row], (quotient - SCALE_BARRIER) / (REACH - SCALE_BARRIER))
        depth = np.maximum(depth, 0.0)
        cost = np.where(depth < 1.0, depth * depth * depth, np.inf).sum(axis=0)
        return cost * self.summary.n[samples]

    def _match_quartiles(self, w: Array, v: Array, samples: Array) -> None:
        law, summary = self.model.law, self.summary
        top, rise = self.row_of[Role.LOG_CUMHAZ_Q3], self.row_of.get(Role.LOG_RISE)
        if self.placing_guess is not None:
            v[top] = self.placing_guess[samples]
        shapes, loc, scale = law.unpack(self.parameter_map(v, samples))
        q3, width = summary.q3[samples], summary.width[samples]
        log_cumhaz = w[top] if rise is None else np.array([w[top], w[top] - np.exp(w[rise])])
        odds = odds_from_log_cumhaz(log_cumhaz)
        if self.model.free[top] == law.loc_index:
            upper = quantiles = law.quantile(odds, *shapes)
            if rise is not None:
                upper, scale = quantiles[0], width / (quantiles[0] - quantiles[1])
                v[rise] = np.log(scale)
            v[top] = -scale * upper / width
        elif self.placing_guess is not None:
            placed = law.place((q3 - loc) / scale, log_cumhaz, *shapes)
            v[top] = self.model.links[self.model.free[top]].coordinate(placed)
        elif rise is None:
            v[top] = np.log(q3 - loc) - law.log_quantile(odds, *shapes)
        else:
            at_power_one: list[Any] = list(shapes)
            at_power_one[self.model.free[rise]] = 1.0
            upper, lower = law.log_quantile(odds, *at_power_one)
            power = (upper - lower) / np.log1p(width / (summary.q1[samples] - loc))
            v[rise], v[top] = law.power_sign * np.log(power), np.log(q3 - loc) - upper / power

    def _match_stages(self, w: Array, v: Array, samples: Array) -> None:
        law = self.model.law
        shapes, loc, scale = law.unpack(self.parameter_map(v, samples))
        odds = (self.summary.q3[samples] - loc) / scale
        for stage, own in stages(law):
            if not isinstance(stage, Generator):
                odds = stage.at(odds, *(shapes[i] for i in own)).log_odds
            elif isinstance(stage, OddsMatcher) and own[0] in self.roles:
                row = self.model.free.index(own[0])
                before, odds = odds, odds_from_log_cumhaz(w[row])
                v[row] = np.log(stage.shape_between(before, odds))
            else:
                odds = stage.forward(odds, *(shapes[i] for i in own))

    def to_parameters(self, u: Array, samples: Array) -> Array:
        """All parameters (p, ..., rows) at search coordinates."""
        return self.parameter_map.stacked(self.links(u, samples), samples)

    def from_parameters(self, params: Array, samples: Array) -> Array:
        """The inverse of `to_parameters`."""
        law = self.model.law
        shapes, loc, scale = law.unpack(params)
        q1, q3 = ((x[samples] - loc) / scale for x in (self.summary.q1, self.summary.q3))
        w = []
        for row, (i, role) in enumerate(self.roles.items()):
            if role in (Role.LINK, Role.LOG_GAP):
                w.append(self.parameter_map.inverse(i, params[i], samples))
            elif role is Role.STAGE_LOG_CUMHAZ_Q3:
                at = law.at(q3, *shapes)
                for _, own in reversed(stages(law)):
                    if own[0] == i:
                        break
                    at = at.base
                w.append(log_cumhaz_from_odds(at.log_odds))
            else:
                upper, lower = law.at(np.array([q3, q1]), *shapes).log_cumhaz
                w.append(upper if role is Role.LOG_CUMHAZ_Q3 else np.log(upper - lower))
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
