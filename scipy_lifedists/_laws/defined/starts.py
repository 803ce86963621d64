"""Starting values for a law whose shapes mean nothing to us: match it to a few sample quantiles.

A shape may carry the unit of time to any power: in exp(-b x**a), b is 1e-30 for ages near 1e6. No
grid finds that. So the ages are first moved to where the law lies when its shapes are near 1, and
matched there from a spread of shapes. Each match is then followed as the ages move back. Shapes are
in coordinates on the whole line, in which that path is straight if the family has a scale.
"""

from typing import NamedTuple

import numpy as np

from ..._numerics.arrays import BLOCK, Array, Floats
from ..._numerics.line import from_line, to_line
from ..._numerics.logspace import log_cumhaz_from_odds
from ..law import Law
from .matching import coordinates_of, least_squares, shapes_at, spread

# By the number of shapes (the last serves for more): how many sets are tried, how many of them
# are followed, and how many are matched anew for a law without a scale.
_TRIED, _FOLLOWED, _ANEW = (9, 32, 128, 256), (2, 4, 24, 48), (1, 1, 128, 128)
# The sets lie within a factor e**4 of their centre.
_WIDTH = 4.0
# Steps are few, and damped in the directions that the quantiles say little about, so that matches
# stay apart and lead to separate optima. The many that are made anew are held apart more firmly.
_ITERATIONS, _DAMPING, _DAMPING_ANEW = 6, 0.01, (0.01, 0.01, 0.1, 0.1)
# Coordinates this close are one start, and a sum of squares or a gain this small is none.
_SAME, _MATCHED = 1.5, 1e-3
# A sum of squares that sampling alone seldom gives, with 30 values or more.
_POOR = 0.5
# The step of the differences, and the first move in log x.
_STEP, _FIRST_STRIDE = 1e-7, 1.5


