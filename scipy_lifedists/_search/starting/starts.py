"""Where the search begins: a spread of shapes, each placed on the sample's quartiles."""

from dataclasses import replace
from itertools import product

import numpy as np

from ..._laws.published import power_index
from ..._numerics.arrays import Array, Floats
from ..._numerics.logspace import odds_from_log_cumhaz
from ..._objectives.links import unstretch
from ..._objectives.model import Model
from ..coordinates import Role, SearchCoordinates, stages
from .sample_summary import SampleSummary

# log H after an inner generator, relative to the sample's own.
_INNER_LOG_CUMHAZ = (-7.0, 0.5, 3.0)
_LOG_GAPS = (-3.5, -1.0, 1.0, 7.0)


def coordinates_and_starts(
    model: Model, held: Array, summary: SampleSummary
) -> tuple[SearchCoordinates, Array]:
    """The search coordinates, and the starts (k, starts, samples) on which they are centred."""
    law, origin = model.law, np.zeros((len(model.free), len(summary.n)))
    coords = SearchCoordinates(model, held, summary, origin.copy())
    rise = _rise(coords)
    choices = [_choices(coords, i, role, rise) for i, role in coords.roles.items()]
    joint = _joint_starts(coords)
    # The coordinates that joint starts fill take one position together.
    together = [] if joint is None else [r for r, i in enumerate(model.free) if i < law.loc_index]
    together = [row for row in together if coords.roles[model.free[row]] is Role.LINK]
    counts = [1 if row in together else len(values) for row, values in enumerate(choices)]
    inner = coords.has_role(Role.STAGE_LOG_CUMHAZ_Q3)[:, 0]
    # A shape's later starts are paired only with an inner generator's first: they add little else.
    grid = [
        positions
        for positions in product(*map(range, counts))
        if max(positions, default=0) < 3 or not inner @ positions
    ]
    w = np.empty((len(choices), len(grid), len(summary.n)))
    for column, positions in enumerate(grid):
        for row, position in enumerate(positions):
            w[row, column] = choices[row][position]
    if joint is not None:
        w = np.tile(w, (1, joint.shape[1], 1))
        for row in together:
            links = model.links[model.free[row]].coordinate(joint[model.free[row]])
            w[row] = np.repeat(links, len(grid), axis=0)
            origin[row] = 0.0 if model.links[model.free[row]].closed else np.nan_to_num(links[0])
        if (i := law.placing_shape) is not None and coords.roles.get(i) is Role.LOG_CUMHAZ_Q3:
            coords = replace(coords, placing_guess=model.links[i].coordinate(joint[i, 0]))
    _place_loc_and_scale(coords, w)
    for row, (i, role) in enumerate(coords.roles.items()):
        # Parameters that carry the unit of time are measured from their starts.
        from_data = np.ndim(choices[row][0]) > 0 and not model.links[i].closed
        if role is Role.LINK and (from_data or i >= law.loc_index) and row not in together:
            origin[row] = np.nan_to_num(np.median(w[row], axis=0), posinf=0, neginf=0)
    coords, u = replace(coords, origin=origin), unstretch(w - origin[:, None])
    return coords, u if law.analytic else np.concatenate([u, *_covering(coords, u)], axis=1)


def widened(coords: SearchCoordinates, u: Array) -> Array:
    """The starts made wide and late, for a law whose sharp end cut some of the data off."""
    later = coords.has_role(Role.LOG_CUMHAZ_Q3, Role.STAGE_LOG_CUMHAZ_Q3)
    return u - (3.0 * later + coords.has_role(Role.LOG_RISE))[..., None]


def _choices(coords: SearchCoordinates, index: int, role: Role, rise: Array) -> list[Floats]:
    summary, model, law = coords.summary, coords.model, coords.model.law
    if role is Role.STAGE_LOG_CUMHAZ_Q3 and index not in stages(law)[-1][1]:
        return [summary.log_cumhaz_q3 + offset for offset in _INNER_LOG_CUMHAZ]
    if role in (Role.LOG_CUMHAZ_Q3, Role.STAGE_LOG_CUMHAZ_Q3):
        return [summary.log_cumhaz_q3]
    if role is Role.LOG_RISE:
        return [np.log(rise)]
    if role is Role.LOG_GAP:
        return list(_LOG_GAPS)
    if model.covariates and index > law.scale_index:
        return [model.covariates.start[index - len(law.names)]]
    if index >= law.loc_index:
        return [0.0]
    _, loc, scale = law.unpack(coords.held)
    if "loc" not in model.held:
        loc = summary.first - summary.width
    typical = (summary.q3 - loc) / scale if "scale" in model.held and not model.rate_fixed else None
    movable = Role.STAGE_LOG_CUMHAZ_Q3 in coords.row_of
    values = law.starts(typical, summary.width / rise / scale if movable else None)[index]
    if index == power_index(law):
        as_weibull = rise / np.log1p(summary.width / (summary.q1 - loc))
        values = [factor * as_weibull for factor in (0.3, 1.0, 3.0)]
        if typical is not None:
            # A held scale far from the data needs a small power to keep x ** theta moderate.
            values.append(np.minimum(0.5 * as_weibull, 2.0 / np.abs(np.log(typical))))
        if model.rate_fixed:
            values.append(np.abs((summary.log_cumhaz_q3 - scale) / np.log(summary.q3 - loc)))
        values = [value**law.power_sign for value in values]
    return [model.links[index].coordinate(value) for value in values]


