"""The command with ``--covariates``: a ranking of regressions, and answers at given values."""

from __future__ import annotations

import re
from argparse import Namespace
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._data.covariates.formula import Formula
from .._data.covariates.regressors import Regressors
from .._data.covariates.table import listed
from .._data.reader import Reading
from .._results.compare import compare
from .._results.regression.summary import regression_report
from .._results.summary import Report
from . import json_report, text_report
from .advice import in_command_terms, paragraph
from .analysis import Analysis, is_degenerate, questions

if TYPE_CHECKING:
    import pandas as pd

_FIGURES = ["estimate", "lower", "upper"]


def columns_of(formula: str, headings: list[str]) -> list[str]:
    """The headings that a formula reads, for the reader to keep."""
    used = Formula(formula, headings).variables
    if len(headings) > 1 and set(used) == set(headings):
        raise ValueError("--covariates must name its columns, and leave those of the lifetimes")
    if unknown := [name for name in used if name not in headings]:
        raise ValueError(
            f"--covariates: there is no column {unknown[0]!r} among {listed(headings)}; put a "
            "heading that has spaces or brackets in `backticks`"
        )
    return used


class RegressionAnalysis(Analysis):
    """The ranking of the candidates, with the best one's coefficients, tests and predictions."""

    result: Any

    def __init__(self, reading: Reading, dists: Any, arguments: Namespace) -> None:
        formula = arguments.covariates
        table = np.empty((len(reading.data), 0)) if reading.kept is None else reading.kept
        # A mistake in the formula or in --at is reported before any fit, and only once.
        regressors = Regressors.paired(reading.data, table, formula)[1]
        regressors.encode()
        self.settings = [_setting(text, regressors) for text in arguments.at]
        self.arguments = arguments
        self._choose(compare(reading.data, dists, covariates=table, formula=formula))

    @cached_property
    def report(self) -> Report:
        level, method = self.arguments.level, self._interval
        return regression_report(self.result, self.result._terms, level, method, **self._options)

    @cached_property
    def tests(self) -> pd.DataFrame | None:
        return None if is_degenerate(self.result) else self.result._lr_tests()

    @cached_property
    def predictions(self) -> dict[str, pd.DataFrame]:
        """For each question, a table with a row for each --at."""
        result, level = self.result, self.arguments.level
        if not self.settings or is_degenerate(result):
            return {}
        return {
            label: result._intervals(
                result._prediction(quantity, at, self.settings, None),
                level,
                self.report.method,
                **self._options,
            )
            for label, (quantity, at) in questions(self.arguments).items()
        }

    @property
    def notes(self) -> list[str]:
        return [*super().notes, *self._later_notes]

    @property
    def _later_notes(self) -> list[str]:
        tables = {"Tests": self.tests} | self.predictions
        return [
            f"{label}: {text}"
            for label, table in tables.items()
            for text in (() if table is None else table.attrs["warnings"])
        ]

    def sections(self) -> Iterator[str]:
        """Each part of the text, as soon as it is known."""
        yield text_report.ranking(self.table)
        yield in_command_terms(self.report.summary())
        if self.tests is not None and len(self.tests):
            cell, heading = (
                text_report.cell,
                ["likelihood-ratio test", "statistic", "df", "p-value"],
            )
            rows = [
                [str(term), cell(statistic, ".3f"), f"{df:.0f}", cell(pvalue, ".3g")]
                for term, (statistic, df, pvalue) in self.tests.iterrows()
            ]
            yield text_report.aligned([heading, *rows], "<>>>")
        for row, text in enumerate(self.arguments.at if self.predictions else ()):
            rows = [
                [label, *(text_report.cell(value, ".6g") for value in table[_FIGURES].iloc[row])]
                for label, table in self.predictions.items()
            ]
            yield text_report.aligned([[f"at {text}", *_FIGURES], *rows], "<>>>")
        yield from map(paragraph, self._later_notes)
        if not self.settings and (headings := self.result._table.columns):
            example = ",".join(f"{heading}=..." for heading in headings)
            yield f'For the B10 life, the median and the mean, add --at "{example}".'

    def findings(self) -> dict[str, Any]:
        """Those of any analysis, with each fit's coefficients and the best one's answers."""
        findings, asked = json_report.findings(self), questions(self.arguments)
        for fit, result in zip(findings["fits"], self.table["result"], strict=True):
            coefficients = fit["params"] and json_report.numbers(result.coef)
            fit |= {"coefficients": coefficients, "lr_tests": None}
        best = findings["fits"][0]
        if self.tests is not None:
            best["lr_tests"] = {
                term: json_report.numbers(row) | {"df": int(row["df"])}
                for term, row in self.tests.iterrows()
            }
        best["predictions"] = [
            {"name": label, "quantity": asked[label][0], "at": asked[label][1]}
            | {"covariates": setting, **json_report.numbers(table[_FIGURES].iloc[row])}
            | {"unconfirmed": [e for at, e in table.attrs["unconfirmed"] if at == table.index[row]]}
            for row, setting in enumerate(self.settings)
            for label, table in self.predictions.items()
        ]
        return {"covariates": self.arguments.covariates, **findings}


def _setting(text: str, regressors: Regressors) -> dict[str, Any]:
    """The values in "temperature=150, maker=A", once the formula has accepted them."""
    table = regressors.table
    headings = "|".join(map(re.escape, table.columns))
    before, *parts = re.split(rf"(?:^|[,;\s])\s*`?({headings})`?\s*=", text)
    names, texts = parts[::2], [value.strip(" ,;") for value in parts[1::2]]
    if before.strip() or sorted(names) != sorted(table.columns):
        example = ",".join(f"{heading}=VALUE" for heading in table.columns)
        raise ValueError(f'--at needs each covariate once, as in "{example}"; got {text!r}')
    setting: dict[str, Any] = dict(zip(names, texts, strict=True))
    for name in filter(table.is_numeric, names):
        try:
            setting[name] = float(setting[name])
        except ValueError:
            raise ValueError(f"--at: {name} must be a number; got {setting[name]!r}") from None
    try:
        regressors.encode(regressors.new_table(setting))
    except ValueError as reason:
        raise ValueError(
            f"--at {text}: {reason}".replace(", the first at position 0", "")
        ) from None
    return setting
