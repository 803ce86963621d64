"""What mixtures and competing risks share: parts side by side, their order, and their starts."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial, reduce
from itertools import accumulate, combinations, pairwise, permutations
from typing import TypeVar

import numpy as np

from ..._numerics.arrays import Array, Floats, Real
from ..._numerics.jets import Jet, branch, chain_of_two, value_of
from ..._numerics.logspace import expit
from ..law import Evaluation, Exchange, Law, Shape, exchanged_within, lazy, solve_quantile
from .part import Part, PartEvaluation

T = TypeVar("T")
# A stretch of the sample, from one share of its failures to another.
Window = tuple[float, float]

# The shares of the failures at which one part may give way to the next. The first is the centre of
# the search's coordinates.
_CUTS = (0.5, 0.25, 0.75, 0.08, 0.92)
# Where in its window a part is matched to the sample.
_WITHIN = np.array([0.1, 0.3, 0.5, 0.7, 0.9])
# A logarithm below this adds nothing to a sum, and the squares of its derivatives may overflow.
_NOTHING = -1e100


class Composite(Law):
    """The shapes are any of the whole law's `own`, then each part's, numbered from 1."""

    prefix: str
    # The definition, for the docstring.
    formula: str
    # Whether a part goes on failing units after its window.
    acts_ever_after = False
    has_joint_starts = True
    start_shares = tuple(expit(np.linspace(-4.5, 4.5, 25)))

    def __init__(self, laws: Sequence[Law], own: Sequence[Shape] = (), *, ordered: bool) -> None:
        self.laws, self.parts, self.ordered = tuple(laws), tuple(map(Part, laws)), ordered
        self.name = "_".join([self.prefix, *(law.name for law in laws)])
        numbered = list(enumerate(self.parts, 1))
        shapes = [replace(s, name=f"{s.name}_{i}") for i, part in numbered for s in part.shapes]
        # A part's shape `p` would take the name of its share.
        taken = {shape.name for shape in own}
        self.shapes = (
            *own,
            *(replace(s, name="base_" * (s.name in taken) + s.name) for s in shapes),
        )
        edges = accumulate((len(part.shapes) for part in self.parts), initial=len(own))
        self.slices = [slice(*pair) for pair in pairwise(edges)]
        self.usually_held = {"scale": 1.0, "loc": 0.0} | {
            name: part.held[shape.name]
            for part, names in self.by_part(self.shape_names)
            for shape, name in zip(part.shapes, names, strict=True)
            if shape.name in part.held
        }
        self.part_scales = tuple(names[-1] for _, names in self.by_part(self.shape_names))
        self.has_scale = all(law.has_scale for law in laws)
        self.analytic = all(law.analytic for law in laws)
        self.anchored = all(law.anchored for law in laws)

    @property
    def can_sharpen_an_edge(self) -> bool:
        # A steep part is no edge: it is degenerate only once it is a spike.
        return any(law.can_sharpen_an_edge for law in self.laws)

    def by_part(self, shapes: tuple[T, ...]) -> list[tuple[Part, tuple[T, ...]]]:
        """Each part, with its own among the shapes."""
        return [(part, shapes[own]) for part, own in zip(self.parts, self.slices, strict=True)]

    def parts_at(self, at: Evaluation) -> list[PartEvaluation]:
        return [part.at(at, values) for part, values in self.by_part(at.all_shapes)]

    def valid(self, *shapes: Floats) -> Array:
        allowed = super().valid(*shapes)
        for part, values in self.by_part(shapes):
            allowed = allowed & part.law.valid(*part.unpack(values)[0])
        return allowed

    def supports(self, shapes: tuple[Floats, ...]) -> tuple[list[Floats], list[Floats]]:
        """The lower ends of the parts' supports, and their upper ends."""
        ends = [part.support(*values) for part, values in self.by_part(shapes)]
        return [low for low, _ in ends], [high for _, high in ends]

    def quantile(self, y: Array, *shapes: Array) -> Array:
        earliest = reduce(np.fmin, (part.quantile(y, *own) for part, own in self.by_part(shapes)))
        never = y >= self.final_odds(*shapes)
        found = solve_quantile(self, np.where(never, np.inf, y), shapes, earliest)
        return np.where(never, self.support(*shapes)[1], found)

    @lazy
    def exchanges(self) -> list[Exchange]:
        return list(self._exchanges())

    def _exchanges(self) -> Iterator[Exchange]:
        for part, own in zip(self.parts, self.slices, strict=True):
            inner = slice(own.start, own.start + len(part.law.shapes))
            yield from (exchanged_within(inner, exchange) for exchange in part.law.exchanges)
        for first, second in combinations(range(len(self.parts)), 2):
            if self.ordered and is_same_law(self.laws[first], self.laws[second]):
                yield partial(self._by_median, first, second)

    def _by_median(self, first: int, second: int, shapes: Array) -> Array:
        part, middle = self.parts[first], np.zeros(shapes.shape[1:])
        early, late = (part.quantile(middle, *shapes[self.slices[i]]) for i in (first, second))
        return np.where(early > late, self.swapped(first, second, shapes), shapes)

    def swapped(self, first: int, second: int, shapes: Array) -> Array:
        """The shapes with two parts of the same law in each other's place."""
        one, other, result = self.slices[first], self.slices[second], shapes.copy()
        result[one], result[other] = shapes[other], shapes[one]
        return result

    def layouts(self) -> list[list[Window]]:
        """Ways to give each part a window of the sample."""
        return consecutive_windows(len(self.parts))

    def part_odds(self, cdf: Array, start: Array, end: Array) -> Array:
        """A part's log-odds at the sample's `cdf`, if it causes the failures from start to end."""
        raise NotImplementedError

    def own_starts(self, start: Array, end: Array) -> Array:
        """The whole law's own shapes, given the sample's cdf at the ends of the parts' windows."""
        return start[:0]

    def joint_starts(self, ages: Array, log_odds: Array, held: Array) -> Array:
        """Match each part to the failures in its window, for each layout."""
        cdf, size = expit(log_odds), ages.shape[1]
        # (ends, parts, starts, 1)
        windows = np.array(self._assignments(held)).T[..., None]
        start, end = windows * cdf[-1]
        reach = cdf[-1] if self.acts_ever_after else end
        targets = start + np.multiply.outer(_WITHIN, reach - start)
        # The last window takes in the units that outlive the test.
        end = np.where(windows[1] == 1.0, 1.0, end)
        x, odds = _interpolated(targets, cdf, ages), self.part_odds(targets, start, end)
        found = [self.own_starts(start, end)]
        for i, (part, own) in enumerate(zip(self.parts, self.slices, strict=True)):
            ages, log_odds = (a[:, i].reshape(len(_WITHIN), -1) for a in (x, odds))
            values = part.matched(ages, log_odds, np.tile(held[own], windows.shape[2]))
            found.append(values.reshape(len(values), -1, size))
        return np.where(np.isnan(held[:, None]), np.concatenate(found), held[:, None])

    def _assignments(self, held: Array) -> list[list[Window]]:
        """Each layout, in each order of the parts that can make a difference."""
        count, free_shares = len(self.parts), np.isnan(held[: self.slices[0].start]).all()
        pairs = [p for p in combinations(range(count), 2) if free_shares and self.alike(*p, held)]
        orders = [o for o in permutations(range(count)) if all(o[i] < o[j] for i, j in pairs)]
        return [[layout[i] for i in order] for layout in self.layouts() for order in orders]

    def alike(self, first: int, second: int, held: Array) -> bool:
        """Whether two parts have the same law, and the same values among the `held` shapes."""
        return is_same_law(self.laws[first], self.laws[second]) and np.array_equal(
            held[self.slices[first]], held[self.slices[second]], equal_nan=True
        )


