"""A table of covariates, as checked columns of numbers or categories."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._numerics.arrays import Array
from ..validation import as_column, refuse

if TYPE_CHECKING:
    import pandas as pd

# Covariates divide units into groups only if an average group has this many units.
_LEAST_GROUP = 3
# A column of numbers with more distinct values is taken for a measurement, not a setting.
_MOST_SETTINGS = 8
# More categories mean names or measurements, whose design would not fit in memory.
_MOST_CATEGORIES = 1000
# The largest design. A fit holds three copies of it, at 8 bytes a cell, and inverts its square.
MOST_COLUMNS, MOST_CELLS = 2000, 200_000_000


@dataclass(frozen=True, eq=False)
class Table:
    """Each column is an int64, float64 or boolean array, or a `pandas.Categorical`."""

    columns: dict[str, Any]
    index: pd.Index

    @classmethod
    def of(cls, frame: pd.DataFrame, headings: Iterable[str], like: Table | None = None) -> Table:
        """A copy of some columns. Those of new data must be of the kinds in the table `like`."""
        headings = list(headings)
        if missing := [heading for heading in headings if heading not in frame.columns]:
            raise ValueError(
                f"covariates has no column {missing[0]!r}; it has {listed(frame.columns) or 'none'}"
            )
        columns = {h: _column(frame[h], h, like.columns[h] if like else None) for h in headings}
        for heading, column in columns.items():
            refuse_too_many(getattr(column, "categories", ()), f"covariate {heading!r}")
        return cls(columns, frame.index)

    def is_numeric(self, heading: str) -> bool:
        return isinstance(self.columns[heading], np.ndarray)

    def take(self, rows: Array) -> Table:
        return Table({h: column[rows] for h, column in self.columns.items()}, self.index[rows])

    def frame(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(self.columns, self.index)

    def groups(self, headings: Iterable[str]) -> Array:
        """For each row, the number of its combination of values in some columns, in their order."""
        number = np.zeros(len(self.index), dtype=int)
        for heading in headings:
            column = self.columns[heading]
            values, codes = np.unique(getattr(column, "codes", column), return_inverse=True)
            number = np.unique(number * len(values) + codes, return_inverse=True)[1]
        return number

    def settings(self, units: int, most: float = np.inf) -> list[str]:
        """The columns that divide some units into a few groups, as the stresses of a test do."""
        sizes = {h: self.groups([h]).max() + 1 for h in self.columns}
        chosen = [h for h in sizes if sizes[h] <= _MOST_SETTINGS or not self.is_numeric(h)]
        while chosen and self.groups(chosen).max() + 1 > min(units / _LEAST_GROUP, most):
            chosen.remove(max(chosen, key=sizes.__getitem__))
        return chosen


def as_pandas(given: Any) -> Any:
    """Another library's table or named column, or a record, as pandas'. Anything else as it is."""
    headings = getattr(given, "column_names", None) or getattr(given, "columns", None)
    is_column = hasattr(given, "name") and hasattr(given, "to_numpy")
    is_record = isinstance(given, np.void) or hasattr(given, "_fields")
    if hasattr(given, "iloc") or (headings is None and not is_column and not is_record):
        return given
    import pandas as pd

    if is_record:
        fields = getattr(given, "_fields", None) or given.dtype.names
        return pd.Series(dict(zip(fields, given, strict=True)))
    if headings is None:
        return pd.Series(_foreign_column(given), name=given.name or None)
    return pd.DataFrame({heading: _foreign_column(given[heading]) for heading in headings})


def _foreign_column(column: Any) -> Any:
    import pandas as pd

    values, order = np.asarray(column), getattr(getattr(column, "dtype", None), "categories", None)
    # The order of an enumeration says which category is the reference.
    if order is None or not hasattr(order, "to_numpy"):
        return values
    return pd.Categorical(values, list(order))


def as_frame(covariates: Any) -> pd.DataFrame:
    """A DataFrame whose headings are distinct text. An array's are x0, x1 and so on."""
    import pandas as pd

    covariates = as_pandas(covariates)
    if isinstance(covariates, pd.Series):
        covariates = covariates.to_frame("x0" if covariates.name is None else covariates.name)
    elif _has_headings(covariates):
        try:
            covariates = pd.DataFrame([*covariates] if type(covariates) is tuple else covariates)
        except ValueError as error:
            raise ValueError(f"covariates must be columns of equal length: {error}") from None
    elif not isinstance(covariates, pd.DataFrame):
        array = _as_matrix(covariates)
        covariates = pd.DataFrame(array, columns=[f"x{j}" for j in range(array.shape[1])])
    headings = [str(heading) for heading in covariates.columns]
    if len(set(headings)) < len(headings):
        twice = next(heading for heading in headings if headings.count(heading) > 1)
        raise ValueError(f"covariates has more than one column named {twice!r}")
    return covariates if headings == list(covariates) else covariates.set_axis(headings, axis=1)


