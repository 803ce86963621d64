"""The plots of fits against data, each on one axes."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .._numerics.arrays import Array
from .canvas import DATA_COLOUR, FIT_COLOUR, LINE_STYLES, add_legend
from .fitted import Fitted
from .observed import Observed, thinned

# Fits by their labels, best first.
Curves = Mapping[str, Fitted]

_CURVE_POINTS = 400
_BAND_POINTS = 100
_REFITTED_BAND_POINTS = 20


def draw_density(ax: Any, observed: Observed, curves: Curves) -> None:
    heights, edges = observed.histogram()
    empirical = observed.empirical
    counted = not len(empirical.censored) and empirical.exact.all()
    label = "data" if counted else f"{empirical.name} mass"
    ax.stairs(heights, edges, fill=True, color="0.82", label=label)
    ages = observed.grid(_CURVE_POINTS)
    # On a log axis it is the density of log10(time) whose area is a probability.
    stretch = ages * np.log(10.0) if observed.log else 1.0
    highest = _draw_curves(ax, curves, ages, lambda fit: fit.pdf(ages) * stretch)
    observed.set_age_axis(ax)
    quantity = "density per decade" if observed.log else "density"
    ax.set(
        title="Density", ylabel=quantity + observed.condition, ylim=(0, _ceiling(heights, highest))
    )
    add_legend(ax)


def draw_survival(ax: Any, observed: Observed, curves: Curves) -> None:
    empirical = observed.empirical
    corners, cdf = empirical.outline(observed.origin)
    shown = thinned(cdf, 4000)
    ax.plot(corners[shown], 1.0 - cdf[shown], color=DATA_COLOUR, lw=1, label=empirical.name)
    if len(empirical.censored):
        marks = empirical.censored[thinned(empirical.censored, 200)]
        heights = 1.0 - np.interp(marks, corners, cdf)
        ax.plot(marks, heights, "|", color=DATA_COLOUR, markersize=8, label="censored")
    ages = observed.grid(_CURVE_POINTS)
    _draw_curves(ax, curves, ages, lambda fit: fit.sf(ages))
    remark = _draw_band(ax, observed, curves, "sf")
    observed.set_age_axis(ax)
    # With few failures among many units, everything happens close to 1.
    bottom = max(1.0 - 2.0 * cdf[-1], 0.0) if cdf[-1] > 0 else 0.0
    margin = 0.02 * (1.0 - bottom)
    ax.set(title="Survival", ylabel=f"survival{observed.condition}")
    ax.set_ylim(bottom - margin, 1.0 + margin)
    add_legend(ax, remark)


def draw_pp(ax: Any, observed: Observed, curves: Curves) -> None:
    ages, probability = _positions(observed)
    (fit,) = curves.values()
    _draw_against_diagonal(ax, 1.0 - fit.sf(ages), probability)
    ax.set(title="P-P", xlabel=f"fitted probability{observed.condition}")
    ax.set_ylabel(f"{observed.empirical.name} probability")


def draw_qq(ax: Any, observed: Observed, curves: Curves) -> None:
    ages, probability = _positions(observed)
    (fit,) = curves.values()
    quantiles = fit.ppf(probability)
    if observed.log and len(ages) and (quantiles > 0).all():
        quantiles, ages = quantiles[ages > 0], ages[ages > 0]
        ax.set(xscale="log", yscale="log")
    _draw_against_diagonal(ax, quantiles, ages)
    ax.set(title="Q-Q", xlabel=f"fitted quantile{observed.condition}", ylabel="observed time")


def draw_hazard(ax: Any, observed: Observed, curves: Curves) -> None:
    heights, edges = observed.binned_hazard()
    if len(heights):
        ax.stairs(heights, edges, baseline=None, color=DATA_COLOUR, label="data, in bins")
    ages = observed.grid(_CURVE_POINTS)
    hazards = _draw_curves(ax, curves, ages, lambda fit: fit.hazard(ages))
    seen = np.append(heights, hazards)
    seen = seen[seen > 0]
    # The limits come first, because a band may reach 0 or the end of the floats.
    if observed.log and len(seen):
        floor = 1e-3 * heights[heights > 0].min(initial=seen.max())
        ax.set_yscale("log")
        ax.set_ylim(max(seen.min(), floor) / 2, 2 * seen.max())
    else:
        ax.set_ylim(0, 1.3 * _ceiling(heights, hazards))
    remark = _draw_band(ax, observed, curves, "hazard")
    observed.set_age_axis(ax)
    ax.set(title="Hazard", ylabel="hazard")
    add_legend(ax, remark)


PANELS = {
    "density": draw_density,
    "survival": draw_survival,
    "pp": draw_pp,
    "qq": draw_qq,
    "hazard": draw_hazard,
}


def _draw_curves(
    ax: Any, curves: Curves, ages: Array, function: Callable[[Fitted], Array]
) -> Array:
    """Draw each fit, and return the values of the first, which set the limits."""
    values = [function(fit) for fit in curves.values()]
    for rank, label in enumerate(curves):
        style = LINE_STYLES[rank % len(LINE_STYLES)]
        layer = 2 + 1 / (1 + rank)
        ax.plot(ages, values[rank], color=f"C{rank}", linestyle=style, zorder=layer, label=label)
    return values[0]


def _draw_band(ax: Any, observed: Observed, curves: Curves, quantity: str) -> str | None:
    """Draw the band of the first fit, or return the reason why it has none."""
    fit = next(iter(curves.values()))
    refits = fit.result.status != "converged" or fit.options.method == "profile"
    ages = observed.grid(_REFITTED_BAND_POINTS if refits else _BAND_POINTS)
    ends, label = fit.band(quantity, ages)
    if ends is None:
        return label
    if quantity == "hazard":
        bottom, top = ax.get_ylim()
        ends = np.clip(ends, bottom / 1e3, top * 1e3)
    ax.fill_between(ages, *ends, color=FIT_COLOUR, alpha=0.2, linewidth=0, label=label)
    return None


def _ceiling(heights: Array, curve: Array) -> float:
    """An upper limit that shows the data, and the curve unless it shoots far above them."""
    data, fit = (float(values[np.isfinite(values)].max(initial=0.0)) for values in (heights, curve))
    return 1.08 * (min(max(data, fit), 3 * data) or fit or 1.0)


def _positions(observed: Observed) -> tuple[Array, Array]:
    ages, probability = observed.empirical.positions()
    shown = thinned(probability)
    return ages[shown], probability[shown]


def _draw_against_diagonal(ax: Any, fitted: Array, observed: Array) -> None:
    finite = np.isfinite(fitted)
    ax.plot(fitted[finite], observed[finite], "o", color=DATA_COLOUR, markersize=3, label="data")
    both = np.append(fitted[finite], observed)
    if len(both):
        ends = [both.min(), both.max()]
        ax.plot(ends, ends, color=FIT_COLOUR, linewidth=1, label="perfect fit")
