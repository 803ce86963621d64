"""Formulas, and the columns of a design matrix that they make.

Each factor is evaluated here, and goes by a name of ours. formulaic expands the operators between
them into terms, and the terms into columns. Only the text of a formula is ever run as code.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import product
from math import prod
from typing import Any, NamedTuple

import numpy as np

from ..._numerics.arrays import Array
from ..validation import refuse
from .factor import Factor, as_array, is_categorical, width
from .operators import Doubt, doubts
from .spelling import Spelling
from .table import MOST_CELLS, MOST_COLUMNS, Table


class Columns(NamedTuple):
    """A design matrix (rows, columns) without an intercept, and each column's name and term."""

    values: Array
    labels: list[str]
    terms: list[str]
    # The part of the linear predictor that has no coefficient.
    offset: Array | None = None
    # How they act on their parameter: by which link, if not by that of its range; and whether a
    # held value is that of the average unit, or that at covariates of 0.
    link: str | None = None
    centred: bool = False

    def without(self, terms: set[str]) -> Columns:
        kept = [j for j, term in enumerate(self.terms) if term not in terms]
        labels, kept_terms = ([names[j] for j in kept] for names in (self.labels, self.terms))
        return self._replace(values=self.values[:, kept], labels=labels, terms=kept_terms)

    @property
    def is_empty(self) -> bool:
        return not self.labels and self.offset is None


