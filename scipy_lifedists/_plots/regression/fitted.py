"""What the plots of a regression know of it, and how they name its covariates."""

from collections.abc import Callable, Mapping
from typing import Any, Protocol

import numpy as np

from ..._data.covariates.table import Table, listed
from ..._data.lifedata import LifeData
from ..._inference.regression.residuals import UnitLaws
from ..._numerics.arrays import Array
from ..fitted import Result


class Regression(Result, Protocol):
    """All that a plot needs to know of a regression."""

    @property
    def _table(self) -> Table: ...

    @property
    def coef(self) -> Any: ...

    @property
    def _prediction(self) -> Callable[..., Any]: ...

    def _is_category(self, heading: str) -> bool: ...

    def _laws(self, rows: Any) -> UnitLaws: ...

    def _residuals(self) -> LifeData: ...


def named(table: Table, headings: Any) -> list[str]:
    headings = [headings] if isinstance(headings, str) else list(headings)
    if unknown := [heading for heading in headings if heading not in table.columns]:
        raise ValueError(
            f"the model has no covariate {unknown[0]!r}; it has {listed(table.columns)}"
        )
    return headings


def setting(values: Mapping[str, Any]) -> str:
    texts = (f"{value:.6g}" if isinstance(value, float) else value for value in values.values())
    return ", ".join(f"{heading} {text}" for heading, text in zip(values, texts, strict=True))


def some_rows(rows: Array, most: int) -> Array:
    """Some rows from all over the table, whatever cycle its order follows."""
    if len(rows) <= most:
        return rows
    return np.sort(np.random.default_rng(0).choice(rows, most, replace=False))


def typical_value(result: Regression, heading: str) -> Any:
    """The median of a measurement, or the commonest category."""
    table, counts = result._table, result.data.counts
    number = table.groups([heading])
    units = np.bincount(number, counts)
    middle = np.searchsorted(np.cumsum(units), 0.5 * counts.sum())
    chosen = units.argmax() if result._is_category(heading) else middle
    return table.columns[heading][np.argmax(number == chosen)]
