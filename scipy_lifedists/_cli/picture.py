"""The picture that ``--plot`` saves. It is drawn without pyplot, so it needs no display."""

import os
import sys
from argparse import Namespace
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from .._data.lifedata import LifeData
from .._inference.no_failure import is_bound_only
from .._plots.canvas import matplotlib_module
from .._plots.fitted import BandOptions
from .._plots.lettering import literal
from .._plots.plots import plot_comparison, plot_fit, plot_groups
from .._plots.regression.plots import has_probability_plot
from .analysis import Analysis
from .answers import SEED
from .sample import Sample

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


def save_fit(analysis: Analysis) -> None:
    """The probability plot of the best fit, its five other plots, and its rivals if it has any."""
    result, asked = analysis.best.result, analysis.sample.arguments
    rivals, bands = analysis.table["aic"].count() > 1, _bands(asked)._asdict()
    title = f"{analysis.best.name}, fitted to {result.data._describe()}"
    if is_bound_only(result._fits):
        figure = _figure(8.0, 6.0, title)
        plot_fit(result, "survival", ax=figure.subplots(), **bands)
        return _save(figure, asked.plot)
    layout = ["PPPaabb", "PPPffee", "PPPccdd"] if rivals else ["PPPaabb", "PPPeeee", "PPPccdd"]
    figure = _figure(16.0, 9.0, title)
    panels = figure.subplot_mosaic(";".join(layout))
    plot_fit(result, _main_plot(result.data), ax=panels["P"], **bands)
    plot_fit(result, ax=[panels[key] for key in "abcde"], **bands)
    if rivals:
        plot_comparison(analysis.table, ax=panels["f"])
    return _save(figure, asked.plot)


def save_regression(analysis: Analysis) -> None:
    """The groups on probability paper, life by each covariate as far as --at, and the residuals."""
    result, asked = analysis.best.result, analysis.sample.arguments
    settings, bands = list(analysis.sample.settings.values()), _bands(asked)._asdict()
    headings = list(result._table.columns)[:_MOST_COVARIATES]
    rows = -(-(len(headings) + 2) // 2)
    figure = _figure(14.0, 4.8 * rows, f"{analysis.best.name}, fitted to {result.data._describe()}")
    first, last, *middle = (figure.add_subplot(rows, 2, i + 1) for i in range(len(headings) + 2))
    if has_probability_plot(result):
        result.plot("probability", ax=first, lines_at=settings)
    else:
        first.remove()
    result.plot("residuals", ax=last)
    for heading, ax in zip(headings, middle, strict=True):
        reach = (
            {"others": settings[0], "values": [s[heading] for s in settings]} if settings else {}
        )
        result.plot("life", ax=ax, covariate=heading, **reach, **bands)
    _save(figure, asked.plot)


def save_groups(sample: Sample, column: str, groups: Mapping[str, Analysis]) -> None:
    """The best fit of each group, on one probability plot and one survival plot."""
    figure = _figure(14.0, 6.0 + 0.3 * len(groups), f"One fit for each value of {column}")
    fits = {name: analysis.best.result for name, analysis in groups.items()}
    bands = _bands(sample.arguments) if len(groups) <= _MOST_BANDS else BandOptions(level=None)
    for kind, ax in zip((_main_plot(sample.data), "survival"), figure.subplots(1, 2), strict=True):
        plot_groups(kind, ax, sample.data, fits, bands)
        remark = ax.get_legend().get_title().get_text()
        ax.get_legend().remove()
    entries = ax.get_legend_handles_labels()
    figure.legend(*entries, title=remark, loc="outside lower center", ncols=3, fontsize="small")
    _save(figure, sample.arguments.plot)


def _bands(arguments: Namespace) -> BandOptions:
    """By the method of the printed intervals; but to calibrate a band would take minutes."""
    method = None if arguments.interval == "calibrated" else arguments.interval
    return BandOptions(arguments.level, method, rng=SEED)


def _main_plot(data: LifeData) -> str:
    """The probability plot, unless its log axis would leave out ages."""
    return "probability" if (data.upper >= 0).all() and (data.lower > 0).any() else "cdf"


def _figure(width: float, height: float, title: str) -> Any:
    figure = matplotlib_module("figure").Figure(figsize=(width, height), layout="constrained")
    figure.suptitle(literal(title, 120))
    return figure


def _save(figure: Any, path: str) -> None:
    try:
        figure.savefig(path, dpi=110)
    except OSError as error:
        raise ValueError(f"cannot write {path}: {error.strerror or error}") from None
