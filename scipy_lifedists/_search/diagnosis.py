"""What kind of point each climb ended at, and which parameters were running away there."""

import numpy as np

from .._numerics import newton
from .._numerics.arrays import Array
from .._numerics.newton import Ascent
from .._objectives.links import stretch
from . import optima
from .coordinates import GAP, LEVEL, PLAIN, SLIDE, Chart
from .degeneracy import SHARP, SUSPECT, has_collapsed, on_ridge

# A coordinate this far from its start, on a log scale, is on its way to a limit.
_REMOTE = 5.0


def classify(chart: Chart, ends: Ascent, samples: Array, exempt: Array) -> Array:
    """The kind of each end point. In `exempt` rows a sharp edge does not make a ridge."""
    outcome, params = ends.outcome, chart.values(ends.point, samples)
    at_lower, at_upper = ends.point <= chart.lower, ends.point >= chart.upper
    at_bound, stopped = at_lower | at_upper, outcome == newton.STOPPED
    at_float_end = barrier_at(chart, ends.point, samples, margin=1.03) > 0
    peak = (outcome == newton.PEAK) & ~at_float_end
    kind = np.where(peak & ~at_bound.any(axis=0), optima.INTERIOR, optima.LIMIT)
    rising = np.abs(ends.gradient * ~at_bound).max(axis=0) > 0.1
    kind[(outcome == newton.STALLED) & (rising | ~is_remote(chart, ends.point, samples))] = (
        optima.UNFINISHED
    )
    straining = np.abs(ends.gradient * (at_bound & ~chart.closed)).max(axis=0)
    kind[straining > 0.1 + 0.02 * chart.marks.n[samples]] = optima.UNFINISHED
    kind[stopped] = optima.NOWHERE

    # A peak stays regular however sharp its edges are, unless a bound of the search made it.
    settled = peak & ~((at_lower & ~chart.closed) | at_upper).any(axis=0)
    sharpest = np.where(settled | exempt, np.inf, np.where(stopped, SHARP, SUSPECT))
    kind[on_ridge(chart, params, samples, sharpest)] = optima.RIDGE
    no_spread = ~stopped & (chart.marks.last <= chart.marks.first)[samples]
    if no_spread.any():
        kind[no_spread & (at_float_end | has_collapsed(chart, params, samples))] = optima.RIDGE
    if chart.penalized:
        kind[outruns_penalty(chart, ends.point, samples) & ~settled] = optima.RIDGE
        kind[(kind == optima.UNFINISHED) & is_remote(chart, ends.point, samples)] = optima.RIDGE
    kind[(at_lower & chart.singular).any(axis=0) & ~stopped] = optima.SPURIOUS
    kind[~np.isfinite(ends.value) | ~np.isfinite(params).all(axis=0)] = optima.NOWHERE
    return kind


def barrier_at(chart: Chart, point: Array, samples: Array, margin: float = 1.0) -> Array:
    """The chart's barrier at each point, or at one `margin` times as far out."""
    cost = chart.barrier(margin * chart.natural(point, samples), samples)
    return np.zeros(len(samples)) if cost is None else cost


def is_remote(chart: Chart, point: Array, samples: Array) -> Array:
    """Whether some coordinate is far from where the searches begin."""
    return np.abs(_offsets(chart, point, samples)).max(axis=0) > _REMOTE


def outruns_penalty(chart: Chart, point: Array, samples: Array) -> Array:
    """Whether a penalized climb is following the penalty, which with several shapes can grow
    without bound towards a limit, until the determinant is lost to rounding."""
    far = np.abs(_offsets(chart, point, samples)).max(axis=0) > 13.0
    return far & (chart.penalized and len(chart.law.shapes) > 1)


def drift(chart: Chart, ends: Ascent, samples: Array) -> Array:
    """-1 or 1 for each searched parameter that is heading for its lower or upper end."""
    u, away = ends.point, _offsets(chart, ends.point, samples)
    pressed = (u >= chart.upper) * 1.0 - (u <= chart.lower)
    # The flat direction, pointing outwards. Close to the starts, it is a ridge with no end in view.
    heading = np.einsum("im,im->m", ends.flattest, away)
    outward = np.sign(heading) * (ends.outcome != newton.PEAK) * is_remote(chart, u, samples)
    direction = np.where(chart.closed & (pressed < 0), 0.0, pressed) + ends.flattest * outward
    v = chart.natural(u, samples)
    speed = (v - chart.natural(u - 0.01 * direction, samples)) / 0.01
    signs = np.sign(speed) * (np.abs(speed) > 0.05)
    # A second flat direction shows as a parameter that has simply gone a long way.
    signs = np.where(_has_role(chart, PLAIN, GAP) & (np.abs(away) > 14.0), np.sign(away), signs)
    is_loc = np.array(chart.searched)[:, None] == chart.loc
    signs = np.where((np.abs(v) > 400.0) & ~is_loc, np.sign(v), signs)
    signs = np.where(chart.closed & (pressed < 0), -1.0, signs)
    # loc falls as the gap before the first failure grows.
    return np.nan_to_num(np.where(_has_role(chart, GAP), -signs, signs))


def _offsets(chart: Chart, point: Array, samples: Array) -> Array:
    return stretch(point) - _has_role(chart, LEVEL, SLIDE) * chart.marks.high_level[samples]


def _has_role(chart: Chart, *roles: str) -> Array:
    return np.array([[role in roles] for role in chart.roles.values()])