class Formula:
    """One formula, or with `text` None, a term for each of the `headings`.

    The first table that it encodes settles the categories, knots and centres for every later one.
    A stored formula is not `strict`: it has been fitted, so it is never refused.
    """

    def __init__(self, text: str | None, headings: list[str], *, strict: bool = True) -> None:
        self.text, self.has_intercept, self._strict = text, True, strict
        self._spelling = Spelling(headings)
        self._factors: dict[str, Factor] = {}
        self._doubts: list[Doubt] = []
        self._spec: Any = None
        self._fitted: Table | None = None
        # The terms whose columns, as those of a spline, mean something only together.
        self.curves: set[str] = set()
        terms = [(key,) for key in self._every_heading()] if text is None else self._parse(text)
        self._offsets = [key for term in terms for key in term if self._is_offset(key)]
        if any(len(term) > 1 and key in term for term in terms for key in self._offsets):
            raise ValueError(f"in the formula {text!r} an offset must be a term of its own")
        self._terms = [term for term in terms if term[0] not in self._offsets]
        used = dict.fromkeys(key for term in terms for key in term if key in self._factors)
        self._used = {key: self._factors[key] for key in used}
        # The expressions that each term multiplies.
        self.factors = {
            self._named(":".join(t)): frozenset(map(self._named, t)) for t in self._terms
        }
        self.offsets = [self._named(key) for key in self._offsets]
        # A name that is no heading is kept, so that the table refuses it.
        self.variables = list({h: None for one in self._used.values() for h in one.reads.values()})

    def encode(self, table: Table) -> Columns:
        self._fitted = fitted = self._fitted or table
        headings = [one.name for one in self._used.values() if one.is_heading]
        plain = headings == list(self.factors) and not self.offsets
        if plain and all(map(table.is_numeric, headings)):
            self._refuse_arithmetic(set(self._factors))
            values = np.array([table.columns[heading] for heading in headings], dtype=float)
            return Columns(values.reshape(len(headings), len(table.index)).T, headings, headings)
        if table is not fitted:
            for factor in self._used.values():
                factor.check_by_row(fitted)
        try:
            found = {key: factor.values(table) for key, factor in self._used.items()}
        except ValueError as error:
            raise ValueError(f"the formula {self.text!r} fails: {error}") from error.__cause__
        if self._spec is None and self._strict:
            self._refuse_arithmetic({k for k in self._factors if not is_categorical(found.get(k))})
            _refuse_too_large(self._terms, found, len(table.index))
        wide = {key for key, one in found.items() if not is_categorical(one) and width(one) > 1}
        self.curves = {self._named(":".join(term)) for term in self._terms if wide & set(term)}
        return self._materialise(found, len(table.index))._replace(offset=self._offset(found))

    def names_categories(self, heading: str) -> bool:
        """Whether a column is used within C()."""
        return any(f.names_categories and heading in f.reads.values() for f in self._used.values())

    def _parse(self, text: str) -> list[tuple[str, ...]]:
        import formulaic

        try:
            outline = self._outline(text.strip().removeprefix("~"))
            for doubt in doubts(outline) if self._strict else ():
                self._doubts.append(doubt)
            parsed: Any = formulaic.Formula(outline)
        except (formulaic.errors.FormulaicError, SyntaxError, TypeError, ValueError) as error:
            self._refuse_arithmetic(set(self._factors))
            # The rest of formulaic's message marks the place with a terminal's colours.
            cause = self._spelling.shown(self._named(str(error).partition("\n\n")[0]))
            raise ValueError(
                f"the formula {text!r} cannot be read: {cause} (arithmetic goes inside I(...), "
                "and a heading that has spaces or brackets in `backticks`)"
            ) from None
        if not isinstance(parsed, formulaic.SimpleFormula):
            raise ValueError(
                f"the formula {text!r} must list terms alone, as in 'temperature + C(maker)', "
                "without ~ or |: the lifetimes are given as data"
            )
        self.has_intercept = any(term.degree == 0 for term in parsed)
        return [tuple(factor.expr for factor in term.factors) for term in parsed if term.degree]

    def _outline(self, text: str) -> str:
        """The operators, with a name of ours for each factor."""
        from formulaic.parser.algos.tokenize import tokenize

        parts = []
        for token in tokenize(self._spelling.aliased(text)):
            word, kind = token.token, token.kind and token.kind.value
            if kind == "name" and word not in self._spelling.mentions:
                word = self._spelling.alias(word)
            if word == ".":
                word = f"({' + '.join(self._every_heading()) or 1})"
            elif kind in ("name", "python"):
                word = self._key(word)
            parts.append("%in%" if word == "in" else word)
        return " ".join(parts)

    def _every_heading(self) -> list[str]:
        return [self._key(self._spelling.alias(heading)) for heading in self._spelling.headings]

    def _key(self, code: str) -> str:
        new = Factor(code, self._spelling, strict=self._strict)
        for key, old in self._factors.items():
            if (old.name, old.is_heading) == (new.name, new.is_heading):
                return key
        self._factors[key := f"_factor_{len(self._factors)}_"] = new
        return key

    def _is_offset(self, key: str) -> bool:
        return key in self._factors and self._factors[key].is_offset

    def _named(self, text: str) -> str:
        return re.sub(r"_factor_\d+_", lambda key: self._factors[key[0]].name, text)

    def _refuse_arithmetic(self, numbers: set[str]) -> None:
        for text, factors in reversed(self._doubts):
            if any(key in numbers or key not in self._factors for key in factors):
                raise ValueError(
                    f"the formula {self.text!r} would not be read as arithmetic, because outside "
                    f"I(...) an operator only joins or removes terms; write I({self._named(text)})"
                )

    def _offset(self, found: Mapping[str, Any]) -> Array | None:
        total = None
        for key in self._offsets:
            name, values = f"the term {self._named(key)!r}", as_array(found[key])
            if is_categorical(found[key]) or values.shape[1] > 1:
                raise ValueError(f"{name} must be one column of numbers")
            column = values[:, 0].astype(float)
            refuse(~np.isfinite(column), name, "NaN or infinite")
            total = column if total is None else total + column
        return total

    def _materialise(self, found: Mapping[str, Any], rows: int) -> Columns:
        import formulaic
        import pandas as pd

        outline = " + ".join([str(int(self.has_intercept)), *map(":".join, self._terms)])
        spec = self._spec or formulaic.ModelSpec(
            formulaic.Formula(outline), na_action="ignore", output="numpy"
        )
        try:
            with np.errstate(all="ignore"):
                matrix: Any = spec.get_model_matrix(pd.DataFrame(index=range(rows)), context=found)
                values = np.asarray(matrix, dtype=float)
        except (formulaic.errors.FormulaicError, TypeError, ValueError, KeyError) as error:
            raise ValueError(
                f"the formula {self.text!r} fails: {self._named(str(error))}"
            ) from error
        self._spec, kept, labels, terms = matrix.model_spec, [], [], []
        for term, indices in self._spec.term_indices.items():
            name = self._named(":".join(factor.expr for factor in term.factors))
            if term.degree and not indices:
                raise ValueError(f"the term {name!r} is constant: it has a single category")
            for j in indices if term.degree else ():
                refuse(~np.isfinite(values[:, j]), f"the term {name!r}", "NaN or infinite")
                labels.append(self._named(self._spec.column_names[j]))
                kept.append(j)
                terms.append(name)
        return Columns(values[:, kept], labels, terms)


def _refuse_too_large(terms: list[tuple[str, ...]], found: Mapping[str, Any], rows: int) -> None:
    """Count the columns without making them.

    A term spans the products of its numbers with each subset of its categories, less a reference
    in each.
    """
    widths = {key: width(values) for key, values in found.items()}
    categorical = {key for key, values in found.items() if is_categorical(values)}
    columns = max((prod(widths.get(key, 1) for key in term) - 1 for term in terms), default=0)
    if columns <= MOST_COLUMNS:
        choices = ([(key, "") if key in categorical else (key,) for key in term] for term in terms)
        spanned = {frozenset(keys) - {""} for one in choices for keys in product(*one)}
        sizes = {key: size - (key in categorical) for key, size in widths.items()}
        columns = sum(prod(sizes.get(key, 1) for key in keys) for keys in spanned if keys)
    if columns > MOST_COLUMNS or columns * rows > MOST_CELLS:
        raise ValueError(
            f"the design would have {columns:,} columns or more for {rows:,} rows, and the limits "
            f"are {MOST_COLUMNS:,} columns and {MOST_CELLS:,} cells; use fewer categories, "
            "interactions or knots"
        )
