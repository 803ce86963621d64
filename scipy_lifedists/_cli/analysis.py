"""What the command works out for one set of data. Whatever Python would warn of is a note here."""

from __future__ import annotations

from argparse import Namespace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from .._data.lifedata import LifeData
from .._inference.intervals.methods import refusal
from .._plots.fitted import status_of
from .._results.compare import compare
from .._results.result import FitResult
from .._results.summary import LIVES, Report, Rows, report

if TYPE_CHECKING:
    import pandas as pd

# Every simulation uses this seed, so that a command always prints the same.
SEED = 0
_GOF_RESAMPLES = 999
# Profile and bootstrap intervals refit many times, and with this many rows add little to Wald's.
_MAX_ROWS_TO_REFIT = 5000
_ALTERNATIVES = {None: "two-sided", "lower": "greater", "upper": "less"}


class Analysis:
    """The ranking of the candidates; and, when first asked for, the answers of the best."""

    def __init__(self, data: LifeData, dists: Any, arguments: Namespace) -> None:
        self.arguments = arguments
        self._choose(compare(data, dists, arguments.method, eta=arguments.eta))

    def _choose(self, table: pd.DataFrame) -> None:
        self.table = table
        self.best, first = str(self.table.index[0]), self.table.iloc[0]
        if first["status"] == "failed":
            raise ValueError(f"{self.best} could not be fitted: {first['message']}")
        self.result: FitResult = first["result"]

    @cached_property
    def report(self) -> Report:
        level, rows = self.arguments.level, questions(self.arguments)
        return report(self.result, level, self._interval, rows=rows, **self._options)

    @property
    def _interval(self) -> str | None:
        result, method = self.result, self.arguments.interval
        if not method and result.status == "converged" and len(result.data) > _MAX_ROWS_TO_REFIT:
            method = None if refusal("wald", result._fits, "observed", "") else "wald"
        return method

    @property
    def _options(self) -> dict[str, Any]:
        return {"alternative": _ALTERNATIVES[self.arguments.bound], "rng": SEED}

    @cached_property
    def gof(self) -> tuple[pd.DataFrame | None, list[str]]:
        """The tests, if they were asked for and the data allow them, and notes on them."""
        if not self.arguments.gof:
            return None, []
        if is_degenerate(self.result):
            return None, ["No goodness-of-fit test, because there is no estimate."]
        try:
            table = self.result._gof(_GOF_RESAMPLES, SEED)
        except ValueError as reason:
            return None, [f"No goodness-of-fit test: {reason}."]
        return table.dropna(subset="pvalue"), table.attrs.get("warnings", [])

    @property
    def notes(self) -> list[str]:
        """All that a reader of the figures alone would miss."""
        message, plain = self.result.message, self.result.status == "converged"
        # The first sentence of a converged fit's message only repeats the status.
        about_fit = [] if plain and ". " not in message else [message]
        return [*about_fit, *self.report.notes, *self.gof[1]]


def is_degenerate(result: FitResult | None) -> bool:
    """Whether the parameters are a point of a degenerate ridge, whose height means nothing."""
    return result is not None and status_of(result) == "degenerate"


def questions(arguments: Namespace) -> Rows:
    """The predictions to report, by their labels."""
    lives = {f"B{p:.12g} life": ("ppf", p / 100) for p in sorted({10.0, *arguments.b_life})}
    return {
        **lives,
        **LIVES,
        **{f"reliability at {age:.12g}": ("sf", age) for age in arguments.reliability_at},
        **{f"mean up to {age:.12g}": ("restricted_mean", age) for age in arguments.restricted_mean},
    }
