"""Quantities of the fitted law, with intervals worked out on a scale that has no bounds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
from scipy.special import ndtri

from .._data.lifedata import LifeData
from .._data.validation import as_column, refuse
from .._distributions.ends import log_rate_at_ends
from .._fitting import optima
from .._fitting.multistart import multistart
from .._fitting.profile import restricted, walk_to_cutoff
from .._fitting.scores import five_point
from .._fitting.spec import Spec
from .._fitting.starts import starts
from .._models.moments import raw_moment
from .._numerics.arrays import Array, Real
from .._numerics.logspace import logit
from .._numerics.quadrature import logistic_rule
from .bootstrap import resample
from .designs import design_of
from .fits import Fits
from .intervals import choose_interval, regular_covariance, require_estimate
from .options import check_choice, check_count
from .profile import problem_and_peak, profile_interval

QUANTITIES = ("sf", "cdf", "hazard", "ppf", "mean")
_RULE = logistic_rule(0.2, reach=200.0)


@dataclass(frozen=True)
class Quantity:
    """A quantity at some points. Its link is log H, log hazard, or the log of a positive age."""

    spec: Spec
    name: str
    at: Array

    @classmethod
    def checked(cls, spec: Spec, name: str, at: Real) -> "Quantity":
        check_choice(name, "quantity", QUANTITIES)
        if (name == "mean") != (at is None):
            raise ValueError("'mean' takes no `at`" if at is not None else f"{name!r} needs `at`")
        points = np.zeros(1) if at is None else as_column(at, "at", infinite=True)
        if name == "ppf":
            refuse((points < 0) | (points > 1), "at", "not a probability")
        return cls(spec, name, points)

    def link(self, params: Sequence[Real] | Array, at: Array) -> Array:
        """The linked quantity, for parameters whose loc is measured from a held one."""
        law, (*shapes, loc, scale) = self.spec.law, params
        loc = 0.0 if loc is None else loc
        low, high = law.support(*shapes)
        if self.name in ("ppf", "mean"):
            age = loc + scale * self._standard_age(shapes, at, low, high) + 0.0 * at
            return np.log(age) if self.spec.from_zero else age
        x = (at - self.spec.held.get("loc", 0.0) - loc) / scale
        if self.name == "hazard":
            x, *shapes = np.broadcast_arrays(x, *shapes)
            rate = log_rate_at_ends(law, "log_hazard", np.clip(x, low, high), tuple(shapes))
            return np.where(x < low, -np.inf, rate - np.log(scale))
        level = law.at(x, *shapes).log_cumhaz
        return np.where(x <= low, -np.inf, np.where(x >= high, np.inf, level))

    def _standard_age(self, shapes: list[Real], at: Array, low: Real, high: Real) -> Array:
        law = self.spec.law
        if self.name == "ppf":
            inner = law.quantile(logit(np.where(at % 1 == 0, 0.5, at)), *shapes)
            return np.where(at == 0, low, np.where(at == 1, high, inner))
        nodes, weights = _RULE
        ages = law.quantile(nodes, *(np.asarray(shape)[..., None] for shape in shapes))
        return ages @ weights

    def unlink(self, linked: Array) -> Array:
        """The quantity itself."""
        if self.name in ("ppf", "mean"):
            return self.spec.held.get("loc", 0.0) + (
                np.exp(linked) if self.spec.from_zero else linked
            )
        positive = np.exp(linked)
        return {"hazard": positive, "sf": np.exp(-positive), "cdf": -np.expm1(-positive)}[self.name]

    def __call__(self, fits: Fits) -> Array:
        """The linked quantity (points, fits)."""
        params = fits.found.params.copy()
        params[-2] -= self.spec.held.get("loc", 0.0)
        return self.link(params[:, None], self.at[:, None])

    def can_be_finite(self) -> bool:
        """Whether the mean is finite for any of a spread of shapes."""
        law = self.spec.law
        spread = [[self.spec.held.get(s.name, value) for value in s.starts] for s in law.shapes]
        return any(np.isfinite(raw_moment(law, 1, np.array(one))) for one in product(*spread))

    def exact_mean(self, params: Array) -> float:
        """The mean by adaptive quadrature, which the fixed rule behind the link cannot tell is inf."""
        return float(params[-2] + params[-1] * raw_moment(self.spec.law, 1, params[:-2]))


def wald_ends(quantity: Quantity, fits: Fits, matrix: Array, units: Array, level: float) -> Array:
    """Linked ends (2, points) by the delta method, from a covariance in scipy's parameters."""

    def along(row: int) -> Array:
        def moved(step: float) -> Array:
            params = fits.found.params.copy()
            params[fits.spec.free[row]] += 0.05 * step * units[row]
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
    size = np.minimum(size, 10.0 if quantity.spec.from_zero else np.inf)

    def constrained(rows: Array, target: Array, warm: Array) -> tuple[Array, Array]:
        def spring(params: Sequence[Real] | Array, samples: Array) -> Array:
            gap = quantity.link(params, at[rows[samples]]) - target[samples]
            return -40.0 * (gap / size[rows[samples]]) ** 2

        def extra(params: Sequence[Real], samples: Array) -> Array:
            own = 0.0 if problem.extra is None else problem.extra(params, samples)
            return own + spring(params, samples)

        each = np.arange(len(rows))
        pulled = replace(restricted(problem, np.zeros(len(rows), dtype=int)), extra=extra)
        starts(pulled.chart)
        from_seeds = pulled.chart.coordinates(seeds[:, :, None] + np.zeros(len(rows)), each)
        found = multistart(pulled, from_seeds, pulled.chart.coordinates(warm[:, None], each), 2)
        value = found.value - spring(found.params, each)
        return np.where(found.kind == optima.NOWHERE, np.nan, value), found.params

    far = np.where(np.isfinite(centre), centre + side * 60.0 * size, np.nan)
    origin, far = np.nan_to_num(centre, posinf=0, neginf=0), np.nan_to_num(far)
    warm = seeds[:, moves.argmax(axis=0)]
    target, point, is_open = walk_to_cutoff(
        constrained, np.full(len(at), peak[0]), z, origin, side * size, far, warm
    )
    ends = side * np.fmax(side * quantity.link(point, at), np.fmax.reduce(side * at_seeds, axis=0))
    follows = is_open & (np.abs(ends - target) < size)
    return np.where(np.isfinite(centre), np.where(follows, side * np.inf, ends), centre).reshape(
        2, count
    )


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
    chosen = choose_interval(fits.spec, method, ("wald", "profile", "bootstrap"))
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
        drawn = resample(fits.spec, design_of(data), params, quantity, count, rng, n_jobs)
        linked, notes = drawn.percentiles(level), drawn.counts
    ends = quantity.unlink(linked[::-1] if quantity.name == "sf" else linked)
    if quantity.name == "mean" and not np.isfinite(estimates[0]):
        ends[1, 0] = np.inf
        # The interval's own means come from a fixed rule, which cannot tell that they are infinite.
        ends[0, 0] = quantity.unlink(np.array(-np.inf)) if quantity.can_be_finite() else np.inf
    return estimates, ends, {"method": chosen, **notes}
