"""What each unit of a sample might have shown, as the points of a rule of quadrature.

Expectations under the data's design are then sums. Unlike draws, they carry no noise, and depend
neither on the order of the rows nor on the unit of time.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr, ndtr

from .._data.samples import Samples
from .._numerics.arrays import Array
from .._objectives.covariates import Covariates
from .._objectives.model import Model
from .._objectives.terms import DENSITY, SURVIVAL, Term, likelihood_of
from .regression.residuals import UnitLaws

# Without covariates, so many kinds of unit stand for all ages of entry and of censoring.
_KINDS = 32
# The nodes lie evenly in the normal score of a failure's age: how far out, and how many for each
# parameter of the law.
_REACH, _NODES = 4.5, 6
# The share of the chance of failure over which the end of a test is moved, for a derivative.
_SLICE = 1e-3


@dataclass(frozen=True)
class FollowUp:
    """Kinds of unit, (samples, kinds): how many there are, and between which ages they are watched.

    `stop` is -1 where the end is a set age. Otherwise it numbers the failure that ends the watch.
    """

    count: Array
    entry: Array
    end: Array
    stop: Array


@dataclass(frozen=True)
class Outcomes:
    """Terms of the log-likelihood, whose points (samples, kinds, points) stand side by side."""

    terms: list[Term]
    # Of each point, if there is a rule; and for the units' own terms, their signs.
    weight: Array
    count: Array
    # Each kind's covariates.
    design: Array | None
    # For a test that ends at a failure: `FollowUp.stop`, and each point's rate of gain in chance
    # as the end moves later.
    stop: Array | None = None
    gain: Array | None = None


def follow_up(model: Model, samples: Samples, params: Array, groups: Array | None) -> FollowUp:
    """The design behind exact and right-censored samples. Each of the `groups` has its own."""
    if samples.upper is None and samples.entry is None and not model.covariates:
        count = samples.weights.sum(axis=1, keepdims=True)
        return FollowUp(count, count - np.inf, count + np.inf, np.full(count.shape, -1))
    found = [
        _kinds(model, samples[row : row + 1], params[:, row], groups) for row in range(len(samples))
    ]
    columns = np.zeros((4, len(found), max(one.shape[1] for one in found)))
    for row, one in enumerate(found):
        columns[1:, row] = one[1:, :1]
        columns[:, row, : one.shape[1]] = one
    return FollowUp(columns[0], columns[1], columns[2], columns[3].astype(int))


def _kinds(model: Model, sample: Samples, params: Array, groups: Array | None) -> Array:
    count, times, censored = sample.weights[0], sample.lower[0], sample.ends[0] == np.inf
    entry = np.full(len(count), -np.inf) if sample.entry is None else sample.entry[0]
    end, at_failure = np.full(len(count), np.inf), np.zeros(len(count), dtype=bool)
    present = count > 0
    if groups is None or _ends_at_failures(*(a[present] for a in (times, censored, count))):
        groups = np.zeros(len(count))
    for group in np.unique(groups[present & censored]):
        units = present & (groups == group)
        seen = times[units], censored[units], count[units]
        end[units] = _censoring_times(*seen, entry[units])
        at_failure[units] = sample.entry is None and _ends_at_failures(*seen)
    if model.law.can_cure:
        end = np.minimum(end, times[present].max())
    stop = np.where(at_failure & (end < np.inf), np.unique(end, return_inverse=True)[1], -1)
    if model.covariates:
        return np.array([count, entry, end, stop])
    order = np.flatnonzero(present)[np.lexsort((entry[present], end[present]))]
    kinds = np.array([count, entry, end, stop])[:, order]
    first = np.flatnonzero(np.append(True, (kinds[1:, 1:] != kinds[1:, :-1]).any(axis=0)))
    kinds = np.vstack([np.add.reduceat(kinds[0], first), kinds[1:, first]])
    if len(first) > _KINDS:
        # A systematic sample, in proportion to the failures that each kind is expected to give.
        chance = _chance_of_failure(UnitLaws.of(model, params), kinds[1], kinds[2])
        total = np.cumsum(kinds[0] * chance)
        chosen = np.searchsorted(total, total[-1] * (np.arange(_KINDS) + 0.5) / _KINDS)
        kinds = np.vstack([total[-1] / _KINDS / chance[chosen], kinds[1:, chosen]])
    return kinds


def _ends_at_failures(times: Array, censored: Array, count: Array) -> bool:
    """Whether units were withdrawn at the last failure, or at failures that are not tied."""
    failures = times[~censored]
    if not len(failures) or not np.isin(times[censored], failures).all():
        return False
    untied = len(np.unique(failures)) == count[~censored].sum()
    return bool(untied or (times[censored] == failures.max()).all())


def _censoring_times(times: Array, censored: Array, count: Array, entry: Array) -> Array:
    """A censored unit's own; for a failure, the median of the later ones by Kaplan-Meier."""
    ends, place = np.unique(times[censored], return_inverse=True)
    withdrawn = np.bincount(place, count[censored])

    def after(ages: Array) -> Array:
        passed = np.bincount(np.searchsorted(ends, ages), count, len(ends) + 1)
        return np.cumsum(passed[::-1])[::-1][1:]

    at_risk = after(times) + withdrawn - after(entry)
    cumhaz = np.append(0.0, np.cumsum(-np.log(np.maximum(1.0 - withdrawn / at_risk, 1e-40))))
    # Just short of log 2, since a share of exactly one half is common.
    median = np.searchsorted(cumhaz[1:], cumhaz[np.searchsorted(ends, times)] + 0.693147)
    return np.where(censored, times, np.append(ends, np.inf)[median])


