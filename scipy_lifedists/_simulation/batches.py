"""The samples given to `fit_many`, checked and gathered into batches for the engine."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import CensoredData

from .._data.covariates.table import as_pandas
from .._data.lifedata import LifeData, as_life_data, names_its_lifetimes
from .._data.samples import Samples
from .._data.validation import as_events, same_length
from .._inference.parallel import chunk_sizes
from .._numerics.arrays import Array
from .._objectives.model import LIKELIHOOD_METHODS, Model
from .._objectives.screening import unsupported_design


class Batch(NamedTuple):
    """Some of the samples, and their positions among all. They are copied only when fitted."""

    rows: Array
    samples: Callable[[], Samples]


def batches(model: Model, samples: Any, events: Any) -> tuple[int, list[Batch]]:
    """The number of samples, and batches that hold every one that may be fitted."""
    # Only pandas labels its rows: those of another library's table are paired by position.
    rows_have_labels = hasattr(samples, "iloc") and hasattr(events, "iloc")
    samples, events = as_pandas(samples), as_pandas(events)
    if hasattr(samples, "iloc") and hasattr(events, "iloc") and samples.ndim == 2:
        if events.ndim == 2:
            events = _aligned(events, 1, samples.columns)
        if rows_have_labels:
            events = _aligned(events, 0, samples.index if events.ndim == 2 else samples.columns)
    (labels, samples), (event_labels, events) = _unlabelled(samples), _unlabelled(events)
    if labels and event_labels and labels != event_labels:
        raise ValueError("samples and events must have the same groups in the same order")
    gather = _from_list if _is_ragged(samples) else _from_matrix
    gathered = list(gather(model, samples, events))
    return len(samples), gathered


def _aligned(events: Any, axis: int, labels: Any) -> Any:
    """The events in the order of the samples' labels along an axis, if they have the same ones."""
    theirs = events.axes[axis]
    if len(theirs) != len(labels) or theirs.equals(labels) or set(theirs) != set(labels):
        return events
    if not theirs.is_unique:
        raise ValueError("samples and events repeat their labels in different orders")
    return events.take(theirs.get_indexer(labels), axis=axis)


def _unlabelled(given: Any) -> tuple[list[Any], Any]:
    """The labels of a dict, groupby or Series of samples, and the samples as a list or matrix."""
    if hasattr(given, "ngroups"):
        given = dict(iter(given))
    if isinstance(given, Mapping) or (hasattr(given, "keys") and given.ndim == 1):
        return list(given.keys()), [sample for _, sample in given.items()]
    numeric = hasattr(given, "__array__") and (
        np.ndim(given) != 1 or np.asarray(given).dtype != object
    )
    return [], list(given) if isinstance(given, Iterable) and not numeric else given


def _is_ragged(samples: Any) -> bool:
    """Whether this is a list of samples that a matrix of numbers cannot hold."""
    if not isinstance(samples, list) or not all(isinstance(one, Sized) for one in samples):
        return False
    special = LifeData | CensoredData | np.ma.MaskedArray
    if any(isinstance(one, special) or hasattr(one, "columns") for one in samples):
        return True
    # Nullable pandas columns are objects to NumPy.
    return len(set(map(len, samples))) > 1 or any(
        np.asarray(one).dtype == object for one in samples
    )


def _chunks(model: Model, count: int, width: int) -> Iterator[slice]:
    sizes = chunk_sizes(count, width, len(model.free))
    return (slice(end - size, end) for size, end in zip(sizes, np.cumsum(sizes), strict=True))


def _from_matrix(model: Model, samples: Any, events: Any) -> Iterator[Batch]:
    matrix = _as_matrix(samples)
    failed = None if events is None else _as_event_matrix(events, matrix.shape)
    for rows in _chunks(model, *matrix.shape):
        gather = partial(_matrix_rows, matrix[rows], None if failed is None else failed[rows])
        yield Batch(np.arange(rows.start, rows.stop), gather)


def _matrix_rows(times: Array, failed: Array | None) -> Samples:
    times = np.ascontiguousarray(times, dtype=float)
    if failed is None or failed.all():
        return Samples(times)
    return Samples.right_censored(np.where(np.isinf(times), np.nan, times), failed)


