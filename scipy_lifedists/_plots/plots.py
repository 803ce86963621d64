"""The plots that users call: of a fit and of a comparison."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .._data.lifedata import LifeData
from .._inference.no_failure import is_bound_only
from .._inference.options import check_choice, check_count
from . import panels
from .canvas import given_axes, matplotlib_module, new_figure, one_axes
from .fitted import BandOptions, Fit, Fitted, status_label
from .layer import Layer, fit_lines
from .lettering import one_note_on_letters
from .observed import Observed
from .probability import PAPERS, draw_probability
from .profile_plot import plot_profile
from .time_on_test import draw_time_on_test

if TYPE_CHECKING:
    import pandas as pd

_PANELS: dict[str, Callable[..., None]] = {
    "density": panels.draw_density,
    "survival": panels.draw_survival,
    "pp": panels.draw_pp,
    "qq": panels.draw_qq,
    "hazard": panels.draw_hazard,
    "cdf": panels.draw_cdf,
    "probability": draw_probability,
    "ttt": draw_time_on_test,
}
_OVERVIEW = ("density", "survival", "pp", "qq", "hazard")
_USUAL_OPTIONS = (*BandOptions._fields, "label", "log")
_OPTIONS = {
    "profile": ("parameter", "form", "eta", "level"),
    "probability": (*BandOptions._fields, "label", "paper"),
    "ttt": ("label",),
}


@one_note_on_letters()
def plot_fit(result: Fit, kind: str | None = None, *, ax: Any = None, **options: Any) -> Any:
    """The work of `FitResult.plot`."""
    if kind is not None:
        check_choice(kind, "kind", (*_PANELS, "profile"))
    known = _OPTIONS.get(kind or "", _USUAL_OPTIONS)
    if unknown := [name for name in options if name not in known]:
        raise TypeError(f"this plot has no option {unknown[0]!r}; it takes {', '.join(known)}")
    # A missing matplotlib is reported before any long computation.
    matplotlib_module("axes")
    if is_bound_only(result._fits) and kind not in ("survival", "cdf", "probability"):
        raise ValueError("without a failure there is only a bound, which plot('survival') draws")
    if kind == "profile":
        return plot_profile(result, ax, **options)
    kinds = _OVERVIEW if kind is None else (kind,)
    axes = None if ax is None else given_axes(ax, len(kinds))
    log, label = options.pop("log", None), options.pop("label", None)
    if axes is not None and fit_lines(axes[0]) and kind not in ("probability", "pp", "ttt"):
        log = axes[0].get_xscale() == "log" if log is None else log
    if label is None and kind == "probability" and hasattr(result, "causes"):
        label = "all causes"
    observed, style = Observed.of(result.data, log), {}
    if kind == "probability":
        style["paper"] = PAPERS[check_choice(options.pop("paper", "weibull"), "paper", [*PAPERS])]
        observed = observed.around_failures()
    fitted = Fitted(result, observed.empirical.since, BandOptions(**options))
    if axes is None and kind is None:
        axes = given_axes([*new_figure(12.0, 7.2).subplot_mosaic("aaabbb;ccddee").values()], 5)
    elif axes is None:
        axes = given_axes(one_axes(None), 1)
    for name, panel in zip(kinds, axes, strict=True):
        _PANELS[name](Layer(panel, observed, fitted, label, status_label(result)), **style)
    if kind == "probability":
        for cause, own in getattr(result, "causes", {}).items():
            alone = Fitted(own, fitted.since, BandOptions(level=None))
            layer = Layer(axes[0], observed.with_data(own.data), alone, cause, status_label(own))
            draw_probability(layer, **style)
    return axes if kind is None else axes[0]


def plot_groups(
    kind: str, ax: Any, data: LifeData, fits: Mapping[str, Fit], options: BandOptions
) -> None:
    """Fits to parts of the data, each drawn over the ages of the whole."""
    whole = Observed.of(data)
    whole = whole.around_failures() if kind == "probability" else whole
    for name, result in fits.items():
        observed = whole.with_data(result.data)
        fitted = Fitted(result, observed.empirical.since, options)
        _PANELS[kind](
            Layer(ax, observed, fitted, name, f": {fitted.label().removeprefix('fitted ')}")
        )


@one_note_on_letters()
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
    kind : {"survival", "cdf", "probability", "density", "hazard", "ttt"}, optional
        The function to draw; "probability" is the cdf on Weibull paper.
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
    check_choice(kind, "kind", ("survival", "cdf", "probability", "density", "hazard", "ttt"))
    best = table[np.isfinite(table["delta_aic"])].head(check_count(top, "top", 1))
    if best.empty:
        raise ValueError("the table holds no fitted candidate to plot")
    if not hasattr(best["result"].iloc[0], "frozen"):
        raise ValueError("regressions have no one curve to compare; call plot() of each result")
    observed, ax = Observed.of(best["result"].iloc[0].data, log), one_axes(ax)
    if kind == "probability":
        observed = observed.around_failures()
    rows = zip(best.index, best["delta_aic"], best["result"], strict=True)
    for rank, (name, gap, result) in enumerate(rows, start=1):
        suffix = f", AIC {gap:+.1f}{status_label(result)}"
        fitted = Fitted(result, observed.empirical.since, BandOptions(level=None))
        _PANELS[kind](Layer(ax, observed, fitted, f"{rank}. {name}", suffix))
    ax.set_title("Best candidates")
    return ax