def _chance_of_failure(laws: UnitLaws, entry: Array, end: Array) -> Array:
    return np.maximum(-np.expm1(laws.cumhaz(entry) - laws.cumhaz(end)), 0.0)


def possible_outcomes(model: Model, watch: FollowUp, params: Array, causes: int) -> Outcomes:
    """Failures at the nodes, and survival to the end, under each sample's column of `params`.

    All ages are measured from a held loc. With known `causes`, each node has a point for each.
    """
    laws = UnitLaws.of(model, params[..., None])
    spent, last = laws.cumhaz(watch.entry), laws.cumhaz(watch.end)
    chance, survival = _chance_of_failure(laws, watch.entry, watch.end), np.exp(spent - last)
    free = sum(i in model.free for i in range(len(model.law.names)))
    z = np.linspace(-_REACH, _REACH, _NODES * max(free, 2) + 1)[:, None, None]
    mass = np.exp(-0.5 * z * z)
    mass = chance * mass / mass.sum()
    rise = np.where(survival > 0, -np.log1p(-chance * ndtr(z)), -log_ndtr(-z))
    ages, ends, at_end = laws.age(spent + rise), watch.end[None], survival[None]
    gain, gain_at_end = np.zeros(mass.shape), np.zeros(at_end.shape)
    if stops := (watch.stop >= 0).any():
        # Ending a little sooner would turn the last failures into survivors.
        lost = _SLICE * np.minimum(chance, survival)
        sooner, middle = (laws.age(spent - np.log(survival + s * lost)) for s in (1.0, 0.5))
        rate = np.where((watch.stop >= 0) & (lost > 0), 1 / (watch.end - sooner), 0.0)
        ages, mass = np.vstack([ages, [middle]]), np.vstack([mass, [0 * lost]])
        ends, at_end = np.array([watch.end, sooner]), np.array([survival, 0 * lost])
        gain = np.vstack([gain, [rate * lost]])
        gain_at_end = rate * np.array([survival, -survival - lost])
    shares = np.ones((1, *ages.shape))
    if causes:
        shapes, loc, scale = laws.roles
        parts = model.law.at((ages - loc) / scale, *shapes).parts
        hazards = np.array([part.rate("log_hazard") for part in parts])
        shares = np.exp(hazards - np.logaddexp.reduce(hazards))

    def beside(failures: Array, survivors: Array) -> Array:
        return np.moveaxis(np.vstack([*(shares * failures), survivors]), 0, -1)

    ages, ends = np.moveaxis(ages, 0, -1), np.moveaxis(ends, 0, -1)
    terms = [Term(DENSITY, ages, cause=cause) for cause in range(causes) or [None]]
    design = model.covariates.design if model.covariates else None
    found = Outcomes([*terms, Term(SURVIVAL, ends)], beside(mass, at_end), watch.count, design)
    return replace(found, stop=watch.stop, gain=beside(gain, gain_at_end)) if stops else found


def own_outcomes(model: Model, sample: Samples) -> Outcomes:
    """The terms of each unit of one sample. Their signs are 0 for the terms that it lacks."""
    size, design = sample.lower.shape[1], model.covariates.design if model.covariates else None
    # With the units' numbers as their design, each term says whose its points are.
    numbered = Covariates(model.law, np.arange(size)[:, None], (), np.zeros(0))
    present = replace(sample, counts=1.0 * (sample.weights > 0))
    terms, signs = [], []
    for term in likelihood_of(replace(model, covariates=numbered), present).terms:
        assert term.design is not None
        x, sign, other = np.array([term.x[:, :1], [[0.0]], term.x[:, :1]]) + np.zeros(size)
        for whole, part in zip((x, sign, other), term[1:4], strict=True):
            whole[:, term.design[0, :, 0]] = part
        terms.append(Term(term.kind, x[..., None], None, other[..., None], None, term.cause))
        signs.append(sign)
    return Outcomes(terms, np.stack(signs, axis=-1), sample.weights, design)
