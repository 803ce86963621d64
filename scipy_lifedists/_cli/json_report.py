"""An analysis as strict JSON. A number that is not finite is null."""

import json
import math
from argparse import Namespace
from collections.abc import Mapping
from typing import Any

from .._data.lifedata import LifeData
from .._data.reader import Reading
from .._version import __version__
from .advice import in_command_terms
from .analysis import Analysis, is_degenerate, questions

_FIGURES = ("loglik", "aic", "aicc", "bic", "delta_aic", "ks")
_ANSWERS = ("interval_method", "standard_errors", "intervals", "predictions", "gof")


def document(arguments: Namespace, reading: Reading, findings: Mapping[str, Any]) -> str:
    """What was read and asked, followed by what was found."""
    heading = {
        "version": __version__,
        "data": {
            "source": arguments.file,
            "columns": reading.columns,
            "rows": reading.rows or len(reading.data),
            **_counts(reading.data),
            "notes": reading.notes,
            "warnings": reading.warnings,
            "failure_codes": reading.failure_codes,
        },
        "method": arguments.method,
        "eta": arguments.eta if arguments.method == "penalized" else None,
        "level": arguments.level,
        "bound": arguments.bound,
    }
    return json.dumps({**heading, **findings}, indent=2, allow_nan=False)


def findings(analysis: Analysis) -> dict[str, Any]:
    """The fits, best first. Only the best has answers."""
    fits = [_fit(name, row) for name, row in analysis.table.iterrows()]
    fits[0] |= _answers(analysis)
    return {
        "best": None if is_degenerate(analysis.result) else analysis.best,
        "notes": [*map(in_command_terms, analysis.notes)],
        "fits": fits,
    }


def group(name: str, outcome: Analysis | str) -> dict[str, Any]:
    """The findings of one group, or the reason why it has none."""
    if isinstance(outcome, str):
        nothing: dict[str, Any] = {"data": None, "best": None, "notes": [], "fits": []}
        return {"group": name, "error": in_command_terms(outcome), **nothing}
    return {"group": name, "error": None, "data": _counts(outcome.result.data), **findings(outcome)}


def _counts(data: LifeData) -> dict[str, int]:
    tally = data._tally()
    return {
        "units": data.n,
        "failures": tally.get("failures", 0),
        "censored": tally.get("right-censored", 0),
        "left_censored": tally.get("left-censored", 0),
        "interval_censored": tally.get("interval-censored", 0),
        "truncated": tally.get("left-truncated", 0),
    }


def _fit(name: Any, row: Any) -> dict[str, Any]:
    result = None if row["status"] == "failed" else row["result"]
    return {
        "distribution": name,
        "params": result and numbers(result.params._asdict()),
        "published": result and numbers(result.published),
        "n_params": int(row["n_params"]),
        **numbers({figure: row[figure] for figure in _FIGURES}),
        "status": row["status"],
        "degenerate": is_degenerate(result),
        "unit_dependent": bool(row["unit_dependent"]),
        "message": in_command_terms(row["message"]),
        **dict.fromkeys(_ANSWERS),
    }


def _answers(analysis: Analysis) -> dict[str, Any]:
    report, asked, tests = analysis.report, questions(analysis.arguments), analysis.gof[0]

    def interval(label: Any, row: Any) -> dict[str, Any]:
        doubtful = [end for name, end in report.unconfirmed if name == label]
        return {**numbers(row[["estimate", "lower", "upper"]]), "unconfirmed": doubtful}

    return {
        "interval_method": report.method,
        "standard_errors": numbers(report.parameters["std_error"]),
        "intervals": {name: interval(name, row) for name, row in report.parameters.iterrows()},
        "predictions": [
            {"name": name, "quantity": quantity, "at": at}
            | interval(name, report.predictions.loc[name])
            for name, (quantity, at) in asked.items()
            if name in report.predictions.index
        ],
        "gof": None
        if tests is None
        else {name: numbers(row[["statistic", "pvalue"]]) for name, row in tests.iterrows()},
    }


def numbers(values: Any) -> dict[str, float | None]:
    return {name: float(value) if math.isfinite(value) else None for name, value in values.items()}
