"""An analysis as strict JSON. A number that is not finite is null."""

import json
import math
from argparse import Namespace
from collections.abc import Mapping
from typing import Any

from .._data.lifedata import LifeData
from .._data.reader import Reading
from .._inference.no_failure import is_bound_only
from .._results.compare import full_message
from .._version import __version__
from .analysis import Analysis
from .answers import FIGURES, Answers, doubtful_ends
from .groups import Difference

_CRITERIA = ("loglik", "aic", "aicc", "bic", "delta_aic", "ks", "b10", "median")
_REGRESSION = ("covariates", "model", "weights", "cluster")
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
        "fixed": arguments.fix,
        "level": arguments.level,
        "bound": arguments.bound,
    }
    if arguments.covariates is not None:
        heading |= {key: getattr(arguments, key) for key in _REGRESSION}
    return json.dumps({**heading, **findings}, indent=2, allow_nan=False)


def findings(analysis: Analysis) -> dict[str, Any]:
    """The fits, best first. Only the best has answers."""
    best, regression = analysis.best, analysis.sample.regressors is not None
    fits = [_fit(name, row, regression=regression) for name, row in analysis.table.iterrows()]
    fits[0] |= _answers(best)
    if best.causes:
        fits[0]["causes"] = [
            {"cause": cause, "status": one.result.status, "degenerate": one.result.degenerate}
            | _parameters(one.result)
            | _answers(one)
            for cause, one in best.causes.items()
        ]
    if (tests := getattr(best.report, "tests", None)) is not None:
        key = "wald_tests" if tests.attrs["kind"] == "Wald" else "lr_tests"
        fits[0][key] = _tests(dict(tests.iterrows()))
    return {
        "best": None if best.result.degenerate else best.name,
        "notes": best.notes,
        "fits": fits,
    }


def groups(
    column: str, outcomes: Mapping[str, Analysis | str], difference: Difference
) -> dict[str, Any]:
    return {
        "group": column,
        "groups": [_group(name, outcome) for name, outcome in outcomes.items()],
        "difference": difference._asdict() | {"tests": _tests(difference.tests)},
    }


def _group(name: str, outcome: Analysis | str) -> dict[str, Any]:
    """The findings of one group, or the reason why it has none."""
    if isinstance(outcome, str):
        nothing: dict[str, Any] = {"data": None, "best": None, "notes": [], "fits": []}
        return {"group": name, "error": outcome, **nothing}
    return {"group": name, "error": None, "data": _counts(outcome.sample.data), **findings(outcome)}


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


def _fit(name: Any, row: Any, *, regression: bool) -> dict[str, Any]:
    result = None if row["status"] == "failed" else row["result"]
    fit = {
        "distribution": name,
        **_parameters(result),
        "n_params": int(row["n_params"]),
        **_numbers({figure: row[figure] for figure in _CRITERIA}),
        "status": row["status"],
        "degenerate": bool(result and result.degenerate),
        "unit_dependent": bool(row["unit_dependent"]),
        "message": full_message(row),
        **dict.fromkeys(_ANSWERS),
    }
    if regression:
        fit["coefficients"] = result and _numbers(result.coef)
        fit |= dict.fromkeys(("lr_tests", "wald_tests"))
    return fit


def _parameters(result: Any) -> dict[str, Any]:
    if result is None or is_bound_only(result._fits):
        return {"params": None, "published": None}
    return {"params": _numbers(result.params._asdict()), "published": _numbers(result.published)}


def _answers(answers: Answers) -> dict[str, Any]:
    report, tests = answers.report, answers.gof[0]
    return {
        "interval_method": report.method,
        "standard_errors": _numbers(report.parameters["std_error"]),
        "intervals": {
            name: _interval(row, doubtful_ends(report.unconfirmed, name))
            for name, row in report.parameters.iterrows()
        },
        "predictions": [
            {"name": one.name, "quantity": one.quantity, "at": _number(one.at), **one.keys}
            | _interval(one.figures, one.unconfirmed)
            for one in answers.predictions
        ],
        "gof": None
        if tests is None
        else {name: _numbers(row[["statistic", "pvalue"]]) for name, row in tests.iterrows()},
    }


def _interval(row: Any, unconfirmed: list[str]) -> dict[str, Any]:
    return {**_numbers(row[FIGURES]), "unconfirmed": unconfirmed}


def _tests(rows: Mapping[Any, Any]) -> dict[str, Any]:
    return {name: _numbers(row) | {"df": int(row["df"])} for name, row in rows.items()}


def _numbers(values: Any) -> dict[str, float | None]:
    return {name: _number(value) for name, value in values.items()}


def _number(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None