def matched_shapes(
    law: Law, ends: tuple[float, float], ages: Array, log_odds: Array, held: Array
) -> Array:
    """Distinct sets of shapes (k, starts, samples), the closest match first, padded with NaN."""
    k, size = len(law.shapes), min(len(law.shapes), len(_TRIED)) - 1
    tried, count = _WIDTH * spread(k, _TRIED[size])[..., None], _FOLLOWED[size]
    t = np.clip(to_line(ages, *ends), -700.0, 700.0)
    sample = _Targets(law, ends, t, log_cumhaz_from_odds(log_odds))
    home = to_line(law.quantile(np.zeros(1), *shapes_at(law.shapes, np.zeros((k, 1)))), *ends)
    distance = t[len(t) // 2] - np.nan_to_num(home)
    at_home = sample._replace(t=t - distance)
    closest = at_home.closest(tried, count)
    found = at_home.matched(closest)
    # Where no match is good, the likelihood may peak far from them all: use the spare places too.
    poor = _cost(at_home.misses(found[:, 0])) > _POOR
    found = np.where(np.isnan(found) & poor, closest, found)
    owner = np.tile(np.arange(t.shape[1]), count)
    v, kept_form = at_home.take(owner).followed(found.reshape(k, -1), distance[owner])
    found = v.reshape(found.shape)

    # Without a scale, or with a shape held, the match must be made anew where the ages are.
    held = coordinates_of(law.shapes, held)
    # Keeping its form is no proof of a scale: with three shapes, every match may lie near a limit
    # that has one.
    scaled = (kept_form.reshape(found.shape[1:]) | np.isnan(found[0])).all(axis=0) & (k < 3)
    anew = np.flatnonzero(~(scaled & np.isnan(held).all(axis=0)))
    if len(anew):
        some, held = sample.take(anew)._replace(damping=_DAMPING_ANEW[size]), held[:, None, anew]
        free = np.isnan(held)
        # Around the best so far; and with each shape near a power of the ages, up to 1 or up to 3.
        powers = spread(2 * k, _TRIED[size])[k:, :, None]
        centres = (
            found[:, :1, anew],
            *(np.rint(top * powers) * distance[anew] for top in (1.5, 3.5)),
        )
        fresh = [some.closest(np.where(free, c + tried, held), _ANEW[size]) for c in centres]
        v = np.concatenate([np.where(free, found[..., anew], held), *fresh], axis=1)
        found[..., anew] = some.matched(v, free)[:, :count]
    return shapes_at(law.shapes, found[:, : max(1, np.isfinite(found[0]).any(axis=1).sum())])


class _Targets(NamedTuple):
    """Positions t and the log H wanted there, (points, columns). Coordinates are (k, columns)."""

    law: Law
    ends: tuple[float, float]
    t: Array
    levels: Array
    damping: float = _DAMPING

    def take(self, columns: Array | slice) -> "_Targets":
        return self._replace(t=self.t[:, columns], levels=self.levels[:, columns])

    def misses(self, v: Array, shift: Floats = 0.0) -> Array:
        """The errors in log H (..., points, columns) at coordinates (k, ..., columns)."""
        x = from_line(self.t + shift, *self.ends)[0]
        return self.law.at(x, *shapes_at(self.law.shapes, v[..., None, :])).log_cumhaz - self.levels

    def closest(self, tried: Array, count: int) -> Array:
        """The `count` best of some sets (k, sets, columns) for each column."""
        parts, width = [], max(1, BLOCK // tried.shape[1])
        for left in range(0, self.t.shape[1], width):
            block = slice(left, left + width)
            v = tried if tried.shape[2] == 1 else tried[..., block]
            order = np.argsort(_cost(self.take(block).misses(v)), axis=0, kind="stable")[:count]
            parts.append(np.take_along_axis(v, order[None], axis=1))
        return np.concatenate(parts, axis=2)

    def matched(self, v: Array, free: Array | None = None) -> Array:
        """Sets (k, sets, columns) improved, best first, with NaN for any beside a better one."""
        owner = np.tile(np.arange(v.shape[2]), v.shape[1])
        flat, cost = self.take(owner).improved(
            v.reshape(len(v), -1), None if free is None else free[:, 0, owner]
        )
        cost = cost.reshape(v.shape[1:])
        order = np.argsort(cost, axis=0, kind="stable")
        v = np.take_along_axis(flat.reshape(v.shape), order[None], axis=1)
        dropped = np.isinf(np.take_along_axis(cost, order, axis=0))
        dropped[0] = False
        # The placing shape follows from the others.
        others = v[[i for i in range(len(v)) if i != self.law.placing_shape]]
        for i in range(len(cost) - 1):
            if not dropped[i].all():
                apart = np.abs(others[:, i + 1 :] - others[:, i : i + 1]).max(axis=0, initial=0.0)
                dropped[i + 1 :] |= (apart < _SAME) & ~dropped[i]
        order = np.argsort(dropped, axis=0, kind="stable")
        return np.take_along_axis(np.where(dropped, np.nan, v), order[None], axis=1)

    def slopes(self, v: Array, misses: Array) -> Array:
        return (self.misses(v[:, None] + _STEP * np.eye(len(v))[..., None]) - misses) / _STEP

    def improved(self, v: Array, free: Array | None = None) -> tuple[Array, Array]:
        """Some steps of Levenberg and Marquardt's method, and the sum of squares that is left."""
        v, misses = v.copy(), self.misses(v)
        cost, damping = _cost(misses), np.full(v.shape[1], self.damping)
        active = np.flatnonzero((cost > _MATCHED) & (cost < np.inf))
        for _ in range(_ITERATIONS):
            if not len(active):
                break
            some, now, before = self.take(active), v[:, active], cost[active]
            slopes = some.slopes(now, misses[:, active])
            slopes *= 1.0 if free is None else free[:, None, active]
            trial = now - least_squares(slopes, misses[:, active], damping[active])
            new = some.misses(trial)
            gain = before - _cost(new)
            better = active[gain > 0]
            v[:, better], misses[:, better] = trial[:, gain > 0], new[:, gain > 0]
            cost[better] = _cost(misses[:, better])
            damping[active] = np.maximum(
                damping[active] * np.where(gain > 0, 0.1, 30.0), self.damping
            )
            active = active[np.abs(gain) > _MATCHED]
        return v, cost

    def followed(self, v: Array, distance: Array) -> tuple[Array, Array]:
        """The coordinates that move each law by a distance, and whether it has kept its form."""
        path = _Targets(self.law, self.ends, self.t.copy(), self.levels + self.misses(v))
        v, cost, left = v.copy(), np.zeros(len(distance)), distance.copy()
        stride = _FIRST_STRIDE
        while len(active := np.flatnonzero((left != 0) & np.isfinite(v[0] + left))):
            some, now = path.take(active), v[:, active]
            move, misses = np.clip(left[active], -stride, stride), some.misses(now)
            slopes, drift = some.slopes(now, misses), (some.misses(now, _STEP) - misses) / _STEP
            # Without a scale the exact path may run off to infinity, where a damped one does not.
            ways = [now - move * least_squares(slopes, drift, d) for d in (1e-9, _DAMPING)]
            exact, damped = _cost(some.misses(np.stack(ways, axis=1), move))
            path.t[:, active] += move
            now = np.where(exact < damped, *ways)
            v[:, active], cost[active] = path.take(active).improved(now)
            left[active] -= move
            stride *= 3.0
        return v, cost < _MATCHED


def _cost(misses: Array) -> Array:
    cost = np.einsum("...pc,...pc->...c", misses, misses)
    return np.where(cost < np.inf, cost, np.inf)
