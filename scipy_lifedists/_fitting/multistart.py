"""The general search: climb from a spread of starts, and keep the best regular end point."""

from dataclasses import replace

import numpy as np
from scipy import optimize

from .._numerics import newton
from .._numerics.arrays import Array
from .._numerics.newton import Ascent
from . import optima
from .axes import stretch
from .chart import GAP, LEVEL, PLAIN, SLIDE, Chart
from .degeneracy import edge_sharpness, has_collapsed, is_spike, touches_support
from .optima import Optima
from .problem import Problem
from .terms import is_large, reduced

_MOST_STARTS = 16
# Climbs this close in every coordinate are bound for the same point.
_SAME_BASIN = 0.25
# The edge sharpness at which a climb is abandoned, and at which an unfinished one is discounted.
_SHARP, _SUSPECT = 8.0, 2.0


def multistart(
    problem: Problem,
    starts: Array,
    extra_starts: Array | None = None,
    most: int | None = None,
    *,
    follow: bool = False,
) -> Optima:
    """Search each sample from the `most` best starts (k, starts, samples), and any extra ones.

    With `follow`, the extra starts continue a profile, which may lead onto a degenerate ridge.
    """
    size = starts.shape[-1]
    large = is_large(problem.terms)
    quick = replace(problem, terms=reduced(problem.terms)) if large else problem
    starts = _most_promising(quick, starts, most or _MOST_STARTS * (1 if len(starts) < 5 else 2))
    if extra_starts is not None:
        starts = np.concatenate([extra_starts, starts], axis=1)
    samples = np.tile(np.arange(size), starts.shape[1])
    # Edges may sharpen without limit in these rows.
    exempt = (np.arange(len(samples)) < size) & follow
    watcher = _Watcher(quick.chart, samples, size, exempt)
    ends = quick.climb(starts.reshape(len(starts), -1), samples, watcher)
    kind = _classify(problem.chart, ends, samples, exempt)

    def climb_again(target: Problem, rows: Array, steps: int) -> None:
        if len(rows):
            again = target.climb(ends.point[:, rows], samples[rows], max_steps=steps)
            for column, new in zip(ends, again, strict=True):
                column[..., rows] = new
            kind[rows] = _classify(problem.chart, again, samples[rows], exempt[rows])

    # An abandoned ridge is followed further only when there is nothing else.
    best = _best(ends.value, kind, size)
    climb_again(quick, best[ends.outcome[best] == newton.STOPPED], 40)
    if large:
        best = _best(ends.value, kind, size)
        kept = _distinct(ends.value, samples, kind != optima.NOWHERE)
        kept[best] = True
        kind[~kept] = optima.NOWHERE
        alike = _is_regular(kind) == _is_regular(kind[best])[samples]
        contender = alike & (ends.value > ends.value[best][samples] - 0.5)
        rest = np.flatnonzero((kind != optima.NOWHERE) & ~contender)
        if len(rest):
            ends.value[rest] = problem.value(ends.point[:, rest], samples[rest])
        climb_again(problem, np.flatnonzero((kind != optima.NOWHERE) & contender), 40)
    if not problem.law.analytic:
        stalled = (ends.outcome == newton.STALLED) & (
            _is_regular(kind) | (kind == optima.UNFINISHED)
        )
        leading = _best(ends.value, np.where(stalled, optima.LIMIT, kind), size)
        for row in leading[stalled[leading]]:
            _finish_without_derivatives(problem, ends, kind, row, samples[row : row + 1])
    ends.value[:] += _barrier(problem.chart, ends.point, samples)
    return _collect(problem.chart, ends, kind, _best(ends.value, kind, size), samples)


def _most_promising(problem: Problem, starts: Array, most: int) -> Array:
    if starts.shape[1] <= most:
        return starts
    value = problem.value(starts, np.arange(starts.shape[-1]))
    order = np.argsort(-np.nan_to_num(value, nan=-np.inf), axis=0, kind="stable")[:most]
    return np.take_along_axis(starts, order[None], axis=1)


