"""Tail probabilities from a density alone, for many points and shapes at once.

The integrals are in log space, over the variable t that spreads the support over the real line.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from ..._numerics.arrays import Array
from ..._numerics.line import from_line, to_line
from ..._numerics.logspace import log1mexp
from ..law import Law

# The log-density of t: takes (nodes, panels) values of t, and the point that each panel serves.
LogDensity = Callable[[Array, Array], Array]

# The first panels' edges, in units of the distance over which the density falls by a factor e.
_EDGES = np.array([0.0, 2.0, 6.0, 14.0, 40.0, 160.0, np.inf])[:, None]
# Gauss's and Lobatto's rules of one degree err on opposite sides, and the second sees the edges.
_GAUSS = special.roots_legendre(9)
_LOBATTO = np.concatenate([[-1.0], special.roots_jacobi(8, 1, 1)[0], [1.0]])
_NODES = (np.concatenate([_GAUSS[0], _LOBATTO])[:, None] + 1.0) / 2.0
_WEIGHTS = np.concatenate([_GAUSS[1] / 2.0, 1.0 / (90.0 * special.eval_legendre(9, _LOBATTO) ** 2)])
# The two rules' difference at which a panel is done; their mean is some digits better.
_AGREEMENT = 1e-10
# Into how many parts each round cuts a rough panel: one that halving leaves rough holds a cliff.
# Further rounds would reach the rounding of t, and more panels are only following noise.
_CUTS, _PANELS_PER_POINT = (2,) * 5 + (16,) * 10 + (0,), 64
# How far from 1 rounding can take the integral of a density that is right.
UNIT_MASS = 1e-5
# Where to look for a narrow law: closely where x is moderate, and out to the end of the floats.
_SCAN = np.sinh(np.linspace(-7.2, 7.2, 4001))
_LAGUERRE = special.roots_laguerre(32)


def log_odds_from_density(law: Law, x: Array, *shapes: Array, verified: bool = False) -> Array:
    """The log-odds at points within the support. The lesser tail is integrated.

    If they are to be `verified`, so is the other, and they are NaN unless the two add up to 1.
    """
    low, high = (np.broadcast_to(end, x.shape) for end in law.support(*shapes))

    def log_density(t: Array, point: Array) -> Array:
        there, log_slope = from_line(t, low[point], high[point])
        value = law.at(there, *(shape[point] for shape in shapes)).log_pdf + log_slope
        # Far out, a formula gives inf * 0 or the like where the density is nil.
        return np.where(value < np.inf, value, -np.inf)

    t, points = to_line(x, low, high), np.arange(len(x))
    before, after = log_density(t + np.array([[-1e-7], [1e-7]]), points)
    slope = np.nan_to_num((after - before) / 2e-7, posinf=0.0, neginf=0.0)

    def tail_of(side: Array, point: Array) -> Array:
        return log_tail(
            lambda t, i: log_density(t, point[i]), t[point], side, low[point], high[point]
        )

    side = np.where(slope > 0, -1.0, 1.0)
    tail = tail_of(side, points)
    # Downhill is not always the lesser tail, and where the density is nil there is no downhill.
    if len(again := np.flatnonzero((tail > -0.1) | (slope == 0) | verified)):
        other = tail_of(-side[again], again)
        side[again] *= np.where(other < tail[again], -1.0, 1.0)
        found = np.abs(np.logaddexp(tail[again], other)) < (UNIT_MASS if verified else 0.1)
        tail[again] = np.where(found, np.minimum(tail[again], other), np.nan)
    lost = np.flatnonzero(np.isnan(tail) & (np.maximum(before, after) == -np.inf))
    if len(lost) and not verified:
        # The law may be too narrow to be seen from so far away.
        side[lost] = np.sign(t[lost] - _only_peak(law, len(lost), [s[lost] for s in shapes]))
        tail[lost] = -np.inf
    return np.where(x <= low, -np.inf, np.where(x >= high, np.inf, side * (log1mexp(tail) - tail)))


def log_tail(
    log_density: LogDensity, t: Array, side: Array, low: Array, high: Array, inset: float = 0.0
) -> Array:
    """The log of the integral from each t to one end, looking no closer to t than an `inset`."""
    points, end = np.arange(len(t)), np.where(side > 0, high, low)

    def outwards(distance: Array, point: Array) -> Array:
        return log_density(t[point] + side[point] * np.maximum(distance, inset), point)

    # An end other than 0 can be approached only to within rounding.
    near = np.where(np.isinf(end), side * 1e300, end - side * (np.abs(end) * 2.0**-36 + 1e-300))
    length = np.maximum(side * (to_line(near, low, high) - t), 0.0)
    here, beside = outwards(np.array([[0.0], [2e-7]]), points)
    fall = np.nan_to_num((here - beside) / 2e-7, posinf=0.0, neginf=0.0)
    inside = log_integral(outwards, np.minimum(_EDGES / np.maximum(fall, 1.0), length))
    # What lies beyond is taken to fall as a power of the distance.
    inner, last = log_density(t + side * np.array([length - 1.0, length]), points)
    return np.logaddexp(inside, np.where(inner > last, last - np.log(inner - last), -np.inf))


def _only_peak(law: Law, count: int, shapes: list[Array]) -> Array:
    """For each set of shapes, a t in the one stretch where the density is not nil; or NaN."""
    sets, position = np.unique(np.array([np.zeros(count), *shapes]), axis=1, return_inverse=True)
    x = from_line(_SCAN[:, None] + sets[0], *law.support(*sets[1:]))[0]
    present = np.isfinite(law.at(x, *sets[1:]).log_pdf)
    single = np.diff(present, axis=0).sum(axis=0) == 2
    return np.where(single, _SCAN[present.argmax(axis=0)], np.nan)[position.reshape(-1)]


def log_far_tail(law: Law, side: Array, x: Array, *shapes: Array) -> Array:
    """The log of the integral beyond x, where the density falls almost exponentially in t."""
    low, high = law.support(*shapes)

    def log_density(t: Array) -> Array:
        point, log_slope = from_line(t, low, high)
        value = law.at(point, *shapes).log_pdf + log_slope
        return np.where(np.isnan(value), -np.inf, value)

    start = to_line(x, low, high)
    rate = (log_density(start - side * 1e-7) - log_density(start + side * 1e-7)) / 2e-7
    nodes, weights = (column[:, None] for column in _LAGUERRE)
    terms = log_density(start + side * nodes / rate) + nodes + np.log(weights)
    # The way to t and back moves x by a few units in the last place.
    exact, moved = law.at(np.array([x, from_line(start, low, high)[0]]), *shapes).log_pdf
    return np.logaddexp.reduce(terms, axis=0) - np.log(rate) + (exact - moved)


def log_integral(log_density: LogDensity, edges: Array) -> Array:
    """The log of the integral over each column of panel edges, cutting the panels that need it."""
    count = edges.shape[1]
    wide = edges[1:] > edges[:-1]
    start, width, point = edges[:-1][wide], np.diff(edges, axis=0)[wide], wide.nonzero()[1]
    total = np.full(count, -np.inf)
    for parts in _CUTS:
        if not len(point):
            break
        values = log_density(start + width * _NODES, point)
        peak = np.maximum(values.max(axis=0), -1e308)
        terms = np.exp(values - peak) * _WEIGHTS[:, None]
        gauss, lobatto = terms[:9].sum(axis=0), terms[9:].sum(axis=0)
        panel = np.log((10.0 * gauss + 9.0 * lobatto) / 19.0 * width) + peak
        whole = total.copy()
        np.logaddexp.at(whole, point, panel)
        error = np.abs(gauss - lobatto) * width * np.exp(peak - whole[point])
        rough = error > _AGREEMENT + 1e-14 * np.abs(peak)
        rough &= (np.bincount(point)[point] < _PANELS_PER_POINT) & (parts > 0)
        np.logaddexp.at(total, point[~rough], panel[~rough])
        width, point = np.tile(width[rough], parts) / max(parts, 1), np.tile(point[rough], parts)
        start = np.tile(start[rough], parts) + width * np.arange(parts).repeat(rough.sum())
    return total
