"""Turn what users pass into float64 columns, or say exactly what is wrong with it."""

from numbers import Real as Number
from typing import Any

import numpy as np

from .._numerics.arrays import Array
from .._wording import row_at, worded


def refuse(bad: Array, name: str, problem: str, advice: str = "") -> None:
    """Raise if any entry is flagged, with how many are and where the first one is."""
    if bad.any():
        count = int(bad.sum())
        found = f"{count} {'value is' if count == 1 else 'values are'} {problem}"
        subject = worded(python=f"{name}: ", command="" if name == "data" else f"{name}: ")
        place = f", the first {row_at(int(bad.argmax()))}" if bad.size > 1 else ""
        message = subject + found + place
        raise ValueError(f"{message}; {advice}" if advice else message)


def as_column(values: Any, name: str, *, infinite: bool = False) -> Array:
    """A new one-dimensional float64 array, without missing values."""
    column = _as_floats(values, name, blanks=False)
    if not np.isfinite(column).all():
        refuse(np.isnan(column), name, "NaN (missing)")
        if not infinite:
            hint = (
                "enter a unit that has not failed as right-censored, with LifeData(times, events)"
            )
            refuse(np.isinf(column), name, "infinite (inf)", hint * (name in ("data", "times")))
    return column


def as_ends(values: Any, name: str) -> Array:
    """The ends of intervals, with NaN for each that is None, NaN or blank text."""
    return _as_floats(values, name, blanks=True)


def as_events(values: Any, name: str = "events") -> Array:
    """True for a failure. Only booleans and 0/1 pass: 1/2 means different things in each tool."""
    array = _one_dimensional(values, name)
    text = array.dtype.kind in "US" or (
        array.dtype.kind == "O" and any(isinstance(item, str) for item in array)
    )
    if text:
        codes = sorted({repr(str(item)) for item in array})
    else:
        column = as_column(array, name)
        if ((column == 0) | (column == 1)).all():
            return column == 1
        codes = [f"{code:g}" for code in np.unique(column)]
    seen = ", ".join(codes[:8]) + (", ..." if len(codes) > 8 else "")
    raise ValueError(
        f"{name} must be booleans or 0/1, true or 1 for a failure; the codes seen are {seen}. "
        "Pass a comparison, such as `status == failure_code`"
    )


def as_counts(values: Any, name: str) -> Array:
    """Whole numbers, zero included."""
    column = as_column(values, name)
    refuse(column < 0, name, "negative")
    refuse(column != np.round(column), name, "not a whole number")
    return column


def same_length(column: Array, name: str, length: int, other: str) -> Array:
    """The column, if it has one value for each row."""
    if len(column) != length:
        raise ValueError(
            f"unequal lengths: {other} has {length} values and {name} has {len(column)}"
        )
    return column


def _one_dimensional(values: Any, name: str) -> Array:
    if np.ma.isMaskedArray(values):
        masked = np.ma.getmaskarray(values).reshape(-1)
        refuse(masked, name, "masked", "leave them out with .compressed()")
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} must be one-dimensional, not rows of unequal length") from None
    if array.ndim == 2 and array.shape[1] == 1:
        array = array[:, 0]
    if array.ndim == 0 and array.dtype.kind not in "fiub":
        raise ValueError(f"{name} must be a sequence of numbers, not {type(values).__name__}")
    if array.ndim > 1:
        raise ValueError(
            f"{name} must be one-dimensional, not a {array.ndim}-D array of shape {array.shape}"
        )
    if array.size == 0:
        raise ValueError(f"{name} is empty")
    return array.reshape(-1)


def _as_floats(values: Any, name: str, blanks: bool) -> Array:
    array = _one_dimensional(values, name)
    if array.dtype.kind in "mM":
        raise ValueError(
            f"{name} holds dates or durations; convert them to numbers in one unit of time, "
            "for example by dividing durations by np.timedelta64(1, 'h')"
        )
    if array.dtype.kind not in "fiub":
        array = _from_objects(np.asarray(values, dtype=object).reshape(-1), name, blanks)
    return np.array(array, dtype=float)


def _from_objects(items: Array, name: str, blanks: bool) -> Array:
    # pandas' NA is recognised by name, so that plain arrays do not import pandas.
    missing = np.array([item is None or type(item).__name__ == "NAType" for item in items])
    if blanks:
        missing |= [isinstance(item, str) and not item.strip() for item in items]
    items = np.where(missing, np.nan, items)
    other = np.array(
        [not (isinstance(v, Number | np.bool_) or type(v).__name__ == "Decimal") for v in items]
    )
    if other.any():
        first = items[other.argmax()]
        kind = "text" if isinstance(first, str | bytes) else type(first).__name__
        refuse(other, name, f"not numeric ({kind}, such as {first!r})")
    return items.astype(float)
