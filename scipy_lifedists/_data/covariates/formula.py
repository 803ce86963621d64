"""Formulas, which formulaic turns into the columns of a design matrix.

Only the text of a formula is evaluated, among the table's columns, `np` and formulaic's own
transforms. A heading is never part of that text unless the user typed it.
"""

from __future__ import annotations

import ast
import re
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ..._numerics.arrays import Array
from ..validation import refuse
from .table import Table, refuse_too_many, refuse_unknown


class Columns(NamedTuple):
    """A design matrix (rows, columns) without an intercept, and each column's name and term."""

    values: Array
    labels: list[str]
    terms: list[str]

    def without(self, terms: set[str]) -> Columns:
        kept = [j for j, term in enumerate(self.terms) if term not in terms]
        labels, kept_terms = ([names[j] for j in kept] for names in self[1:])
        return Columns(self.values[:, kept], labels, kept_terms)


class Formula:
    """One formula, or with `text` None, a term for each of the `headings`.

    The first table that it encodes settles the categories, knots and centres for every later one.
    """

    def __init__(self, text: str | None, headings: list[str]) -> None:
        self.text, self.has_intercept = text, True
        self._parsed: Any = None
        self._spec: Any = None
        self._witness: tuple[Table, Array] | None = None
        # The expressions that each term multiplies, and those that are code rather than headings.
        self.factors = {heading: frozenset([heading]) for heading in headings}
        self._code: set[str] = set()
        self.variables = headings
        if text is not None:
            self._parse(text, headings)

    def encode(self, table: Table) -> Columns:
        plain = self.factors.keys() <= set(self.variables) and not self._code
        if plain and all(len(factors) == 1 for factors in self.factors.values()):
            terms = list(self.factors)
            if all(map(table.is_numeric, terms)):
                values = np.array([table.columns[term] for term in terms], dtype=float)
                return Columns(values.reshape(len(terms), len(table.index)).T, terms, terms)
        if self._witness is None:
            columns, ends = self._materialise(table), np.array([0, -1])
            self._witness = table.take(ends), columns.values[ends]
            return columns
        return self._encode_again(table, *self._witness)

    def names_categories(self, heading: str) -> bool:
        """Whether a column is used within C()."""
        return any(_names_in(code, [heading]) for code in self._code if code.startswith("C("))

    def _parse(self, text: str, headings: list[str]) -> None:
        import formulaic

        try:
            context = {"__formulaic_variables_available__": headings}
            parsed: Any = formulaic.Formula(text.strip().removeprefix("~"), _context=context)
        except (formulaic.errors.FormulaicError, SyntaxError) as error:
            raise ValueError(f"the formula {text!r} cannot be read: {_cause(error)}") from None
        if not isinstance(parsed, formulaic.SimpleFormula):
            raise ValueError(
                f"the formula {text!r} must list terms alone, as in 'temperature + C(maker)', "
                "without ~ or |: the lifetimes are given as data"
            )
        self._parsed, self.has_intercept = parsed, any(term.degree == 0 for term in parsed)
        terms = [term.factors for term in parsed if term.degree]
        self.factors = {_name(term): frozenset(f.expr for f in term) for term in terms}
        factors = [factor for term in terms for factor in term]
        self._code = {f.expr for f in factors if f.eval_method.value == "python"}
        # A name that is no heading is kept, so that the table refuses it.
        used = [f.expr for f in factors if f.eval_method.value == "lookup"]
        used += [name for code in sorted(self._code) for name in _names_in(code, headings)]
        self.variables = list(dict.fromkeys(used))

    def _materialise(self, table: Table) -> Columns:
        import formulaic
        import pandas as pd

        # Without a formula each column goes by a name of ours, whatever its heading looks like.
        alias = {h: h if self.text else f"v{j}" for j, h in enumerate(self.variables)}
        frame = pd.DataFrame({alias[h]: self._prepared(table, h) for h in self.variables})
        spec = self._spec or formulaic.ModelSpec(
            self._parsed or formulaic.Formula(" + ".join(alias.values())),
            na_action="ignore",
            output="numpy",
        )
        # formulaic's own Q does not work inside a transform that keeps a state.
        context = {"C": _checked_categories(), "Q": frame.__getitem__}
        try:
            with np.errstate(all="ignore"):
                matrix: Any = spec.get_model_matrix(frame, context=context)
                values = np.asarray(matrix, dtype=float)
        except (formulaic.errors.FormulaicError, TypeError, ValueError, KeyError) as error:
            raise ValueError(f"the formula {self.text!r} fails: {_cause(error)}") from error
        self._spec, kept, labels, terms = matrix.model_spec, [], [], []
        for term, indices in self._spec.term_indices.items():
            own = _name(term.factors)
            name = own if self.text or not term.degree else self.variables[int(own[1:])]
            if term.degree and not indices:
                raise ValueError(f"the term {name!r} is constant: it has a single category")
            for j in indices if term.degree else ():
                label = self._spec.column_names[j]
                labels.append(label if self.text else name + label.removeprefix(own))
                refuse(~np.isfinite(values[:, j]), f"the term {name!r}", "NaN or infinite")
                kept.append(j)
                terms.append(name)
        return Columns(values[:, kept], labels, terms)

    def _prepared(self, table: Table, heading: str) -> Any:
        """Whole numbers as floats, whose powers cannot wrap round, unless they name categories."""
        column = table.columns[heading]
        if not table.is_numeric(heading) or self.names_categories(heading):
            return column
        return column if column.dtype == bool and self._code else column.astype(float)

    def _encode_again(self, table: Table, witness: Table, expected: Array) -> Columns:
        """New rows, along with fitted ones that must come out as they did."""
        import pandas as pd

        both = pd.concat([table.frame(), witness.frame()])
        columns = self._materialise(Table.of(both, self.variables, witness))
        new, again = np.split(columns.values, [len(table.index)])
        if (changed := ~np.isclose(again, expected, rtol=1e-9, atol=0.0).all(axis=0)).any():
            raise ValueError(
                f"the term {columns.terms[changed.argmax()]!r} depends on the other rows of the "
                "table, so new rows cannot be encoded as the fitted ones were; use center(x) or "
                "scale(x), or write the constant into the formula"
            )
        return columns._replace(values=new)


