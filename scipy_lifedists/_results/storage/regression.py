"""A regression, stored as its table, its formula and its optimum: not as formulaic's objects."""

from typing import Any

import numpy as np

from ..._data.covariates.regressors import Regressors
from ..._data.lifedata import LifeData
from ..._laws.registry import law_of
from ..._objectives.model import Model
from ..._search.record import Diagnosis
from ..._search.regression.outcome import Regression, with_columns
from ..._search.regression.whitening import Whitening
from ..regression.result import RegressionResult
from ..regression.terms import Terms
from .distributions import name_or_itself, named_or_itself
from .format import storable
from .results import estimate_fields, stored_optimum


def _table_fields(regressors: Regressors) -> dict[str, Any]:
    """A category is its codes and its values, so that no version of pandas is needed to read it."""
    table = regressors.table
    columns = {
        heading: column
        if table.is_numeric(heading)
        else (column.codes, column.categories.tolist(), column.ordered)
        for heading, column in table.columns.items()
    }
    numbered = table.index.dtype.kind in "iuf"
    index = table.index.to_numpy() if numbered else table.index.tolist()
    return {
        "columns": columns,
        "index": index,
        "headings": regressors.headings,
        "strict": regressors.strict,
        "model": regressors.model,
        "weights": regressors.weights,
        "clusters": regressors.clusters,
    }


def _regressors(
    formula: Any,
    columns: dict[str, Any],
    index: Any,
    headings: Any,
    strict: bool = False,
    **more: Any,
) -> Regressors:
    import pandas as pd

    each = {
        heading: pd.Categorical.from_codes(*column) if isinstance(column, tuple) else column
        for heading, column in columns.items()
    }
    return Regressors(pd.DataFrame(each, pd.Index(index)), formula, headings, strict=strict, **more)


def _fields(result: RegressionResult) -> dict[str, Any]:
    fit, covariates = result._regression, result._fits.model.covariates
    return {
        "dist": name_or_itself(result.dist),
        "data": result.data,
        "message": result._message,
        "formula": result.formula,
        "table": _table_fields(result._terms.regressors),
        "labels": result._terms.names,
        "whitenings": {i: tuple(whitening) for i, whitening in fit.whitenings.items()},
        "start": covariates.start if covariates else np.zeros(0),
        "runaway": dict(fit.runaway),
        "links": dict(result._terms.links),
        "centred": list(result._terms.centred),
        **estimate_fields(fit.model, fit.found),
    }


def _result(
    dist: Any,
    data: LifeData,
    message: str,
    formula: Any,
    table: dict[str, Any],
    labels: list[str],
    whitenings: dict[int, Any],
    start: Any,
    runaway: dict[int, int],
    model: Any,
    optimum: Any,
    links: dict[int, str] | None = None,
    centred: Any = (),
) -> RegressionResult:
    dist, regressors = named_or_itself(dist), _regressors(formula, **table)
    plain, encoded = Model(law_of(dist), **model), regressors.encode()
    terms = Terms(plain, regressors, encoded, links or {}, centred)
    if terms.names != labels:
        raise ValueError(
            f"this version of formulaic makes other columns of {formula!r} than the stored "
            "regression has; fit it again"
        )
    columns, white = terms.by_index(encoded), {i: Whitening(*w) for i, w in whitenings.items()}
    model, diagnosis = with_columns(plain, columns, white, start), Diagnosis.of_text(message)
    fit = Regression(model, stored_optimum(**optimum), diagnosis, white, runaway)
    return RegressionResult(dist, data, terms, fit, diagnosis)


storable(RegressionResult, "regression_result", _fields, _result)