def consecutive_windows(count: int) -> list[list[Window]]:
    """Ways to cut the sample into so many windows."""
    cuts = _CUTS if count <= len(_CUTS) else np.arange(1, count) / count
    return [list(pairwise([0.0, *sorted(some), 1.0])) for some in combinations(cuts, count - 1)]


def is_same_law(one: Law, other: Law) -> bool:
    """Whether two laws are one, though they may have been made or loaded apart."""
    if one is other or (one.name, one.shapes) != (other.name, other.shapes):
        return one is other
    y, shapes = np.array([-3.0, 0.1]), [np.array([shape.starts[-1]]) for shape in one.shapes]
    with np.errstate(all="ignore"):
        return np.array_equal(one.quantile(y, *shapes), other.quantile(y, *shapes), equal_nan=True)


def log_sum(terms: Iterable[Real]) -> Real:
    """The log of a sum, from the logs of its terms."""
    return reduce(_log_add, terms)


def _log_add(a: Real, b: Real) -> Real:
    value = np.logaddexp(value_of(a), value_of(b))
    if type(a) is not Jet and type(b) is not Jet:
        return value
    first, second = np.exp(value_of(a) - value), np.exp(value_of(b) - value)
    bend = first * second
    return chain_of_two(_tamed(a), _tamed(b), value, (first, second), (bend, -bend, bend))


def _tamed(term: Real) -> Real:
    if type(term) is not Jet or not (nothing := term.value < _NOTHING).any():
        return term
    return branch(nothing, lambda: Jet(term.value, {}, term.second and {}), lambda: term)


def _interpolated(targets: Array, cdf: Array, ages: Array) -> Array:
    """The ages (..., samples) at some values of each sample's cdf, given as (points, samples)."""
    samples = np.arange(ages.shape[1])
    above = np.clip((cdf <= targets[..., None, :]).sum(axis=-2), 1, len(cdf) - 1)
    (low, high), (early, late) = ((a[above - 1, samples], a[above, samples]) for a in (cdf, ages))
    return early + (late - early) * np.clip(np.nan_to_num((targets - low) / (high - low)), 0, 1)
