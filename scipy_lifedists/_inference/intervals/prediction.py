"""Intervals for a quantity of the fitted law, worked out on the scale of its link."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import ndtri

from ..._data.lifedata import LifeData
from ..._numerics.arrays import Array
from ..._objectives.scores import five_point
from ..._search.constrained import restricted
from ..._search.multistart import multistart
from ..._search.profile_root import Constrained, Route, walk_to_cutoff
from ..._search.starts import starts
from ..bootstrap import resample
from ..designs import design_of
from ..fits import Fits
from ..options import check_count
from ..quantity import Quantity
from .methods import choose_interval, regular_covariance, require_estimate
from .profile import problem_and_peak, profile_interval

METHODS = ("wald", "profile", "bootstrap")


def wald_ends(quantity: Quantity, fits: Fits, matrix: Array, units: Array, level: float) -> Array:
    """Linked ends (2, points) by the delta method, from a covariance in scipy's parameters."""

    def along(row: int) -> Array:
        def moved(step: float) -> Array:
            params = fits.found.params.copy()
            params[fits.model.free[row]] += 0.05 * step * units[row]
            return quantity(replace(fits, found=replace(fits.found, params=params)))[:, 0]

        return five_point(moved, ()) / 0.05

    centre, gradient = quantity(fits)[:, 0], np.array([along(row) for row in range(len(units))])
    half = ndtri(0.5 + level / 2) * np.sqrt(np.einsum("ia,ij,ja->a", gradient, matrix, gradient))
    return centre + np.multiply.outer([-1.0, 1.0], np.where(np.isfinite(centre), half, 0.0))


def profile_ends(quantity: Quantity, fits: Fits, level: float) -> Array:
    """Linked ends (2, points): the extremes of the quantity over the likelihood region.

    The objective is maximised with a spring that pulls the quantity towards a target. Wherever
    that ends is exactly a point of the quantity's profile, and the target is moved until the point
    is on the cutoff.
    """
    problem, params, peak = problem_and_peak(fits)
    z, count = float(ndtri(0.5 + level / 2)), len(quantity.at)
    # The ends of the parameters' own intervals are points of the region to start from.
    seeds = np.hstack(
        [params, profile_interval(fits, fits.form("scipy"), level)[1].reshape(len(params), -1)]
    )
    at, side = np.tile(quantity.at, 2), np.repeat([-1.0, 1.0], count)
    at_seeds = quantity.link(seeds[:, :, None], at)
    centre = at_seeds[0]
    moves = np.nan_to_num(side * (at_seeds - centre), nan=0.0, posinf=0.0, neginf=0.0)
    both = np.abs(moves).max(axis=0)
    size = np.maximum(moves.max(axis=0), 0.1 * both) + 1e-12 * (1 + np.abs(centre))
    size = np.minimum(size, 10.0 if quantity.model.from_zero else np.inf)

    def constrained(rows: Array, target: Array, warm: Array) -> Constrained:
        def spring(params: Sequence[Array] | Array, samples: Array) -> Array:
            gap = quantity.link(params, at[rows[samples]]) - target[samples]
            return -40.0 * (gap / size[rows[samples]]) ** 2

        def extra(params: Sequence[Array], samples: Array) -> Array:
            own = 0.0 if problem.extra is None else problem.extra(params, samples)
            return own + spring(params, samples)

        each = np.arange(len(rows))
        pulled = replace(restricted(problem, np.zeros(len(rows), dtype=int)), extra=extra)
        starts(pulled.coords)
        from_seeds = pulled.coords.from_parameters(seeds[:, :, None] + np.zeros(len(rows)), each)
        found = multistart(
            pulled, from_seeds, pulled.coords.from_parameters(warm[:, None], each), 2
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


def predict(
    quantity: Quantity,
    fits: Fits,
    data: LifeData,
    message: str,
    level: float,
    method: str | None,
    n_resamples: int,
    rng: Any,
    n_jobs: int | None,
) -> tuple[Array, Array, dict[str, Any]]:
    """Estimates (points,), ends (2, points), and notes on how they were found."""
    chosen = choose_interval(fits.model, method, METHODS)
    require_estimate(fits, message, for_profile=chosen == "profile")
    params, notes, regular = fits.found.params[:, 0], {}, None
    if chosen == "wald" or (method is None and chosen == "profile"):
        try:
            regular = regular_covariance(fits, fits.form("scipy"), "observed", message)
        except ValueError:
            if chosen == "wald":
                raise
    estimates = quantity.unlink(quantity(fits)[:, 0])
    if quantity.name == "mean":
        estimates[0] = quantity.exact_mean(params)
    if regular is not None:
        chosen, linked = "wald", wald_ends(quantity, fits, *regular, level)
    elif chosen == "profile":
        linked = profile_ends(quantity, fits, level)
    else:
        count = check_count(n_resamples, "n_resamples", 1)
        drawn = resample(fits.model, design_of(data), params, quantity, count, rng, n_jobs)
        linked, notes = drawn.percentiles(level), drawn.counts
    ends = quantity.unlink(linked[::-1] if quantity.name == "sf" else linked)
    if quantity.name == "mean" and not np.isfinite(estimates[0]):
        ends[1, 0] = np.inf
        # The interval's own means come from a fixed rule, which cannot tell that they are infinite.
        ends[0, 0] = quantity.unlink(np.array(-np.inf)) if quantity.can_be_finite() else np.inf
    return estimates, ends, {"method": chosen, **notes}
