"""The array types, and evaluation in blocks that stay in cache."""

from collections.abc import Callable
from typing import Any, Protocol, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
Floats: TypeAlias = float | Array


class Real(Protocol):
    """A float, an array or a `Jet`: it has arithmetic, but no order, index or NumPy function."""

    def __add__(self, other: Any, /) -> "Real": ...
    def __radd__(self, other: Any, /) -> "Real": ...
    def __sub__(self, other: Any, /) -> "Real": ...
    def __rsub__(self, other: Any, /) -> "Real": ...
    def __mul__(self, other: Any, /) -> "Real": ...
    def __rmul__(self, other: Any, /) -> "Real": ...
    def __truediv__(self, other: Any, /) -> "Real": ...
    def __rtruediv__(self, other: Any, /) -> "Real": ...
    def __neg__(self) -> "Real": ...


# For a formula that also takes jets, and that gives an array when it is given arrays.
R = TypeVar("R", Array, Real)

# Elements in one block: the temporaries of a formula then fit in a core's own cache, and each
# stays below the size at which the allocator goes to the operating system.
BLOCK = 12_000

# glibc hands freed memory back beyond twice the largest allocation that it has seen freed. Until it
# has seen a large one, every block's temporaries are paged in anew, for a third of the time.
np.empty(2**19)


def put_rows(record: tuple[Array, ...], rows: Array, other: tuple[Array, ...]) -> None:
    """Overwrite some rows of a record whose arrays all have their rows on the last axis."""
    for column, new in zip(record, other, strict=True):
        column[..., rows] = new


def blockwise(function: Callable[..., Array], *arguments: ArrayLike) -> Array:
    """Apply an elementwise function to broadcast arguments, a block at a time."""
    arrays = [np.asarray(argument, dtype=float) for argument in arguments]
    shape = np.broadcast_shapes(*(array.shape for array in arrays))
    result = np.empty(shape)
    flat = result.reshape(-1)
    if flat.size == 0:
        return result
    columns = [np.broadcast_to(arrays[0], shape).reshape(-1)]
    columns += [_flatten(array, shape) for array in arrays[1:]]
    with np.errstate(all="ignore"):
        for start in range(0, flat.size, BLOCK):
            block = slice(start, start + BLOCK)
            flat[block] = function(*(c if c.size == 1 else c[block] for c in columns))
    return result


def _flatten(array: Array, shape: tuple[int, ...]) -> Array:
    # scipy repeats a scalar shape for every point; terms in the shapes alone need it once.
    if not any(array.strides) or array.min() == array.max():
        return array.flat[:1]
    return np.broadcast_to(array, shape).reshape(-1)
