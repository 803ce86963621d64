"""Recognise ridges on which an end of the support closes in on an observation."""

import numpy as np

from .._numerics.arrays import Array
from .chart import GAP, Chart


def edge_sharpness(chart: Chart, params: Array, samples: Array) -> Array:
    """How far the log-odds fall within one typical spacing outside the extreme observations.

    A regular tail gives about log(n) / n. An edge that is sharper than the data can resolve gives
    several units, and the likelihood then rises for ever as it sharpens further.
    """
    if not chart.law.starts_at_zero:
        return np.zeros(len(samples))
    marks = chart.marks
    *shapes, loc, scale = params
    first, last = marks.first[samples] - loc, marks.last[samples] - loc
    low, high, n = marks.low[samples] - loc, marks.high[samples] - loc, marks.n[samples]
    spacing = 1.0 / np.maximum(n, 10.0)
    points = [first, first * (first / high) ** spacing, last, last * (last / low) ** spacing]
    odds = chart.law.at(np.array(points) / scale, *shapes).log_odds
    # An observation that is itself far outside the law says nothing about an edge.
    plausible = np.abs(odds[::2]) < np.log(n) + 7.0
    return np.where(plausible, np.abs(odds[1::2] - odds[::2]), 0.0).max(axis=0)


def is_spike(chart: Chart, params: Array, samples: Array) -> Array:
    """Whether the density shoots up at the first observation, which lies at or next to loc."""
    marks = chart.marks
    first, second = marks.first[samples], marks.second[samples]
    exposed = (first == 0) | (chart.roles.get(chart.loc) == GAP)
    if not (chart.law.starts_at_zero and exposed.any()):
        return np.zeros(len(samples), dtype=bool)
    *shapes, loc, scale = params
    points = first - loc + np.multiply.outer([1e-60, 1e-5], second - first)
    at_first, beside = chart.law.at(points / scale, *shapes).log_pdf
    return exposed & (at_first - beside > 0.01)


def touches_support(chart: Chart, params: Array, samples: Array) -> Array:
    """Whether an end of the support lies on the first or last observation."""
    marks = chart.marks
    *shapes, loc, scale = params
    low, high = chart.law.support(*shapes)
    room = np.minimum(
        marks.first[samples] - (loc + scale * low), loc + scale * high - marks.last[samples]
    )
    return room < 1e-6 * chart.width[samples]
