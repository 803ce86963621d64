"""Recognise ridges on which an end of the support closes in on an observation."""

import numpy as np

from .._numerics.arrays import Array, Floats
from .coordinates import Role, SearchCoordinates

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
    """Whether the density shoots up at loc, where an observation lies or which can move to one."""
    law, summary = coords.model.law, coords.summary
    first, second = summary.first[samples], summary.second[samples]
    if law.starts_at_zero:
        exposed = (first == 0) | (Role.LOG_GAP in coords.row_of)
    else:
        exposed = np.full(len(samples), "loc" not in coords.model.held and not law.analytic)
    if not exposed.any():
        return exposed
    shapes, loc, scale = law.unpack(params)
    if law.starts_at_zero:
        points = (first - loc + np.multiply.outer([1e-60, 1e-5], second - first)) / scale
    else:
        # So near, that a cusp has levelled off.
        points = np.multiply.outer([1e-60, 1e-30], np.ones(len(samples)))
    at_loc, beside = law.at(points, *shapes).log_pdf
    return exposed & (at_loc - beside > 0.01)


def has_collapsed(coords: SearchCoordinates, params: Array, samples: Array) -> Array:
    """Whether the law has shrunk into the span in which all units may have failed, if any."""
    shapes, loc, scale = coords.model.law.unpack(params)
    summary, margin = coords.summary, 1e-2 * coords.summary.width
    beside = np.array([summary.last - margin, summary.first + margin])[:, samples]
    below, above = coords.model.law.at((beside - loc) / scale, *shapes).log_odds
    return ~(below > -14.0) & ~(above < 14.0)


def end_of_support(coords: SearchCoordinates, params: Array, samples: Array) -> tuple[Array, Array]:
    """Whether an end of the support lies on an observation, and has a pole of the density."""
    shapes, loc, scale = coords.model.law.unpack(params)
    extremes, width = (
        np.array([coords.summary.first, coords.summary.last])[:, samples],
        coords.summary.width[samples],
    )
    support = loc + scale * np.array(
        np.broadcast_arrays(*coords.model.law.support(*shapes), loc)[:2]
    )
    touching = np.abs(extremes - support) < 1e-6 * width
    points = np.array([extremes, extremes + np.multiply.outer([1e-5, -1e-5], width)])
    at_end, beside = coords.model.law.at((points - loc) / scale, *shapes).log_pdf
    return touching.any(axis=0), (touching & (at_end - beside > 0.01)).any(axis=0)