def _joint_starts(coords: SearchCoordinates) -> Array | None:
    model, summary = coords.model, coords.summary
    if not model.law.has_joint_starts:
        return None
    shapes, loc, scale = model.law.unpack(coords.held)
    if "loc" not in model.held:
        loc = summary.first - summary.width
    if "scale" not in model.held:
        scale = summary.q3 - loc
    return model.law.joint_starts(
        (summary.ages.T - loc) / scale, summary.log_odds.T, np.array(shapes)
    )


def _rise(coords: SearchCoordinates) -> Array:
    """The rise in log H between the quartiles, made gentler if it would strand an outlier."""
    summary = coords.summary
    points = np.array([summary.first, summary.q1, summary.q3, summary.last])
    if coords.model.from_zero:
        points = np.log(np.where(points > 0, points, summary.q1))
    below, between, above = np.maximum(np.diff(points, axis=0), 0.0)
    # A straight line through the quartiles keeps log H between about -14 and 3.5.
    headroom = 3.5 - np.minimum(summary.log_cumhaz_q3, 1.0)
    gentlest = np.minimum(headroom / above, 14.0 / below) * between
    return np.fmin(summary.log_cumhaz_q3 - summary.log_cumhaz_q1, gentlest)


def _place_loc_and_scale(coords: SearchCoordinates, w: Array) -> None:
    """Match the quartiles with a loc and a scale that are searched by their own links."""
    summary, law, free = coords.summary, coords.model.law, coords.model.free
    by_loc, by_scale = (coords.roles.get(i) is Role.LINK for i in (law.loc_index, law.scale_index))
    if not (by_loc or by_scale):
        return
    shapes, loc, scale = law.unpack(coords.parameter_map(w, np.arange(len(summary.n))))
    odds = odds_from_log_cumhaz(np.array([summary.log_cumhaz_q1, summary.log_cumhaz_q3])[:, None])
    low, high = law.quantile(odds + np.zeros(w.shape[1:]), *shapes)
    if by_scale:
        scale = summary.width / (high - low)
        if not by_loc:
            # On the whole line the scale must also span the distance from loc to the data.
            reach = np.abs(summary.q3 - loc)
            spanning = np.maximum(scale, reach / np.maximum(np.abs(high), high - low))
            scale = reach / high if law.nonnegative else spanning
        w[free.index(law.scale_index)] = np.log(scale)
    if by_loc:
        w[free.index(law.loc_index)] = -scale * high / summary.width


def _covering(coords: SearchCoordinates, u: Array) -> list[Array]:
    """For a law with a bounded support, the same starts moved so that it holds all the data."""
    summary, law, samples = coords.summary, coords.model.law, np.arange(u.shape[-1])
    params = coords.to_parameters(u, samples)
    shapes, loc, scale = law.unpack(params)
    low, high = law.support(*shapes)
    if np.all(np.isinf(high) & (np.isinf(low) | law.starts_at_zero)):
        return []
    edge = np.log(2.0 * summary.n) + np.zeros(u.shape[1:])
    bottom, top = law.quantile(np.array([-edge, edge]), *shapes)
    margin = 0.02 * (top - bottom)
    bottom, top, places = bottom + margin, top - margin, []
    if coords.roles.get(law.loc_index) in (Role.LOG_CUMHAZ_Q3, Role.LINK):
        if law.scale_index in coords.roles:
            scale = (summary.last - summary.first) / (top - bottom)
        places = [(summary.first - scale * bottom, scale)]
    elif law.scale_index in coords.roles:
        places = [(loc, (summary.first - loc) / bottom), (loc, (summary.last - loc) / top)]
    found = []
    for params[law.loc_index], params[law.scale_index] in [np.array(p) for p in places]:
        found.append(coords.from_parameters(params, samples))
    return found
