"""The density and the tails as witnesses for each other.

At extreme shapes a hook can underflow, overflow or cancel in a step of its formula, and a search
is drawn to wherever that flatters the likelihood. So the slope of the tails must be the density.
Where it is not, the density is believed if it integrates to 1. Otherwise the value is NaN.
"""

import numpy as np

from ..._numerics.arrays import Array
from ..._numerics.line import from_line, to_line
from ..._numerics.logspace import log1mexp, softplus
from .density_integral import log_far_tail, log_odds_from_density
from .hooks import Hooks, room, some

# The log-odds beyond which a hook may have lost five digits to 1 - p.
BODY = 11.0
# Between these log-odds, a hook may have taken the logarithm of a subnormal number.
_SUBNORMAL = (650.0, 746.0)
# The rise in log-odds over which the slope is checked, and the error allowed in it.
_RISE, _MISMATCH = 1e-3, 1e-8
# A tail that has come this far before it gives out leaves the other tail right to nine digits.
_SPENT = 21.0
_SECTIONS = np.linspace(0.0, 1.0, 33)[:, None]


def checked_log_pdf(hooks: Hooks, x: Array, *shapes: Array) -> Array:
    """The density's hook, checked if anything in it left the range of floats."""
    faults: list[object] = []
    with np.errstate(under="call", over="call", call=lambda *fault: faults.append(fault)):
        log_pdf = np.array(np.broadcast_to(hooks.log_density(x, *shapes), x.shape), dtype=float)
    if faults:
        odds = hooks.at(x, *shapes).log_odds
        # In a tail, a mismatch is the cdf's own rounding, and too high a density gains nothing.
        doubt = log_pdf + np.log(room(hooks, x, *shapes)) > -BODY
        doubt &= ~(np.isfinite(odds) & (np.abs(odds) > BODY))
        doubt[doubt] = _disagree(hooks, *some(doubt, odds, x, *shapes))
        if doubt.any():
            first, each = _one_of_each(doubt, np.zeros(x.shape), *shapes)
            integral = log_odds_from_density(hooks, *some(first, x, *shapes), verified=True)
            log_pdf[doubt] = np.where(np.isnan(integral[each]), np.nan, log_pdf[doubt])
    return log_pdf


def checked_log_odds(hooks: Hooks, x: Array, *shapes: Array) -> Array:
    """The tails' hooks, or the density's integral where they have lost digits."""
    odds = hooks.at(x, *shapes).log_odds
    doubt = room(hooks, x, *shapes) > 0
    doubt &= ~(np.isfinite(odds) & (np.abs(odds) > _SUBNORMAL[1]))
    if hooks.has_density:
        lost = doubt & _lost_in_tail(odds)
        wrong = doubt & ~lost
        wrong[wrong] = _disagree(hooks, *some(wrong, odds, x, *shapes))
        if (lost := lost | wrong & (np.abs(odds) > BODY)).any():
            side, known = np.sign(odds[lost]), np.exp(-softplus(np.abs(odds[lost])))
            tail = log_far_tail(hooks, side, *some(lost, x, *shapes))
            # This quick rule is for smooth tails, so it may only refine what the hook has said.
            refines = np.isfinite(tail) & (np.abs(np.exp(tail) - known) < 1e-12 + 1e-6 * known)
            odds[lost] = np.where(refines, side * (log1mexp(tail) - tail), odds[lost])
            wrong[lost] = False
            lost[lost] = ~refines
            wrong[lost] = _disagree(hooks, *some(lost, odds, x, *shapes))
        if wrong.any():
            odds[wrong] = log_odds_from_density(hooks, *some(wrong, x, *shapes), verified=True)
    if (ended := doubt & np.isinf(odds)).any():
        first, each = _one_of_each(ended, odds, *shapes)
        odds[ended] *= np.where(_fades(hooks, *some(first, odds, x, *shapes))[each], 1.0, np.nan)
    return odds


def _one_of_each(chosen: Array, *columns: Array) -> tuple[Array, Array]:
    """Points that answer for all the chosen ones with the same values, and for each its own."""
    values = np.array(some(chosen, *columns))
    _, first, each = np.unique(values, axis=1, return_index=True, return_inverse=True)
    return np.flatnonzero(chosen)[first], each.reshape(-1)


def _lost_in_tail(odds: Array) -> Array:
    size = np.abs(odds)
    # A difference from 1 betrays itself as a whole multiple of the rounding unit.
    units = np.exp(-softplus(size)) * 2.0**54
    cancelled = (size > BODY) & (np.abs(units - np.rint(units)) <= 2e-14 * units)
    return cancelled | (size > _SUBNORMAL[0])


def _disagree(hooks: Hooks, odds: Array, x: Array, *shapes: Array) -> Array:
    """Whether the log-odds rise over a short step by other than the density says."""

    def slope(odds: Array, log_pdf: Array) -> Array:
        return np.exp(log_pdf + softplus(odds) + softplus(-odds))

    if not len(x):
        return np.zeros(0, dtype=bool)
    log_pdf, free = hooks.at(x, *shapes).log_pdf, room(hooks, x, *shapes)
    here = slope(odds, log_pdf)
    beside = hooks.at(x + _RISE * np.fmin(1.0 / here, free), *shapes)
    rise = 0.5 * (beside.x - x) * (here + slope(beside.log_odds, beside.log_pdf))
    rounding = 1e-14 * (np.abs(odds) + here * np.abs(x))
    # A density that has all but given out is no witness against a tail that has.
    witness = log_pdf + np.log(free) > np.where(np.isinf(odds), -2.0 * _SPENT, -np.inf)
    return witness & ~(np.abs(beside.log_odds - odds - rise) < _MISMATCH + rounding)


def _fades(hooks: Hooks, odds: Array, x: Array, *shapes: Array) -> Array:
    """Whether a tail that is 0 at x got there by degrees, and not by a jump."""
    ends, side = hooks.support(*shapes), np.sign(odds)
    low, high = (np.broadcast_to(end, x.shape) for end in ends)
    outer, inner = to_line(x, low, high), -700.0 * side
    faded, rest = np.zeros(len(x), dtype=bool), np.arange(len(x))
    # Each round narrows the place 32 times, so these reach the rounding of x.
    for _ in range(12):
        t = outer + (inner - outer) * _SECTIONS
        there = from_line(t, low[rest], high[rest])[0]
        depth = side[rest] * hooks.at(there, *some(rest, *shapes)).log_odds
        depth[0] = np.inf
        first, columns = (depth < np.inf).argmax(axis=0), np.arange(len(rest))
        # A tail that is 0 throughout has all its mass beyond the floats.
        faded[rest] = depth[first, columns] > _SPENT
        again = ~faded[rest]
        outer, inner, rest = some(again, t[first - 1, columns], t[first, columns], rest)
        if not len(rest):
            break
    return faded
