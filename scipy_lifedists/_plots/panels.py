"""The plots of a fit against its data, each on one axes."""

import numpy as np

from .._numerics.arrays import Array
from .at_risk import draw_at_risk
from .canvas import DATA_COLOUR, FIT_COLOUR
from .layer import Layer, fit_lines
from .observed import thinned


def draw_density(layer: Layer) -> None:
    ax, observed, empirical = layer.ax, layer.observed, layer.observed.empirical
    heights, edges = observed.histogram()
    counted = not len(empirical.censored) and empirical.exact.all()
    label = "data" if counted else f"{empirical.name} mass"
    layer.data(ax.stairs, heights, edges, fill=True, color="0.82", label=label)
    # On a log axis it is the density of log10(time) whose area is a probability.
    curve = layer.curve(layer.fit.pdf_per_decade if observed.log else layer.fit.pdf)
    observed.set_age_axis(ax)
    quantity = "density per decade" if observed.log else "density"
    ax.set(title="Density", ylabel=quantity + observed.condition)
    ax.set_ylim(0, _ceiling(heights, curve))
    layer.finish()


def draw_survival(layer: Layer) -> None:
    _draw_steps(layer, "sf")
    draw_at_risk(layer.ax)
    layer.ax.set(title="Survival", ylabel=f"survival{layer.observed.condition}")


def draw_cdf(layer: Layer) -> None:
    _draw_steps(layer, "cdf")
    layer.ax.set(title="Distribution function", ylabel=f"share failed{layer.observed.condition}")


def draw_pp(layer: Layer) -> None:
    ages, probability = layer.observed.positions()
    _draw_against_diagonal(layer, layer.fit.cdf(ages), probability)
    layer.ax.set(title="P-P", xlabel=f"fitted probability{layer.observed.condition}")
    layer.ax.set_ylabel(f"{layer.observed.empirical.name} probability")


def draw_qq(layer: Layer) -> None:
    ax, observed = layer.ax, layer.observed
    ages, probability = observed.positions()
    quantiles = layer.fit.ppf(probability)
    if observed.log and len(ages) and (quantiles > 0).all():
        quantiles, ages = quantiles[ages > 0], ages[ages > 0]
        ax.set(xscale="log", yscale="log")
    _draw_against_diagonal(layer, quantiles, ages)
    ax.set(title="Q-Q", xlabel=f"fitted quantile{observed.condition}")
    ax.set_ylabel(f"observed {observed.time_label}")


def draw_hazard(layer: Layer) -> None:
    ax, observed = layer.ax, layer.observed
    heights, edges = observed.binned_hazard()
    if len(heights):
        layer.data(ax.stairs, heights, edges, baseline=None, label="data, in bins")
    hazards = layer.curve(layer.fit.hazard)
    seen = np.append(heights, hazards)
    seen = seen[seen > 0]
    # The limits come first, because a band may reach 0 or the end of the floats.
    if observed.log and len(seen):
        floor = 1e-3 * heights[heights > 0].min(initial=seen.max())
        ax.set_yscale("log")
        ax.set_ylim(max(seen.min(), floor) / 2, 2 * seen.max())
    else:
        ax.set_ylim(0, 1.3 * _ceiling(heights, hazards))
    layer.band("hazard")
    observed.set_age_axis(ax)
    ax.set(title="Hazard", ylabel="hazard")
    layer.finish()


def _draw_steps(layer: Layer, quantity: str) -> None:
    """The empirical and the fitted "sf" or "cdf"."""

    def height(failed: Array) -> Array:
        return failed if quantity == "cdf" else 1.0 - failed

    ax, observed, empirical = layer.ax, layer.observed, layer.observed.empirical
    corners, cdf = empirical.outline(observed.origin)
    shown = thinned(cdf, 4000)
    layer.data(ax.plot, corners[shown], height(cdf[shown]), lw=1, label=empirical.name)
    if len(empirical.censored):
        marks = empirical.censored[thinned(empirical.censored, 200)]
        heights = height(np.interp(marks, corners, cdf))
        layer.data(ax.plot, marks, heights, ls="", marker="|", markersize=8, label="censored")
    layer.curve(getattr(layer.fit, quantity))
    layer.band(quantity)
    observed.set_age_axis(ax)
    # With few failures among many units, everything happens in a narrow strip.
    most = min(2.0 * cdf[-1], 1.0) or 1.0
    ax.set_ylim(np.sort(height(most * np.array([-0.02, 1.02]))))
    layer.finish()


def _ceiling(heights: Array, curve: Array) -> float:
    """An upper limit that shows the data, and the curve unless it shoots far above them."""
    data, fit = (float(values[np.isfinite(values)].max(initial=0.0)) for values in (heights, curve))
    return 1.08 * (min(max(data, fit), 3 * data) or fit or 1.0)


def _draw_against_diagonal(layer: Layer, fitted: Array, observed: Array) -> None:
    ax, finite = layer.ax, np.isfinite(fitted)
    layer.line(fitted[finite], observed[finite], linestyle="", marker="o", markersize=3)
    if not layer.earlier:
        fit_lines(ax)[0].set(color=DATA_COLOUR, label="data")
    both = np.append(fitted[finite], observed)
    if len(both):
        ends = [both.min(), both.max()]
        ax.plot(
            ends, ends, color=FIT_COLOUR, linewidth=1, label="_" if layer.earlier else "perfect fit"
        )
    layer.finish(legend=bool(layer.earlier))