def as_new_frame(covariates: Any, headings: tuple[str, ...]) -> pd.DataFrame:
    """The same for new rows of a table with these headings. One row may come without a table."""
    import pandas as pd

    covariates = as_pandas(covariates)
    if isinstance(covariates, pd.Series) and str(covariates.name) not in headings:
        label = 0 if covariates.name is None else covariates.name
        covariates = pd.DataFrame([covariates.to_dict()], [label])
    elif isinstance(covariates, Mapping) and not any(map(np.ndim, covariates.values())):
        covariates = pd.DataFrame([covariates])
    if isinstance(covariates, pd.DataFrame | pd.Series) or _has_headings(covariates):
        frame = as_frame(covariates)
    else:
        array = _as_matrix(covariates)
        array = array.T if np.ndim(covariates) == 1 and len(headings) > 1 else array
        if array.shape[1] != len(headings):
            raise ValueError(
                f"covariates has {array.shape[1]} columns, and the fitted table had "
                f"{len(headings)} ({listed(headings)}); give them by name, in a dict or DataFrame"
            )
        frame = pd.DataFrame(array, columns=list(headings))
    if not len(frame):
        raise ValueError("covariates has no rows")
    return frame


def listed(values: Iterable[Any], most: int = 12) -> str:
    """Some names or values, for a message."""
    texts = [repr(value) if isinstance(value, str) else str(value) for value in values]
    return ", ".join(texts[:most]) + (", ..." if len(texts) > most else "")


def refuse_too_many(categories: Any, name: str) -> None:
    if len(categories) > _MOST_CATEGORIES:
        raise ValueError(
            f"{name} has {len(categories)} categories, and each would need a coefficient; leave it "
            "out, or give it as numbers"
        )


def refuse_unknown(values: Any, known: Iterable[Any], name: str) -> None:
    """Raise for a category that the fitted data did not have."""
    import pandas as pd

    column, known = pd.Series(np.asarray(values, dtype=object)), list(known)
    if (unknown := ~column.isin(known).to_numpy()).any():
        problem = f"an unknown category ({listed(column[unknown].unique(), 3)})"
        refuse(unknown, name, problem, f"the model's categories are {listed(known)}")


def _has_headings(covariates: Any) -> bool:
    first = covariates[0] if isinstance(covariates, list | tuple) and covariates else None
    records = isinstance(first, Mapping) or hasattr(first, "_fields")
    fields = isinstance(covariates, np.ndarray) and covariates.dtype.names
    return bool(isinstance(covariates, Mapping) or records or fields)


def _as_matrix(covariates: Any) -> Array:
    if np.ma.isMaskedArray(covariates):
        covariates = np.where(np.ma.getmaskarray(covariates), np.nan, covariates.data)
    # Rows that mix text and numbers must not become all text.
    array = np.asarray(covariates, dtype=object if isinstance(covariates, list | tuple) else None)
    if array.ndim > 2 or (array.ndim == 0 and array.dtype.kind not in "fiub"):
        found = f"an array of shape {array.shape}" if array.ndim else repr(covariates)[:60]
        raise ValueError(f"covariates must be a DataFrame or a 2-D array; got {found}")
    return array if array.ndim == 2 else array.reshape(-1, 1)


def _column(series: pd.Series, heading: str, like: Any) -> Any:
    import pandas as pd

    name = f"covariate {heading!r}"
    if not isinstance(series.dtype, np.dtype) or series.dtype.kind == "O":
        refuse(series.isna().to_numpy(), name, "missing", "no row is dropped for you")
    if isinstance(like, pd.Categorical):
        refuse_unknown(series, like.categories, name)
        return pd.Categorical(series.astype(object), dtype=like.dtype)
    if like is None and isinstance(series.dtype, pd.CategoricalDtype):
        return pd.Categorical(series).remove_unused_categories().copy()
    if series.dtype.kind == "O":
        series = series.astype(object).infer_objects()
        if like is None and pd.api.types.is_string_dtype(series):
            refuse((series.str.strip() == "").to_numpy(), name, "missing (blank)")
            return pd.Categorical(series)
    values = series.to_numpy()
    # Whole numbers stay whole, so that a category is called 2 and not 2.0.
    if values.dtype.kind == "b" or (values.dtype.kind in "iu" and np.can_cast(values.dtype, int)):
        return values.astype(bool if values.dtype.kind == "b" else int)
    return as_column(values, name)