def _from_list(model: Model, samples: list[Any], events: Any) -> Iterator[Batch]:
    if events is not None and not (isinstance(events, Sized) and len(events) == len(samples)):
        raise ValueError(f"events must hold one sequence for each of the {len(samples)} samples")
    # Lengths in a group are within a factor of 2, so padding at most doubles the data.
    groups: dict[Any, dict[int, Samples]] = defaultdict(dict)
    flags: Any = [None] * len(samples) if events is None else getattr(events, "values", events)
    for row, (given, failed) in enumerate(zip(samples, flags, strict=True)):
        if (data := _as_data(given, failed, row)) is not None:
            one = Samples.of(data)
            if model.method in LIKELIHOOD_METHODS or not unsupported_design(one):
                groups[len(data).bit_length(), one.upper is None, one.entry is None][row] = one
    for group in groups.values():
        rows = np.array(list(group))
        for chunk in _chunks(model, len(rows), max(one.lower.size for one in group.values())):
            yield Batch(rows[chunk], partial(_padded, [group[row] for row in rows[chunk]]))


def _as_data(given: Any, failed: Any, row: int) -> LifeData | None:
    """One sample, or None where a row of a matrix would fail: for a missing or infinite value."""
    name = f"samples[{row}]"
    if isinstance(given, LifeData | CensoredData) or names_its_lifetimes(given):
        if failed is not None:
            raise ValueError(f"{name} holds its own censoring, so it cannot take events")
    elif not len(given):
        return None
    else:
        _require_numbers(given, name)
        if failed is not None:
            label = f"events[{row}]"
            failed = same_length(as_events(failed, label), label, len(given), name)
    try:
        return as_life_data(given) if failed is None else LifeData(given, failed)
    except ValueError:
        return None


def _require_numbers(given: Any, name: str) -> None:
    values = np.asarray(given)
    if values.ndim == 0 or values.size != len(values):
        raise ValueError(f"{name} must be one column of times; got shape {values.shape}")
    kind = values.dtype.kind
    if kind not in "fiuO" or (kind == "O" and any(isinstance(v, str) for v in values.flat)):
        raise ValueError(f"{name} must be numbers, not text or dates (dtype {values.dtype})")


def _padded(group: list[Samples]) -> Samples:
    """Samples of one kind as a batch. The shorter repeat their last row with a count of 0."""
    lengths = np.array([[one.lower.size] for one in group])
    columns = np.arange(lengths.max())
    source = lengths.cumsum(axis=0) - lengths + np.minimum(columns, lengths - 1)

    def stacked(field: str) -> Any:
        parts = [getattr(one, field) for one in group]
        return None if parts[0] is None else np.concatenate(parts, axis=None)[source]

    counts = stacked("weights") * (columns < lengths)
    lower, upper, entry = map(stacked, ("lower", "upper", "entry"))
    return Samples(lower, upper, entry, None if (counts == 1).all() else counts)


def _as_matrix(samples: Any) -> Array:
    if np.ma.isMaskedArray(samples):
        samples = np.ma.filled(samples.astype(float), np.nan)
    try:
        if hasattr(samples, "columns") and all(dtype.kind in "fiu" for dtype in samples.dtypes):
            samples = samples.to_numpy(dtype=float, na_value=np.nan)
        matrix = np.asarray(samples)
    except ValueError:
        raise ValueError("each of the samples must be one column of times") from None
    if matrix.dtype.kind not in "fiu":
        raise ValueError(f"samples must be numbers, not text or objects (dtype {matrix.dtype})")
    if matrix.ndim != 2 or matrix.size == 0:
        raise ValueError(
            f"samples must be a 2-D array with one sample a row or a list of samples, not empty; "
            f"got shape {matrix.shape}"
        )
    return matrix


def _as_event_matrix(events: Any, shape: tuple[int, ...]) -> Array:
    try:
        given = np.asanyarray(events)
    except ValueError:
        raise ValueError(
            f"events has rows of unequal length, but samples has shape {shape}"
        ) from None
    if given.shape not in (shape, shape[1:]):
        raise ValueError(f"events has shape {given.shape}, but samples has shape {shape}")
    if given.dtype != bool or np.ma.isMaskedArray(given):
        given = as_events(given.reshape(-1)).reshape(given.shape)
    return np.broadcast_to(given, shape)
