"""Profile intervals for a quantity of the fitted law, worked out on the scale of its link."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import ndtri

from ..._numerics.arrays import Array
from ..._search.constrained import restricted
from ..._search.multistart import multistart
from ..._search.profile_root import Constrained, Route, walk_to_cutoff
from ..estimands import Estimand, FreeParameters
from ..fits import Fits
from .profile import problem_and_peak, profile_interval
from .request import Intervals, Options, Tails


def profile(fits: Fits, estimand: Estimand, tails: Tails, options: Options) -> Intervals:
    """The least and greatest values at which the profile is above its cutoff."""
    level = 1 - 2 * max(tails)
    if isinstance(estimand, FreeParameters):
        return Intervals(profile_interval(fits, estimand.form, level)[0])
    return Intervals(estimand.unlink(profile_ends(estimand, fits, level)[..., None], estimand.each))


def profile_ends(quantity: Estimand, fits: Fits, level: float) -> Array:
    """Linked ends (2, points): the extremes of the quantity over the likelihood region.

    The objective is maximised with a spring that pulls the quantity towards a target. Wherever
    that ends is exactly a point of the quantity's profile, and the target is moved until the point
    is on the cutoff.
    """
    problem, params, peak = problem_and_peak(fits)
    z, count = float(ndtri(0.5 + level / 2)), len(quantity.labels)
    # The ends of the parameters' own intervals are points of the region to start from.
    seeds = np.hstack(
        [params, profile_interval(fits, fits.form("scipy"), level)[1].reshape(len(params), -1)]
    )
    at, side = np.tile(np.arange(count), 2), np.repeat([-1.0, 1.0], count)
    at_seeds = quantity.link(seeds[:, :, None], at)
    centre = at_seeds[0]
    moves = np.nan_to_num(side * (at_seeds - centre), nan=0.0, posinf=0.0, neginf=0.0)
    both = np.abs(moves).max(axis=0)
    size = np.maximum(moves.max(axis=0), 0.1 * both) + 1e-12 * (1 + np.abs(centre))
    size = np.minimum(size, 10.0 if quantity.model.from_zero else np.inf)

    def constrained(rows: Array, target: Array, warm: Array) -> Constrained:
        def spring(params: Sequence[Any] | Array, samples: Array) -> Array:
            gap = quantity.link(params, at[rows[samples]]) - target[samples]
            return -40.0 * (gap / size[rows[samples]]) ** 2

        def extra(params: Sequence[Any], samples: Array) -> Array:
            own = 0.0 if problem.extra is None else problem.extra(params, samples)
            return own + spring(params, samples)

        each = np.arange(len(rows))
        pulled = replace(restricted(problem, np.zeros(len(rows), dtype=int)), extra=extra)
        from_seeds = pulled.coords.from_parameters(seeds[:, :, None] + np.zeros(len(rows)), each)
        found = multistart(
            pulled, from_seeds, pulled.coords.from_parameters(warm[:, None], each), 2, follow=True
        )
        return Constrained(found.value - spring(found.params, each), found.params, each < 0)

    far = np.where(np.isfinite(centre), centre + side * 60.0 * size, np.nan)
    origin, far = np.nan_to_num(centre, posinf=0, neginf=0), np.nan_to_num(far)
    warm = seeds[:, moves.argmax(axis=0)]
    target, point, is_open = walk_to_cutoff(
        constrained,
        np.full(len(at), peak[0]),
        z,
        Route(origin, side * size, far, far),
        warm,
        smooth=False,
    )
    ends = side * np.fmax(side * quantity.link(point, at), np.fmax.reduce(side * at_seeds, axis=0))
    follows = is_open & (np.abs(ends - target) < size)
    # Where the quantity cannot be computed at the estimate, nothing closes either end.
    unclosed = np.where(np.isfinite(centre), follows, np.isnan(centre))
    ends = np.where(np.isfinite(centre), ends, centre)
    return np.where(unclosed, side * np.inf, ends).reshape(2, count)
