"""Maps between an interval and the whole real line."""

import numpy as np

from .arrays import Array, Floats
from .logspace import LOG2, softplus


def exp_of_root(t: Array) -> Array:
    """exp(t) for a root in log x. A bracket that closes on the edge of the floats lies beyond."""
    return np.where(t > 709.78, np.inf, np.where(t < -744.0, 0.0, np.exp(t)))


def from_line(t: Array, low: Floats, high: Floats) -> tuple[Array, Array]:
    """The point of (low, high) at t, and the log of its derivative."""
    below, above = np.isfinite(low), np.isfinite(high)
    if np.all(below & ~above):
        return low + exp_of_root(t), t
    cases = [below & above, below, above]
    width, lower, upper = high - low, softplus(-t), softplus(t)
    inside = np.where(t < 0, low + width * np.exp(-lower), high - width * np.exp(-upper))
    return (
        np.select(cases, [inside, low + exp_of_root(t), high - exp_of_root(-t)], np.sinh(t)),
        np.select(cases, [np.log(width) - lower - upper, t, -t], np.logaddexp(t, -t) - LOG2),
    )


def to_line(x: Floats, low: Floats, high: Floats) -> Array:
    """The inverse of `from_line`."""
    below, above = np.isfinite(low), np.isfinite(high)
    ends = np.where(below, np.log(x - low), 0.0) - np.where(above, np.log(high - x), 0.0)
    return np.where(below | above, ends, np.arcsinh(x))