class _Watcher:
    """Stops climbs that merely follow a better one, and those on a degenerate ridge."""

    def __init__(self, chart: Chart, samples: Array, size: int, exempt: Array) -> None:
        self.chart, self.samples, self.size = chart, samples, size
        self.sharpest = np.where(exempt, np.inf, _SHARP)

    def __call__(self, point: Array, value: Array, rows: Array, ended: Ascent) -> Array:
        samples = self.samples[rows]
        points, values = ended.point.copy(), ended.value.copy()
        points[:, rows], values[rows] = point, value
        peers = points.reshape(len(point), -1, self.size)[:, :, samples]
        near = np.abs(peers - point[:, None]).max(axis=0) < _SAME_BASIN
        number = np.arange(len(values)).reshape(-1, self.size)[:, samples]
        ahead = values[number] - value
        follows = (near & ((ahead > 0) | ((ahead == 0) & (number < rows)))).any(axis=0)
        params = self.chart.values(point, samples)
        return follows | _on_ridge(self.chart, params, samples, self.sharpest[rows])


def _on_ridge(chart: Chart, params: Array, samples: Array, sharpness: Array | float) -> Array:
    spike = is_spike(chart, params, samples)
    if len(chart.searched) < 2 or (chart.law.baseline is None and chart.law.analytic):
        return spike
    return spike | (edge_sharpness(chart, params, samples) > sharpness)


def _classify(chart: Chart, ends: Ascent, samples: Array, exempt: Array) -> Array:
    outcome = ends.outcome
    at_lower, at_upper = ends.point <= chart.lower, ends.point >= chart.upper
    params, against_floats = (
        chart.values(ends.point, samples),
        _barrier(chart, ends.point, samples, 1.03) > 0,
    )
    peak = (outcome == newton.PEAK) & ~against_floats
    kind = np.where(peak & ~(at_lower | at_upper).any(axis=0), optima.INTERIOR, optima.LIMIT)
    rising = np.abs(ends.gradient * ~(at_lower | at_upper)).max(axis=0) > 0.1
    inside = np.abs(stretch(ends.point)).max(axis=0) < 8.0
    kind[(outcome == newton.STALLED) & (rising | inside)] = optima.UNFINISHED
    kind[outcome == newton.STOPPED] = optima.NOWHERE
    closed = np.array([[chart.axes[i].closed] for i in chart.searched])
    settled = peak & ~((at_lower & ~closed) | at_upper).any(axis=0)
    threshold = np.where(
        settled | exempt, np.inf, np.where(outcome == newton.STOPPED, _SHARP, _SUSPECT)
    )
    kind[_on_ridge(chart, params, samples, threshold)] = optima.RIDGE
    unsettled = np.flatnonzero(~settled & (outcome != newton.STOPPED))
    if len(unsettled):
        kind[unsettled[has_collapsed(chart, params[:, unsettled], samples[unsettled])]] = (
            optima.RIDGE
        )
    for row, i in enumerate(chart.searched):
        if i < chart.loc and chart.law.shapes[i].singular_at_lower and not chart.axes[i].closed:
            kind[at_lower[row] & (outcome != newton.STOPPED)] = optima.SPURIOUS
    kind[~np.isfinite(ends.value + params.sum(axis=0) * 0.0)] = optima.NOWHERE
    return kind


def _barrier(chart: Chart, point: Array, samples: Array, margin: float = 1.0) -> Array:
    cost = chart.barrier(margin * chart.natural(point, samples), samples)
    return np.zeros(len(samples)) if cost is None else cost


def _is_regular(kind: Array) -> Array:
    return kind <= optima.LIMIT


def _best(value: Array, kind: Array, size: int) -> Array:
    """The row of each sample's best end point: a regular one if there is any."""
    regular = _is_regular(kind).reshape(-1, size)
    eligible = np.where(regular.any(axis=0), regular, (kind != optima.NOWHERE).reshape(-1, size))
    # A tie goes to a true peak.
    score = np.where(
        eligible, (value - 1e-9 * (kind != optima.INTERIOR)).reshape(-1, size), -np.inf
    )
    return score.argmax(axis=0) * size + np.arange(size)


