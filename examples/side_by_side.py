"""Print a paper's values beside the recomputed ones."""

import textwrap
from collections.abc import Mapping

import pandas as pd

import scipy_lifedists as ld

Values = Mapping[str, float]


def show_table(title: str, table: pd.DataFrame, digits: int = 4) -> None:
    text = table.to_string(index=False, na_rep="-", float_format=lambda x: f"{x:.{digits}g}")
    print(f"\n{title}\n{text}", flush=True)


def show_note(text: str) -> None:
    print(textwrap.fill(text, 100, initial_indent="  ", subsequent_indent="  "))


def show_values(
    title: str, printed: Values, recomputed: Values, at_printed: Values | None = None
) -> None:
    """One row a quantity; `at_printed` holds our values at the paper's own estimates."""
    columns = {"printed": printed, "recomputed": recomputed}
    if at_printed is not None:
        columns["at printed estimates"] = at_printed
    names = list({**printed, **recomputed})
    table = pd.DataFrame({label: dict(values) for label, values in columns.items()}, index=names)
    show_table(title, table.reset_index(names="quantity"), digits=7)


def show_fit(
    title: str,
    fit: ld.FitResult,
    printed: Values,
    recomputed: Values,
    at_printed: Values | None = None,
) -> None:
    show_values(f"{title} [{fit.status}]", printed, recomputed, at_printed)
    if fit.status != "converged":
        show_note(fit.message)


def interval_ends(intervals: pd.DataFrame) -> dict[str, float]:
    """The table of `conf_int`, as rows such as "alpha lower"."""
    return {
        f"{name} {end}": row[end]
        for name, row in intervals.iterrows()
        for end in ("lower", "upper")
    }
