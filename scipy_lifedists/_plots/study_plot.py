"""The figures of a simulation, against the sample size or the weight of the penalty."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._inference.options import check_choice, check_level
from .._numerics.arrays import Array
from .canvas import DATA_COLOUR, LINE_STYLES, add_legend, given_axes, new_figure
from .lettering import literal

if TYPE_CHECKING:
    import pandas as pd

_FIGURES = {"bias": "Bias", "mse": "MSE", "coverage": "Coverage", "length": "Interval length"}
_OF_INTERVALS = ("coverage", "length")
_NEEDED = {"n", "method", "eta", "parameter", "boundary"}


def plot_study(
    table: pd.DataFrame,
    *,
    ax: Any = None,
    parameter: str | None = None,
    level: float = 0.95,
    kind: str | Sequence[str] = ("bias", "mse", "coverage"),
    against: str = "n",
) -> Array:
    """Draw the bias, MSE, coverage or interval length of a simulation.

    Each estimator is a line. A hollow marker means that some replicates ended on a boundary, so
    that the bias and the MSE there may be arbitrary. It needs matplotlib, and does not call
    ``show``.

    Parameters
    ----------
    table : DataFrame
        What `simulate` returns, the ``table`` of `select_eta`, or some of their rows.
    ax : array of Axes, optional
        Where to draw: one axes for each parameter and kind.
    parameter : str, optional
        The one parameter to show; by default all.
    level : float, optional
        The nominal coverage of the study's intervals, drawn as a line.
    kind : str or sequence of str, optional
        The figures to draw, from "bias", "mse", "coverage" and "length".
    against : {"n", "eta"}, optional
        The horizontal axis. Against ``eta`` the penalized estimator alone is drawn, with a line
        for each sample size.

    Returns
    -------
    ndarray of Axes
        One row for each parameter, and one column for each kind.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> study = ld.simulate(ld.xgamma(2.0), [20, 80], ["mle", "cvm"], replicates=200, rng=1)
    >>> [ax.get_title() for ax in ld.plot_study(study).flat]
    ['Bias of gamma', 'MSE of gamma', 'Coverage of gamma']
    >>> ld.plot_study(study, kind="length")[0, 0].get_title()
    'Interval length of gamma'
    """
    kinds = [kind] if isinstance(kind, str) else list(kind)
    for figure in kinds or [""]:
        check_choice(figure, "kind", [*_FIGURES])
    if not {*_NEEDED, *kinds}.issubset(getattr(table, "columns", ())) or table.empty:
        raise ValueError("table must be what simulate returns, with at least one row")
    table = table.dropna(subset=check_choice(against, "against", ("n", "eta")))
    if table.empty:
        raise ValueError("against='eta' needs a study of the penalized estimator")
    level, names = check_level(level), list(table["parameter"].unique())
    if parameter is not None:
        names = [check_choice(parameter, "parameter", names)]
    own_figure = (
        new_figure(max(6.4, 3.67 * len(kinds)), 0.9 + 2.9 * len(names)) if ax is None else None
    )
    if own_figure is not None:
        ax = own_figure.subplots(len(names), len(kinds))
    axes = given_axes(ax, len(names) * len(kinds)).reshape(len(names), -1)
    for name, row in zip(names, axes, strict=True):
        rows = table[table["parameter"] == name]
        for figure, panel in zip(kinds, row, strict=True):
            _set_x_axis(panel, np.unique(rows[against]), against)
            _set_y_axis(panel, rows, figure, level)
            _draw_estimators(panel, rows, figure, against)
            panel.set_title(literal(f"{_FIGURES[figure]} of {name}"))
    remarks = ["hollow: some boundary fits"] if table["boundary"].any() else []
    if "length" in kinds and np.isinf(table["length"]).any():
        remarks.append("no length where an interval was open")
    remark = "; ".join(remarks) or None
    if own_figure is None:
        add_legend(axes[0, 0], remark)
    else:
        entries = axes[0, 0].get_legend_handles_labels()
        own_figure.legend(
            *entries, title=remark, loc="outside lower center", ncols=min(2 + len(kinds), 5)
        )
    return axes


def _drawable(rows: pd.DataFrame, figure: str) -> Array:
    # matplotlib's margins and ticks overflow near the end of the floats.
    values = rows[figure].to_numpy(dtype=float)
    return np.where(np.abs(values) < 1e150, values, np.nan)


def _draw_estimators(ax: Any, rows: pd.DataFrame, figure: str, against: str) -> None:
    other = "eta" if against == "n" else "n"
    labels = [
        method if np.isnan(value) else f"{method}, {other} = {value:g}"
        for method, value in zip(rows["method"], rows[other], strict=True)
    ]
    for rank, label in enumerate(dict.fromkeys(labels)):
        own = rows[np.array(labels) == label].sort_values(against)
        x, values, colour = own[against].to_numpy(), _drawable(own, figure), f"C{rank}"
        line = {
            "color": colour,
            "ls": LINE_STYLES[rank % len(LINE_STYLES)],
            "label": literal(label),
        }
        hollow = own["boundary"].to_numpy() > 0
        ax.plot(x, values, marker="o", **line)
        if hollow.any():
            ax.plot(x[hollow], values[hollow], "o", color=colour, markerfacecolor="white")


def _set_x_axis(ax: Any, values: Array, against: str) -> None:
    ax.set_xlabel(against)
    if against == "n":
        ax.set(xscale="log", xlim=(values[0] / 1.15, values[-1] * 1.15))
        ticks = values[:: 1 + len(values) // 9]
        ax.set_xticks(ticks, [f"{size:g}" for size in ticks])
        ax.set_xticks([], minor=True)


def _set_y_axis(ax: Any, rows: pd.DataFrame, figure: str, level: float) -> None:
    values = np.abs(_drawable(rows, figure))
    if np.isnan(values).all():
        absent = (
            "no intervals"
            if figure in _OF_INTERVALS and rows[figure].isna().all()
            else "no finite values"
        )
        ax.text(0.5, 0.5, absent, ha="center", transform=ax.transAxes)
        ax.set_yticks([])
        return
    positive = values[values > 0]
    if figure in ("bias", "coverage"):
        ax.axhline(level if figure == "coverage" else 0.0, color=DATA_COLOUR, ls=":", lw=1)
    if figure in ("mse", "length") and len(positive):
        ax.set_yscale("log")
    # One estimator that runs to a boundary would flatten all the others.
    if figure == "bias" and len(positive) and positive.max() > 1e3 * positive.min():
        threshold = 10.0 ** np.ceil(np.log10(np.quantile(positive, 0.25, method="lower")))
        decades = np.log10(positive.max() / threshold)
        ax.set_yscale("symlog", linthresh=threshold, linscale=max(1.0, decades / 4))
        ax.yaxis.get_major_locator().set_params(numticks=7)
