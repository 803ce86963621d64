"""Times recorded to a grid, such as whole months: find the grid, and draw samples on it."""

from dataclasses import dataclass, replace

import numpy as np

from .._data.samples import Samples
from .._numerics.arrays import Array
from .._search.estimate import estimate_many
from .._search.optima import Termination
from .designs import Design, Lifetimes
from .fits import Fits

# How far, in steps, a time may lie off the grid: twelfths of a year are written as 0.08 and 0.17.
_SLACK = 0.1
# The closest two times are tried as up to this many steps apart.
_MOST_STEPS = 20
# The share of a step that lies below the value written: rounded to the nearest, up, and down.
_CONVENTIONS = np.array([0.5, 1.0, 0.0])


@dataclass(frozen=True)
class Rounded:
    """A design whose failures are written as `origin` plus a multiple of `step`."""

    design: Design
    origin: float
    step: float
    below: float
    # The value written for all earlier failures, since a time of 0 is seldom written.
    least: float
    # The censoring times that the design repeats, which are as they were written.
    withdrawals: Array

    @property
    def width(self) -> int:
        return self.design.width

    def draw(self, lifetimes: Lifetimes, rng: np.random.Generator, size: int) -> Samples:
        drawn = self.design.draw(lifetimes, rng, size)
        steps = np.floor((drawn.lower - self.origin) / self.step + self.below)
        times = np.maximum(self.origin + self.step * steps, self.least)
        if drawn.upper is None:
            return replace(drawn, lower=times)
        times = np.where(np.isin(drawn.lower, self.withdrawals), drawn.lower, times)
        return replace(drawn, lower=times, upper=np.where(drawn.upper < np.inf, times, np.inf))


def as_recorded(fit: Fits, design: Design) -> tuple[Design, Array]:
    """The design and the parameters from which to draw samples like this one.

    Tied failures on a grid show rounding. A fit that takes them as exact is biased, so the law and
    the convention are those under which the steps themselves are likeliest.
    """
    sample, params = fit.samples, fit.found.params[:, 0]
    failed, present = sample.ends[0] < np.inf, sample.weights[0] > 0
    values = np.unique(sample.lower[0, failed & present])
    if len(values) == sample.weights[0, failed].sum() or (step := _step_of(values)) is None:
        return design, params
    origin, start = values[0], fit.model.start
    least = origin - step * max(np.ceil((origin - start) / step - _SLACK) - 1, 0)

    copies = sample[np.zeros(len(_CONVENTIONS), dtype=int)]
    lower = copies.lower - step * _CONVENTIONS[:, None]
    cells = replace(
        copies,
        lower=np.where(copies.lower < least + step / 2, -np.inf, lower),
        upper=np.where(failed, lower + step, np.inf),
    )
    cells.lower[:, ~failed] = copies.lower[:, ~failed]
    found = estimate_many(replace(fit.model, method="mle"), cells)
    estimated = found.termination <= Termination.LIMIT
    best = np.argmax(np.where(estimated, found.value, -np.inf))
    rounded = Rounded(design, origin, step, _CONVENTIONS[best], least, sample.lower[0, ~failed])
    return rounded, found.params[:, best] if estimated[best] else params


def _step_of(values: Array) -> float | None:
    """The widest step of a grid through these sorted, distinct values."""
    gaps = np.diff(values)
    # Values that differ by the floats' own rounding are one.
    gaps = gaps[gaps > 1e-9 * np.abs(values[1:])]
    if not len(gaps):
        return None
    for steps in range(1, _MOST_STEPS + 1):
        step = gaps[gaps < gaps.min() * (1 + 0.5 / steps)].mean() / steps
        step = gaps.sum() / np.round(gaps / step).sum()
        places = np.append(0.0, np.cumsum(gaps)) / step
        if np.ptp(places - np.round(places)) <= 2 * _SLACK:
            return float(step)
    return None
