"""The picture that ``--plot`` saves. It is drawn without pyplot, so it needs no display."""

import os
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from .._plots.canvas import matplotlib_module
from .._plots.lettering import literal
from .._plots.plots import plot_comparison, plot_fit
from .._plots.regression.plots import has_probability_plot
from .analysis import SEED, Analysis
from .regression import RegressionAnalysis

_SUFFIXES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")
# matplotlib's colours repeat after this many.
MOST_GROUPS = 10
# Bands of more groups than this hide one another.
_MOST_BANDS = 3
# More panels than these fill no page legibly.
_MOST_COVARIATES = 6


def check_destination(path: str, source: str) -> None:
    """Refuse, before any fitting, a picture that could not be saved or would replace the input."""
    matplotlib_module("figure")
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise ValueError(f"--plot needs a name that ends in {', '.join(_SUFFIXES)}; got {path!r}")
    if not Path(path).parent.is_dir():
        raise ValueError(f"cannot write {path}: there is no folder {Path(path).parent}")
    if _is_input(path, source):
        raise ValueError(f"--plot {path} would overwrite the input; choose another name")


def _is_input(path: str, source: str) -> bool:
    """Whether both are one file, under any name, link or redirection."""
    with suppress(OSError, ValueError, AttributeError):
        read = os.fstat(sys.stdin.fileno()) if source == "-" else os.stat(source)
        return os.path.samestat(os.stat(path), read)
    return False


def save_fit(path: str, analysis: Analysis, level: float) -> None:
    """The probability plot of the best fit, its five other plots, and its rivals if it has any."""
    result, rivals = analysis.result, analysis.table["aic"].count() > 1
    layout = ["PPPaabb", "PPPffee", "PPPccdd"] if rivals else ["PPPaabb", "PPPeeee", "PPPccdd"]
    figure = _figure(16.0, 9.0, f"{analysis.best}, fitted to {result.data._describe()}")
    panels = figure.subplot_mosaic(";".join(layout))
    plot_fit(result, _main_plot([analysis]), ax=panels["P"], level=level, rng=SEED)
    plot_fit(result, ax=[panels[key] for key in "abcde"], level=level, rng=SEED)
    if rivals:
        plot_comparison(analysis.table, ax=panels["f"])
    _save(figure, path)


def save_regression(path: str, analysis: RegressionAnalysis, level: float) -> None:
    """The groups on probability paper, life by each covariate as far as --at, and the residuals."""
    result, settings = analysis.result, analysis.settings
    headings = list(result._table.columns)[:_MOST_COVARIATES]
    rows = -(-(len(headings) + 2) // 2)
    figure = _figure(13.0, 4.8 * rows, f"{analysis.best}, fitted to {result.data._describe()}")
    first, last, *middle = (figure.add_subplot(rows, 2, i + 1) for i in range(len(headings) + 2))
    if has_probability_plot(result):
        result.plot("probability", ax=first)
    else:
        first.remove()
    result.plot("residuals", ax=last)
    for heading, ax in zip(headings, middle, strict=True):
        options = (
            {"others": settings[0], "values": [s[heading] for s in settings]} if settings else {}
        )
        result.plot("life", ax=ax, covariate=heading, level=level, **options)
    _save(figure, path)


def save_groups(path: str, column: str, groups: Mapping[str, Analysis], level: float) -> None:
    """The best fit of each group, on one probability plot and one survival plot."""
    figure = _figure(13.0, 6.0, f"One fit for each value of {column}")
    bands = {"level": level if len(groups) <= _MOST_BANDS else None, "rng": SEED}
    kinds = (_main_plot([*groups.values()]), "survival")
    for kind, ax in zip(kinds, figure.subplots(1, 2), strict=True):
        for name, analysis in groups.items():
            plot_fit(analysis.result, kind, ax=ax, label=f"{name}: {analysis.best}", **bands)
    _save(figure, path)


def _main_plot(analyses: list[Analysis]) -> str:
    """The probability plot, unless its log axis would leave out ages."""
    positive = all(
        (data.upper >= 0).all() and (data.lower > 0).any()
        for data in (analysis.result.data for analysis in analyses)
    )
    return "probability" if positive else "cdf"


def _figure(width: float, height: float, title: str) -> Any:
    figure = matplotlib_module("figure").Figure(figsize=(width, height), layout="constrained")
    figure.suptitle(literal(title))
    return figure


def _save(figure: Any, path: str) -> None:
    try:
        figure.savefig(path, dpi=110)
    except OSError as error:
        raise ValueError(f"cannot write {path}: {error.strerror or error}") from None
