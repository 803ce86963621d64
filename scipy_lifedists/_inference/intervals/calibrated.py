"""Profile intervals whose cutoffs are simulated at the tested value.

An end is the profile's end at some cutoff. Samples drawn from the constrained fit there give the
cutoff that it should have had, and the two are brought together. Every round reuses the same
random numbers, so the simulated cutoff changes smoothly, and not at all for an exact pivot.
"""

from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from ..._numerics.arrays import Array
from ..._objectives.model import Model
from ..._search.search import log_likelihood_at
from ..._wording import interval_option
from ..designs import Design, Lifetimes, is_inspected, stacked
from ..estimands import Estimand
from ..fits import Fits
from ..parallel import chunk_sizes, run_chunks, seeds
from ..signed_roots import SignedRoots
from .profile import profile_ends
from .request import SIDES, Intervals, Options, Tails

# Enough to halve a bracket of one standard error down to the tolerance, where cutoffs jump.
_MOST_ROUNDS = 12
# The search stops within this share of a cutoff's own Monte Carlo error.
_SETTLED = 0.25
# A secant through noisy gaps is trusted to be no flatter than this.
_FLATTEST = 0.25


def calibrated(fits: Fits, estimand: Estimand, tails: Tails, options: Options) -> Intervals:
    """Invert the signed root of the likelihood ratio, with each tail's cutoff simulated."""
    shape, count = (2, len(estimand.labels), len(fits.samples)), options.n_resamples
    tail, cutoff = (
        np.broadcast_to(a, shape).copy() for a in (np.reshape(tails, (2, 1, 1)), tails.z)
    )
    _check(fits, tails, count)
    # Without the points that earlier calls have found, so that a seed repeats every digit.
    fits = replace(fits)
    wanted, simulation = tail > 0, _Simulation(fits, estimand, options)
    density = np.exp(-0.5 * cutoff**2) / np.sqrt(2 * np.pi)
    search = _FixedPoints(cutoff, _SETTLED * np.sqrt(tail * (1 - tail) / count) / density)
    active, untested = wanted.copy(), np.zeros(shape, dtype=bool)
    for _ in range(_MOST_ROUNDS):
        points = signed_ends(fits, estimand, np.where(active, search.cutoff, np.nan))[1]
        points[fits.model.law.loc_index] += fits.model.loc
        observed = np.copysign(_root_deviance(fits, points, active), search.cutoff)
        untested |= active & ~np.isfinite(observed)
        active &= ~untested
        # An end that cannot leave the estimate, as on a boundary, needs no test.
        active &= (observed > search.tolerance) | (search.cutoff <= search.tolerance)
        simulated = np.full(shape, np.nan)
        simulated[active], untested[active] = simulation.cutoffs(
            active, points[:, active], tail[active]
        )
        active &= search.advance(active, observed, simulated)
        if not active.any():
            break
    linked, _, unconfirmed = signed_ends(fits, estimand, np.where(wanted, search.cutoff, np.nan))
    unconfirmed |= (active | untested) & np.isfinite(linked)
    return Intervals(estimand.unlink(linked, estimand.each), unconfirmed, {"n_resamples": count})


def _check(fits: Fits, tails: Tails, count: int) -> None:
    if is_inspected(fits.samples):
        raise ValueError(
            "a calibrated interval repeats the censoring, and left- or interval-censored data do "
            f"not record the whole schedule of inspections; use {interval_option('likelihood')}"
        )
    least = int(np.ceil(1 / max(tails) - 1 - 1e-9))
    if count < least:
        raise ValueError(
            f"a calibrated interval at this level needs n_resamples of {least} or more; got {count}"
        )


def signed_ends(
    fits: Fits, estimand: Estimand, cutoff: Array, *, quiet: bool = True
) -> tuple[Array, Array, Array]:
    """As `profile_ends`, but a cutoff may be negative."""
    own_side = np.where(cutoff < 0, np.nan, cutoff)
    linked, points, unconfirmed = profile_ends(fits, estimand, own_side, quiet=quiet)
    if (passed := cutoff < 0).any():
        # Such an end lies on the other side of the estimate.
        other = profile_ends(fits, estimand, np.where(passed, -cutoff, np.nan)[::-1])
        linked, points, unconfirmed = (
            np.where(passed, np.flip(theirs, -3), ours)
            for ours, theirs in zip((linked, points, unconfirmed), other, strict=True)
        )
    return linked, points.copy(), unconfirmed


def _root_deviance(fits: Fits, points: Array, active: Array) -> Array:
    """At the active ends' points. It is below the cutoff where an end is open."""
    fall, fit = np.full(active.shape, np.nan), np.nonzero(active)[2]
    heights = log_likelihood_at(fits.model, fits.samples[fit], points[:, active])
    fall[active] = fits.found.value[fit] - heights
    return np.sqrt(2 * np.maximum(fall, 0.0))


