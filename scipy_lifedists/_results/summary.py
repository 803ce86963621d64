"""A fit's main figures: as tables, as text, and as HTML for notebooks."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from .._inference.estimands import Estimand
from .._inference.fits import Fits
from .._inference.intervals.default import approximate_note, is_small
from .._inference.intervals.methods import refusal
from .._inference.intervals.request import EXACT, Tails, caption
from .._inference.intervals.wald import covariance_in
from .._inference.options import check_information
from .._inference.quantity import Quantity
from .base import FittedModel

if TYPE_CHECKING:
    import pandas as pd

# A label for each prediction, with its quantity and its `at`.
Rows = Mapping[str, tuple[str, float | None]]
LIVES: Rows = {"B10 life": ("ppf", 0.1), "median": ("ppf", 0.5), "mean": ("mean", None)}

_ESTIMATORS = {
    "mle": "maximum likelihood",
    "penalized": "penalized likelihood",
    "ls": "least squares",
    "wls": "weighted least squares",
    "cvm": "minimum Cramer-von Mises distance",
    "ad": "minimum Anderson-Darling distance",
    "mps": "maximum product of spacings",
}


class Summary(str):
    """Text that shows without quotes at a prompt, and as HTML in a notebook."""

    html: str

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return self.html


@dataclass
class Report:
    """What a summary shows. A figure that the fit cannot give is NaN, and a note says why."""

    result: FittedModel
    # Columns estimate, std_error, lower and upper; the predictions have no std_error.
    parameters: pd.DataFrame
    predictions: pd.DataFrame
    # The intervals' method, and the (label, "lower" or "upper") that it could not confirm.
    method: str
    unconfirmed: list[tuple[str, str]]
    notes: list[str]
    # Further lines on the model, and tables to follow the parameters.
    about: Sequence[str] = ()
    more: Sequence[pd.DataFrame] = ()

    def summary(self) -> Summary:
        result, model = self.result, self.result._fits.model
        weight = f" (eta = {result.eta:g})" if result.method == "penalized" else ""
        above = [
            f"{result.dist.name}, fitted by {_ESTIMATORS[result.method]}{weight}",
            *result._about(),
            *self.about,
            f"Data: {result.data._describe()}",
            f"Status: {result.status}",
        ]
        held = [f"{n} = {v:g}" for n, v in result.params._asdict().items() if n in model.held]
        below = [
            *self.notes,
            *([f"Held: {', '.join(held)}"] if held and not model.rate_fixed else []),
        ]
        if self.method != EXACT:
            below.append(
                f"Log-likelihood {result.loglik:.4f}, AIC {result.aic:.3f}, "
                f"AICc {result.aicc:.3f}, BIC {result.bic:.3f}"
            )
        if result.status != "converged":
            below.append(f"Warning: {result.message}")
        elif not result._full_diagnosis.is_ordinary:
            below.append(f"Note: {result.message}")
        lives, shapes = self.predictions, model.law.unpack(result.params).shapes
        if len(lives) and (cured := model.law.cured_share(*shapes)):
            never = lives["estimate"] == np.inf
            lives, missing = lives[~never], " or ".join(lives.index[never])
            so = missing and f", so the fitted law has no finite {missing}"
            below.insert(0, f"An estimated {100 * cured:.3g}% of the units never fail{so}.")
        tables = [_cells(table) for table in (self.parameters, *self.more, lives) if len(table)]
        return _render(above, tables, below)


def report(
    result: FittedModel,
    level: float = 0.95,
    method: str | None = None,
    *,
    form: str = "scipy",
    rows: Rows = LIVES,
    alternative: str = "two-sided",
    **options: Any,
) -> Report:
    """The parameters and predictions with their intervals. Warnings become notes."""
    import pandas as pd

    fits, estimand = result._fits, result._parameters(form)
    Tails.of(level, alternative)
    chosen = result._method(method)
    information = check_information(options.get("information", "observed"))
    parameters = pd.DataFrame(
        np.nan, list(estimand.labels), ["estimate", "std_error", "lower", "upper"]
    )
    if chosen != EXACT:
        parameters["estimate"] = estimand.estimates(fits)[:, 0]
    notes = []
    if not (reason := refusal("wald", fits, information, result._message)):
        (matrix,), units = covariance_in(estimand.form, fits, information)
        parameters["std_error"] = np.sqrt(np.diag(matrix)) * units[:, 0]
    elif result.status == "converged":
        notes.append(f"No standard errors: {reason}.")

    if chosen != EXACT and (result.degenerate or result.status == "failed"):
        notes.append("No intervals, because there is no estimate.")
    elif method is None and (reason := refusal(chosen, fits, information, "")):
        notes.append(f"No intervals: {reason.strip()}")
    else:
        # A caller that chooses the rows has chosen them all.
        further = result._further_rows() if rows is LIVES else []
        first, *others = tables = [
            result._intervals(one, level, method, alternative=alternative, **options)
            for one in (estimand, *_quantities(result, rows), *further)
        ]
        parameters[["lower", "upper"]] = first[["lower", "upper"]]
        labels = dict.fromkeys([*rows, *(label for table in others for label in table.index)])
        predictions = pd.DataFrame(np.nan, list(labels), ["estimate", "lower", "upper"])
        for table in others:
            predictions.loc[table.index] = table[predictions.columns]
        notes.append(caption(first.attrs))
        notes += dict.fromkeys(text for table in tables for text in table.attrs["warnings"])
        if method is not None or not result._verdict.approximate[0]:
            notes += _small_sample_note(fits, chosen)
        unconfirmed = [end for table in tables for end in table.attrs["unconfirmed"]]
        return Report(result, parameters, predictions, chosen, unconfirmed, notes)
    nothing = pd.DataFrame(np.nan, [], ["estimate", "lower", "upper"])
    return Report(result, parameters, nothing, chosen, [], notes)


def _quantities(result: FittedModel, rows: Rows) -> Iterator[Estimand]:
    """One estimand for each kind of row, so that its intervals are found together."""
    for name in dict.fromkeys(name for name, _ in rows.values()):
        points = {label: at for label, (kind, at) in rows.items() if kind == name}
        quantity = Quantity(
            result._fits.model, name, None if name == "mean" else list(points.values())
        )
        quantity.labels, quantity.heading = list(points), None
        yield quantity


def _small_sample_note(fit: Fits, method: str) -> list[str]:
    if method in ("adjusted", "calibrated", EXACT) or fit.score_variance or not is_small(fit)[0]:
        return []
    return [approximate_note(fit, method)]


def _cells(table: pd.DataFrame) -> list[list[str]]:
    heading = ["", *(column.replace("std_", "std. ") for column in table.columns)]
    rows = zip(table.index, table.to_numpy(), strict=True)
    return [
        heading,
        *([label, *("-" if np.isnan(v) else f"{v:.6g}" for v in row)] for label, row in rows),
    ]


def _render(above: list[str], tables: list[list[list[str]]], below: list[str]) -> Summary:
    first = max(len(row[0]) for rows in tables for row in rows)
    blocks = [
        [row[0].ljust(first) + "".join(cell.rjust(14) for cell in row[1:]) for row in rows]
        for rows in tables
    ]
    wrapped = [textwrap.fill(text, 88) for text in below]
    summary = Summary("\n\n".join(map("\n".join, [above, *blocks, wrapped])))

    def paragraph(texts: list[str]) -> str:
        return f"<p>{'<br>'.join(map(escape, texts))}</p>"

    def cells(row: list[str], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in row)}</tr>"

    def table(rows: list[list[str]]) -> str:
        return f"<table>{cells(rows[0], 'th')}{''.join(cells(r, 'td') for r in rows[1:])}</table>"

    summary.html = paragraph(above) + "".join(map(table, tables)) + paragraph(below)
    return summary
