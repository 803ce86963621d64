"""A fit as text, and as a table for notebooks."""

from __future__ import annotations

import textwrap
from html import escape
from typing import Any

import numpy as np

from .._inference.intervals.methods import choose_interval, refusal
from .._inference.intervals.wald import covariance_in
from .._inference.options import check_information, check_level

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


def summarise(
    result: Any, level: float, method: str | None, form: str, options: dict[str, Any]
) -> Summary:
    """The summary. What a fit cannot give is left blank, and its message says why."""
    fits, names = result._fits, result._fits.form(form)
    method, level = choose_interval(fits.model, method), check_level(level)
    errors, lower, upper = np.full((3, result.n_params), np.nan)
    notes = []
    information = check_information(options.get("information", "observed"))
    if not (reason := refusal("wald", fits, information, result.message)):
        (matrix,), units = covariance_in(names, fits, information)
        errors = np.sqrt(np.diag(matrix)) * units[:, 0]
    elif result.status == "converged":
        notes.append(f"No standard errors: {reason}.")
    if refusal("bootstrap", fits, information, result.message):
        notes.append("No intervals, because there is no estimate.")
    else:
        table = result.conf_int(level, method, form=form, **options)
        lower, upper = table["lower"].to_numpy(), table["upper"].to_numpy()
        notes.append(_interval_note(table.attrs))

    weight = f" (eta = {result.eta:g})" if result.method == "penalized" else ""
    above = [
        f"{result.dist.name}, fitted by {_ESTIMATORS[result.method]}{weight}",
        f"Data: {result.data._describe()}",
        f"Status: {result.status}",
    ]
    columns = (names.values(np.array(result.params)), errors, lower, upper)
    rows = [["", "estimate", "std. error", "lower", "upper"]]
    rows += [
        [name, *map(_number, values)] for name, *values in zip(names.names, *columns, strict=True)
    ]
    held = [f"{n} = {v:g}" for n, v in result.params._asdict().items() if n in fits.model.held]
    below = [
        *notes,
        *([f"Held: {', '.join(held)}"] if held and not fits.model.rate_fixed else []),
        f"Log-likelihood {result.loglik:.4f}, AIC {result.aic:.3f}, AICc {result.aicc:.3f}, "
        f"BIC {result.bic:.3f}",
    ]
    if result.status != "converged":
        below.append(f"Warning: {result.message}")
    elif "ridge" in result.message:
        below.append(f"Note: {result.message}")
    return _render(above, rows, below)


def _interval_note(notes: Any) -> str:
    text = f"{100 * notes['level']:g}% {notes['method']} intervals"
    if "n_resamples" in notes:
        text += (
            f" from {notes['n_resamples']} resamples, {notes['n_boundary']} of them on a boundary"
            + (f" and {notes['n_failed']} without an estimate" if notes["n_failed"] else "")
        )
    return text


def _number(value: float) -> str:
    return "-" if np.isnan(value) else f"{value:.6g}"


def _render(above: list[str], rows: list[list[str]], below: list[str]) -> Summary:
    first = max(len(row[0]) for row in rows)
    lines = [row[0].ljust(first) + "".join(cell.rjust(14) for cell in row[1:]) for row in rows]
    summary = Summary("\n".join([*above, "", *lines, "", *(textwrap.fill(t, 88) for t in below)]))

    def paragraph(texts: list[str]) -> str:
        return f"<p>{'<br>'.join(map(escape, texts))}</p>"

    def cells(row: list[str], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in row)}</tr>"

    body = cells(rows[0], "th") + "".join(cells(row, "td") for row in rows[1:])
    summary.html = f"{paragraph(above)}<table>{body}</table>{paragraph(below)}"
    return summary
