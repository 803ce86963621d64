"""Profile intervals by the modified signed root r*.

An end is the profile's end at some cutoff, and secant steps find the cutoff at which r* is the
normal quantile. The last short step follows the profile's own slope, and needs no search.
"""

from dataclasses import replace

import numpy as np

from ..estimands import Estimand
from ..fits import Fits
from ..modified_root import ModifiedRoot, is_regular
from .calibrated import signed_ends
from .profile import last_inside
from .request import SIDES, Intervals, Options, Tails

_MOST_ROUNDS = 6
# Beside the estimate r* divides rounding error by rounding error, so it is interpolated there.
_LEAST_ROOT = 0.15
# The error, in standard errors, that the last step may have.
_SETTLED = 1e-3
# The slope of r* by r is near 1. Beyond these limits a secant has met a jump between branches.
_SLOPES = (0.2, 5.0)


def adjusted(fits: Fits, estimand: Estimand, tails: Tails, options: Options) -> Intervals:
    """Ends at which r* is the normal quantile; where it does not apply, at least the profile's."""
    shape = (2, len(estimand.labels), len(fits.samples))
    z, side = (np.broadcast_to(a, shape) for a in (tails.z, SIDES))
    active, regular = z < np.inf, is_regular(fits)
    root = ModifiedRoot.of(fits, options.design) if regular.any() else None
    # Without the points that earlier calls have found, so that every digit repeats.
    fits, cutoff = replace(fits), np.where(regular, _off_zero(z), z)
    linked, last = np.full(shape, np.nan), np.full((3, *shape), np.nan)
    unconfirmed, unsettled = np.zeros(shape, dtype=bool), active.copy()
    for round_ in range(_MOST_ROUNDS):
        wanted = np.where(active, cutoff, np.nan)
        found, points, doubts = signed_ends(fits, estimand, wanted, quiet=options.nested)
        linked[active], unconfirmed[active] = found[active], doubts[active]
        if round_ == 0:
            profile, profile_doubts = linked.copy(), unconfirmed.copy()
            inside = last_inside(estimand, found, points, doubts)
        # An open end cannot miss, nor can that of a function without any doubt, such as sf(0).
        unsettled &= (side * linked != np.inf) & np.isfinite(profile)
        active &= np.isfinite(linked)
        now, tested = np.full((3, *shape), np.nan), active & regular
        if root and tested.any():
            _, which, rows = np.nonzero(tested)
            now[:, tested] = root.at(estimand.link, which, points[:, tested], rows)
        now[:2] *= -side
        plain, modified, rate = now
        active &= ~np.isnan(modified) & (np.abs(plain - cutoff) < _LEAST_ROOT)

        slope, rate_change = (now[1:] - last[1:]) / (plain - last[0])
        step = (z - modified) / np.where(np.isnan(slope), 1.0, np.clip(slope, *_SLOPES))
        # The secant's error is about a tenth of the next term, and a first step's of itself.
        error = np.where(
            np.isnan(rate_change),
            0.1 * step,
            step * step * (0.1 + 0.5 * np.abs(rate_change / rate)),
        )
        cutoff, last = _off_zero(plain + step), now
        settled = active & ((np.abs(error) < _SETTLED) | (np.abs(cutoff - plain) < _SETTLED))
        linked[settled] += (side * step * (rate + 0.5 * step * np.nan_to_num(rate_change)))[settled]
        unsettled &= ~settled
        if not (active := active & ~settled).any():
            break
    # Where r* has no root, its steps so far may widen the profile's interval but not narrow it.
    back = unsettled & ~(side * linked > side * profile)
    linked[back], unconfirmed[back] = profile[back], profile_doubts[back]
    return Intervals(estimand.unlink(linked, estimand.each), unconfirmed, {}, inside, unsettled)


def _off_zero(cutoff: np.ndarray) -> np.ndarray:
    return np.where(np.abs(cutoff) < _LEAST_ROOT, _LEAST_ROOT, cutoff)
