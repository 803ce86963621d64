"""What every plot asks of matplotlib, which is imported only when something is drawn."""

from importlib import import_module
from typing import Any

import numpy as np

from .._numerics.arrays import Array

DATA_COLOUR = "0.25"
FIT_COLOUR = "C0"
LINE_STYLES = ("-", "--", "-.", ":")


def matplotlib_module(name: str) -> Any:
    """A module of matplotlib, or an ImportError that says how to install it."""
    try:
        import_module("matplotlib")
    except ImportError as error:
        raise ImportError(
            'plots need matplotlib; install it with: pip install "scipy_lifedists[plot]"'
        ) from error
    return import_module(f"matplotlib.{name}")


def new_figure(width: float, height: float) -> Any:
    return matplotlib_module("pyplot").figure(figsize=(width, height), layout="constrained")


def one_axes(ax: Any) -> Any:
    """The caller's axes, or those of a new figure."""
    return new_figure(6.4, 4.4).add_subplot() if ax is None else given_axes(ax, 1)[0]


def given_axes(ax: Any, count: int) -> Array:
    """The caller's axes as a flat array, if there are `count` of them."""
    axes, kind = np.array(ax, dtype=object).ravel(), matplotlib_module("axes").Axes
    others = [type(item).__name__ for item in axes if not isinstance(item, kind)]
    if others or len(axes) != count:
        found = others[0] if others else len(axes)
        raise ValueError(f"ax must be {count} matplotlib Axes for this plot; got {found}")
    return axes


def label_log_axis(ax: Any, which: str = "x") -> None:
    """Label a short log axis with plain numbers, where powers of ten would be too few."""
    ticker, axis = matplotlib_module("ticker"), getattr(ax, f"{which}axis")
    decades = np.ptp(limits := np.log10(axis.get_view_interval()))
    if decades < 1:
        axis.set(major_locator=ticker.MaxNLocator(6, steps=[1, 2, 5, 10]))
        axis.set(major_formatter=ticker.ScalarFormatter(), minor_locator=ticker.NullLocator())
    else:
        ax.set(**{f"{which}scale": "log"})
        if np.abs(limits).max() < 5 and decades < 5:
            axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if decades < 2 else (1,)))
            axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(ticker.NullFormatter())


def add_legend(ax: Any, remark: str | None = None) -> None:
    """The legend, headed by a remark on anything that the plot lacks."""
    ax.legend(title=remark, fontsize="small", title_fontsize="small", framealpha=0.6, loc="best")
