"""Profile-likelihood intervals and curves, for any function of the parameters."""

from dataclasses import replace

import numpy as np

from ..._laws.published import Parameterization
from ..._numerics.arrays import Array
from ..._objectives.model import Model
from ..._search.constrained import Constraints
from ..._search.optima import Termination
from ..estimands import Estimand, FreeParameters
from ..fits import Fits
from .profile_region import Region
from .request import SIDES, Intervals, Options, Tails


def profile(fits: Fits, estimand: Estimand, tails: Tails, options: Options) -> Intervals:
    """The least and greatest values at which the profile is above its cutoff."""
    z = np.where(np.isfinite(tails.z), tails.z, np.nan) + np.zeros(
        (len(estimand.labels), len(fits.samples))
    )
    linked, _, unconfirmed = profile_ends(fits, estimand, z)
    return Intervals(estimand.unlink(linked, estimand.each), unconfirmed)


def profile_ends(fits: Fits, estimand: Estimand, z: Array) -> tuple[Array, Array, Array]:
    """Linked ends at root deviances `z` (2, functions, fits), their parameters, and any doubts.

    An end whose `z` is NaN is skipped. An open end is infinite, and its parameters lie far out.
    """
    with np.errstate(all="ignore"):
        region = _region(fits)
        known = [region.optima]
        if not isinstance(estimand, FreeParameters) and region.may_branch.any():
            known.append(_shape_ends(fits, np.fmax.reduce(z, axis=(0, 1))))
        linked, points, heights, unconfirmed = _ends(fits, estimand, z, known)
        region.remember(
            points.reshape(len(points), -1, z.shape[-1]), heights.reshape(-1, z.shape[-1])
        )
        return linked, region.problem.to_parameters(points, region.every), unconfirmed


def _region(fits: Fits) -> Region:
    if "region" not in fits.memo:
        fits.memo["region"] = Region(fits)
    return fits.memo["region"]


def _ends(
    fits: Fits, estimand: Estimand, z: Array, known: list[tuple[Array, Array]]
) -> tuple[Array, Array, Array, Array]:
    region, model = _region(fits), fits.model
    linked, heights = np.full((2, *z.shape), np.nan)
    points, unconfirmed = (
        np.full((len(model.free), *z.shape), np.nan),
        np.zeros(z.shape, dtype=bool),
    )
    wanted = z >= 0
    if isinstance(estimand, FreeParameters) and fits.found.divergence.any():
        # The fit's diagnosis has already seen the likelihood level off.
        ran_away = (
            (z > 0)
            & (estimand.limits(fits) == estimand.range)
            & (fits.found.termination == Termination.LIMIT)
        )
        linked, wanted = np.where(ran_away, SIDES * np.inf, linked), wanted & ~ran_away
        points = np.where(ran_away, region.optima[0][:, :1, None], points)
    side, which, samples = np.nonzero(wanted)
    if len(side):
        sign = SIDES.reshape(-1)[side]
        ends = region.ends(estimand.link, which, sign, samples, z[wanted], known)
        linked[wanted], points[:, wanted] = sign * ends.level, ends.point
        unconfirmed[wanted], heights[wanted] = (
            ends.unconfirmed,
            region.heights(ends, samples, z[wanted]),
        )
    if (
        isinstance(estimand, FreeParameters)
        and "loc" in estimand.form.names
        and model.law.starts_at_zero
        and not model.covariates
    ):
        row = estimand.form.names.index("loc")
        linked[1, row] = np.minimum(linked[1, row], region.problem.coords.summary.first)
    return linked, points, heights, unconfirmed


def _shape_ends(fits: Fits, z: Array) -> tuple[Array, Array]:
    """The ends of the shapes' own intervals, which mark the far corners of the region."""
    key, region = ("shape ends", z.tobytes()), _region(fits)
    if key not in fits.memo:
        shapes = FreeParameters(fits.model, "scipy")
        is_shape = np.array([i <= fits.model.law.loc_index for i in shapes.form.index.values()])
        z = np.where(is_shape[:, None] & region.may_branch, z, np.nan) + 0 * SIDES
        _, points, heights, _ = _ends(fits, shapes, z, [region.optima])
        points, heights = points[:, :, is_shape], heights[:, is_shape]
        fits.memo[key] = (
            points.reshape(len(points), -1, z.shape[-1]),
            heights.reshape(-1, z.shape[-1]),
        )
    return fits.memo[key]


def profile_curve(
    fits: Fits, form: Parameterization, name: str, values: Array, model: Model
) -> Array:
    """The profile of `model`'s objective for one sample, at given values of one parameter."""
    with np.errstate(all="ignore"):
        region, index = Region(replace(fits, model=model)), form.index[name]
        link, zeros = model.links[index], np.zeros(len(values), dtype=int)

        def linked(params: Array, _: Array) -> Array:
            if name == form.rate:
                return -form.power(params) * np.log(params[index])
            return params[index] if name == "loc" else link.coordinate(params[index])

        target = values if name == "loc" else link.coordinate(values)
        rows = Constraints(region.problem, linked, zeros, zeros, zeros + 1.0)
        found = region.rivals(rows, target, region.optima[0][..., zeros], None)
        value = np.fmax(found.value, -np.inf).reshape(-1, len(values))
        regular = np.where(found.on_ridge.reshape(value.shape), -np.inf, value)
        best = np.where(np.isfinite(regular).any(axis=0), regular, value).argmax(axis=0)
        return rows.maximise(
            found.point[:, best * len(values) + np.arange(len(values))], target
        ).value
