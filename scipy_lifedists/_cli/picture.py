"""The picture that ``--plot`` saves. It is drawn without pyplot, so it needs no display."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from .._plots.canvas import literal, matplotlib_module
from .._plots.plots import plot_comparison, plot_fit

if TYPE_CHECKING:
    import pandas as pd

_SUFFIXES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")


def check_destination(path: str) -> None:
    """Refuse, before any fitting, a picture that could not be saved."""
    matplotlib_module("figure")
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise ValueError(f"--plot needs a name that ends in {', '.join(_SUFFIXES)}; got {path!r}")
    if not Path(path).parent.is_dir():
        raise ValueError(f"cannot write {path}: there is no folder {Path(path).parent}")


def save_picture(path: str, table: pd.DataFrame, best: str, seed: int) -> None:
    """The five plots of the best fit, and a sixth of its rivals if it has any."""
    result, rivals = table["result"][best], table["aic"].count() > 1
    figure = matplotlib_module("figure").Figure(figsize=(13.0, 7.6), layout="constrained")
    panels = figure.subplot_mosaic("abf;cde" if rivals else "aaabbb;ccddee")
    plot_fit(result, ax=[panels[key] for key in "abcde"], rng=seed)
    if rivals:
        plot_comparison(table, ax=panels["f"])
    figure.suptitle(literal(f"{best}, fitted to {result.data._describe()}"))
    try:
        figure.savefig(path, dpi=120)
    except OSError as error:
        raise ValueError(f"cannot write {path}: {error.strerror or error}") from None
