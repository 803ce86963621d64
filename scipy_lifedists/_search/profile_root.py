"""Find where a profile has fallen to its cutoff, for many rows at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._numerics.arrays import Array


class Constrained(NamedTuple):
    """The best that can be done at each position."""

    value: Array
    params: Array
    # The end of the floats, and not the data, holds the value down.
    cramped: Array


class Route(NamedTuple):
    """Positions along a profile, one for each row; `step` gives the direction too."""

    origin: Array
    step: Array
    # Beyond this, a level profile has reached its limit.
    remote: Array
    # A profile that is still above the cutoff here never crosses it.
    far: Array


_MAX_STEPS = 60
_DOUBTS = 3


def walk_to_cutoff(
    profile: Callable[[Array, Array, Array], Constrained],
    peak: Array,
    root_deviance: float,
    route: Route,
    params: Array,
    *,
    smooth: bool,
) -> tuple[Array, Array, Array]:
    """Positions where sqrt(2 (peak - profile)) is `root_deviance`, their parameters, and open ends.

    `profile` takes row numbers, positions and the parameters to start from. The root deviance is
    close to linear in the position, so secants converge quickly. A `smooth` profile cannot jump:
    where it seems to, the computation has given out, and the end is left open.
    """
    sign, reach = np.sign(route.step), np.abs(route.far - route.origin)
    params, remote = params.copy(), sign * (route.remote - route.origin)
    # Distances from the origin: the bracket, the next trial, and the last with its miss.
    inner, outer = np.zeros(len(peak)), np.full(len(peak), np.inf)
    trial = np.minimum(np.abs(route.step), reach)
    last, last_miss = inner.copy(), np.full(len(peak), -root_deviance)
    is_open, doubts = reach == 0, np.zeros(len(peak))
    rows = np.flatnonzero(~is_open)
    for count in range(_MAX_STEPS):
        if not len(rows):
            break
        d, earlier = trial[rows], last_miss[rows]
        found = profile(rows, route.origin[rows] + sign[rows] * d, params[:, rows])
        fall = np.nan_to_num(peak[rows] - found.value, nan=np.inf, posinf=np.inf)
        miss = np.sqrt(2.0 * np.maximum(fall, 0.0)) - root_deviance
        inside = miss < 0
        hit = np.abs(miss) < 1e-7 + 1e-14 * np.abs(peak[rows]) + 1e-3 * (count > 12)
        params[:, rows[inside | hit]] = found.params[:, inside | hit]
        low, high = np.where(inside, d, inner[rows]), np.where(inside, outer[rows], d)
        secant = d - miss * (d - last[rows]) / (miss - earlier)

        # An outer point that was reached from afar may have missed its best: try it again.
        doubted = (
            inside & (earlier < 0) & (miss < -0.05) & (high < 1.1 * d) & (doubts[rows] < _DOUBTS)
        )
        doubted &= ~((secant > low) & (secant < high))
        retry, high = high, np.where(doubted, np.inf, high)
        sound = (secant > low) & (secant < high)
        # A secant that makes slow progress gives way to bisection on every other step.
        brisk = (np.abs(miss) < 0.5 * np.abs(earlier)) | (count % 2 == 0)
        narrowing = np.where(sound & brisk, secant, 0.5 * (low + high))
        widening = np.where(sound, np.clip(secant, d, 3 * d), (1.5 if count > 5 else 3) * d)
        following = np.where(np.isinf(high), np.where(doubted, retry, widening), narrowing)

        abrupt = np.minimum(np.abs(miss), np.abs(earlier)) > 0.1
        jump = ~hit & (high - low < np.where(abrupt & smooth, 3e-3, 1e-9) * d + 1e-10)
        level = np.isinf(high) & (d > remote[rows]) & (np.abs(miss - earlier) < -1e-4 * miss)
        is_open[rows] = (inside & (d >= reach[rows])) | level | (jump & abrupt & smooth)
        is_open[rows] |= found.cramped & (inside | hit)
        done = hit | jump | is_open[rows]
        inner[rows], outer[rows], doubts[rows] = low, high, doubts[rows] + doubted
        last[rows], last_miss[rows] = d, miss
        trial[rows] = np.where(done, d, np.minimum(following, reach[rows]))
        rows = rows[~done]
    is_open[rows] = np.isinf(outer[rows])
    return route.origin + sign * trial, params, is_open
