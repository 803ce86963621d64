"""The plots that users call: of a fit and of a comparison."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._inference.options import check_choice, check_count
from .canvas import given_axes, literal, matplotlib_module, new_figure, one_axes
from .fitted import BandOptions, Fit, Fitted, status_label
from .observed import Observed
from .panels import PANELS
from .profile_plot import plot_profile

if TYPE_CHECKING:
    import pandas as pd

_PROFILE_OPTIONS = ("parameter", "form", "eta", "level")
_PANEL_OPTIONS = (*BandOptions._fields, "log")


def plot_fit(result: Fit, kind: str | None = None, *, ax: Any = None, **options: Any) -> Any:
    """The work of `FitResult.plot`."""
    if kind is not None:
        check_choice(kind, "kind", (*PANELS, "profile"))
    known = _PROFILE_OPTIONS if kind == "profile" else _PANEL_OPTIONS
    if unknown := [name for name in options if name not in known]:
        raise TypeError(f"this plot has no option {unknown[0]!r}; it takes {', '.join(known)}")
    # A missing matplotlib is reported before any long computation.
    matplotlib_module("axes")
    if kind == "profile":
        return plot_profile(result, ax, **options)
    observed = Observed.of(result.data, options.pop("log", None))
    fitted = Fitted(result, observed.empirical.since, BandOptions(**options))
    curves = {f"fitted {literal(result.dist.name)}{status_label(result)}": fitted}
    if kind is not None:
        ax = one_axes(ax)
        PANELS[kind](ax, observed, curves)
        return ax
    if ax is None:
        ax = list(new_figure(12.0, 7.2).subplot_mosaic("aaabbb;ccddee").values())
    axes = given_axes(ax, len(PANELS))
    for draw, panel in zip(PANELS.values(), axes, strict=True):
        draw(panel, observed, curves)
    return axes


def plot_comparison(
    table: pd.DataFrame,
    *,
    top: int = 5,
    ax: Any = None,
    kind: str = "survival",
    log: bool | None = None,
) -> Any:
    """Draw the best candidates of a comparison over the data.

    The legend gives each one's rank and its AIC above the best, and marks any that is not an
    interior optimum. It needs matplotlib, and does not call ``show``.

    Parameters
    ----------
    table : DataFrame
        What `compare` returns, or some of its rows.
    top : int, optional
        How many rows to draw, from the first. Those that failed are left out.
    ax : Axes, optional
        Where to draw.
    kind : {"survival", "density", "hazard"}, optional
        The function to draw.
    log : bool, optional
        Whether time has a log axis; by default it has when the tail is heavy.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> table = ld.compare(ld.datasets.load("carbon_fibre"), ["weibull_min", "gamma", "lognorm"])
    >>> ax = ld.plot_comparison(table, top=2)
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['Kaplan-Meier', '1. weibull_min, AIC +0.0', '2. gamma, AIC +3.4']
    """
    if not {"result", "delta_aic"}.issubset(getattr(table, "columns", ())):
        raise ValueError(
            "table must be what compare returns, with its result and delta_aic columns"
        )
    check_choice(kind, "kind", ("survival", "density", "hazard"))
    best = table[np.isfinite(table["delta_aic"])].head(check_count(top, "top", 1))
    if best.empty:
        raise ValueError("the table holds no fitted candidate to plot")
    observed, curves = Observed.of(best["result"].iloc[0].data, log), {}
    rows = zip(best.index, best["delta_aic"], best["result"], strict=True)
    for rank, (name, gap, result) in enumerate(rows, start=1):
        label = f"{rank}. {literal(name)}, AIC {gap:+.1f}{status_label(result)}"
        curves[label] = Fitted(result, observed.empirical.since, BandOptions(level=None))
    ax = one_axes(ax)
    PANELS[kind](ax, observed, curves)
    ax.set_title("Best candidates")
    return ax
