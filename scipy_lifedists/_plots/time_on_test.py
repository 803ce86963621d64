"""The scaled total time on test (Barlow and Campo 1975), which shows the shape of the hazard.

The time on test up to an age is the integral of the survival function. Against the share failed it
is straight for a constant hazard, concave where the hazard rises, and convex where it falls.
"""

import numpy as np
from scipy.integrate import cumulative_trapezoid

from .._numerics.arrays import Array
from .layer import Layer
from .observed import thinned

# Closer together at the ends, where the curve can be vertical.
_SHARES = np.sin(np.linspace(0, np.pi / 2, 101)[1:-1]) ** 2
_MOST_POINTS = 1500


def draw_time_on_test(layer: Layer) -> None:
    ax, fit, observed = layer.ax, layer.fit, layer.observed
    if observed.origin < 0:
        raise ValueError("the total time on test counts from age 0, so it needs positive ages")
    shares, scaled, last = _observed(layer)
    label = f"data, {observed.empirical.name}"
    layer.data(ax.plot, shares, scaled, marker="o", markersize=3, lw=0.8, label=label)

    # Data that stop short say nothing of the mean, so the curve is scaled where they stop.
    complete = np.isclose(shares[-1], 1)
    mean = fit.time_on_test(np.array([np.inf]))[0] if complete else np.inf
    reach = 1.0 if np.isfinite(mean) else fit.cdf(np.array([last]))[0]
    if not np.isfinite(mean):
        which = "a law without a mean is " if complete else ""
        layer.remark(f"{which}scaled at age {last:.4g}")
        mean = fit.time_on_test(np.array([last]))[0]
    curve = fit.time_on_test(fit.ppf(reach * _SHARES)) / mean
    layer.line(np.r_[0, reach * _SHARES, reach], np.r_[0, curve, 1])
    if not layer.earlier:
        ax.plot([0, shares[-1]], [0, 1], color="0.6", lw=1, ls=":", label="constant hazard")
    ax.set(xlim=(0, 1.02 * max(reach, shares[-1])), ylim=(0, 1.02), title="Total time on test")
    ax.set(xlabel=f"share failed{observed.condition}", ylabel="scaled total time on test")
    layer.finish()


def _observed(layer: Layer) -> tuple[Array, Array, float]:
    """The shares failed and the scaled times on test, from (0, 0); and the last failure's age."""
    empirical, data = layer.observed.empirical, layer.fit.result.data
    ages, cdf = empirical.outline(layer.observed.origin)
    spent = cumulative_trapezoid(1.0 - cdf, ages, initial=0)
    last = np.searchsorted(cdf, cdf[-1] * (1 - 1e-6))
    if not spent[last] > 0:
        raise ValueError("the total time on test needs a failure at a positive age")
    shares = np.unique(cdf[: last + 1])
    if data.entry is None and np.array_equal(data.lower, data.upper):
        # Tied failures are a point each, as in the papers.
        shares = np.linspace(0, 1, min(data.n, _MOST_POINTS) + 1)
    shares = shares[thinned(shares, _MOST_POINTS + 1)]
    scaled = spent[np.searchsorted(cdf, shares * (1 - 1e-9)).clip(max=last)] / spent[last]
    return shares, scaled, float(ages[last])
