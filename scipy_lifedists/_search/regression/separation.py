"""What the design alone says about a likelihood without a maximum.

A unit that is still running fits better the longer its life, and one that was found failed the
shorter. If the coefficients can move some of those the right way and leave every other unit where
it is, the likelihood rises for ever, whatever the law. Linear programming finds such a direction.
"""

from typing import Any

import numpy as np

from ..._data.samples import Samples
from ..._numerics.arrays import Array
from ..._objectives.covariates import EXACT
from .whitening import VANISHING

# A move of a whitened predictor that is more than the solver's tolerance.
_MOVE = 1e-6
# Enough units to rule out most designs at once, before all are looked at.
_FEW = 400


def preferred_side(sample: Samples, start: float) -> Array:
    """For each unit: 1 if it only gains by a longer life, -1 by a shorter, and otherwise 0."""
    since = start if sample.entry is None else np.maximum(sample.entry, start)
    early = (sample.lower <= since) & (sample.lower < sample.ends)
    return np.where(sample.ends == np.inf, 1, -1 * early)[0]


def separated(design: Array, side: Array) -> Array:
    """The units that some direction takes to a likelihood of 1, at no cost to any other."""
    moved = np.zeros(len(side), dtype=bool)
    if len(side) > 2 * _FEW:
        some = slice(None, None, len(side) // _FEW)
        if not _null_space(design[some]).size and not separated(design[some], side[some]).any():
            return moved
    if not (free := _null_space(design[side == 0])).size:
        return moved
    gains = _cleaned(side[:, None] * (design @ free))
    while (more := ~moved & (gains @ _furthest(gains[~moved].sum(axis=0), gains) > _MOVE)).any():
        moved |= more
    return moved


def way_out(gains: Array) -> Array:
    """The shortest direction in which each separated unit's gain (units, columns) is 1 or more."""
    from scipy.optimize import linprog

    both = np.unique(np.hstack([gains, -gains]), axis=0)
    found: Any = linprog(np.ones(both.shape[1]), A_ub=-both, b_ub=-np.ones(len(both)))
    return np.subtract(*np.split(found.x, 2))


def runs_to(effect: Array, gains: Array) -> int:
    """1 or -1 if a combination of the columns can only run up or down; 0 if it may do either."""
    effect, gains = effect / np.abs(effect).max(), _cleaned(gains)
    up, down = (way @ _furthest(way, gains) > _MOVE for way in (effect, -effect))
    return int(up) - int(down)


def exact_plane(design: Array, lower: Array, upper: Array) -> Array | None:
    """Coefficients that put each unit's predictor on its failure, or within its censoring.

    A law that can shrink to a point then has an unbounded likelihood.
    """
    exact = np.flatnonzero(lower == upper)
    for rows in (exact[: 4 * design.shape[1]], exact):
        if not len(rows):
            return None
        plane = np.linalg.lstsq(design[rows], lower[rows], rcond=np.sqrt(VANISHING))[0]
        if np.abs(design[rows] @ plane - lower[rows]).max() > EXACT:
            return None
    free, fitted = _null_space(design[exact]), design @ plane
    room = np.concatenate([upper - fitted, fitted - lower]) + EXACT
    if (room >= 0).all() or not free.size:
        return plane if (room >= 0).all() else None
    from scipy.optimize import linprog

    moves, binding = _cleaned(np.vstack([design, -design]) @ free), room < np.inf
    found = linprog(np.zeros(free.shape[1]), moves[binding], room[binding], bounds=(None, None))
    return plane + free @ found.x if found.success else None


def _null_space(design: Array) -> Array:
    squares, axes = np.linalg.eigh(design.T @ design)
    return axes[:, squares <= VANISHING * squares[-1]]


def _cleaned(gains: Array) -> Array:
    return np.where(np.abs(gains) > _MOVE, gains, 0.0)


def _furthest(aim: Array, gains: Array) -> Array:
    """The direction, within a unit box, that goes furthest along `aim` while no unit loses."""
    from scipy.optimize import linprog

    rows = np.unique(gains, axis=0)
    found: Any = linprog(-aim, A_ub=-rows, b_ub=np.zeros(len(rows)), bounds=(-1, 1))
    return found.x
