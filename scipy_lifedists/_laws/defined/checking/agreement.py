"""Hold a law, or a second formula, against the values and slopes of the first."""

from collections.abc import Callable

import numpy as np

from ...._numerics.arrays import Array
from ...._numerics.differences import derivative
from ...._numerics.line import from_line
from ...law import Law
from ..formula import Formula
from .trial import Trial

# A mismatch, relative to the value, that rounding cannot explain.
_MISMATCH = 1e-5


class SmoothPoints:
    """Points in the body of each near trial set, with the density where it is beyond doubt."""

    def __init__(self, trial: Trial, cdf: Callable[[Array, Array], Array], courses: Array) -> None:
        row, column = np.nonzero((courses > 1e-3) & (courses < 1.0 - 1e-3))
        row, column = (each[:: len(row) // 400 + 1] for each in (row, column))
        t, shapes = trial.t[column], trial.sets[:, row]
        slope, error = derivative(lambda h: cdf(t + h[:, None], shapes), 1e-4, order=6)
        sure = error < 1e-3 * _MISMATCH * slope
        self.x, log_stretch = from_line(t[sure], *trial.support)
        self.trial, self.shapes, self.cdf = trial, shapes[:, sure], courses[row, column][sure]
        self.pdf = slope[sure] * np.exp(-log_stretch)

    def agree_with(self, law: Law) -> bool:
        """Whether a law has these values and slopes."""
        at = law.at(self.x, *self.shapes)
        found = np.exp([at.log_cdf, at.log_pdf])
        return np.allclose(found, [self.cdf, self.pdf], rtol=_MISMATCH, atol=0.0)

    def check(self, other: Formula) -> None:
        """Refuse a density, hazard or quantile function that does not match."""
        self.trial.settle(other)
        if other.role == "ppf":
            name, at, right, unit = "q", self.cdf, self.x, self.cdf * (1.0 - self.cdf) / self.pdf
        else:
            right = unit = self.pdf if other.role == "pdf" else self.pdf / (1.0 - self.cdf)
            name, at = "x", self.x
        given, role = other(at, *self.shapes), self.trial.formula.role
        wrong = ~(np.abs(given - right) <= _MISMATCH * unit)
        # A naive formula may cancel at a few points; a misprint shows at many.
        if np.count_nonzero(wrong) > 0.02 * len(wrong):
            i = np.where(wrong, np.abs(self.cdf - 0.5), np.inf).argmin()
            raise ValueError(
                f"{other.role} does not match {role}: {self.trial.where(self.shapes[:, i])}it is "
                f"{given[i]:.7g} at {name}={at[i]:.6g}, where {role} implies {right[i]:.7g}. One "
                "of them has a misprint"
            )
