"""Hold a fit of several parts against the simpler laws within it, each searched in its own right.

A vanishing part, or two equal ones, leave a ridge on which a local search ends anywhere or crawls.
The simpler law's own optimum settles whether the fit is any better than that, and gives it a name.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from enum import Enum
from itertools import chain, islice
from typing import Any

import numpy as np

from ..._data.samples import Samples
from ..._laws.composite.composite import Composite
from ..._numerics.arrays import Array
from ..._objectives.model import Model
from ..._objectives.objective import total_at
from ..._objectives.terms import estimator_terms
from ..optima import EndPoints, Optima, Termination
from ..record import Diagnosis, Note
from ..tolerances import EQUAL
from .within import SomeParts, models_within

Search = Callable[[Model, Samples], Optima]

# A part spans the ages between these log-odds of its own, and needs this many failures there.
_SPAN, _FEW_FAILURES = np.array([-7.0, 7.0]), 5


class Finding(Enum):
    """What a fit of several parts can come to."""

    SIMPLER = (
        "The {objective} is no better than with {limit} alone: the data show no further part. "
        "The parameters returned stand for that simpler law, and those of {absent} mean nothing."
    )
    COLLAPSE = (
        "No regular optimum of the {objective} is better than with {limit} alone: a further part "
        "only collapses on one value, such as an outlier or tied times. The parameters returned "
        "stand for that simpler law, and those of {absent} mean nothing."
    )
    CURED = (
        "The {objective} is best where {absent} fails only after the test has ended, so that "
        "{law} is {limit}, with that share cured. The data say nothing of that part's law."
    )
    FEW_FAILURES = "Part {part} spans only {count:g} failures, which may lie together by chance."
    SLIGHT_GAIN = (
        "The log-likelihood is only {gain:.2g} above that of {simpler}, which has the better BIC: "
        "the further part may be chance."
    )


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
    """The diagnosis of one fit, naming the simpler law that it is, or a part that may be chance."""
    if found.termination[0] > Termination.LIMIT or not _is_plain(model, sample):
        return record
    sample = sample.shifted(model.loc)
    with np.errstate(all="ignore"):
        optima = _simpler_optima(model, sample, search)
        gains = [(some, found.value[0] - optimum.value[0]) for some, optimum in optima]
        for some, gain in gains:
            if gain <= EQUAL:
                facts = {"absent": " and ".join(f"part {i + 1}" for i in some.absent)}
                collapses = Termination.DEGENERATE in found.others.termination
                kind = Finding.COLLAPSE if collapses else Finding.SIMPLER
                kind = Finding.CURED if some.cured else kind
                return replace(record, kind=kind, limit=some.law.name, facts=facts)
        thin = _thin_parts(model.law, sample, found.params[:, 0])
        return record.noting(*islice(chain(thin, _slight_gains(model, sample, gains)), 1))


def _is_plain(model: Model, samples: Samples) -> bool:
    """Whether the law has parts that nothing but the ages tells apart, and that carry the scale."""
    placed = "loc" in model.held and model.held.get("scale") == 1.0
    others = model.covariates or model.penalized or samples.causes is not None
    return isinstance(model.law, Composite) and placed and not others


def _simpler_optima(
    model: Model, samples: Samples, search: Search
) -> Iterator[tuple[SomeParts, Optima]]:
    """Each simpler law's optima as points of the whole law, the simplest law first."""
    if not _is_plain(model, samples):
        return
    survived, terms = samples.ends == np.inf, estimator_terms(model, samples)
    last = np.where(survived, samples.lower, samples.ends).max(axis=1)
    for some in models_within(model, has_survivors=bool(survived.any())):
        found = search(some.model, samples)
        params = some.as_whole(found.params, last)
        value = total_at(model.law, terms, params)
        # A held value may keep a part from vanishing.
        value[~(np.abs(value - found.value) <= EQUAL)] = np.nan
        termination = np.maximum(found.termination, Termination.LIMIT)
        others = EndPoints.empty(len(params), 0, len(samples))
        yield some, Optima(params, value, termination, np.zeros(params.shape), others)


def _thin_parts(whole: Any, sample: Samples, params: Array) -> Iterator[Note]:
    """A few failures that happen to lie close together make a maximum of their own."""
    for number, (part, values) in enumerate(whole.by_part(tuple(params[:, None])), 1):
        low, high = part.quantile(_SPAN, *values)
        within = (sample.ends >= low) & (sample.lower <= high) & (sample.ends < np.inf)
        if 0 < (count := sample.weights[within].sum()) < _FEW_FAILURES:
            yield Note(Finding.FEW_FAILURES, {"part": number, "count": count})


def _slight_gains(
    model: Model, sample: Samples, gains: list[tuple[SomeParts, float]]
) -> Iterator[Note]:
    """Some split of any sample fits a little better, so a part must earn its parameters."""
    for some, gain in gains if model.method == "mle" else ():
        if gain < 0.5 * (len(model.free) - len(some.model.free)) * np.log(sample.weights.sum()):
            yield Note(Finding.SLIGHT_GAIN, {"gain": gain, "simpler": some.law.name})
