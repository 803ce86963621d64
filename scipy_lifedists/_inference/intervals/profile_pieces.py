"""Say when a second maximum is nearly as good, and splits a parameter's confidence set."""

import numpy as np

from ..._numerics.arrays import Array
from ..._search.constrained import Constraints
from ..._search.optima import Termination
from ..estimands import Estimand
from ..fits import Fits
from .profile import profile_ends, region_of
from .profile_walk import walk
from .request import SIDES, Tails

_LEVEL = 0.95
# Two searches that end at one maximum agree better than this.
_SAME_HEIGHT = 1e-4


def second_maximum_note(fit: Fits, parameters: Estimand) -> str:
    """Sentences for one fit's message; none unless a second maximum is in the confidence region."""
    found, z = fit.found, Tails.of(_LEVEL).z
    if fit.model.method != "mle" or found.termination[0] > Termination.LIMIT:
        return ""
    params, value, kind = (column[..., 0] for column in found.others)
    fall = found.value[0] - value
    close = (kind == Termination.INTERIOR) & (fall > _SAME_HEIGHT) & (fall < 0.5 * z.item(0) ** 2)
    if not close.any():
        return ""
    second = np.where(close, fall, np.inf).argmin()
    text = f" A second maximum is only {fall[second]:.2g} lower, so the parameters mean little"
    with np.errstate(all="ignore"):
        gaps = _gaps(fit, parameters, np.stack([found.params[:, 0], params[:, second]], axis=1), z)
        if len(split := np.flatnonzero(gaps[0] < gaps[1])):
            wanted = np.where(parameters.each == split[0], z, np.nan)
            ends = np.insert(profile_ends(fit, parameters, wanted)[0], 1, gaps, axis=0)
            a, b, c, d = parameters.unlink(ends, parameters.each)[:, split[0], 0]
            name = parameters.labels[split[0]]
            text += f": the {_LEVEL:.0%} set for {name} is two pieces, "
            text += f"{a:.3g} to {b:.3g} and {c:.3g} to {d:.3g}"
            # A shape of 1 usually gives a simpler law.
            if b < 1 < c and name in [shape.name for shape in fit.model.law.shapes]:
                text += f", which leave out {name} = 1"
            text += ", and its interval spans both"
    return f'{text}. Predictions are still usable, and method="profile" allows for both maxima.'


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
    levels = rows.level(u, every)
    nearer = levels.argmin(axis=0)
    peak, root = region.peak[rows.samples], np.full(2 * count, z.item(0))
    cutoff = peak - 0.5 * root**2
    start = region.begin(rows, u[:, nearer, every], levels[nearer, every], cutoff)
    ends = walk(rows, start, peak, root)
    low, high = -SIDES[..., 0] * np.where(ends.unconfirmed, np.nan, ends.level).reshape(2, count)
    # Another branch may bridge the gap.
    middle = np.where(low < high, 0.5 * (low + high), np.nan)
    others = region.rivals(rows.take(every[:count]), middle, region.optima)
    bridged = ((others.value > cutoff[0]) & ~others.on_ridge).reshape(-1, count).any(axis=0)
    return np.where(bridged | np.isnan(middle), np.nan, [low, high])[..., None]
