"""Bias, mean squared error and coverage against the sample size."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._inference.options import check_choice, check_level
from .._numerics.arrays import Array
from .canvas import DATA_COLOUR, LINE_STYLES, add_legend, given_axes, literal, new_figure

if TYPE_CHECKING:
    import pandas as pd

_FIGURES = {"bias": "Bias", "mse": "MSE", "coverage": "Coverage"}
_NEEDED = {"n", "method", "eta", "parameter", "boundary", *_FIGURES}


def plot_study(
    table: pd.DataFrame, *, ax: Any = None, parameter: str | None = None, level: float = 0.95
) -> Array:
    """Draw the bias, MSE and coverage of a simulation against the sample size.

    Each estimator is a line. A hollow marker means that some replicates ended on a boundary, so
    that the bias and the MSE there may be arbitrary. It needs matplotlib, and does not call
    ``show``.

    Parameters
    ----------
    table : DataFrame
        What `simulate` returns, or some of its rows.
    ax : array of Axes, optional
        Where to draw: three axes for each parameter.
    parameter : str, optional
        The one parameter to show; by default all.
    level : float, optional
        The nominal coverage of the study's intervals, drawn as a line.

    Returns
    -------
    ndarray of Axes
        One row for each parameter, and three columns.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> study = ld.simulate(ld.xgamma(2.0), [20, 80], ["mle", "cvm"], replicates=200, rng=1)
    >>> [ax.get_title() for ax in ld.plot_study(study).flat]
    ['Bias of gamma', 'MSE of gamma', 'Coverage of gamma']
    """
    if not _NEEDED.issubset(getattr(table, "columns", ())) or table.empty:
        raise ValueError("table must be what simulate returns, with at least one row")
    level, names = check_level(level), list(table["parameter"].unique())
    if parameter is not None:
        names = [check_choice(parameter, "parameter", names)]
    own_figure = new_figure(11.0, 0.9 + 2.9 * len(names)) if ax is None else None
    if own_figure is not None:
        ax = own_figure.subplots(len(names), len(_FIGURES))
    axes = given_axes(ax, len(names) * len(_FIGURES)).reshape(len(names), -1)
    for name, row in zip(names, axes, strict=True):
        rows = table[table["parameter"] == name]
        for figure, panel in zip(_FIGURES, row, strict=True):
            _set_axes(panel, rows, figure, level)
            _draw_estimators(panel, rows, figure)
            panel.set_title(literal(f"{_FIGURES[figure]} of {name}"))
    remark = "hollow: some boundary fits" if table["boundary"].any() else None
    if own_figure is None:
        add_legend(axes[0, 0], remark)
    else:
        entries = axes[0, 0].get_legend_handles_labels()
        own_figure.legend(*entries, title=remark, loc="outside lower center", ncols=5)
    return axes


def _drawable(rows: pd.DataFrame, figure: str) -> Array:
    # matplotlib's margins and ticks overflow near the end of the floats.
    values = rows[figure].to_numpy(dtype=float)
    return np.where(np.abs(values) < 1e150, values, np.nan)


def _draw_estimators(ax: Any, rows: pd.DataFrame, figure: str) -> None:
    labels = [
        method if np.isnan(eta) else f"{method}, eta = {eta:g}"
        for method, eta in zip(rows["method"], rows["eta"], strict=True)
    ]
    for rank, label in enumerate(dict.fromkeys(labels)):
        own = rows[np.array(labels) == label].sort_values("n")
        sizes, values, colour = own["n"].to_numpy(), _drawable(own, figure), f"C{rank}"
        style = LINE_STYLES[rank % len(LINE_STYLES)]
        ax.plot(sizes, values, marker="o", color=colour, linestyle=style, label=literal(label))
        hollow = own["boundary"].to_numpy() > 0
        if hollow.any():
            ax.plot(sizes[hollow], values[hollow], "o", color=colour, markerfacecolor="white")


def _set_axes(ax: Any, rows: pd.DataFrame, figure: str, level: float) -> None:
    sizes, values = np.unique(rows["n"]), np.abs(_drawable(rows, figure))
    ax.set(xscale="log", xlabel="n", xlim=(sizes[0] / 1.15, sizes[-1] * 1.15))
    ticks = sizes[:: 1 + len(sizes) // 9]
    ax.set_xticks(ticks, [f"{size:g}" for size in ticks])
    ax.set_xticks([], minor=True)
    if np.isnan(values).all():
        absent = "no intervals" if figure == "coverage" else "no finite values"
        ax.text(0.5, 0.5, absent, ha="center", transform=ax.transAxes)
        ax.set_yticks([])
        return
    positive = values[values > 0]
    if figure != "mse":
        ax.axhline(level if figure == "coverage" else 0.0, color=DATA_COLOUR, ls=":", lw=1)
    if figure == "mse" and len(positive):
        ax.set_yscale("log")
    # One estimator that runs to a boundary would flatten all the others.
    if figure == "bias" and len(positive) and positive.max() > 1e3 * positive.min():
        threshold = 10.0 ** np.ceil(np.log10(np.quantile(positive, 0.25, method="lower")))
        decades = np.log10(positive.max() / threshold)
        ax.set_yscale("symlog", linthresh=threshold, linscale=max(1.0, decades / 4))
        ax.yaxis.get_major_locator().set_params(numticks=7)
