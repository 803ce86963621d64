"""Unconstrained coordinates for single parameters."""

from typing import NamedTuple

import numpy as np

from .._numerics import jets
from .._numerics.arrays import Array, Floats, R
from .._numerics.line import to_line
from .._numerics.logspace import expit

# exp() of a coordinate stays a normal float within this range.
REACH = 705.0


class Link(NamedTuple):
    """A range, spread over the real line. With `closed`, coordinate 0 is the lower end itself."""

    low: float = 0.0
    high: float = np.inf
    closed: bool = False
    reach: tuple[float, float] = (-REACH, REACH)
    linear: bool = False

    def value(self, v: R) -> R:
        """The parameter at a coordinate, which may be a jet."""
        if self.linear:
            return v
        if self.closed and self.high < np.inf:
            return self.low - jets.expm1(-v) * (self.high - self.low)
        if self.closed:
            return jets.expm1(v) + self.low
        if self.high == np.inf:
            if self.low == -np.inf:
                return jets.sinh(v)
            return jets.exp(v) + self.low if self.low else jets.exp(v)
        if self.low == -np.inf:
            return self.high - jets.exp(-v)
        return expit(v) * (self.high - self.low) + self.low

    def coordinate(self, value: Floats) -> Array:
        """The inverse of `value`."""
        if self.linear:
            return np.asarray(value)
        if self.closed and self.high < np.inf:
            return -np.log1p((self.low - value) / (self.high - self.low))
        if self.closed:
            return np.log1p(value - self.low)
        if (self.low, self.high) == (0.0, np.inf):
            return np.log(value)
        return to_line(value, self.low, self.high)

    def slope(self, value: Floats) -> Array:
        """The change in the parameter for a unit of coordinate."""
        return self.value(jets.variable(self.coordinate(value), 0, order=1)).first[0]  # type: ignore[attr-defined]

    @property
    def bounds(self) -> tuple[float, float]:
        """The coordinates within which the parameter is distinct from its ends and in reach."""
        low, high = (REACH if end in (0.0, np.inf, -np.inf) else 30.0 for end in self[:2])
        return (0.0 if self.closed else max(-low, self.reach[0])), min(high, self.reach[1])


# The links that a user can name, each by the range that it spreads over the line.
LINKS = {"identity": None, "log": Link(), "logit": Link(0.0, 1.0), "arcsinh": Link(-np.inf, np.inf)}


def link_name(low: float, high: float) -> str:
    """What the link of a range is called."""
    return ("arcsinh", "log", "logit")[int(np.isfinite([low, high]).sum())]


def stretch(u: Floats) -> Array:
    """Linear near 0 and exponential far out, so that a limit like 1 / log(beta) is reached fast."""
    return 4.0 * np.sinh(0.25 * u)


def stretch_derivatives(u: Array) -> tuple[Array, Array]:
    """The first and the second derivative of `stretch`."""
    return np.cosh(0.25 * u), 0.25 * np.sinh(0.25 * u)


def unstretch(w: Floats) -> Array:
    """The inverse of `stretch`."""
    return 4.0 * np.arcsinh(0.25 * w)
