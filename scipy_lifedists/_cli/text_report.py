"""An analysis as text for a terminal."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from .._inference.no_failure import is_bound_only
from .._plots.fitted import status_of
from .._plots.regression.fitted import setting
from .analysis import CLOSE_AIC, Analysis
from .answers import FIGURES, Answers
from .groups import Difference

if TYPE_CHECKING:
    import pandas as pd

_WIDTH = 88
_FORMATS = {
    "n_params": ("k", ".0f"),
    "loglik": ("loglik", ".3f"),
    "aic": ("AIC", ".2f"),
    "delta_aic": ("dAIC", ".2f"),
    "bic": ("BIC", ".2f"),
    "ks": ("KS", ".4f"),
    "b10": ("B10", ".5g"),
    "median": ("median", ".5g"),
}
_MEANINGS = {
    "boundary": "the best fit is at a limit of the law's parameters; --dist NAME says which.",
    "degenerate": "not an estimate; its likelihood means nothing, so it ranks below the rest.",
}
_TESTS = {
    "ks": "Kolmogorov-Smirnov",
    "cvm": "Cramer-von Mises",
    "ad": "Anderson-Darling",
    "cvm_star": "Chen-Balakrishnan W*",
    "ad_star": "Chen-Balakrishnan A*",
}


def sections(analysis: Analysis) -> Iterator[str]:
    """Each part as soon as it is known, since intervals and tests may take a while."""
    if not is_bound_only(analysis.best.result._fits):
        yield _ranking(analysis)
    yield from _answers(analysis.best)
    if analysis.wants_plainer_law:
        best, plainer = analysis.best, analysis.plainer
        flaw = (
            "depends on the unit of time" if best.result.status == "converged" else "is at a limit"
        )
        close = f"regular law within {CLOSE_AIC:g} of its AIC"
        remedy = f"The simplest {close} is {plainer.name}:" if plainer else f"There is no {close}."
        yield paragraph(f"The fit of {best.name} {flaw}. {remedy}")
        yield from _answers(plainer) if plainer else ()
    if analysis.lives_at and not analysis.sample.settings:
        example = ",".join(f"{heading}=..." for heading in analysis.lives_at)
        yield f'For the B10 life, the median and the mean with intervals, add --at "{example}".'


def groups_side_by_side(
    column: str, groups: Mapping[str, Analysis | str], difference: Difference
) -> Iterator[str]:
    """For each prediction, a table with one row for each group; and whether the groups differ."""
    tables: dict[str, dict[str, list[str]]] = {}
    for name, group in groups.items():
        if isinstance(group, Analysis):
            for one in group.best.predictions:
                label = f"{one.heading}, {one.name}" if one.heading else one.name
                rows = tables.setdefault(label, {g: [g, "no estimate", *"---"] for g in groups})
                rows[name] = [name, group.best.name, *_figures(one.figures)]
    for label, rows in tables.items():
        yield _aligned([[column, "distribution", label, "lower", "upper"], *rows.values()], "<<>>>")
    if difference.tests:
        yield _difference(difference)
    yield from map(paragraph, difference.notes)


def paragraph(text: str) -> str:
    return textwrap.fill(text, _WIDTH, subsequent_indent="  ", break_on_hyphens=False)


def _ranking(analysis: Analysis) -> str:
    """The table, best first, with a key to its marks and the reason for each failure."""
    table = analysis.table
    formats = {column: form for column, form in _FORMATS.items() if table[column].notna().any()}
    words = ["failed" if result is None else status_of(result) for result in table["result"]]
    rows = [["distribution", *(heading for heading, _ in formats.values()), "status"]]
    for (name, row), word in zip(table.iterrows(), words, strict=True):
        figures = (_cell(row[column], style) for column, (_, style) in formats.items())
        rows.append([f"{name}{' *' * bool(row['unit_dependent'])}", *figures, word])
    key = [f"B10 and median are at {setting(analysis.lives_at)}."] if analysis.lives_at else []
    if table["unit_dependent"].any():
        key.append("* has no scale parameter, so its fit depends on the unit of time.")
    key += [f"{word}: {meaning}" for word, meaning in _MEANINGS.items() if word in words]
    if (close := table["delta_aic"][np.not_equal(words, "degenerate")].lt(CLOSE_AIC).sum()) > 1:
        key.append(
            f"The first {close} fit about equally well; --dist NAME gives the answers of each."
        )
    for cause, failed in table[table["status"] == "failed"].groupby("message", sort=False):
        key.append(f"failed: {', '.join(failed.index)}: {cause}")
    text = _aligned(rows, f"<{'>' * len(formats)}<")
    return "\n".join([text, *([""] if key else []), *map(paragraph, key)])


def _answers(answers: Answers) -> Iterator[str]:
    for cause, own in answers.causes.items():
        yield f"-- {cause}, as if no other cause acted --"
        yield from _answers(own)
    if answers.causes:
        yield "-- The whole unit --"
    yield _summary(answers)
    for heading, predictions in groupby(answers.predictions, lambda one: one.heading):
        if heading is not None:
            rows = [[one.name, *_figures(one.figures)] for one in predictions]
            yield _aligned([[heading, *FIGURES], *rows], "<>>>")
    if (tests := answers.gof[0]) is not None:
        yield _goodness(tests)
    yield from map(paragraph, answers.further_notes)


def _summary(answers: Answers) -> str:
    """The fit's own summary, and the paper's parameters where they differ from scipy's."""
    result, text = answers.result, answers.report.summary()
    if set(result.published) <= set(result.params._fields) or is_bound_only(result._fits):
        return text
    values = ", ".join(f"{name} = {value:.6g}" for name, value in result.published.items())
    return f"{text}\nPublished parameters: {values}"


def _difference(difference: Difference) -> str:
    first = next(iter(difference.tests))
    rows = [
        [f"in {name}", f"{row['statistic']:.3f}", f"{row['df']:.0f}", f"{row.iloc[-1]:.3g}"]
        for name, row in difference.tests.items()
    ]
    table = _aligned([["do the groups differ?", "statistic", "df", "p-value"], *rows], "<>>>")
    meaning = (
        f"Likelihood-ratio tests, with {difference.distribution} for every group. That of {first} "
        "takes the law's other parameters as shared. A small p-value says that the groups differ."
    )
    return f"{table}\n\n{paragraph(meaning)}"


def _goodness(tests: pd.DataFrame) -> str:
    rows = [
        [_TESTS.get(str(name), str(name)), f"{row['statistic']:.4f}", f"{row['pvalue']:.3f}"]
        for name, row in tests.iterrows()
    ]
    table = _aligned([["goodness of fit", "statistic", "p-value"], *rows], "<>>")
    count = tests.attrs["n_resamples"]
    return f"{table}\n\nFrom {count} refitted resamples. A small p-value speaks against the law."


def _figures(row: pd.Series) -> list[str]:
    return [_cell(value, ".6g") for value in row[FIGURES]]


def _cell(value: float, style: str) -> str:
    """Five digits would write a life of 123,456 as 1.2346e+05, which is longer."""
    if style.endswith("g") and 1e5 <= abs(value) < 1e9:
        style = ".0f"
    return "-" if np.isnan(value) else format(value, style)


def _aligned(rows: list[list[str]], sides: str) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    styles = [f"{side}{width}" for side, width in zip(sides, widths, strict=True)]
    return "\n".join("  ".join(map(format, row, styles)).rstrip() for row in rows)
