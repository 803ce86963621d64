"""One factor of a term, such as log(voltage): a function of each row alone.

Whatever it takes from the table as a whole, such as age.median() or a spline's knots, is settled
by the fitted rows and kept.
"""

from __future__ import annotations

import ast
import re
from typing import Any

import numpy as np

from ..._numerics.arrays import Array
from .spelling import Spelling
from .table import Table
from .transforms import CATEGORY_MAKERS, INSTEAD, categories, transforms

# The rows that are tried alone, to see whether a factor depends on the others.
_TRIED_ROWS = 12
_STATEFUL = "__is_stateful_transform__"
_R_POWER = re.compile(r"\^(?=[\s(+-]*[\d.])|(?<=\d)\s*\^")


class Factor:
    """Python code among aliases. Unless `strict`, it means what it did in stored formulas."""

    def __init__(self, code: str, spelling: Spelling, *, strict: bool) -> None:
        self.reads, self.strict, self._spelling = spelling.read_by(code), strict, spelling
        self.is_heading = code in self.reads
        if not self.is_heading:
            code = re.sub(r"\bas\.factor\(", "factor(", code.strip())
            code = ast.unparse(ast.parse(_powers(code) if strict else code, mode="eval"))
            self.is_heading = code in self.reads
        self.name = self.reads[code] if self.is_heading else spelling.shown(code)
        self._code, function = code, code.partition("(")[0]
        self.is_offset, self.names_categories = function == "offset", function in CATEGORY_MAKERS
        self._tree: ast.expr | None = None
        # Constants and the transforms' states, by the names that the tree has for them.
        self._kept: dict[str, Any] = {}
        self._categories: dict[str, Any] = {}
        self._is_by_row = self.is_heading

    def values(self, table: Table) -> Any:
        """As formulaic takes them. The first table is the fitted one."""
        import pandas as pd

        columns = {
            alias: pd.Series(self._prepared(table, heading), name=heading, copy=False)
            for alias, heading in self.reads.items()
        }
        try:
            with np.errstate(all="ignore"):
                if self._tree is None:
                    self._tree = ast.parse(self._code, mode="eval").body
                    self._settle_parts(self._tree, columns)
                values = self._evaluate(self._tree, columns)
                if not _kind(values) and getattr(values, "dtype", np.dtype(float)).kind in "OU":
                    values = categories(values, _state=self._categories)
        except Exception as error:  # The user's code may raise anything.
            raise ValueError(f"in {self.name}, {self._cause(error)}") from error
        if np.shape(as_array(values))[:1] != (len(table.index),):
            raise ValueError(f"{self.name} does not give a value for each row")
        return values

    def check_by_row(self, fitted: Table) -> None:
        """Refuse a factor, such as a rank, whose value in one row depends on the others."""
        if self._is_by_row:
            return
        whole = as_array(self.values(fitted))
        distinct = np.unique(whole[:, 0].astype(str), return_index=True)[1]
        chosen = np.linspace(0, len(distinct) - 1, _TRIED_ROWS).astype(int)
        for rows in (np.arange(len(whole))[::-1], *distinct[np.unique(chosen), None]):
            try:
                same = _agree(as_array(self.values(fitted.take(rows))), whole[rows])
            except ValueError:
                same = False
            if not same:
                raise ValueError(
                    f"the term {self.name!r} depends on the other rows of the table, so new rows "
                    "cannot be encoded as the fitted ones were; make it a column of the table"
                )
        self._is_by_row = True

    def _prepared(self, table: Table, heading: str) -> Any:
        """Whole numbers as floats, whose powers cannot wrap round, unless they name categories."""
        column = table.columns[heading]
        if not table.is_numeric(heading) or self.names_categories:
            return column
        return column if column.dtype == bool and not self.is_heading else column.astype(float)

    def _settle_parts(self, node: ast.expr, columns: dict[str, Any]) -> None:
        """Give each transform a state of its own, and replace summaries by their values."""
        for field, value in ast.iter_fields(node):
            parts = [self._settled(part, columns) for part in _as_list(value)]
            setattr(node, field, parts if isinstance(value, list) else parts[0])
        function = getattr(getattr(node, "func", None), "id", "")
        if isinstance(node, ast.Call) and hasattr(transforms().get(function), _STATEFUL):
            node.keywords.append(ast.keyword("_state", self._keep({})))
        elif isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub) and self.strict:
            # NumPy's sum of two truths is true, where a formula means 2.
            node.left = ast.Call(self._keep(_counted), [node.left], [])

    def _settled(self, node: Any, columns: dict[str, Any]) -> Any:
        if not isinstance(node, ast.AST):
            return node
        self._settle_parts(node, columns)  # type: ignore[arg-type]
        if not (columns and isinstance(node, ast.Call | ast.Attribute | ast.Subscript)):
            return node
        try:
            value = self._evaluate(node, columns)
        except NameError:  # It is part of a lambda, or it will fail again as part of the whole.
            return node
        is_data = np.isscalar(value) or isinstance(value, list | tuple) or hasattr(value, "shape")
        rows = len(next(iter(columns.values())))
        return self._keep(value) if is_data and np.shape(value)[:1] != (rows,) else node

    def _keep(self, value: Any) -> ast.Name:
        self._kept[name := f"_kept_{len(self._kept)}"] = value
        return ast.Name(name, ast.Load())

    def _evaluate(self, node: ast.expr, columns: dict[str, Any]) -> Any:
        code = compile(ast.fix_missing_locations(ast.Expression(node)), "<formula>", "eval")
        former = {} if self.strict else {"exp10": lambda x: x**10}
        return eval(code, transforms() | former | self._kept | columns)

    def _cause(self, error: Exception) -> str:
        text = self._spelling.shown(str(error))
        if isinstance(error, NameError) and error.name in INSTEAD:
            return f"{text}; {INSTEAD[error.name]}"
        return f"{text}; write a power as **" if "^" in self.name else text


def is_categorical(values: Any) -> bool:
    return _kind(values) == "categorical"


def width(values: Any) -> int:
    """The number of categories, or of columns."""
    import pandas as pd

    array = as_array(values)
    return len(pd.unique(array[:, 0])) if is_categorical(values) else array.shape[1]


def as_array(values: Any) -> Array:
    """A factor's values, as (rows, columns)."""
    values = getattr(values, "__wrapped__", values)
    array = np.transpose([*values.values()]) if isinstance(values, dict) else np.asarray(values)
    return array[:, None] if array.ndim == 1 else array


def _kind(values: Any) -> str | None:
    metadata = getattr(values, "__formulaic_metadata__", None)
    return metadata and metadata.kind.value


def _powers(code: str) -> str:
    """R's x^2, where Python's ^ could not be meant. Quoted text stays as it is."""
    parts = re.split(r"""('[^']*'|"[^"]*")""", code)
    return "".join(part if j % 2 else _R_POWER.sub("**", part) for j, part in enumerate(parts))


def _counted(values: Any) -> Any:
    return values * 1 if getattr(values, "dtype", None) == np.dtype(bool) else values


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _agree(found: Array, expected: Array) -> bool:
    if found.shape != expected.shape or not found.dtype.kind == expected.dtype.kind == "f":
        return np.array_equal(found, expected)
    return np.allclose(found, expected, rtol=1e-9, atol=1e-12 * np.abs(expected).max())
