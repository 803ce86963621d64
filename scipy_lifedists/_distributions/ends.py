"""The density and the hazard at the ends of the support, where the formulas give 0 * inf."""

import numpy as np

from .._models.law import Law
from .._numerics.arrays import Array
from .._numerics.line import from_line


def log_rate_at_ends(law: Law, quantity: str, x: Array, shapes: tuple[Array, ...]) -> Array:
    """`log_pdf` or `log_hazard`, with its limit wherever x is an end of the support."""
    result: Array = getattr(law.at(x, *shapes), quantity)
    if np.isfinite(result).all():
        return result
    low, high = law.support(*shapes)
    for end, side in ((low, -1.0), (high, 1.0)):
        there = (x == end) & ~np.isfinite(result)
        if there.any():
            # An end other than 0 or inf can be approached only to within rounding.
            reach = np.where((end == 0) | np.isinf(end), 200.0, 15.0) + np.zeros(1)
            near, nearer = (
                getattr(law.at(from_line(side * t, low, high)[0], *shapes), quantity)
                for t in (reach, 2.0 * reach)
            )
            settled = np.abs(nearer - near) < np.where(reach > 100, 1e-10, 1e-5)
            trend = np.where(np.isfinite(near), nearer - near, near) * np.inf
            result = np.where(there, np.where(settled, nearer, trend), result)
    if quantity == "log_pdf":
        # Within the support, NaN is inf - inf from a hazard and a cumulative hazard that overflow.
        result = np.where(np.isinf(x) | (np.isnan(result) & ~np.isnan(x)), -np.inf, result)
    return result
