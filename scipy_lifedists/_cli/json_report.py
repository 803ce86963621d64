"""A comparison as strict JSON."""

from __future__ import annotations

import json
import math
from typing import TYPE_CHECKING, Any

from .._data.reader import Reading
from .._version import __version__
from .text_report import is_degenerate

if TYPE_CHECKING:
    import pandas as pd

_FIGURES = ("loglik", "aic", "aicc", "bic", "delta_aic", "ks")


def as_json(table: pd.DataFrame, best: str, source: str, reading: Reading) -> str:
    """The fits, best first, and what was read. A number that is not finite is null."""
    data, tally, result = reading.data, reading.data._tally(), table["result"][best]
    document = {
        "version": __version__,
        "data": {
            "source": source,
            "columns": reading.columns,
            "rows": reading.rows or len(data),
            "units": data.n,
            "failures": tally.get("failures", 0),
            "censored": tally.get("right-censored", 0),
            "truncated": tally.get("left-truncated", 0),
            "notes": reading.notes,
            "warnings": reading.warnings,
            "failure_codes": reading.failure_codes,
        },
        "method": result.method,
        "eta": result.eta if result.method == "penalized" else None,
        "best": None if is_degenerate(result) else best,
        "fits": [_fit(name, row) for name, row in table.iterrows()],
    }
    return json.dumps(document, indent=2, allow_nan=False)


def _fit(name: Any, row: Any) -> dict[str, Any]:
    result = None if row["status"] == "failed" else row["result"]
    return {
        "distribution": name,
        "params": result and _numbers(result.params._asdict()),
        "published": result and _numbers(result.published),
        "n_params": int(row["n_params"]),
        **_numbers({figure: row[figure] for figure in _FIGURES}),
        "status": row["status"],
        "degenerate": is_degenerate(result),
        "unit_dependent": bool(row["unit_dependent"]),
        "message": row["message"],
    }


def _numbers(values: dict[str, float]) -> dict[str, float | None]:
    return {name: float(value) if math.isfinite(value) else None for name, value in values.items()}