def _distinct(value: Array, samples: Array, among: Array) -> Array:
    """The first of each group of rows that ended at one height."""
    rows = np.flatnonzero(among)
    keys = np.vstack([samples[rows], np.round(value[rows], 3)])
    first = np.zeros(len(among), dtype=bool)
    first[rows[np.unique(keys, axis=1, return_index=True)[1]]] = True
    return first


def _finish_without_derivatives(
    problem: Problem, ends: Ascent, kind: Array, row: int, sample: Array
) -> None:
    """Some of scipy's laws have corners, or a support that ends on the optimum."""

    def cost(u: Array) -> float:
        return float(
            np.nan_to_num(-problem.value(u[:, None], sample)[0], nan=np.inf, posinf=np.inf)
        )

    chart, u = problem.chart, ends.point[:, row]
    for size in (0.1, 0.01):
        simplex = u + size * np.vstack([np.zeros(len(u)), np.eye(len(u))])
        options = {
            "initial_simplex": simplex,
            "xatol": 1e-9,
            "fatol": 1e-10,
            "maxfev": 400 * len(u),
        }
        bounds = optimize.Bounds(chart.lower[:, 0], chart.upper[:, 0])
        found = optimize.minimize(cost, u, method="Nelder-Mead", bounds=bounds, options=options)
        u = found.x
    ends.point[:, row], ends.value[row] = u, -found.fun
    touching = touches_support(chart, chart.values(u[:, None], sample), sample)[0]
    if touching or np.abs(stretch(u)).max() >= 8.0:
        kind[row], ends.flattest[:, row] = optima.LIMIT, ends.flattest[:, row] * (not touching)
    else:
        kind[row] = optima.INTERIOR if found.success else optima.UNFINISHED


def _collect(chart: Chart, ends: Ascent, kind: Array, best: Array, samples: Array) -> Optima:
    params = chart.values(ends.point, samples)
    found = Optima(
        params[:, best], ends.value[best], kind[best], np.zeros((len(params), len(best)))
    )
    open_ended = np.flatnonzero((found.kind != optima.INTERIOR) & (found.kind < optima.UNFINISHED))
    if len(open_ended):
        rows = best[open_ended]
        drift = _drift(chart, Ascent(*(column[..., rows] for column in ends)), samples[rows])
        found.drift[np.ix_(list(chart.searched), open_ended)] = drift
    for i, shape in enumerate(chart.law.shapes):
        if shape.inclusive[0]:
            arrived = (found.drift[i] < 0) & (found.params[i] - shape.endpoints[0] < 1e-9)
            found.params[i, arrived] = shape.endpoints[0]
    failed = found.kind == optima.NOWHERE
    found.params[:, failed], found.value[failed] = np.nan, np.nan
    if len(best) == 1:
        rest = np.arange(len(kind)) != best[0]
        found.others = (params[:, rest], ends.value[rest], kind[rest])
    return found


def _drift(chart: Chart, ends: Ascent, samples: Array) -> Array:
    """Which way each searched parameter is heading at an end point that is not a peak."""
    u = ends.point
    pressed = (u >= chart.upper) * 1.0 - (u <= chart.lower)
    closed = np.array([[chart.axes[i].closed] for i in chart.searched])
    roles = np.array(list(chart.roles.values()))[:, None]
    away = stretch(u) - np.isin(roles, [LEVEL, SLIDE]) * chart.marks.high_level[samples]
    outward = np.sign(np.einsum("im,im->m", ends.flattest, away))
    direction = pressed * ~closed + ends.flattest * outward * (ends.outcome != newton.PEAK)
    v = chart.natural(u, samples)
    speed = (v - chart.natural(u - 0.01 * direction, samples)) / 0.01
    drift = np.sign(speed) * (np.abs(speed) > 0.05)
    far = np.isin(roles, [PLAIN, GAP]) & (np.abs(away) > 14.0)
    drift = np.where(closed & (pressed < 0), -1.0, np.where(far, np.sign(away), drift))
    drift = np.where(
        (np.abs(v) > 400.0) & (np.array(chart.searched)[:, None] != chart.loc), np.sign(v), drift
    )
    # loc falls as the gap before the first failure grows.
    return np.nan_to_num(np.where(roles == GAP, -drift, drift))
