"""The density and the hazard at the ends of the support, where the formulas give 0 * inf."""

import numpy as np

from .._numerics.arrays import Array, Floats
from .._numerics.logspace import softplus
from .generators.generator import Tail, root_of
from .law import Law, Values

# An end other than 0 can be approached only to within rounding.
_CLOSEST = 2.0**-30


def log_rate_at_ends(law: Law, quantity: str, x: Array, shapes: tuple[Array, ...]) -> Array:
    """`log_pdf` or `log_hazard`, with its limit wherever x is an end of the support."""
    at = law.at(x, *shapes)
    result: Array = getattr(at, quantity)
    if np.isfinite(result).all():
        return result
    result, x, low, high, *columns = np.broadcast_arrays(result, x, *law.support(*shapes), *shapes)
    unknown, result = ~np.isfinite(result), result.copy()
    if quantity == "log_pdf":
        # Within the support, NaN is inf - inf from a hazard and a cumulative hazard that overflow.
        result[np.isinf(x) | (np.isnan(result) & ~np.isnan(x))] = -np.inf
    else:
        # Where even the logarithm of a tail overflows, the end beside it stands in for the point.
        lost = np.isnan(result) & (x > low) & (x < high)
        result[lost & (at.log_odds == -np.inf)] = -np.inf
        x = np.where(lost & (at.log_odds == np.inf), high, x)
    for end, side in ((low, -1.0), (high, 1.0)):
        there = unknown & (x == end)
        finite, infinite = there & np.isfinite(x), there & np.isinf(x)
        if quantity == "log_hazard" and side > 0:
            result[finite] = np.inf
            if infinite.any():
                result[infinite] = _final_log_hazard(law, tuple(c[infinite] for c in columns))
        else:
            result[infinite] = -np.inf
            if finite.any():
                result[finite] = _end_log_pdf(
                    law, x[finite], side, tuple(c[finite] for c in columns)
                )
    return result


def exact_near_ends(at: Values) -> Values:
    """A law at exact log-odds, with the density by its power law where x rounds onto an end."""
    x, *ends = np.broadcast_arrays(at.x, *at.law.support(*at.all_shapes))
    for end, side in zip(ends, (-1.0, 1.0), strict=True):
        close = np.isfinite(end) & (np.abs(x - end) < _CLOSEST * np.abs(end))
        if close.any():
            log_tail, *shapes = (
                np.broadcast_to(a, x.shape)[close]
                for a in (-softplus(side * at.log_odds), *at.all_shapes)
            )
            log_factor, power = _approach(at.law, end[close], side, tuple(shapes))[0]
            at.log_pdf = np.array(at.log_pdf)
            at.log_pdf[close] = np.log(power) + log_tail - (log_tail - log_factor) / power
    return at


def _end_log_pdf(law: Law, end: Array, side: float, shapes: tuple[Array, ...]) -> Array:
    """The probability within d of a finite end tends to c d ** p: the density to 0, c or inf."""
    root, root_shapes, lower, upper = root_of(law, shapes)
    inner, error = _approach(root, end, side, root_shapes)
    log_factor, power = (lower if side < 0 else upper).of(inner)
    return np.where(np.abs(power - 1.0) <= error, log_factor, (1.0 - power) * np.inf)


def _approach(law: Law, end: Array, side: float, shapes: tuple[Array, ...]) -> tuple[Tail, Floats]:
    """The probability within d of a finite end in terms of d, and the error of its power."""
    if (known := law.near_zero(*shapes)) is not None:
        return Tail(*known), 1e-15
    low, high = law.support(*shapes)
    reach = np.minimum(high - low, np.abs(end)) * _CLOSEST
    near = end - side * np.where(end == 0, 1e-30, reach) * np.array([[1.0], [2.0**-8]])
    log_distance, log_pdf = np.log(np.abs(near - end)), law.at(near, *shapes).log_pdf
    slope = (log_pdf[1] - log_pdf[0]) / (log_distance[1] - log_distance[0])
    power = np.where(log_pdf[1] > -np.inf, 1.0 + slope, np.inf)
    log_factor = log_pdf[1] - slope * log_distance[1] - np.log(power)
    at_end = law.at(end, *shapes).log_pdf
    regular = np.isfinite(at_end) & (np.abs(slope) < 1e-3)
    tail = Tail(np.where(regular, at_end, log_factor), np.where(regular, 1.0, power))
    return tail, np.where(regular, 1e-15, np.where(end == 0, 1e-12, 1e-7))


def _final_log_hazard(law: Law, shapes: tuple[Array, ...]) -> Array:
    """The limit at infinity, which a generator multiplies by the power that it raises S0 to."""
    root, root_shapes, _, upper = root_of(law, shapes)
    column = np.ones((1, len(shapes[0]) if shapes else 1))
    near, far = root.at(np.array([[1e50], [1e100]]) * column, *root_shapes).log_hazard
    change = far - near
    if not np.isfinite(change).all():
        # The baseline's formulas fail out there; follow the trend of the tail that they reach.
        inner, outer = root.at_odds(np.array([[30.0], [60.0]]) * column, *root_shapes).log_hazard
        change, far = np.where(np.isfinite(change), [change, far], [outer - inner, outer])
    limit = np.where(np.abs(change) < 1e-9, far + np.log(upper.power), change * np.inf)
    return np.where(upper.power == 0, -np.inf, limit)
