"""The data as the plots see them: an estimate without a model, on a linear or a log axis of age."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.integrate import cumulative_trapezoid

from .._data.empirical import Empirical, estimate_cdf
from .._data.lifedata import LifeData
from .._numerics.arrays import Array
from .lettering import literal, missing_letters

# The ratio of the last age to the median beyond which a linear axis hides most of the data.
_HEAVY_TAIL = 25.0


@dataclass(frozen=True)
class Observed:
    """The ages from `low` to `high`. No unit in view failed before `origin`, which may be -inf."""

    empirical: Empirical
    origin: float
    low: float
    high: float
    log: bool
    time_label: str

    @classmethod
    def of(cls, data: LifeData, log: bool | None = None) -> "Observed":
        empirical = estimate_cdf(data)
        heading = data._time_label or "time"
        label = literal("time" if missing_letters(heading) else heading, 50)
        ages, cdf = empirical.ages, empirical.cdf
        positive = ages[0] >= 0 and ages[-1] > 0
        if log and not positive:
            raise ValueError("log=True needs positive ages")
        if log is None:
            median = ages[np.searchsorted(cdf, 0.5 * cdf[-1])]
            log = bool(positive and 0 < _HEAVY_TAIL * median < ages[-1])
        origin = max(empirical.since, 0.0 if ages[0] >= 0 else -np.inf)
        low, high = ages[ages > 0][0] if log else ages[0], ages[-1]
        if log:
            return cls(empirical, origin, max(low / 1.5, origin), 1.2 * high, True, label)
        span = (high - low) or 0.5 * abs(high) or 1.0
        # The axis begins at the origin unless the data huddle far from it.
        near = low - origin < 0.5 * span or (not empirical.exact[0] and origin > -np.inf)
        low = origin if near else low - span / 20
        return cls(empirical, origin, low, high + span / 20, False, label)

    def around_failures(self) -> "Observed":
        """On a log axis that begins just before the first failure at a positive age."""
        ages = self.empirical.ages
        if ages[-1] <= 0:
            raise ValueError("a probability plot has a log axis of time, so it needs positive ages")
        failures = self.positions()[0]
        first = failures[failures > 0].min(initial=ages[-1])
        margin = (ages[-1] / first) ** 0.08 if first < ages[-1] else 2.0
        return replace(self, low=max(first / margin, self.origin), high=ages[-1] * margin, log=True)

    def with_data(self, data: LifeData) -> "Observed":
        """Some of the units, over the same ages."""
        empirical = estimate_cdf(data)
        return replace(self, empirical=empirical, origin=max(self.origin, empirical.since))

    @property
    def condition(self) -> str:
        """Words for an axis label, when all units entered late."""
        since = self.empirical.since
        return f", given survival to {since:.4g}" if since > -np.inf else ""

    def grid(self, size: int) -> Array:
        """Evenly spaced ages, just clear of an origin where a density may be infinite."""
        if self.log:
            return np.geomspace(self.low, self.high, size)
        return np.linspace(self.low + 1e-3 * (self.high - self.low), self.high, size)

    def set_age_axis(self, ax: Any) -> None:
        if self.log:
            ax.set_xscale("log")
        else:
            ax.locator_params(axis="x", nbins=6)
        ax.set(xlabel=self.time_label, xlim=(self.low, self.high))

    def positions(self) -> tuple[Array, Array]:
        """The failure ages and their plotting positions, thinned for drawing."""
        ages, probability = self.empirical.positions()
        shown = thinned(probability)
        return ages[shown], probability[shown]

    def histogram(self) -> tuple[Array, Array]:
        """Heights and edges. Each bar's area, as drawn, is the estimate's mass in its bin."""
        edges = self._bin_edges()
        mass = np.diff(np.interp(edges, *self.empirical.outline(self.origin), left=0.0))
        if edges[0] == self.empirical.ages[0] and self.empirical.exact[0]:
            mass[0] += self.empirical.cdf[0]
        return mass / np.diff(np.log10(edges) if self.log else edges), edges

    def _bin_edges(self) -> Array:
        ages, exact = self.empirical.ages, self.empirical.exact
        count = int(np.clip(2.5 * np.cbrt(self.empirical.failures), 4, 60))
        if not exact.any() and len(ages) <= 2 * count:
            inspections = np.unique(np.append(self.low, ages[ages > self.low]))
            if len(inspections) > 1:
                return inspections
        if self.log:
            return np.geomspace(self.low, max(ages[-1], 1.1 * self.low), count + 1)
        if len(ages) == 1:
            return np.linspace(self.low, self.high, count + 1)
        # Bins of rounded data each take the same number of possible values.
        width, step = (ages[-1] - self.low) / count, np.diff(ages).min()
        steps = (ages - ages[0]) / max(step, width / 20)
        if step > width / 20 and np.allclose(steps, steps.round(), rtol=0, atol=1e-6):
            width = step * max(round(width / step), 1)
            edges = np.arange(ages[0] - step / 2, ages[-1] + width, width)
            return np.maximum(edges, self.origin)
        return np.linspace(self.low, ages[-1], count + 1)

    def binned_hazard(self) -> tuple[Array, Array]:
        """Heights and edges: mass over time at risk, in bins of about equal mass."""
        ages, cdf = self.empirical.outline(self.origin if self.origin > -np.inf else self.low)
        exposure = cumulative_trapezoid(1.0 - cdf, ages, initial=0)
        # Failures known only to an interval say less, so they get wider bins.
        power = 1 / 2 if self.empirical.exact.any() else 1 / 3
        count = int(np.clip(self.empirical.failures**power / 1.2, 1, 30))
        levels = np.linspace(0.0, 1.0 - 1e-9, count + 1)[1:] * cdf[-1]
        edges = np.unique(np.append(self.low, ages[np.searchsorted(cdf, levels)]))
        edges = edges[edges >= self.low]
        mass, at_risk = (np.diff(np.interp(edges, ages, total)) for total in (cdf, exposure))
        return mass / np.where(at_risk > 0, at_risk, np.nan), edges


def thinned(values: Array, most: int = 1500) -> Array:
    """Positions in a sorted array that draw the same picture: both ends, and a spread between."""
    size = len(values)
    if size <= most:
        return np.arange(size)
    ends = np.arange(most // 10)
    by_rank = np.linspace(0, size - 1, most // 5).astype(int)
    by_value = np.searchsorted(values, np.linspace(values[0], values[-1], 3 * most // 10))
    chosen = np.concatenate([ends, size - 1 - ends, by_rank, by_value, by_value - 1])
    return np.unique(np.clip(chosen, 0, size - 1))
