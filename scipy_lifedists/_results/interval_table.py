"""The intervals of one fit as a table, with whatever a user must be told about them."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from .._inference.estimands import Estimand
from .._inference.fits import Fits
from .._inference.intervals.methods import find_intervals
from .._inference.intervals.request import EXACT, Options, Tails
from .._numerics.arrays import Array
from .._search.messages import FitWarning
from .._wording import interval_option
from .storage.format import CONSTRUCTORS

if TYPE_CHECKING:
    import pandas as pd

_ENDS = np.array(["lower", "upper"])
# An estimate and an end that agree to this share differ by rounding, or by a fixed rule's error.
_SAME = 1e-6


def interval_table(
    method: str, fit: Fits, estimand: Estimand, tails: Tails, options: Options
) -> pd.DataFrame:
    """Estimates and ends. It issues no warning, but lists them in ``attrs["warnings"]``."""
    import pandas as pd

    with np.errstate(all="ignore"):
        estimates = estimand.estimates(fit)
        if method == EXACT:
            estimates = np.full(estimates.shape, np.nan)
        found = find_intervals(method, fit, estimand, tails, options)
        missed = _outside(estimates, found.ends)
        if missed.any():
            missed &= _outside(estimand.limits(fit), found.ends)
    index = pd.Index(estimand.labels, name=estimand.heading)
    table = pd.DataFrame(np.hstack([estimates, *found.ends]), index, ["estimate", *_ENDS.tolist()])

    rows, sides = np.nonzero(found.unconfirmed[..., 0].T)
    flagged = list(zip(index[rows].tolist(), _ENDS[sides].tolist(), strict=True))
    inside = found.last_inside[sides, rows, 0].tolist()
    notes: dict[str, Any] = {
        "warnings": _doubts(flagged, inside),
        "method": method,
        "unconfirmed": flagged,
    }
    notes |= {"last_inside": [None if np.isnan(v) else v for v in inside]} | found.notes
    if found.approximate.any():
        plain = ", ".join(map(_named, index[found.approximate.any(axis=(0, 2))]))
        notes["warnings"].append(
            f"The modified root does not apply to an end of the interval {plain}, so that end is "
            f"approximate; {interval_option('calibrated')} corrects it."
        )
    # A bound of 50% or less is meant to pass its estimate.
    if missed.any() and max(tails) < 0.5:
        notes["warnings"].append(
            f"The {method} interval {', '.join(map(_named, index[missed[:, 0]]))} does not contain "
            "the estimate, a sign that the estimator is biased for these data."
        )
    return _with_attrs(table, notes)


def _named(label: Any) -> str:
    return f"at {label:g}" if isinstance(label, float) else f"for {label}"


def _doubts(flagged: list[tuple[Any, str]], inside: list[float]) -> list[str]:
    """A warning about the ends that are unconfirmed, if there are any."""

    def doubt(label: Any, side: str, last: float) -> str:
        text = f"{side} {_named(label)}"
        if np.isnan(last):
            return text
        way = "up" if side == "upper" else "down"
        return f"{text} (not found: values {way} to {last:.3g} are inside the interval)"

    listed = [doubt(*which, last) for which, last in zip(flagged, inside, strict=True)]
    return [f"These ends could not be confirmed: {', '.join(listed)}."] if listed else []


def _with_attrs(table: pd.DataFrame, attrs: dict[Any, Any]) -> pd.DataFrame:
    from .interval_frame import IntervalFrame

    table = IntervalFrame(table)
    table.attrs = attrs
    return table


CONSTRUCTORS["interval_table"] = _with_attrs


def with_warnings(table: pd.DataFrame) -> pd.DataFrame:
    """Issue a table's warnings to the caller of the public method that returns it."""
    for text in table.attrs.get("warnings", ()):
        warnings.warn(text, FitWarning, stacklevel=3)
    return table


def _outside(values: Array, ends: Array) -> Array:
    beyond = (values < ends[0]) | (values > ends[1])
    return beyond & ~np.isclose(values, ends, rtol=_SAME, atol=0.0).any(axis=0)
