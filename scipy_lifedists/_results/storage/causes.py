"""A fit of known causes, stored as each cause's own fit."""

from typing import Any

from ..causes import CausesResult
from .format import storable


def _fields(result: CausesResult) -> dict[str, Any]:
    return {"data": result.data, "codes": result._codes, "causes": result.causes}


storable(CausesResult, "causes_result", _fields, CausesResult)
