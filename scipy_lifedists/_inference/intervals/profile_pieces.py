"""Say when a second maximum is nearly as good, and splits a parameter's confidence set."""

from enum import Enum

import numpy as np

from ..._numerics.arrays import Array
from ..._search.constrained import Constraints
from ..._search.optima import Termination
from ..._search.record import Note
from ..._search.tolerances import DISTINCT
from ..estimands import Estimand
from ..fits import Fits
from .profile import profile_ends, region_of
from .profile_continuation import continue_to_cutoff
from .request import SIDES, Tails

_LEVEL = 0.95


class Finding(Enum):
    SECOND_MAXIMUM = "A second maximum is only {fall:.2g} lower, so the parameters mean little."
    TWO_PIECES = (
        "A second maximum is only {fall:.2g} lower, so the parameters mean little: the 95% set for "
        "{name} is two pieces, {ends[0]:.3g} to {ends[1]:.3g} and {ends[2]:.3g} to {ends[3]:.3g}"
        "{without_one}, and its interval spans both."
    )
    STILL_USABLE = "Predictions are still usable, and {profile} allows for both maxima."


def second_maximum_notes(fit: Fits, parameters: Estimand) -> list[Note]:
    """For one fit's diagnosis; none unless a second maximum is in the confidence region."""
    found, z = fit.found, Tails.of(_LEVEL).z
    if fit.model.method != "mle" or found.termination[0] > Termination.LIMIT:
        return []
    params, value, kind = (column[..., 0] for column in found.others)
    fall = found.value[0] - value
    close = (kind == Termination.INTERIOR) & (fall > DISTINCT) & (fall < 0.5 * z.item(0) ** 2)
    if not close.any():
        return []
    second = np.where(close, fall, np.inf).argmin()
    note = Note(Finding.SECOND_MAXIMUM, {"fall": fall[second]})
    with np.errstate(all="ignore"):
        gaps = _gaps(fit, parameters, np.stack([found.params[:, 0], params[:, second]], axis=1), z)
        if len(split := np.flatnonzero(gaps[0] < gaps[1])):
            wanted = np.where(parameters.each == split[0], z, np.nan)
            ends = np.insert(profile_ends(fit, parameters, wanted)[0], 1, gaps, axis=0)
            ends = parameters.unlink(ends, parameters.each)[:, split[0], 0]
            name = parameters.labels[split[0]]
            # A shape of 1 usually gives a simpler law.
            simpler = ends[1] < 1 < ends[2] and name in fit.model.law.shape_names
            facts = {
                "name": name,
                "ends": ends,
                "without_one": f", which leave out {name} = 1" if simpler else "",
            }
            note = Note(Finding.TWO_PIECES, {**note.facts, **facts})
    return [note, Note(Finding.STILL_USABLE)]


def _gaps(fit: Fits, estimand: Estimand, pair: Array, z: Array) -> Array:
    """The links (2, functions, 1) between which a profile dips below its cutoff, or NaN.

    Each is approached from its own one of a `pair` of maxima.
    """
    region, count = region_of(fit), len(estimand.labels)
    which, sign = np.tile(np.arange(count), 2), np.repeat([1.0, -1.0], count)
    rows = Constraints(region.problem, estimand.link, 0 * which, which, sign)
    u = region.problem.coords.from_parameters(fit.model.from_loc(pair)[..., None], region.every)
    u = np.clip(u, *region.problem.bounds[..., None]) + np.zeros(2 * count)
    every = np.arange(2 * count)
    psis = rows.psi(u, every)
    nearer = psis.argmin(axis=0)
    peak, root = region.peak[rows.samples], np.full(2 * count, z.item(0))
    cutoff = peak - 0.5 * root**2
    start = region.begin(rows, u[:, nearer, every], psis[nearer, every], cutoff)
    ends = continue_to_cutoff(rows, start, peak, root)
    low, high = -SIDES[..., 0] * np.where(ends.unconfirmed, np.nan, ends.psi).reshape(2, count)
    # Another branch may bridge the gap.
    middle = np.where(low < high, 0.5 * (low + high), np.nan)
    others = region.other_maxima(rows.take(every[:count]), middle, region.optima)
    bridged = ((others.value > cutoff[0]) & ~others.unbounded).reshape(-1, count).any(axis=0)
    return np.where(bridged | np.isnan(middle), np.nan, [low, high])[..., None]
