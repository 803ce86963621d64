"""A vectorised, safeguarded root-finder for increasing functions."""

from collections.abc import Callable

import numpy as np

from .arrays import Array, Floats

_MAX_STEPS = 200


def solve_increasing(
    function: Callable[..., tuple[Array, Array]],
    start: Floats,
    *arguments: Floats,
    tolerance: float = 1e-10,
) -> Array:
    """The root of ``function(t, *arguments)``, which returns its value and its slope.

    Newton's method, kept inside the bracket that its own points build up. A step that leaves the
    bracket or fails to shrink gives way to bisection, or to a doubling stride while one side is
    still open. The slope may be approximate, or NaN. A root that is never bracketed is infinite.
    The last step is below `tolerance`; with an exact slope the error is about its square.
    """
    shape = np.broadcast_shapes(np.shape(start), *(np.shape(a) for a in arguments))
    root = np.array(np.broadcast_to(start, shape), dtype=float).reshape(-1)
    index = np.flatnonzero(np.isfinite(root))
    columns = [
        np.reshape(a, 1) if np.size(a) == 1 else np.broadcast_to(a, shape).reshape(-1)[index]
        for a in arguments
    ]
    t = root[index]
    lower, upper = np.full_like(t, -np.inf), np.full_like(t, np.inf)
    allowed = np.full_like(t, np.inf)
    for count in range(_MAX_STEPS):
        if not len(t):
            break
        value, slope = function(t, *columns)
        lower, upper = np.where(value < 0, t, lower), np.where(value > 0, t, upper)
        step = np.where(value == 0, 0.0, value / slope)
        size, moved = np.abs(step), t - step
        stride = 30.0 * 2.0 ** (count // 2)
        trusted = (moved >= lower) & (moved <= upper) & (size < np.minimum(allowed, stride))
        done = trusted & (size < tolerance + 4e-16 * np.abs(t)) & ~(np.abs(value) > 1e-3)
        if not trusted.all():
            middle = 0.5 * (lower + upper)
            safe = np.where(np.isfinite(middle), middle, t - np.sign(value) * stride)
            moved = np.where(trusted, moved, safe)
            done |= np.isnan(moved)
        if count > 5:
            done |= upper - lower <= 4e-16 * (1.0 + np.abs(t))
            allowed = np.where(trusted, 0.7 * size, np.inf)
        t = moved
        if done.any():
            root[index[done]] = t[done]
            keep = np.flatnonzero(~done)
            index, t, lower, upper = index[keep], t[keep], lower[keep], upper[keep]
            allowed = allowed[keep]
            columns = [c if c.size == 1 else c[keep] for c in columns]
    root[index] = np.where(np.isinf(upper), np.inf, np.where(np.isinf(lower), -np.inf, t))
    return root.reshape(shape)
