"""All that the command says of one fit. Whatever Python would warn of is a note here."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._inference.causes import CumulativeIncidence
from .._inference.estimands import Estimand
from .._inference.intervals.methods import refusal
from .._results.regression.summary import regression_report
from .._results.summary import LIVES, Report, Rows, report

if TYPE_CHECKING:
    import pandas as pd

# Every simulation uses this seed, so that a command always prints the same.
SEED = 0
_GOF_RESAMPLES = 999
# Profile and bootstrap intervals refit many times, and with this many rows add little to Wald's.
_MAX_ROWS_TO_REFIT = 5000
_ALTERNATIVES = {None: "two-sided", "lower": "greater", "upper": "less"}
FIGURES = ["estimate", "lower", "upper"]


class Prediction(NamedTuple):
    """One answer, with the ends of its interval that could not be confirmed."""

    name: str
    quantity: str
    at: float | None
    figures: pd.Series
    unconfirmed: list[str]
    # For one --at or one cause: the heading of its table, and the same as keys of JSON.
    heading: str | None = None
    keys: Mapping[str, Any] = {}


@dataclass
class Answers:
    """Each is worked out when it is first asked for. `settings` has the values of each --at."""

    name: str
    result: Any
    settings: Mapping[str, Mapping[str, Any]]
    arguments: Namespace

    @cached_property
    def report(self) -> Report:
        """The parameters; and without covariates, the predictions."""
        result, method = self.result, self.arguments.interval
        if not method and result.status == "converged" and len(result.data) > _MAX_ROWS_TO_REFIT:
            quick = result.method != "mle" and not refusal("wald", result._fits, "observed", "")
            method = "wald" if quick else result._prediction_method(None)
        level = self.arguments.level
        if self.arguments.covariates is None:
            return report(result, level, method, rows=self._questions, **self._options)
        return regression_report(result, result._terms, level, method, refit=True, **self._options)

    @property
    def predictions(self) -> list[Prediction]:
        report, asked = self.report, self._questions
        found = [
            Prediction(name, *asked[name], row, doubtful_ends(report.unconfirmed, name))
            for name, row in report.predictions.iterrows()
            if isinstance(name, str) and name in asked
        ]
        for i, (text, values) in enumerate(self.settings.items()):
            for name, table in self._at_settings.items():
                setting = f"at {text}", {"covariates": values}
                found.append(Prediction(name, *asked[name], *_row(table, i), *setting))
        for cause, table in self._by_cause.items():
            for i, age in enumerate(table.index):
                name = f"failed by {age:.12g}" if age < np.inf else "failed in the end"
                where = f"share that fails of {cause}", {"cause": cause}
                found.append(Prediction(name, "cdf", age, *_row(table, i), *where))
        return found

    @cached_property
    def causes(self) -> dict[str, Answers]:
        """The answers for each cause of failure, were it the only one."""
        asked = Namespace(**vars(self.arguments) | {"gof": False})
        fits = getattr(self.result, "causes", {})
        return {cause: Answers(self.name, fit, {}, asked) for cause, fit in fits.items()}

    @cached_property
    def gof(self) -> tuple[pd.DataFrame | None, list[str]]:
        """The tests, if they were asked for and the data allow them, and notes on them."""
        if not self.arguments.gof:
            return None, []
        if self.result.degenerate:
            return None, ["No goodness-of-fit test, because there is no estimate."]
        try:
            table = self.result._gof(_GOF_RESAMPLES, SEED)
        except ValueError as reason:
            return None, [f"No goodness-of-fit test: {reason}."]
        return table.dropna(subset="pvalue"), table.attrs.get("warnings", [])

    @property
    def notes(self) -> list[str]:
        """All that a reader of the figures alone would miss."""
        about_fit = [] if self.result._full_diagnosis.is_ordinary else [self.result.message]
        of_causes = [f"{cause}: {text}" for cause, one in self.causes.items() for text in one.notes]
        return [*about_fit, *self.report.notes, *self.further_notes, *of_causes]

    @property
    def further_notes(self) -> list[str]:
        """Those that the report lacks."""
        notes = [
            f"{name}: {text}"
            for name, table in (self._at_settings | self._by_cause).items()
            for text in table.attrs["warnings"]
            if text not in self.report.notes
        ]
        return [*notes, *self.gof[1]]

    @cached_property
    def _at_settings(self) -> dict[str, pd.DataFrame]:
        """For each question, a table with a row for each --at."""
        rows = list(self.settings.values())
        if not rows or self.result.degenerate:
            return {}
        return {
            name: self._intervals(self.result._prediction(quantity, at, rows, None))
            for name, (quantity, at) in self._questions.items()
        }

    @cached_property
    def _by_cause(self) -> dict[str, pd.DataFrame]:
        """The chance of failing by each cause: by the ages asked for, or else the oldest seen."""
        result = self.result
        ages = sorted({*(self.arguments.reliability_at or [result.data.lower.max()]), np.inf})
        return {
            cause: self._intervals(CumulativeIncidence(result._fits.model, i, ages))
            for i, cause in enumerate(() if result.degenerate else self.causes)
        }

    def _intervals(self, estimand: Estimand) -> pd.DataFrame:
        level, method = self.arguments.level, self.report.method
        return self.result._intervals(estimand, level, method, **self._options)

    @property
    def _options(self) -> dict[str, Any]:
        return {"alternative": _ALTERNATIVES[self.arguments.bound], "rng": SEED}

    @property
    def _questions(self) -> Rows:
        """The predictions to report, by their labels."""
        asked = self.arguments
        return {
            **{f"B{p:.12g} life": ("ppf", p / 100) for p in sorted({10.0, *asked.b_life})},
            **LIVES,
            **{f"reliability at {age:.12g}": ("sf", age) for age in asked.reliability_at},
            **{f"mean up to {age:.12g}": ("restricted_mean", age) for age in asked.restricted_mean},
        }


def _row(table: pd.DataFrame, i: int) -> tuple[pd.Series, list[str]]:
    return table.iloc[i], doubtful_ends(table.attrs["unconfirmed"], table.index[i])


def doubtful_ends(unconfirmed: list[tuple[Any, str]], label: Any) -> list[str]:
    return [end for name, end in unconfirmed if name == label]
