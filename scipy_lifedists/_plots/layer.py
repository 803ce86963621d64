"""One fit and its data, on axes that may hold others already."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .._data.empirical import Empirical
from .._data.lifedata import LifeData
from .._numerics.arrays import Array
from .canvas import DATA_COLOUR, LINE_STYLES, add_legend
from .fitted import Fitted
from .lettering import legend_label
from .observed import Observed

CURVE_POINTS = 400


@dataclass
class _Drawn:
    """What later fits need to know of one on the same axes. Its line carries it."""

    data: LifeData
    empirical: Empirical
    estimator: str
    name: str | None
    # The label that names the estimator, for when there are several.
    full_label: str
    # The line as a function of age, if it is one.
    curve: Callable[[Array], Array] | None = None
    data_artists: list[Any] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


class Layer:
    """Draws a fit in the next colour, and its data unless an earlier fit has drawn the same."""

    def __init__(
        self, ax: Any, observed: Observed, fit: Fitted, name: Any = None, suffix: str = ""
    ) -> None:
        self.ax, self.observed, self.fit = ax, observed, fit
        label = None if name is None else legend_label(name) + suffix
        self.label = label or fit.label()
        self.earlier = fit_lines(ax)
        self.colour = f"C{len(self.earlier)}"
        self._limits = ax.get_xlim(), ax.get_ylim()
        full_label = label or fit.label(with_estimator=True)
        self._drawn = _Drawn(fit.result.data, observed.empirical, fit.estimator, name, full_label)
        if any(line._drawn.empirical.since != fit.since for line in self.earlier):
            self.remark("each is given survival to its own first age")

    def data(self, draw: Callable[..., Any], *values: Array, **style: Any) -> None:
        """Draw the data with a method of the axes."""
        if not any(_same(line._drawn.empirical, self.observed.empirical) for line in self.earlier):
            artist = draw(*values, **{"color": DATA_COLOUR} | style)
            self._drawn.data_artists += artist if isinstance(artist, list) else [artist]

    def line(self, x: Array, y: Array, **style: Any) -> None:
        """Draw what stands for the fit in the legend. The first lies on top."""
        rank = len(self.earlier)
        usual = {"color": self.colour, "linestyle": LINE_STYLES[rank % len(LINE_STYLES)]}
        (line,) = self.ax.plot(
            x, y, zorder=2 + 1 / (1 + rank), **usual | {"label": self.label} | style
        )
        line._drawn = self._drawn

    def curve(self, function: Callable[[Array], Array]) -> Array:
        """Draw a function of age as the fit's line, and return its values."""
        ages = self.observed.grid(CURVE_POINTS)
        values, self._drawn.curve = function(ages), function
        self.line(ages, values)
        return values

    def band(self, quantity: str) -> None:
        """Draw the fit's confidence band, or remark on why it has none."""
        ends, label, ages = self.fit.band(quantity, self.observed.grid)
        if ends is None:
            self.remark(label)
            return
        if quantity == "hazard":
            bottom, top = self.ax.get_ylim()
            ends = np.clip(ends, bottom / 1e3, top * 1e3)
        for other in self.ax.collections:
            if other.get_label() == label:
                other.set_label("_band")
        self.ax.fill_between(ages, *ends, color=self.colour, alpha=0.2, linewidth=0, label=label)

    def remark(self, text: str | None) -> None:
        """Say at the head of the legend what the plot lacks."""
        if text:
            self._drawn.remarks.append(text)

    def finish(self, legend: bool = True) -> None:
        """Show all the fits over the same ages, tell them apart, and write the legend."""
        ax, lines = self.ax, fit_lines(self.ax)
        if self.earlier:
            x, y = np.hstack([self._limits, (ax.get_xlim(), ax.get_ylim())])
            ax.set(xlim=(x.min(), x.max()), ylim=(y.min(), y.max()))
            ages = replace(self.observed, low=x.min(), high=x.max()).grid(CURVE_POINTS)
            for line in lines:
                if line._drawn.curve is not None:
                    line.set_data(ages, line._drawn.curve(ages))
        if len({line._drawn.estimator for line in lines}) > 1:
            for line in lines:
                line.set_label(line._drawn.full_label)
        if sum(bool(line._drawn.data_artists) for line in lines) > 1:
            for line in lines:
                for artist in line._drawn.data_artists:
                    artist.set(color=line.get_color(), label="_data")
                    if artist in ax.patches:
                        artist.set(fill=False, linewidth=1)
        if legend:
            remarks = dict.fromkeys(text for line in lines for text in line._drawn.remarks)
            add_legend(ax, "\n".join(remarks) or None)


def fit_lines(ax: Any) -> list[Any]:
    """The lines of the fits that the axes hold."""
    return [line for line in ax.lines if hasattr(line, "_drawn")]


def _same(one: Empirical, other: Empirical) -> bool:
    return np.array_equal(one.ages, other.ages) and np.array_equal(one.cdf, other.cdf)
