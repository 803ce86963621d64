"""Find the parts of a formula that can change places, as the two of a mixture can."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice

import numpy as np

from ..._numerics.arrays import Array
from ..law import Exchange, Law, Shape
from .matching import shapes_at, spread

# Pairs of shapes that trade values. One that is paired with itself is reflected, as p to 1 - p.
Swaps = tuple[tuple[int, int], ...]

# Enough for a mixture of three laws with three shapes each.
_MOST_TRIED = 50_000


def exchanges_of(law: Law) -> list[Exchange]:
    """An exchange for each way of swapping shapes that leaves the law as it is."""
    every = islice(_all_swaps(law.shapes, list(range(len(law.shapes)))), _MOST_TRIED)
    tried = [swaps for swaps in every if any(i != j for i, j in swaps)]
    if not tried:
        return []
    trial = shapes_at(law.shapes, spread(len(law.shapes), 2)[:, 1])
    x = law.quantile(y := np.array([-2.0, 0.0, 2.0]), *trial)
    swapped = np.array([_swapped(law.shapes, swaps, trial) for swaps in tried]).T
    same = (np.abs(law.at(x, *swapped[..., None]).log_odds - y) < 1e-7).all(axis=1)
    return [partial(_in_order, law, swaps) for swaps in sorted(tried[i] for i in same.nonzero()[0])]


def _all_swaps(shapes: Sequence[Shape], left: list[int]) -> Iterator[Swaps]:
    if not left:
        yield ()
        return
    first, *rest = left
    yield from _all_swaps(shapes, rest)
    ends = shapes[first].endpoints
    for other in left if np.isfinite(ends).all() else rest:
        if shapes[other].endpoints == ends:
            for more in _all_swaps(shapes, [i for i in rest if i != other]):
                yield ((first, other), *more)


def _swapped(shapes: Sequence[Shape], swaps: Swaps, values: Array) -> Array:
    result = values.copy()
    for i, j in swaps:
        result[[i, j]] = sum(shapes[i].endpoints) - values[i] if i == j else values[[j, i]]
    return result


def _in_order(law: Law, swaps: Swaps, values: Array) -> Array:
    """A part's median is that of the law in which both parts have its shapes."""
    first, second = np.array([pair for pair in swaps if pair[0] != pair[1]]).T
    doubled = np.stack([values, values], axis=1)
    doubled[second, 0], doubled[first, 1] = values[first], values[second]
    with np.errstate(all="ignore"):
        one, other = law.quantile(np.zeros(doubled.shape[1:]), *doubled)
    # Some formulas are 0 / 0 when their parts are alike.
    later = np.where(np.isnan(one - other), values[first[0]] > values[second[0]], one > other)
    return np.where(later, _swapped(law.shapes, swaps, values), values)
