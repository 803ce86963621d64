"""Profile-likelihood intervals and curves, for any function of the parameters."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..._laws.published import Parameterization
from ..._numerics.arrays import Array
from ..._objectives.model import Model
from ..._search.constrained import Constraints
from ..._search.optima import Termination
from ..._search.prentice import prentice_model
from ..estimands import Estimand, FreeParameters
from ..fits import Fits
from ..parallel import with_progress
from .profile_continuation import Ends
from .profile_cure import ends_without_cure, is_mean_with_cure
from .profile_line import ends_on_lines
from .profile_prentice import ends_by_prentice
from .profile_region import KnownPoints, Region
from .request import SIDES, Intervals, Options, Tails

# Searches times values in one part of the work: a second or so, and some tens of megabytes.
_PART = 2_000_000
# A function may be an integral at each point of a stencil, which costs as much as this many values.
_LEAST_WIDTH = 500


def profile(fits: Fits, estimand: Estimand, tails: Tails, options: Options) -> Intervals:
    """The least and greatest values at which the profile is above its cutoff."""
    z = np.where(tails.z < np.inf, tails.z, np.nan)
    z = np.broadcast_to(z, (2, len(estimand.labels), len(fits.samples)))
    linked = ends_on_lines(fits, estimand, z)
    if not (left := np.isnan(linked) & (z >= 0)).any():
        return Intervals(estimand.unlink(linked, estimand.each))
    z = np.where(left, z, np.nan)
    found, points, unconfirmed = profile_ends(fits, estimand, z, quiet=options.nested)
    ends = estimand.unlink(np.where(left, found, linked), estimand.each)
    return Intervals(
        ends, unconfirmed, last_inside=last_inside(estimand, found, points, unconfirmed)
    )


def last_inside(estimand: Estimand, linked: Array, points: Array, unconfirmed: Array) -> Array:
    """For each end that was left open in doubt, the farthest value shown to be inside."""
    values = np.full(linked.shape, np.nan)
    if (lost := unconfirmed & np.isinf(linked)).any():
        which = np.nonzero(lost)[1]
        values[lost] = estimand.unlink(estimand.link(points[:, lost], which), which)
    return values


def profile_ends(
    fits: Fits, estimand: Estimand, z: Array, *, quiet: bool = True
) -> tuple[Array, Array, Array]:
    """Linked ends at root deviances `z` (2, functions, fits), their parameters, and any doubts.

    An end whose `z` is NaN is skipped. An open end is infinite, and its parameters lie far out.
    """
    with np.errstate(all="ignore"):
        if regular := prentice_model(fits.model):
            return ends_by_prentice(partial(profile_ends, quiet=quiet), regular, fits, estimand, z)
        if is_mean_with_cure(fits, estimand):
            return ends_without_cure(partial(profile_ends, quiet=quiet), fits, estimand, z)
        region = region_of(fits)
        if not isinstance(estimand, FreeParameters):
            ends = _ends(fits, estimand, z, _warm_starts(fits, estimand, z, quiet), quiet)
            if (is_open := ends.psi == np.inf).any():
                # Where parameters are about to overflow, a prediction may only seem to run away.
                far = region.problem.at_float_limit(ends.point[:, is_open], np.nonzero(is_open)[2])
                ends.unconfirmed[is_open] |= far
        elif region.may_branch.any():
            branching = np.where(region.may_branch, z, np.nan)
            first, warm_starts = _parameter_ends(
                fits, estimand, branching, quiet, fits.model.law.loc_index
            )
            is_open = first.psi == np.inf
            ends = _ends(fits, estimand, np.where(is_open, np.nan, z), warm_starts, quiet)
            ends.put(is_open, first.take(is_open))
        else:
            ends = _ends(fits, estimand, z, region.optima, quiet)
        region.remember(_known_points(ends))
        params = region.problem.to_parameters(ends.point, region.every)
    return SIDES * ends.psi, params, ends.unconfirmed


def region_of(fits: Fits) -> Region:
    if "region" not in fits.memo:
        fits.memo["region"] = Region(fits)
    return fits.memo["region"]


def _ends(fits: Fits, estimand: Estimand, z: Array, warm_starts: KnownPoints, quiet: bool) -> Ends:
    region, model = region_of(fits), fits.model
    psi, value, *point = np.full((2 + len(model.free), *z.shape), np.nan)
    ends, wanted = Ends(psi, np.array(point), value, np.zeros(z.shape, dtype=bool)), z >= 0
    places = np.argwhere(wanted)
    width = max(region.problem.terms.width, _LEAST_WIDTH * len(model.free) // 2)
    size = max(2, _PART // (width * region.searches))
    parts = [places[first : first + size].T for first in range(0, len(places), size)]
    for side, which, samples in parts if quiet else with_progress(parts, "profiling"):
        rows = Constraints(region.problem, estimand.link, samples, which, SIDES[side, 0, 0])
        found = region.ends(rows, z[side, which, samples], warm_starts)
        for column, new in zip(ends, found, strict=True):
            column[..., side, which, samples] = new
    if isinstance(estimand, FreeParameters) and ends.unconfirmed.any():
        # So far out a profile may meet only noise, but the fit has seen the likelihood level off.
        ran_away = ends.unconfirmed & _ran_away(fits, estimand) & ~np.isnan(ends.value)
        psi[ran_away], ends.unconfirmed[ran_away] = np.inf, False
    by_gap = region.problem.coords.parameter_map.loc_by_gap and model.covariates is None
    if isinstance(estimand, FreeParameters) and by_gap:
        # However the likelihood behaves there, loc cannot pass the first failure.
        row = estimand.form.names.index("loc")
        psi[1, row] = np.minimum(psi[1, row], region.problem.coords.summary.first)
    return ends


def _ran_away(fits: Fits, estimand: FreeParameters) -> Array:
    """The ends towards which the estimates run, by the fit's diagnosis."""
    ran_away, law = estimand.limits(fits) == estimand.range, fits.model.law
    if "loc" in estimand.form.names and fits.model.covariates is None:
        ran_away[0, estimand.form.names.index("loc")] = fits.found.divergence[law.loc_index] < 0
    return ran_away & (fits.found.termination == Termination.LIMIT)