class _FixedPoints:
    """Secant steps, kept inside a bracket, towards cutoffs that simulation reproduces."""

    def __init__(self, cutoff: Array, tolerance: Array) -> None:
        self.cutoff, self.tolerance = cutoff, tolerance
        self.low, self.high = np.full(cutoff.shape, -np.inf), np.full(cutoff.shape, np.inf)
        self.last, self.last_gap = np.full((2, *cutoff.shape), np.nan)

    def advance(self, active: Array, observed: Array, simulated: Array) -> Array:
        """Move the active cutoffs, and return which have further to go."""
        gap = simulated - observed
        # The profile never falls to an open end's cutoff, and the test accepts its far point.
        stays_open = (observed < self.cutoff - self.tolerance) & (gap >= 0)
        self.low = np.where(gap > 0, observed, self.low)
        self.high = np.where(gap < 0, observed, self.high)
        slope = (self.last_gap - gap) / (observed - self.last)
        step = observed + gap / np.where(slope > 0, np.maximum(slope, _FLATTEST), 1.0)
        inside = (step >= self.low) & (step <= self.high)
        step = np.where(inside, step, 0.5 * (self.low + self.high))
        moves = active & ~stays_open & np.isfinite(step)
        self.cutoff = np.where(moves, step, self.cutoff)
        self.last, self.last_gap = observed, gap
        return moves & (np.minimum(np.abs(gap), self.high - self.low) > self.tolerance)


class _Simulation:
    """Cutoffs at any parameters, from random numbers that depend on the fit alone."""

    def __init__(self, fits: Fits, estimand: Estimand, options: Options) -> None:
        assert options.design is not None
        self.estimand, self.options, self.design = estimand, options, options.design()
        self.model = model = fits.model
        # Coefficients, unlike shapes, add no starts to a search.
        self.free = sum(index < len(model.law.names) for index in model.free)
        self.sizes = chunk_sizes(options.n_resamples, self.design.width, self.free)
        self.seeds = np.array([list(islice(seeds(rng), len(self.sizes))) for rng in options.rngs])

    def cutoffs(self, active: Array, points: Array, tail: Array) -> tuple[Array, Array]:
        """Those of the active ends, and whether too few resamples were usable to give them."""
        side, which, fit = np.nonzero(active)
        if not len(fit):
            return tail, tail < 0
        options, sign = self.options, SIDES.reshape(-1)[side]
        most = int((options.n_resamples + 1) * tail.max() + 1e-9)
        draw = partial(_largest_roots, self.model, self.design, self.estimand, most)
        # As many ends as fill a chunk share one batch of fits.
        first = self.sizes[0]
        together = chunk_sizes(len(fit) * first, self.design.width, self.free)[0] // first
        groups = np.split(np.arange(len(fit)), range(together, len(fit), together))
        tasks = [
            (which[g], sign[g], points[:, g], self.seeds[fit[g], part], size)
            for g in groups
            for part, size in enumerate(self.sizes)
        ]
        if options.nested:
            done = [draw(*task) for task in tasks]
        else:
            rows = [len(g) * size for g in groups for size in self.sizes]
            done = run_chunks(draw, tasks, rows, options.n_jobs, None, "calibrating")
        parts = [done[part :: len(self.sizes)] for part in range(len(self.sizes))]
        largest = np.hstack([np.vstack([roots for roots, _ in part]) for part in parts])
        usable = sum(np.concatenate([number for _, number in part]) for part in parts)
        rank = ((usable + 1) * tail + 1e-9).astype(int)
        cutoffs = np.sort(largest, axis=1)[np.arange(len(fit)), -np.maximum(rank, 1)]
        return np.where(rank > 0, cutoffs, np.nan), rank == 0


def _largest_roots(
    model: Model,
    design: Design,
    estimand: Estimand,
    count: int,
    which: Array,
    side: Array,
    points: Array,
    streams: Array,
    size: int,
) -> tuple[Array, Array]:
    """The `count` largest roots of `size` samples from each point, and how many have one."""
    with np.errstate(all="ignore"):
        drawn = [
            design.draw(Lifetimes(model.law, point), np.random.default_rng(seed), size)
            for point, seed in zip(points.T, streams, strict=True)
        ]
        by_row = (np.repeat(a, size, axis=-1) for a in (which, side, points))
        roots = SignedRoots.of(model, stacked(drawn), estimand, *by_row)
        usable = (~np.isnan(roots.values)).reshape(len(drawn), size).sum(axis=1)
        return roots.largest(count, len(drawn)), usable
