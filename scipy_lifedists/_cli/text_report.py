"""An analysis as text for a terminal."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np

from .._plots.fitted import status_of
from .advice import in_command_terms, paragraph
from .analysis import Analysis

if TYPE_CHECKING:
    import pandas as pd

_FORMATS = {
    "n_params": ("k", ".0f"),
    "loglik": ("loglik", ".3f"),
    "aic": ("AIC", ".2f"),
    "delta_aic": ("dAIC", ".2f"),
    "bic": ("BIC", ".2f"),
    "ks": ("KS", ".4f"),
}
_MEANINGS = {
    "boundary": "the best fit is at a limit of the law's parameters; --dist NAME says which.",
    "degenerate": "not an estimate; its likelihood means nothing, so it ranks below the rest.",
}
# Burnham and Anderson's rule: a law within this much AIC of the best has substantial support.
_CLOSE_AIC = 2.0
_TESTS = {
    "ks": "Kolmogorov-Smirnov",
    "cvm": "Cramer-von Mises",
    "ad": "Anderson-Darling",
    "cvm_star": "Chen-Balakrishnan W*",
    "ad_star": "Chen-Balakrishnan A*",
}


def sections(analysis: Analysis) -> Iterator[str]:
    """Each part as soon as it is known, since intervals and tests may take a while."""
    yield ranking(analysis.table)
    yield _summary(analysis)
    tests, notes = analysis.gof
    if tests is not None:
        yield _goodness(tests)
    yield from map(paragraph, notes)


def groups_side_by_side(column: str, groups: Mapping[str, Analysis | str]) -> Iterator[str]:
    """For each prediction, a table with one row for each group."""
    fitted = {name: group for name, group in groups.items() if isinstance(group, Analysis)}
    labels = (label for group in fitted.values() for label in group.report.predictions.index)
    for label in dict.fromkeys(labels):
        rows = {name: [name, "no estimate", "-", "-", "-"] for name in groups}
        for name, group in fitted.items():
            if label in group.report.predictions.index:
                figures = group.report.predictions.loc[label]
                rows[name] = [name, group.best, *(cell(value, ".6g") for value in figures)]
        yield aligned([[column, "distribution", label, "lower", "upper"], *rows.values()], "<<>>>")


def ranking(table: pd.DataFrame) -> str:
    """The table, best first, with a key to its marks and the reason for each failure."""
    words = ["failed" if result is None else status_of(result) for result in table["result"]]
    rows = [["distribution", *(heading for heading, _ in _FORMATS.values()), "status"]]
    for (name, row), word in zip(table.iterrows(), words, strict=True):
        figures = (cell(row[column], style) for column, (_, style) in _FORMATS.items())
        rows.append([f"{name}{' *' * bool(row['unit_dependent'])}", *figures, word])
    key = [f"{word}: {meaning}" for word, meaning in _MEANINGS.items() if word in words]
    if table["unit_dependent"].any():
        key.insert(0, "* has no scale parameter, so its fit depends on the unit of time.")
    if (close := table["delta_aic"][np.not_equal(words, "degenerate")].lt(_CLOSE_AIC).sum()) > 1:
        key.append(
            f"The first {close} fit about equally well; --dist NAME gives the answers of each."
        )
    key += [f"failed: {', '.join(names)}: {cause}" for cause, names in _causes(table).items()]
    text = aligned(rows, f"<{'>' * len(_FORMATS)}<")
    return "\n".join([text, *([""] if key else []), *map(paragraph, key)])


def _causes(table: pd.DataFrame) -> dict[str, list[str]]:
    """The candidates that failed, by their messages with their own names taken out."""
    causes: dict[str, list[str]] = {}
    for name, message in table["message"][table["status"] == "failed"].items():
        cause = re.sub(rf"\b{re.escape(str(name))}\b", "the law", message)
        causes.setdefault(cause, []).append(str(name))
    return causes


def _summary(analysis: Analysis) -> str:
    """The fit's own summary, and the paper's parameters where they differ from scipy's."""
    result, text = analysis.result, in_command_terms(analysis.report.summary())
    if set(result.published) <= set(result.params._fields):
        return text
    values = ", ".join(f"{name} = {value:.6g}" for name, value in result.published.items())
    return f"{text}\nPublished parameters: {values}"


def _goodness(tests: pd.DataFrame) -> str:
    rows = [
        [_TESTS.get(str(name), str(name)), f"{row['statistic']:.4f}", f"{row['pvalue']:.3f}"]
        for name, row in tests.iterrows()
    ]
    table = aligned([["goodness of fit", "statistic", "p-value"], *rows], "<>>")
    count = tests.attrs["n_resamples"]
    return f"{table}\n\nFrom {count} refitted resamples. A small p-value speaks against the law."


def cell(value: float, style: str) -> str:
    return "-" if np.isnan(value) else format(value, style)


def aligned(rows: list[list[str]], sides: str) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    styles = [f"{side}{width}" for side, width in zip(sides, widths, strict=True)]
    return "\n".join("  ".join(map(format, row, styles)).rstrip() for row in rows)
