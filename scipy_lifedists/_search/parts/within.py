"""The simpler models within a composite one, and their parameters as points of the whole."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from ..._laws.composite.composite import Composite, is_same_law
from ..._laws.composite.mixture import Mixture
from ..._laws.generators.cure import Cure
from ..._laws.law import Law, lazy
from ..._numerics.arrays import Array
from ..._objectives.model import Model

# The log-odds of failing within the test, for a part that is put out of the way.
_OUT_OF_REACH = -35.0


@dataclass(frozen=True)
class SomeParts:
    """The parts that are `kept`; with `cured`, the first of the rest has units that do not fail."""

    of: Model
    whole: Composite
    kept: tuple[int, ...]
    cured: bool

    @property
    def absent(self) -> list[int]:
        return [i for i in range(len(self.whole.parts)) if i not in self.kept]

    @lazy
    def law(self) -> Law:
        laws = [self.whole.laws[i] for i in self.kept]
        law = laws[0] if len(laws) == 1 else type(self.whole)(laws, ordered=True)
        return Cure(law) if self.cured else law

    @lazy
    def positions(self) -> dict[int, int]:
        """Where the kept parts' values stand in the simpler law, by their place in the whole."""
        law, places = self.law, range(len(self.whole.shapes))
        ours = [place for i in self.kept for place in places[self.whole.slices[i]]]
        theirs = list(range(len(law.shapes)))
        if len(self.kept) == 1:
            theirs += [law.scale_index] if law.nonnegative else [law.loc_index, law.scale_index]
        return dict(zip(ours, theirs[-len(ours) :], strict=True))

    @lazy
    def model(self) -> Model:
        names = {self.whole.names[i]: self.law.names[j] for i, j in self.positions.items()}
        held = {n: v for n, v in (("loc", 0.0), ("scale", 1.0)) if n not in names.values()}
        held |= {names[name]: value for name, value in self.of.held.items() if name in names}
        return replace(self.of, law=self.law, held=held)

    def as_whole(self, params: Array, last: Array) -> Array:
        """The whole law's parameters. Absent parts change nothing up to the `last` age."""
        whole, held, ones = self.whole, _held_shapes(self.of), np.ones(len(last))
        is_mixture = isinstance(whole, Mixture)
        shapes = np.outer(np.where(np.isnan(held), [s.starts[0] for s in whole.shapes], held), ones)
        shapes[list(self.positions)] = params[list(self.positions.values())]
        for i in self.absent:
            part, own = whole.parts[i], whole.slices[i]
            twins = [j for j in self.kept if is_same_law(whole.laws[j], part.law)]
            if not is_mixture or (self.cured and i == self.absent[0]):
                shapes[own] = part.placed(last, _OUT_OF_REACH * ones, *shapes[own])
            elif twins:
                shapes[own] = shapes[whole.slices[twins[-1]]]
            else:
                shapes[own] = part.placed(last, 0.0 * ones, *shapes[own])
        if is_mixture:
            shares, cured = np.zeros((len(whole.parts), len(last))), params[0] * self.cured
            given = params[self.cured :][: len(self.kept) - 1]
            shares[list(self.kept)] = np.array([*given, 1.0 - given.sum(axis=0)]) * (1.0 - cured)
            shares[self.absent[0]] = cured
            shapes[: len(shares) - 1] = shares[:-1]
        shapes = np.where(np.isnan(held[:, None]), shapes, held[:, None])
        return np.array([*shapes, 0.0 * ones, ones])


def models_within(model: Model, *, has_survivors: bool) -> Iterator[SomeParts]:
    """The simplest first. Of parts that are alike, the earlier are kept."""
    whole = model.law
    assert isinstance(whole, Composite)
    parts, held = range(len(whole.parts)), _held_shapes(model)
    alike = [pair for pair in combinations(parts, 2) if whole.alike(*pair, held)]
    cures = (False, True) if has_survivors and isinstance(whole, Mixture) else (False,)
    for kept in (some for size in parts[1:] for some in combinations(parts, size)):
        if not any(second in kept and first not in kept for first, second in alike):
            candidates = (SomeParts(model, whole, kept, cured) for cured in cures)
            yield from (some for some in candidates if some.model.free)


def _held_shapes(model: Model) -> Array:
    return np.array([model.held.get(name, np.nan) for name in model.law.shape_names])
