"""How samples come about: the censoring schemes of studies, and the design behind observed data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Real as Number
from typing import Any, Protocol

import numpy as np

from .._data.lifedata import LifeData
from .._data.samples import Samples
from .._data.validation import as_counts
from .._laws.law import Law
from .._laws.registry import unfreeze
from .._numerics.arrays import Array, blockwise
from .._numerics.logspace import log_expm1
from .._objectives.screening import unsupported_design

_MOST_UNITS = 20_000_000


@dataclass(frozen=True)
class Lifetimes:
    """A law with its parameters, as a map between ages and cumulative hazards."""

    law: Law
    params: Array

    def age(self, cumhaz: Array) -> Array:
        shapes, loc, scale = self.law.unpack(self.params)
        return loc + scale * blockwise(lambda h: self.law.quantile(log_expm1(h), *shapes), cumhaz)

    def cumhaz(self, age: Array) -> Array:
        shapes, loc, scale = self.law.unpack(self.params)
        x = (age - loc) / scale
        inside = -blockwise(lambda z: self.law.at(z, *shapes).log_sf, x)
        return np.where(x <= self.law.support(*shapes)[0], 0.0, inside)


class Design(Protocol):
    """A way to draw samples of `width` columns."""

    @property
    def width(self) -> int: ...

    def draw(self, lifetimes: Lifetimes, rng: np.random.Generator, size: int) -> Samples: ...


@dataclass(frozen=True)
class Followed:
    """Units that enter at given ages and are followed until failure or a censoring time."""

    width: int
    censoring: Callable[[np.random.Generator, tuple[int, int]], Array] | None = None
    entry: Array | None = None

    def draw(self, lifetimes: Lifetimes, rng: np.random.Generator, size: int) -> Samples:
        shape = (size, self.width)
        cumhaz, entry = rng.standard_exponential(shape), None
        if self.entry is None:
            times = lifetimes.age(cumhaz)
        else:
            entry = np.broadcast_to(self.entry, shape)
            times = np.maximum(lifetimes.age(cumhaz + lifetimes.cumhaz(self.entry)), entry)
        if self.censoring is None:
            return Samples(times, None, entry)
        return censored_at(self.censoring(rng, shape), times, entry)


@dataclass(frozen=True)
class Progressive:
    """A test that withdraws a set number of working units at each failure."""

    removals: Array

    @property
    def width(self) -> int:
        return len(self.removals) + int(np.count_nonzero(self.removals))

    def draw(self, lifetimes: Lifetimes, rng: np.random.Generator, size: int) -> Samples:
        # Between failures, the cumulative hazard grows by an exponential over the number at risk.
        at_risk = np.cumsum(self.removals[::-1] + 1)[::-1]
        gaps = rng.standard_exponential((size, len(at_risk))) / at_risk
        times = lifetimes.age(np.cumsum(gaps, axis=1))
        some = self.removals > 0
        if not some.any():
            return Samples(times)
        lower = np.hstack([times, times[:, some]])
        upper = np.hstack([times, np.full((size, some.sum()), np.inf)])
        counts = np.concatenate([np.ones(len(some)), self.removals[some]])
        return Samples(lower, upper, None, np.broadcast_to(counts, lower.shape))


@dataclass(frozen=True)
class Cases:
    """The observed units themselves, drawn with replacement."""

    sample: Samples

    @property
    def width(self) -> int:
        return self.sample.lower.shape[1]

    def draw(self, lifetimes: Lifetimes, rng: np.random.Generator, size: int) -> Samples:
        counts = self.sample.weights[0]
        drawn = rng.multinomial(int(counts.sum()), counts / counts.sum(), size).astype(float)
        copies = self.sample[np.zeros(size, dtype=int)]
        return Samples(copies.lower, copies.upper, copies.entry, drawn)


@dataclass(frozen=True)
class _FixedTime:
    time: float

    def __call__(self, rng: np.random.Generator, shape: tuple[int, int]) -> Array:
        return np.full(shape, self.time)


@dataclass(frozen=True)
class _RandomTime:
    lifetimes: Lifetimes

    def __call__(self, rng: np.random.Generator, shape: tuple[int, int]) -> Array:
        return self.lifetimes.age(rng.standard_exponential(shape))


class ObservedCensoring:
    """A censored unit keeps its time. A failed one draws a later time from the censoring's own
    Kaplan-Meier estimate, which for a test stopped at a set time is that time."""

    def __init__(self, times: Array, censored: Array, entry: Array | None) -> None:
        self.times, self.censored = times, censored
        self.ends, withdrawn = np.unique(times[censored], return_counts=True)
        at_risk = len(times) - np.searchsorted(np.sort(times), self.ends, side="right") + withdrawn
        if entry is not None:
            at_risk -= len(entry) - np.searchsorted(np.sort(entry), self.ends, side="right")
        # A certain withdrawal is a large finite step, so that later ones remain reachable.
        steps = -np.log(np.maximum(1.0 - withdrawn / at_risk, 1e-40))
        self.cumhaz = np.concatenate([[0.0], np.cumsum(steps)])

    def __call__(self, rng: np.random.Generator, shape: tuple[int, int]) -> Array:
        survived = self.cumhaz[np.searchsorted(self.ends, self.times)]
        index = np.searchsorted(self.cumhaz[1:], survived + rng.standard_exponential(shape))
        return np.where(self.censored, self.times, np.append(self.ends, np.inf)[index])


def censored_at(end: Array, times: Array, entry: Array | None) -> Samples:
    """Units followed to failure or to `end`. A cured one without an end leaves with the last."""
    seen = np.minimum(times, end)
    if (endless := seen == np.inf).any():
        seen = np.where(endless, np.where(endless, 0.0, seen).max(axis=1, keepdims=True), seen)
    return Samples(seen, np.where(times <= end, times, np.inf), entry)


def stacked(batches: Sequence[Samples]) -> Samples:
    """Batches that one design has drawn, as one."""
    columns = zip(*(vars(batch).values() for batch in batches), strict=True)
    lower, *others = columns
    return Samples(
        np.vstack(lower), *(None if one[0] is None else np.vstack(one) for one in others)
    )


def is_inspected(sample: Samples) -> bool:
    """Whether some failures are known only to lie between two ages."""
    return unsupported_design(Samples(sample.lower, sample.upper, None, sample.counts)) is not None


def check_drawable(units: int) -> None:
    if units > _MOST_UNITS:
        raise ValueError(
            f"a bootstrap draws every unit, and {units} are too many; use a profile interval"
        )


def design_of(data: LifeData) -> Design:
    """The design that a bootstrap repeats."""
    if data._removals is not None:
        return Progressive(data._removals)
    sample = Samples.of(data)
    if is_inspected(sample):
        # Only two of each unit's inspections are on record, so the schedule cannot be replayed.
        return Cases(sample)
    check_drawable(data.n)
    repeats = data.counts.astype(int)
    times, censored = np.repeat(data.lower, repeats), np.repeat(data._right, repeats)
    entry = None if sample.entry is None else np.repeat(sample.entry[0], repeats)
    if not censored.any():
        return Followed(len(times), None, entry)
    if entry is None and (times[censored] == times[~censored].max()).all():
        return _type_two(len(times), int((~censored).sum()))
    return Followed(len(times), ObservedCensoring(times, censored, entry), entry)


def study_design(censoring: Any, n: int) -> Design:
    """The design for samples of n units, from the `censoring` option of a study."""
    if censoring is None:
        return Followed(n)
    kinds = ("type1", "type2", "progressive", "random")
    if not (isinstance(censoring, tuple | list) and len(censoring) == 2 and censoring[0] in kinds):
        raise ValueError(
            "censoring must be ('type1', time), ('type2', failures), ('progressive', removals) "
            f"or ('random', frozen distribution); got {censoring!r}"
        )
    kind, setting = censoring
    if kind == "random":
        return Followed(n, _RandomTime(Lifetimes(*unfreeze(setting))))
    if kind == "progressive":
        removals = as_counts(setting(n) if callable(setting) else setting, "removals")
        if (units := int(len(removals) + removals.sum())) != n:
            raise ValueError(
                f"the removals account for {units} units, but the sample size is {n}; for several "
                "sizes, pass a function from the size to its removals"
            )
        return Progressive(removals)
    if not isinstance(setting, Number) or not np.isfinite(value := float(setting)):
        raise ValueError(f"{kind} censoring needs a finite number; got {setting!r}")
    if kind == "type1":
        return Followed(n, _FixedTime(value))
    failures = max(1, round(value * n)) if 0 < value < 1 else value
    if failures != int(failures) or not 1 <= failures <= n:
        raise ValueError(
            f"type2 censoring needs a number of failures from 1 to the sample size {n}, or a "
            f"share between 0 and 1; got {setting!r}"
        )
    return _type_two(n, int(failures))


def _type_two(n: int, failures: int) -> Progressive:
    return Progressive(np.append(np.zeros(failures - 1), n - failures))
