"""Recognise ridges on which an end of the support closes in on an observation."""

import numpy as np

from .._numerics.arrays import Array, Floats
from .contact import Contact, contact, has_pole_at_loc
from .coordinates import SearchCoordinates

# The edge sharpness at which a search is abandoned, and at which an unfinished one is discounted.
SHARP, SUSPECT = 8.0, 2.0


def on_ridge(coords: SearchCoordinates, params: Array, samples: Array, sharpest: Floats) -> Array:
    """Whether the density has a spike at loc, or an edge sharper than `sharpest`."""
    law, spike = coords.model.law, _is_spike(coords, params, samples)
    # Our laws of one shape cannot sharpen an edge, and a bounded law always has one.
    simple = len(coords.model.free) < 2 or (len(law.shapes) < 2 and law.analytic)
    if (
        simple
        or not law.starts_at_zero
        or np.isfinite(law.support(*law.unpack(params).shapes)[1]).any()
    ):
        return spike
    return spike | (_edge_sharpness(coords, params, samples) > sharpest)


def _edge_sharpness(coords: SearchCoordinates, params: Array, samples: Array) -> Array:
    """How far the log-odds fall within one typical spacing outside the extreme observations.

    A regular tail gives about log(n) / n. An edge that is sharper than the data can resolve gives
    several units, and the likelihood then rises for ever as it sharpens further.
    """
    summary = coords.summary
    shapes, loc, scale = coords.model.law.unpack(params)
    first, last = summary.first[samples] - loc, summary.last[samples] - loc
    low, high, n = summary.q1[samples] - loc, summary.q3[samples] - loc, summary.n[samples]
    spacing, ends = 1.0 / np.maximum(n, 10.0), np.array([first, last])
    if coords.model.covariates:
        # The extreme residuals move with the coefficients; the law's own stand in for them.
        ends = scale * coords.model.law.quantile(np.multiply.outer([-1, 1], np.log(2 * n)), *shapes)
    step = (ends / np.array([high, low])) ** spacing
    points = np.array([ends / step, ends, ends * step]) / scale
    at = coords.model.law.at(points, *shapes)
    (inside, at_end, outside), log_cumhaz, log_x = at.log_odds, at.log_cumhaz, np.log(points)
    # An observation that is itself far out in the law's tail says nothing about an edge.
    plausible = np.abs(inside) < np.log(n) + 5.0
    # Nor is there an edge where the law goes straight on across a Weibull plot.
    across = np.diff(log_cumhaz[0], axis=0) / np.diff(log_x[0], axis=0)
    plausible &= ~((log_cumhaz[2] - log_cumhaz[1]) / (log_x[2] - log_x[1]) < 1.5 * across)
    return np.where(plausible, np.nan_to_num(np.abs(outside - at_end), nan=np.inf), 0.0).max(axis=0)


def _is_spike(coords: SearchCoordinates, params: Array, samples: Array) -> Array:
    """Whether the density shoots up on an observation, or at a loc that can move to one."""
    model, law = coords.model, coords.model.law
    spike = np.zeros(len(samples), dtype=bool)
    if model.has_moving_support or not coords.summary.first[samples].all():
        spike = end_of_support(coords, params, samples).spike
    if not (law.starts_at_zero or law.analytic or "loc" in model.held):
        spike = spike | has_pole_at_loc(law, law.unpack(params).shapes)
    return spike


def has_collapsed(coords: SearchCoordinates, params: Array, samples: Array) -> Array:
    """Whether the law has shrunk into the span in which all units may have failed, if any."""
    shapes, loc, scale = coords.model.law.unpack(params)
    summary, margin = coords.summary, 1e-2 * coords.summary.width
    beside = np.array([summary.last - margin, summary.first + margin])[:, samples]
    below, above = coords.model.law.at((beside - loc) / scale, *shapes).log_odds
    return ~(below > -14.0) & ~(above < 14.0)


def end_of_support(coords: SearchCoordinates, params: Array, samples: Array) -> Contact:
    """The contact of the support with each sample's extreme values."""
    law, summary = coords.model.law, coords.summary
    extremes = np.array([summary.first[samples], summary.last[samples]])
    # A heavy tail makes the quartiles far wider apart than the first failures are.
    spread = np.array([np.minimum(summary.second - summary.first, summary.width), summary.width])
    return contact(law, law.unpack(params), extremes, spread[:, samples])
