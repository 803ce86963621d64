"""A table together with the formula of each parameter."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ..lifedata import LIFETIME_COLUMNS, LifeData, as_life_data
from .alignment import check_rows
from .formula import Columns, Formula
from .table import Table, as_frame, as_new_frame

if TYPE_CHECKING:
    import pandas as pd


class Regressors:
    """What covariates say of each parameter, whatever the law."""

    def __init__(self, frame: pd.DataFrame, formula: Any, headings: tuple[str, ...]) -> None:
        texts = dict(formula) if isinstance(formula, Mapping) else {"scale": formula}
        if not all(text is None or isinstance(text, str) for text in texts.values()):
            raise ValueError(
                "formula must be text such as 'temperature + C(maker)', or a dict of such texts "
                f"by parameter; got {formula!r}"
            )
        self.formula = texts if isinstance(formula, Mapping) else formula
        # All columns of the table as it was given, which an array of new rows must have too.
        self.headings = headings
        self.formulas = {name: Formula(text, list(frame.columns)) for name, text in texts.items()}
        used = dict.fromkeys(h for one in self.formulas.values() for h in one.variables)
        self.table = Table.of(frame, [h for h in headings if h in used] + list(used))

    @classmethod
    def paired(cls, data: Any, covariates: Any, formula: Any) -> tuple[LifeData, Regressors]:
        """The lifetimes and their covariates, checked against each other."""
        life, frame = as_life_data(data), as_frame(covariates)
        check_rows(data, life, covariates, frame)
        if lifetimes := frame.attrs.get(LIFETIME_COLUMNS):
            frame = frame.drop(columns=list(lifetimes), errors="ignore")
        regressors = cls(frame, formula, tuple(frame.columns))
        for heading, column in regressors.table.columns.items():
            if column[0] == life.lower[0] and np.array_equal(column, life.lower):
                raise ValueError(
                    f"the covariate {heading!r} is the lifetimes themselves; leave it out of the "
                    "table, or name the covariates in a formula"
                )
        return life, regressors

    def encode(self, table: Table | None = None) -> dict[str, Columns]:
        """The columns of each parameter, for the fitted table or for new rows."""
        return {name: one.encode(table or self.table) for name, one in self.formulas.items()}

    def is_category(self, heading: str) -> bool:
        """Whether a column may have no values but those of the fitted table."""
        within = (one.names_categories(heading) for one in self.formulas.values())
        return self.table.columns[heading].dtype.kind in "bO" or any(within)

    def new_table(self, covariates: Any) -> Table:
        return Table.of(as_new_frame(covariates, self.headings), self.table.columns, self.table)
