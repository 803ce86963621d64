"""Where the search begins: a spread of shapes, each placed on the sample's quartiles."""

from itertools import product

import numpy as np

from .._numerics.arrays import Array, Floats
from .._numerics.logspace import odds_from_log_cumhaz
from .._objectives.links import unstretch
from .coordinates import GAP, LEVEL, PLAIN, SLIDE, SPREAD, SearchCoordinates, stages

# Levels for an inner generator, relative to the sample's own.
_INNER_LEVELS = (-7.0, 0.5, 3.0)
_LOG_GAPS = (-3.5, -1.0, 1.0)


def starts(coords: SearchCoordinates) -> Array:
    """Coordinates (k, starts, samples). Also centres the chart's plain coordinates."""
    summary, rise = coords.summary, _rise(coords)
    choices = [_choices(coords, i, role, rise) for i, role in coords.roles.items()]
    inner = [role == SLIDE for role in coords.roles.values()]
    # A shape's later starts are paired only with an inner generator's first: they add little else.
    grid = [
        positions
        for positions in product(*(range(len(values)) for values in choices))
        if max(positions) < 3
        or not any(p > 0 for p, is_inner in zip(positions, inner, strict=True) if is_inner)
    ]
    w = np.empty((len(choices), len(grid), len(summary.n)))
    for column, positions in enumerate(grid):
        for row, position in enumerate(positions):
            w[row, column] = choices[row][position]
    _place_plain(coords, w)
    for row, (i, role) in enumerate(coords.roles.items()):
        # Parameters that carry the unit of time are measured from their starts.
        carries_unit = i >= coords.loc or (
            np.ndim(choices[row][0]) > 0 and not coords.links[i].closed
        )
        if role == PLAIN and carries_unit:
            coords.origin[row] = np.nan_to_num(np.median(w[row], axis=0), posinf=0, neginf=0)
    u = unstretch(w - coords.origin[:, None])
    if not coords.law.analytic:
        u = np.concatenate([u, *_covering(coords, u)], axis=1)
    return u


def _choices(coords: SearchCoordinates, index: int, role: str, rise: Array) -> list[Floats]:
    summary, law = coords.summary, coords.law
    if role == LEVEL or (role == SLIDE and index in stages(law)[-1][1]):
        return [summary.high_level]
    if role == SLIDE:
        return [summary.high_level + offset for offset in _INNER_LEVELS]
    if role == SPREAD:
        return [np.log(rise)]
    if role == GAP:
        return list(_LOG_GAPS)
    if index >= coords.loc:
        return [0.0]
    loc = (
        coords.held[coords.loc] if coords.loc not in coords.roles else summary.first - coords.width
    )
    typical = None
    if coords.scale not in coords.roles and not coords.rate_fixed:
        typical = (summary.high - loc) / coords.held[coords.scale]
    spread = (
        coords.width / rise / coords.held[coords.scale] if SLIDE in coords.roles.values() else None
    )
    values = law.starts(typical, spread)[index]
    if index == coords.power:
        as_weibull = rise / np.log1p(coords.width / (summary.low - loc))
        values = [factor * as_weibull for factor in (0.3, 1.0, 3.0)]
        if typical is not None:
            # A held scale far from the data needs a small power to keep x ** theta moderate.
            values.append(np.minimum(0.5 * as_weibull, 2.0 / np.abs(np.log(typical))))
        if coords.rate_fixed:
            values.append(
                np.abs((summary.high_level - coords.held[-1]) / np.log(summary.high - loc))
            )
    return [coords.links[index].coordinate(value) for value in values]


def _rise(coords: SearchCoordinates) -> Array:
    """The rise in level between the quartiles, made gentler if it would strand an outlier."""
    summary = coords.summary
    points = np.array([summary.first, summary.low, summary.high, summary.last])
    if coords.law.nonnegative and coords.loc not in coords.roles:
        points = np.log(np.where(points > 0, points, summary.low))
    below, between, above = np.maximum(np.diff(points, axis=0), 0.0)
    gentlest = (
        np.minimum((3.5 - np.minimum(summary.high_level, 1.0)) / above, 14.0 / below) * between
    )
    return np.fmin(summary.high_level - summary.low_level, gentlest)


def timid(coords: SearchCoordinates, u: Array) -> Array:
    """The starts made wide and late, for a law whose sharp end cut some of the data off."""
    shifts = [
        {LEVEL: 3.0, SLIDE: 3.0, SPREAD: 1.0}.get(role, 0.0) for role in coords.roles.values()
    ]
    return u - np.reshape(shifts, (-1, 1, 1))


def _place_plain(coords: SearchCoordinates, w: Array) -> None:
    """Match the quartiles with a loc and a scale that the chart does not anchor."""
    plain = [i for i in (coords.loc, coords.scale) if coords.roles.get(i) == PLAIN]
    if not plain:
        return
    summary = coords.summary
    *shapes, loc, scale = coords.parameters(w, np.arange(len(summary.n)))
    levels = np.array([summary.low_level, summary.high_level])[:, None]
    low, high = coords.law.quantile(odds_from_log_cumhaz(levels) + np.zeros(w.shape[1:]), *shapes)
    if coords.scale in plain:
        scale = coords.width / (high - low)
        if coords.loc not in plain:
            # On the whole line the scale must also span the distance from loc to the data.
            reach = np.abs(summary.high - (0.0 if loc is None else loc))
            if coords.law.nonnegative:
                scale = reach / high
            else:
                scale = np.maximum(scale, reach / np.maximum(np.abs(high), high - low))
        w[coords.searched.index(coords.scale)] = np.log(scale)
    if coords.loc in plain:
        w[coords.searched.index(coords.loc)] = -scale * high / coords.width


def _covering(coords: SearchCoordinates, u: Array) -> list[Array]:
    """For a law with a bounded support, the same starts moved so that it holds all the data."""
    summary, samples = coords.summary, np.arange(u.shape[-1])
    params = coords.to_parameters(u, samples)
    low, high = coords.law.support(*params[:-2])
    if np.all(np.isinf(high) & (np.isinf(low) | coords.law.starts_at_zero)):
        return []
    edge = np.log(2.0 * summary.n) + np.zeros(u.shape[1:])
    bottom, top = coords.law.quantile(np.array([-edge, edge]), *params[:-2])
    margin = 0.02 * (top - bottom)
    bottom, top, found = bottom + margin, top - margin, []
    if coords.roles.get(coords.loc) in (LEVEL, PLAIN):
        moved = params.copy()
        if coords.scale in coords.roles:
            moved[-1] = (summary.last - summary.first) / (top - bottom)
        moved[-2] = summary.first - moved[-1] * bottom
        found.append(moved)
    elif coords.scale in coords.roles:
        for x, quantile in ((summary.first, bottom), (summary.last, top)):
            found.append(np.concatenate([params[:-1], [(x - params[-2]) / quantile]]))
    return [coords.from_parameters(moved, samples) for moved in found]
