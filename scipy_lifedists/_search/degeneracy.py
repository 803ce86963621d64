"""Recognise points on the way to a degenerate law, one that sits on a single observation."""

import numpy as np

from .._numerics.arrays import Array, Floats
from .._objectives.terms import Terms
from .contact import Contact, contact, has_pole_at_loc
from .coordinates import SearchCoordinates
from .parts.collapse import has_spike_on_a_failure

# The sharpness of an edge beyond which a search cannot come back, and beyond which one that did
# not converge is taken to be on its way there.
SHARP, SUSPECT = 8.0, 2.0


def is_degenerate(
    coords: SearchCoordinates,
    terms: Terms,
    params: Array,
    samples: Array,
    sharpest: Floats | None = None,
) -> Array:
    """Whether the density has a spike on an observation, or an edge sharper than `sharpest`.

    By default the edge must be sharp even across the gap to the next observation. It then has
    only one value under it, and nothing in the data can stop it from sharpening further.
    """
    model, law = coords.model, coords.model.law
    found = _is_spike(coords, params, samples)
    if law.has_joint_starts and len(model.free) > 2:
        found = found | has_spike_on_a_failure(model, terms, params, samples)
    simple = len(model.free) < 2 or not law.can_sharpen_an_edge
    # A bounded law always has an edge.
    bounded = np.isfinite(law.support(*law.unpack(params).shapes)[1]).any()
    if simple or bounded or not law.starts_at_zero:
        return found
    sharpness = _edge_sharpness(coords, params, samples, by_gaps=sharpest is None)
    return found | (sharpness > (SHARP if sharpest is None else sharpest))


def _edge_sharpness(
    coords: SearchCoordinates, params: Array, samples: Array, *, by_gaps: bool
) -> Array:
    """How far the log-odds move within one typical spacing outside the extreme observations.

    A regular tail gives about log(n) / n, and an edge that is sharper than the data can resolve
    gives several units. `by_gaps` takes log H instead, and no more than the actual spacing.
    """
    summary, law = coords.summary, coords.model.law
    shapes, loc, scale = law.unpack(params)
    ends, neighbours, far_quartiles = (
        np.array([low[samples], high[samples]]) - loc
        for low, high in (
            (summary.first, summary.last),
            (summary.second, summary.before_last),
            (summary.q3, summary.q1),
        )
    )
    n = summary.n[samples]
    if coords.model.covariates:
        # The extreme residuals move with the coefficients; the law's own stand in for them.
        ends = scale * law.quantile(np.multiply.outer([-1, 1], np.log(2 * n)), *shapes)
    step = np.log(ends / far_quartiles) / np.maximum(n, 10.0)
    if by_gaps and not coords.model.covariates:
        step = np.copysign(np.fmin(np.abs(step), np.abs(np.log(ends / neighbours))), step)
    points = ends * np.exp([-step, 0 * step, step]) / scale
    at = law.at(points, *shapes)
    log_cumhaz, log_x = at.log_cumhaz, np.log(points)
    # An observation that is itself far out in the law's tail says nothing about an edge.
    plausible = np.abs(at.log_odds[0]) < np.log(n) + 5.0
    # Nor is there an edge where the law goes straight on across a Weibull plot.
    across = np.diff(log_cumhaz[0], axis=0) / np.diff(log_x[0], axis=0)
    plausible &= ~((log_cumhaz[2] - log_cumhaz[1]) / (log_x[2] - log_x[1]) < 1.5 * across)
    _, at_end, outside = log_cumhaz if by_gaps else at.log_odds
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
