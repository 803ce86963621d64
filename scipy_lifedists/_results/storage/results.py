"""Data and results, stored as their values and not as the engine's objects."""

from contextlib import suppress
from typing import Any

import numpy as np

from ..._data.lifedata import LifeData
from ..._laws.registry import law_of
from ..._objectives.model import Model
from ..._search.optima import EndPoints, Optima, Termination
from ..._search.record import Diagnosis
from ..result import FitResult
from ..summary import Summary
from .distributions import name_or_itself, named_or_itself
from .format import added_attributes, storable

_COLUMNS = ("lower", "upper", "entry", "counts")
# What the columns do not say. Each is a private attribute with a default on the class.
_DETAILS = ("removals", "zero_is_left", "time_label")


def _data_fields(data: LifeData) -> dict[str, Any]:
    return {
        **{name: getattr(data, name) for name in _COLUMNS},
        **{name: vars(data)[f"_{name}"] for name in _DETAILS if f"_{name}" in vars(data)},
        "attributes": added_attributes(data, *_COLUMNS),
    }


def _data(attributes: dict[str, Any], **fields: Any) -> LifeData:
    data = LifeData.from_intervals(*(fields.pop(name) for name in _COLUMNS))
    vars(data).update({f"_{name}": value for name, value in fields.items()} | attributes)
    return data


def estimate_fields(model: Model, found: Optima) -> dict[str, Any]:
    """One sample's model and optimum as two dicts of plain values."""

    def words(codes: Any) -> list[str]:
        return [Termination(code).name.lower() for code in codes]

    met = found.others.termination[:, 0] != Termination.NOT_FOUND
    params, value, termination = (column[..., met, 0] for column in found.others)
    return {
        "model": {
            "held": {name: float(value) for name, value in model.held.items()},
            "method": model.method,
            "eta": model.eta,
            "rate_fixed": model.rate_fixed,
        },
        "optimum": {
            "params": found.params,
            "value": found.value,
            "termination": words(found.termination),
            "divergence": found.divergence,
            "others": (params, value, words(termination)),
        },
    }


def stored_optimum(
    params: Any, value: Any, termination: Any, divergence: Any, others: Any
) -> Optima:
    """The optimum as it was found: nothing is fitted again."""

    def codes(words: list[str]) -> Any:
        return np.array([Termination[word.upper()] for word in words], dtype=int)

    met = (*others[:2], codes(others[2])) if others else (params, value, codes(termination))
    return Optima(
        params=params,
        value=value,
        termination=codes(termination),
        divergence=divergence,
        others=EndPoints(*(column[..., None] for column in met)),
    )


def _result_fields(result: FitResult) -> dict[str, Any]:
    given = {"dist": name_or_itself(result.dist), "data": result.data, "message": result.message}
    with suppress(RuntimeError):
        # A formula that was stored by another Python may not run.
        given["loglik"] = result.loglik
    return given | estimate_fields(result._fits.model, result._fits.found)


def _result(
    dist: Any, data: LifeData, message: str, model: Any, optimum: Any, loglik: float | None = None
) -> FitResult:
    dist, found = named_or_itself(dist), stored_optimum(**optimum)
    result = FitResult(dist, data, Model(law_of(dist), **model), found, Diagnosis.of_text(message))
    # It is complete as stored.
    result.message = message
    if loglik is not None:
        result.loglik = loglik
    return result


def _summary(text: str, html: str) -> Summary:
    summary = Summary(text)
    summary.html = html
    return summary


storable(LifeData, "life_data", _data_fields, _data)
storable(FitResult, "fit_result", _result_fields, _result)
storable(Summary, "summary", lambda it: {"text": str(it), "html": it.html}, _summary)
