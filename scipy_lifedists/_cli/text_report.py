"""A comparison as text for a terminal."""

from __future__ import annotations

import re
import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from .._plots.fitted import status_of
from .._results.result import FitResult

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
    "degenerate": "not an estimate; its likelihood and its rank mean nothing.",
}
# Profile and bootstrap intervals refit many times, and with this many rows add little to Wald's.
_MAX_ROWS_TO_REFIT = 5000


def is_degenerate(result: FitResult | None) -> bool:
    """Whether the parameters are a point of a degenerate ridge, whose height means nothing."""
    return result is not None and status_of(result) == "degenerate"


def ranking(table: pd.DataFrame) -> str:
    """The table, best first, with a key to its marks and the reason for each failure."""
    words = ["failed" if result is None else status_of(result) for result in table["result"]]
    stars = np.where(table["unit_dependent"], " *", "")
    names = [f"{name}{star}" for name, star in zip(table.index, stars, strict=True)]
    columns = [_aligned(["distribution", *names], "<")]
    for column, (heading, style) in _FORMATS.items():
        cells = ["-" if np.isnan(value) else format(value, style) for value in table[column]]
        columns.append(_aligned([heading, *cells], ">"))
    lines = ["  ".join(cells) for cells in zip(*columns, ["status", *words], strict=True)]
    key = [f"{word}: {meaning}" for word, meaning in _MEANINGS.items() if word in words]
    if table["unit_dependent"].any():
        key.insert(0, "* has no scale parameter, so its fit depends on the unit of time.")
    for message, rows in table[table["status"] == "failed"].groupby("message", sort=False):
        key.append(f"failed: {', '.join(rows.index)}: {message}")
    return "\n".join([*lines, *([""] if key else []), *map(_paragraph, key)])


def degeneracy_warning(table: pd.DataFrame, best: Any) -> str | None:
    """A warning if the first row owes its place to a degenerate ridge."""
    first = table.index[0]
    if not is_degenerate(table["result"].iloc[0]):
        return None
    place = "ranks first only because it" if len(table) > 1 else "is not fitted: it"
    instead = "" if best == first else f" The best fit that is an estimate is {best}."
    return _paragraph(
        f"WARNING: {first} {place} is degenerate. {table['message'].iloc[0]}{instead}"
    )


def summary(result: FitResult, interval: str | None, seed: int) -> str:
    """The fit's own summary, and the paper's parameters where they differ from scipy's."""
    if interval is None and result.status == "converged" and len(result.data) > _MAX_ROWS_TO_REFIT:
        interval = "wald"
    text = in_command_terms(result.summary(method=interval, rng=seed))
    if set(result.published) <= set(result.params._fields):
        return text
    values = ", ".join(f"{name} = {value:.6g}" for name, value in result.published.items())
    return f"{text}\nPublished parameters: {values}"


def in_command_terms(text: str) -> str:
    """The library's advice, with its Python options spelled as the command's."""
    text = re.sub(r"method='(profile|bootstrap)'", r"--interval \1", text)
    return text.replace('method="penalized"', "--method penalized")


def _aligned(cells: list[str], side: str) -> list[str]:
    width = max(map(len, cells))
    return [format(cell, f"{side}{width}") for cell in cells]


def _paragraph(text: str) -> str:
    return textwrap.fill(in_command_terms(text), 88, subsequent_indent="  ", break_on_hyphens=False)
