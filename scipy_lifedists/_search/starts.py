"""Where the search begins: a spread of shapes, each placed on the sample's quartiles."""

from itertools import product

import numpy as np

from .._numerics.arrays import Array, Real
from .._numerics.logspace import odds_from_log_cumhaz
from .._objectives.links import unstretch
from .coordinates import GAP, LEVEL, PLAIN, SLIDE, SPREAD, Chart, stages

# Levels for an inner generator, relative to the sample's own.
_INNER_LEVELS = (-7.0, 0.5, 3.0)
_LOG_GAPS = (-3.5, -1.0, 1.0)


def starts(chart: Chart) -> Array:
    """Chart coordinates (k, starts, samples). Also centres the chart's plain coordinates."""
    marks, rise = chart.marks, _rise(chart)
    choices = [_choices(chart, i, role, rise) for i, role in chart.roles.items()]
    inner = [role == SLIDE for role in chart.roles.values()]
    # A shape's later starts are paired only with an inner generator's first: they add little else.
    grid = [
        positions
        for positions in product(*(range(len(values)) for values in choices))
        if max(positions) < 3
        or not any(p > 0 for p, is_inner in zip(positions, inner, strict=True) if is_inner)
    ]
    w = np.empty((len(choices), len(grid), len(marks.n)))
    for column, positions in enumerate(grid):
        for row, position in enumerate(positions):
            w[row, column] = choices[row][position]
    _place_plain(chart, w)
    for row, (i, role) in enumerate(chart.roles.items()):
        # Parameters that carry the unit of time are measured from their starts.
        carries_unit = i >= chart.loc or (np.ndim(choices[row][0]) > 0 and not chart.axes[i].closed)
        if role == PLAIN and carries_unit:
            chart.origin[row] = np.nan_to_num(np.median(w[row], axis=0), posinf=0, neginf=0)
    u = unstretch(w - chart.origin[:, None])
    if not chart.law.analytic:
        u = np.concatenate([u, *_covering(chart, u)], axis=1)
    return u


def _choices(chart: Chart, index: int, role: str, rise: Array) -> list[Real]:
    marks, law = chart.marks, chart.law
    if role == LEVEL or (role == SLIDE and index in stages(law)[-1][1]):
        return [marks.high_level]
    if role == SLIDE:
        return [marks.high_level + offset for offset in _INNER_LEVELS]
    if role == SPREAD:
        return [np.log(rise)]
    if role == GAP:
        return list(_LOG_GAPS)
    if index >= chart.loc:
        return [0.0]
    loc = chart.held[chart.loc] if chart.loc not in chart.roles else marks.first - chart.width
    typical = None
    if chart.scale not in chart.roles and not chart.tied:
        typical = (marks.high - loc) / chart.held[chart.scale]
    spread = chart.width / rise / chart.held[chart.scale] if SLIDE in chart.roles.values() else None
    values = law.starts(typical, spread)[index]
    if index == chart.power:
        as_weibull = rise / np.log1p(chart.width / (marks.low - loc))
        values = [factor * as_weibull for factor in (0.3, 1.0, 3.0)]
        if typical is not None:
            # A held scale far from the data needs a small power to keep x ** theta moderate.
            values.append(np.minimum(0.5 * as_weibull, 2.0 / np.abs(np.log(typical))))
        if chart.tied:
            values.append(np.abs((marks.high_level - chart.held[-1]) / np.log(marks.high - loc)))
    return [chart.axes[index].coordinate(value) for value in values]


def _rise(chart: Chart) -> Array:
    """The rise in level between the quartiles, made gentler if it would strand an outlier."""
    marks = chart.marks
    points = np.array([marks.first, marks.low, marks.high, marks.last])
    if chart.law.nonnegative and chart.loc not in chart.roles:
        points = np.log(np.where(points > 0, points, marks.low))
    below, between, above = np.maximum(np.diff(points, axis=0), 0.0)
    gentlest = np.minimum((3.5 - np.minimum(marks.high_level, 1.0)) / above, 14.0 / below) * between
    return np.fmin(marks.high_level - marks.low_level, gentlest)


def timid(chart: Chart, u: Array) -> Array:
    """The starts made wide and late, for a law whose sharp end cut some of the data off."""
    shifts = [{LEVEL: 3.0, SLIDE: 3.0, SPREAD: 1.0}.get(role, 0.0) for role in chart.roles.values()]
    return u - np.reshape(shifts, (-1, 1, 1))


def _place_plain(chart: Chart, w: Array) -> None:
    """Match the quartiles with a loc and a scale that the chart does not anchor."""
    plain = [i for i in (chart.loc, chart.scale) if chart.roles.get(i) == PLAIN]
    if not plain:
        return
    marks = chart.marks
    *shapes, loc, scale = chart.parameters(w, np.arange(len(marks.n)))
    levels = np.array([marks.low_level, marks.high_level])[:, None]
    low, high = chart.law.quantile(odds_from_log_cumhaz(levels) + np.zeros(w.shape[1:]), *shapes)
    if chart.scale in plain:
        scale = chart.width / (high - low)
        if chart.loc not in plain:
            # On the whole line the scale must also span the distance from loc to the data.
            reach = np.abs(marks.high - (0.0 if loc is None else loc))
            if chart.law.nonnegative:
                scale = reach / high
            else:
                scale = np.maximum(scale, reach / np.maximum(np.abs(high), high - low))
        w[chart.searched.index(chart.scale)] = np.log(scale)
    if chart.loc in plain:
        w[chart.searched.index(chart.loc)] = -scale * high / chart.width


def _covering(chart: Chart, u: Array) -> list[Array]:
    """For a law with a bounded support, the same starts moved so that it holds all the data."""
    marks, samples = chart.marks, np.arange(u.shape[-1])
    params = chart.values(u, samples)
    low, high = chart.law.support(*params[:-2])
    if np.all(np.isinf(high) & (np.isinf(low) | chart.law.starts_at_zero)):
        return []
    edge = np.log(2.0 * marks.n) + np.zeros(u.shape[1:])
    bottom, top = chart.law.quantile(np.array([-edge, edge]), *params[:-2])
    margin = 0.02 * (top - bottom)
    bottom, top, found = bottom + margin, top - margin, []
    if chart.roles.get(chart.loc) in (LEVEL, PLAIN):
        moved = params.copy()
        if chart.scale in chart.roles:
            moved[-1] = (marks.last - marks.first) / (top - bottom)
        moved[-2] = marks.first - moved[-1] * bottom
        found.append(moved)
    elif chart.scale in chart.roles:
        for x, quantile in ((marks.first, bottom), (marks.last, top)):
            found.append(np.concatenate([params[:-1], [(x - params[-2]) / quantile]]))
    return [chart.coordinates(moved, samples) for moved in found]
