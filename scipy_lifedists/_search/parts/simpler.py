"""The simpler laws within a composite one, each of which is searched in its own right.

A vanishing part, or two equal ones, leave a ridge on which a local search ends anywhere or crawls.
The simpler law's own optimum settles whether the fit is any better than that, and gives it a name.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from enum import Enum
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from ..._data.samples import Samples
from ..._laws.composite.composite import Composite, is_same_law
from ..._laws.composite.mixture import Mixture
from ..._laws.generators.cure import Cure
from ..._laws.law import Law
from ..._numerics.arrays import Array
from ..._objectives.model import Model
from ..._objectives.objective import total_at
from ..._objectives.terms import estimator_terms
from ..optima import EndPoints, Optima, Termination
from ..record import Diagnosis, Note
from ..tolerances import EQUAL

Search = Callable[[Model, Samples], Optima]

# The log-odds of failing within the test, for a part that is put out of the way.
_ABSENT = -35.0
# A part spans the ages between these log-odds of its own, and needs this many failures there.
_SPAN, _FEW_FAILURES = np.array([-7.0, 7.0]), 5


class Finding(Enum):
    """What a fit of several parts can come to."""

    SIMPLER = (
        "The {objective} is no better than with {limit} alone: the data show no further part. "
        "The parameters returned stand for that simpler law, and those of {absent} mean nothing."
    )
    CURED = (
        "The {objective} is best where {absent} fails only after the test has ended, so that "
        "{law} is {limit}, with that share cured. The data say nothing of that part's law."
    )
    FEW_FAILURES = (
        "Part {part} spans only {count:g} failures, which may lie close together by chance; "
        "compare the fit with that of fewer parts."
    )


class _Simpler(NamedTuple):
    """Some of the parts; with `cured`, the first of the rest holds units that do not fail."""

    whole: Composite
    kept: tuple[int, ...]
    cured: bool

    @property
    def absent(self) -> list[int]:
        return [i for i in range(len(self.whole.parts)) if i not in self.kept]

    def law(self) -> Law:
        laws = [self.whole.laws[i] for i in self.kept]
        law = laws[0] if len(laws) == 1 else type(self.whole)(laws)
        return Cure(law) if self.cured else law

    def positions(self, law: Law) -> dict[int, int]:
        """Where the kept parts' values stand in the simpler law, by their place in the whole."""
        places = range(len(self.whole.shapes))
        ours = [place for i in self.kept for place in places[self.whole.slices[i]]]
        theirs = list(range(len(law.shapes)))
        if len(self.kept) == 1:
            theirs += [law.scale_index] if law.nonnegative else [law.loc_index, law.scale_index]
        return dict(zip(ours, theirs[-len(ours) :], strict=True))


def no_worse_than_simpler(model: Model, samples: Samples, found: Optima, search: Search) -> Optima:
    """The optima, with that of a simpler law in place of any that does not improve on it."""
    for _, optimum in reversed(list(_simpler_optima(model, samples, search))):
        regular = found.termination <= Termination.LIMIT
        wins = ~(regular & (found.value > optimum.value + EQUAL)) & np.isfinite(optimum.value)
        wins &= (optimum.termination <= Termination.LIMIT) | ~regular
        if len(rows := np.flatnonzero(wins)):
            found.put(rows, optimum.take(rows))
    return found


def about_parts(
    record: Diagnosis, model: Model, sample: Samples, found: Optima, search: Search
) -> Diagnosis:
    """The diagnosis of one fit, naming the simpler law that it is, or a part with few failures."""
    if found.termination[0] > Termination.LIMIT or not _is_plain(model, sample):
        return record
    sample = sample.shifted(model.loc)
    with np.errstate(all="ignore"):
        if found.termination[0] == Termination.INTERIOR:
            return record.noting(*_thin_parts(model.law, sample, found.params[:, 0]))
        for simpler, optimum in _simpler_optima(model, sample, search):
            if abs(optimum.value[0] - found.value[0]) <= EQUAL:
                absent = " and ".join(f"part {i + 1}" for i in simpler.absent)
                kind = Finding.CURED if simpler.cured else Finding.SIMPLER
                return replace(
                    record, kind=kind, limit=simpler.law().name, facts={"absent": absent}
                )
    return record


