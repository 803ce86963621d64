"""What kind of point each climb ended at, and which parameters were running away there."""

import numpy as np

from .._numerics import newton
from .._numerics.arrays import Array
from .._numerics.newton import LocalResult
from .._objectives.links import stretch
from .coordinates import GAP, LEVEL, PLAIN, SLIDE, SearchCoordinates
from .degeneracy import SHARP, SUSPECT, has_collapsed, on_ridge
from .optima import Termination

# A coordinate this far from its start, on a log scale, is on its way to a limit.
_REMOTE = 5.0


def classify(coords: SearchCoordinates, ends: LocalResult, samples: Array, exempt: Array) -> Array:
    """The kind of each end point. In `exempt` rows a sharp edge does not make a ridge."""
    outcome, params = ends.outcome, coords.to_parameters(ends.point, samples)
    at_lower, at_upper = ends.point <= coords.lower, ends.point >= coords.upper
    at_bound, stopped = at_lower | at_upper, outcome == newton.STOPPED
    at_float_end = barrier_at(coords, ends.point, samples, margin=1.03) > 0
    peak = (outcome == newton.PEAK) & ~at_float_end
    kind = np.where(peak & ~at_bound.any(axis=0), Termination.INTERIOR, Termination.LIMIT)
    rising = np.abs(ends.gradient * ~at_bound).max(axis=0) > 0.1
    kind[(outcome == newton.STALLED) & (rising | ~is_remote(coords, ends.point, samples))] = (
        Termination.UNFINISHED
    )
    straining = np.abs(ends.gradient * (at_bound & ~coords.closed)).max(axis=0)
    kind[straining > 0.1 + 0.02 * coords.summary.n[samples]] = Termination.UNFINISHED
    kind[stopped] = Termination.NOT_FOUND

    # A peak stays regular however sharp its edges are, unless a bound of the search made it.
    settled = peak & ~((at_lower & ~coords.closed) | at_upper).any(axis=0)
    sharpest = np.where(settled | exempt, np.inf, np.where(stopped, SHARP, SUSPECT))
    kind[on_ridge(coords, params, samples, sharpest)] = Termination.DEGENERATE
    no_spread = ~stopped & (coords.summary.last <= coords.summary.first)[samples]
    if no_spread.any():
        kind[no_spread & (at_float_end | has_collapsed(coords, params, samples))] = (
            Termination.DEGENERATE
        )
    if coords.penalized:
        kind[outruns_penalty(coords, ends.point, samples) & ~settled] = Termination.DEGENERATE
        kind[(kind == Termination.UNFINISHED) & is_remote(coords, ends.point, samples)] = (
            Termination.DEGENERATE
        )
    kind[(at_lower & coords.singular).any(axis=0) & ~stopped] = Termination.PENALTY_POLE
    kind[~np.isfinite(ends.value) | ~np.isfinite(params).all(axis=0)] = Termination.NOT_FOUND
    return kind


def barrier_at(
    coords: SearchCoordinates, point: Array, samples: Array, margin: float = 1.0
) -> Array:
    """The chart's barrier at each point, or at one `margin` times as far out."""
    cost = coords.barrier(margin * coords.natural(point, samples), samples)
    return np.zeros(len(samples)) if cost is None else cost


def is_remote(coords: SearchCoordinates, point: Array, samples: Array) -> Array:
    """Whether some coordinate is far from where the searches begin."""
    return np.abs(_offsets(coords, point, samples)).max(axis=0) > _REMOTE


def outruns_penalty(coords: SearchCoordinates, point: Array, samples: Array) -> Array:
    """Whether a penalized climb is following the penalty, which with several shapes can grow
    without bound towards a limit, until the determinant is lost to rounding."""
    far = np.abs(_offsets(coords, point, samples)).max(axis=0) > 13.0
    return far & (coords.penalized and len(coords.law.shapes) > 1)


def divergence(coords: SearchCoordinates, ends: LocalResult, samples: Array) -> Array:
    """-1 or 1 for each searched parameter that is heading for its lower or upper end."""
    u, away = ends.point, _offsets(coords, ends.point, samples)
    pressed = (u >= coords.upper) * 1.0 - (u <= coords.lower)
    # The flat direction, pointing outwards. Close to the starts, it is a ridge with no end in view.
    heading = np.einsum("im,im->m", ends.flattest, away)
    outward = np.sign(heading) * (ends.outcome != newton.PEAK) * is_remote(coords, u, samples)
    direction = np.where(coords.closed & (pressed < 0), 0.0, pressed) + ends.flattest * outward
    v = coords.natural(u, samples)
    speed = (v - coords.natural(u - 0.01 * direction, samples)) / 0.01
    signs = np.sign(speed) * (np.abs(speed) > 0.05)
    # A second flat direction shows as a parameter that has simply gone a long way.
    signs = np.where(_has_role(coords, PLAIN, GAP) & (np.abs(away) > 14.0), np.sign(away), signs)
    is_loc = np.array(coords.searched)[:, None] == coords.loc
    signs = np.where((np.abs(v) > 400.0) & ~is_loc, np.sign(v), signs)
    signs = np.where(coords.closed & (pressed < 0), -1.0, signs)
    # loc falls as the gap before the first failure grows.
    return np.nan_to_num(np.where(_has_role(coords, GAP), -signs, signs))


def _offsets(coords: SearchCoordinates, point: Array, samples: Array) -> Array:
    return stretch(point) - _has_role(coords, LEVEL, SLIDE) * coords.summary.high_level[samples]


def _has_role(coords: SearchCoordinates, *roles: str) -> Array:
    return np.array([[role in roles] for role in coords.roles.values()])