def _name(factors: Any) -> str:
    return ":".join(factor.expr for factor in factors)


def _names_in(code: str, headings: list[str]) -> list[str]:
    """The headings that an expression reads: by name, in backticks or through Q."""
    names = set(re.findall("`([^`]*)`", code))
    nodes = list(ast.walk(ast.parse(re.sub("`[^`]*`", "(0)", code), mode="eval")))
    calls = [node for node in nodes if isinstance(node, ast.Call)]
    called = {call.func for call in calls}
    names |= {node.id for node in nodes if isinstance(node, ast.Name) and node not in called}
    quoted = [arg for call in calls if getattr(call.func, "id", "") == "Q" for arg in call.args]
    names |= {arg.value for arg in quoted if isinstance(arg, ast.Constant)}
    return [heading for heading in headings if heading in names]


def _cause(error: BaseException) -> str:
    """The first paragraph, as the rest marks the place with a terminal's colours."""
    text = str(error).partition("\n\n")[0]
    found = re.fullmatch(r"Unable to evaluate factor `(.*)`\. \[\w+: (.*)\]", text, re.DOTALL)
    return f"in {found[1]}, {found[2]}" if found else text


@cache
def _checked_categories() -> Any:
    """formulaic's C, which by itself would encode an unknown category as the reference."""
    import pandas as pd
    from formulaic.transforms import C, stateful_transform

    def categories(data: Any, *args: Any, _state: Any = None, **options: Any) -> Any:
        seen = options.get("levels")
        known = _state.setdefault("known", pd.unique(pd.Series(data)) if seen is None else seen)
        name = f"covariate {data.name!r}" if getattr(data, "name", None) else "C"
        refuse(pd.isna(np.asarray(data)), name, "missing")
        refuse_too_many(known, name)
        refuse_unknown(data, known, name)
        return C(data, *args, **options)

    return stateful_transform(categories)