def _is_plain(model: Model, samples: Samples) -> bool:
    """Whether the law has parts that nothing but the ages tells apart, and that carry the scale."""
    placed = "loc" in model.held and model.held.get("scale") == 1.0
    others = model.covariates or model.penalized or samples.causes is not None
    return isinstance(model.law, Composite) and placed and not others


def _simpler_optima(
    model: Model, samples: Samples, search: Search
) -> Iterator[tuple[_Simpler, Optima]]:
    """Each simpler law's optima as points of the whole law, the simplest law first."""
    whole = model.law
    if not (_is_plain(model, samples) and isinstance(whole, Composite)):
        return
    held = np.array([model.held.get(name, np.nan) for name in whole.shape_names])
    count, terms = len(whole.parts), estimator_terms(model, samples)
    has_survivors = isinstance(whole, Mixture) and bool((samples.ends == np.inf).any())
    alike = [pair for pair in combinations(range(count), 2) if whole.alike(*pair, held)]
    for kept in (some for size in range(1, count) for some in combinations(range(count), size)):
        if any(second in kept and first not in kept for first, second in alike):
            continue
        for simpler in (_Simpler(whole, kept, cured) for cured in {False, has_survivors}):
            law = simpler.law()
            positions = simpler.positions(law)
            theirs = {law.names[j]: held[i] for i, j in positions.items() if np.isfinite(held[i])}
            outer = {"loc": 0.0, "scale": 1.0}.items()
            theirs |= {n: v for n, v in outer if law.names.index(n) not in positions.values()}
            if len(theirs) < len(law.names):
                found = search(replace(model, law=law, held=theirs), samples)
                params = _as_whole(simpler, found.params, positions, held, samples)
                termination = np.maximum(found.termination, Termination.LIMIT)
                nothing = np.zeros(params.shape), EndPoints.empty(len(params), 0, len(samples))
                yield simpler, Optima(params, total_at(whole, terms, params), termination, *nothing)


def _as_whole(
    simpler: _Simpler, found: Array, positions: dict[int, int], held: Array, samples: Samples
) -> Array:
    """The whole law's parameters, with the absent parts where they change nothing."""
    whole, kept, ones = simpler.whole, simpler.kept, np.ones(len(samples))
    shapes = np.outer(np.where(np.isnan(held), [s.starts[0] for s in whole.shapes], held), ones)
    shapes[list(positions)] = found[list(positions.values())]
    last = np.where(samples.ends < np.inf, samples.ends, samples.lower).max(axis=1)
    is_mixture = isinstance(whole, Mixture)
    for i in simpler.absent:
        part, own = whole.parts[i], whole.slices[i]
        twins = [j for j in kept if is_same_law(whole.laws[j], part.law)]
        if not is_mixture or (simpler.cured and i == simpler.absent[0]):
            shapes[own] = part.placed(last, _ABSENT * ones, *shapes[own])
        elif twins:
            shapes[own] = shapes[whole.slices[twins[-1]]]
        else:
            shapes[own] = part.placed(last, 0.0 * ones, *shapes[own])
    if is_mixture:
        shares, cured = np.zeros((len(whole.parts), len(samples))), found[0] * simpler.cured
        given = found[simpler.cured :][: len(kept) - 1]
        shares[list(kept)] = np.array([*given, 1.0 - given.sum(axis=0)]) * (1.0 - cured)
        shares[simpler.absent[0]] = cured
        shapes[: len(shares) - 1] = shares[:-1]
    return np.array([*np.where(np.isnan(held[:, None]), shapes, held[:, None]), 0.0 * ones, ones])


def _thin_parts(whole: Any, sample: Samples, params: Array) -> Iterator[Note]:
    """A few failures that happen to lie close together make a maximum of their own."""
    for number, (part, values) in enumerate(whole.by_part(tuple(params[:, None])), 1):
        low, high = part.quantile(_SPAN, *values)
        within = (sample.ends >= low) & (sample.lower <= high) & (sample.ends < np.inf)
        if (count := sample.weights[within].sum()) < _FEW_FAILURES:
            yield Note(Finding.FEW_FAILURES, {"part": number, "count": count})