def _known_points(ends: Ends) -> KnownPoints:
    size = ends.psi.shape[-1]
    return KnownPoints(ends.point.reshape(len(ends.point), -1, size), ends.value.reshape(-1, size))


def _parameter_ends(
    fits: Fits, parameters: FreeParameters, z: Array, quiet: bool, last: int
) -> tuple[Ends, KnownPoints]:
    """The ends of the parameters up to the position `last`; with the optima, the warm starts."""
    chosen = np.array(list(parameters.form.index.values())) <= last
    optima = region_of(fits).optima
    ends = _ends(fits, parameters, np.where(chosen[:, None], z, np.nan), optima, quiet)
    return ends, optima.joined(_known_points(Ends(*(column[..., chosen, :] for column in ends))))


def _warm_starts(fits: Fits, estimand: Estimand, z: Array, quiet: bool) -> KnownPoints:
    """The parameters' own ends, towards which a prediction's may lie."""
    region, law = region_of(fits), fits.model.law
    # An infinite mean, or an age outside the support, has no slope to follow from the estimate.
    is_flat = ~np.isfinite(estimand.linked(fits)).all(axis=0)
    if not (needed := is_flat | region.may_branch).any():
        return region.optima
    z = np.where(needed, np.fmax.reduce(z, axis=(0, 1)), np.nan)
    last = law.scale_index if is_flat.any() else law.loc_index
    if (key := ("warm starts", last, z.tobytes())) not in fits.memo:
        parameters = FreeParameters(fits.model, "scipy")
        fits.memo[key] = _parameter_ends(fits, parameters, z * np.abs(SIDES), quiet, last)[1]
    return fits.memo[key]


def profile_curve(
    fits: Fits, form: Parameterization, name: str, values: Array, model: Model
) -> Array:
    """The profile of `model`'s objective for one sample, at given values of one parameter."""
    index, count = form.index[name], len(values)

    def coordinate(value: Array) -> Array:
        return value if name == "loc" else model.links[index].coordinate(value)

    def link(params: Array, _: Array) -> Array:
        return coordinate(params[index]) * (-form.power(params) if name == form.rate else 1.0)

    with np.errstate(all="ignore"):
        region, zeros = Region(replace(fits, model=model)), np.zeros(count, dtype=int)
        rows = Constraints(region.problem, link, zeros, zeros, np.ones(count))
        target = coordinate(values)
        found = region.other_maxima(rows, target, region.optima)
        value = np.fmax(found.value, -np.inf).reshape(-1, count)
        regular = np.where(found.unbounded.reshape(value.shape), -np.inf, value)
        best = np.where(np.isfinite(regular).any(axis=0), regular, value).argmax(axis=0)
        return rows.maximise(found.point[:, best * count + np.arange(count)], target).value
