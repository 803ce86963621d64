"""The probability plot: log time against a scale on which one family of laws is straight."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from .._numerics.arrays import Array
from .canvas import label_log_axis
from .layer import Layer

# A curve or a band that reaches 0 or 1 is drawn to here, which is far outside the axes.
_LEAST, _MOST = 1e-300, 1 - 1e-16
# The room above and below the points, on the paper's own scale.
_MARGIN = 0.5
_MOST_TICKS = 16


class Paper(NamedTuple):
    """A family's name, and its standard quantile function and cdf in log time."""

    name: str
    quantile: Callable[[Array], Array]
    cdf: Callable[[Array], Array]


def _extreme_quantile(p: Array) -> Array:
    return np.log(-np.log1p(-np.clip(p, _LEAST, _MOST)))


def _extreme_cdf(z: Array) -> Array:
    return -np.expm1(-np.exp(np.minimum(z, _extreme_quantile(np.array(1.0)))))


def _normal_quantile(p: Array) -> Array:
    return ndtri(np.clip(p, _LEAST, _MOST))


PAPERS = {
    "weibull": Paper("Weibull", _extreme_quantile, _extreme_cdf),
    "lognormal": Paper("Lognormal", _normal_quantile, ndtr),
}


def draw_probability(layer: Layer, paper: Paper = PAPERS["weibull"]) -> None:
    """The heights are probabilities, which the axis labels as percentages."""
    ax, observed = layer.ax, layer.observed
    ages, probability = observed.positions()
    if (ages <= 0).any():
        layer.remark("failures at 0 or below are not shown")
    ages, probability = ages[ages > 0], probability[ages > 0]
    ax.set_yscale("function", functions=(paper.quantile, paper.cdf))
    # The limits come first, or matplotlib would look for them in a band that reaches 0 and 1.
    heights = paper.quantile(probability if len(ages) else np.array([0.1, 0.9]))
    ax.set_ylim(paper.cdf(np.array([heights.min() - _MARGIN, heights.max() + _MARGIN])))
    label = f"failures, {observed.empirical.name}"
    layer.data(ax.plot, ages, probability, ls="", marker="o", markersize=4, zorder=4, label=label)
    layer.curve(layer.fit.cdf)
    layer.band("cdf")
    observed.set_age_axis(ax)
    ax.set(title=f"{paper.name} probability plot", ylabel=f"percent failed{observed.condition}")
    state_parameters(ax, layer.fit.parameters(), layer.colour)
    layer.finish()
    ax.get_legend().set_loc("upper left")
    label_log_axis(ax)
    _label_percentages(ax, paper)
    ax.grid(which="both", color="0.9", linewidth=0.6)
    ax.set_axisbelow(True)


def state_parameters(ax: Any, text: str, colour: str) -> None:
    """In the corner that rising lines leave free, under those of earlier fits."""
    if not text:
        return
    earlier = [one for one in ax.texts if one.get_gid() == "parameters"]
    style = {"color": colour, "fontsize": "small", "ha": "right", "va": "bottom"}
    box = {"facecolor": "white", "alpha": 0.6, "linewidth": 0, "pad": 1}
    new = ax.annotate(text, (0.98, 0.02), xycoords="axes fraction", bbox=box, **style)
    new.set(gid="parameters", in_layout=False)
    if earlier:
        earlier[-1].xycoords = earlier[-1].anncoords = new
        earlier[-1].xy = earlier[-1].xyann = (1, 1.2 if "\n" not in text else 1.1)


def _label_percentages(ax: Any, paper: Paper) -> None:
    """Tick the roundest percentages that leave room for their labels."""
    decades = 10.0 ** -np.arange(2, 13)
    preferred = [
        *(0.1, 0.5, 0.9, *decades, *(1 - decades[:7])),
        *(0.05, 0.2, 0.02, 0.7, 0.3, 0.95, *decades[1:] * 5, *decades[1:] * 2),
        *(0.8, 0.4, 0.6, 0.03, *decades[1:] * 3),
    ]
    low, high = paper.quantile(np.array(ax.get_ylim()))
    room = (high - low) / _MOST_TICKS
    ticks: dict[float, float] = {}
    for share, height in zip(preferred, paper.quantile(np.array(preferred)), strict=True):
        if low <= height <= high and all(abs(height - other) > room for other in ticks.values()):
            ticks[share] = height
    shares = sorted(ticks)
    ax.set_yticks(shares, [f"{100 * share:.10g}" for share in shares])
