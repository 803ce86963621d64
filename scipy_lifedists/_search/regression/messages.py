"""What became of a regression, as a record in the user's own terms."""

from collections.abc import Sequence
from dataclasses import replace
from enum import Enum

import numpy as np

from ..._data.covariates.table import Table, listed
from ..._data.samples import Samples
from ..._numerics.arrays import Array
from ..optima import Termination
from ..record import Diagnosis, Kind, Note, Remark
from .outcome import Regression, to_user

# The log of the largest float.
_LOG_LARGEST = 709.0


class Outcome(Enum):
    """The kinds and notes that only a regression has."""

    SEPARATED = "The likelihood has no finite optimum, because {cause}."
    NO_INTERIOR = "The likelihood has no interior optimum."
    EXACT_FIT = (
        "The likelihood has no finite optimum, because the covariates account for every failure "
        "time exactly and leave no spread: {law} tends to a point mass for each unit. The "
        "parameters are not an estimate; use fewer terms, or fix the shape."
    )
    NO_SPREAD = (
        "The likelihood has no finite optimum, because the covariates can place a life without "
        "any spread so that it agrees with every inspection: {law} tends to a point mass for each "
        "unit. The parameters are not an estimate; use fewer terms, or fix the shape."
    )
    SPIKE = (
        "The likelihood has no regular optimum: it keeps rising as an end of the support, where "
        "the density is infinite, closes in on an observation. The parameters are not an estimate."
    )
    DEGENERATE = (
        "The likelihood has no regular optimum: {law} is degenerate for some units. The "
        "parameters are not an estimate; use fewer terms."
    )
    UNFINISHED = (
        "The search stopped while the likelihood was still improving, so the parameters are not "
        "an estimate. Use fewer terms, or a law with fewer parameters."
    )
    RUNNING = "It keeps improving as {terms}."
    UNDETERMINED = "The data do not determine {terms}."
    SOME_AT_LIMIT = "For some units {law} then tends to a limit."
    STANDS_FOR_LIMIT = (
        "The parameters returned stand for that limit; a profile interval gives what bound there "
        "is."
    )
    SHORT_OF_LIMIT = "They go as far as floats allow, {short:.2g} short of its log-likelihood."
    OF_GROUP = "For {units} alone: {diagnosis}"
    OF_OTHERS = "For the other units: {diagnosis}"
    ORIGIN_BEYOND_FLOATS = (
        "At covariates of 0, {name} is beyond the range of floats; coefficients and predictions "
        "are unaffected."
    )
    SANDWICH = (
        "With weights or clusters the likelihood is not that of independent units: it and the "
        "criteria built on it are only a rough guide."
    )


def describe_regression(
    fit: Regression, sample: Samples, names: Sequence[str], table: Table
) -> Diagnosis:
    """The diagnosis; `names` are those of the law's parameters and of the coefficients."""
    if fit.model.covariates is None:
        return fit.diagnosis
    law, termination = fit.model.law, fit.found.termination[0]
    fate = _fate({names[i]: way for i, way in fit.runaway.items() if i >= len(law.names)})
    groups = [
        Note(Outcome.OF_GROUP, {"units": _units(rows, table), "diagnosis": _without_advice(own)})
        for rows, own in fit.groups
    ]
    found, stands = _of_law(fit.diagnosis, law.names), [Note(Outcome.STANDS_FOR_LIMIT)]
    if fit.separated is not None:
        short = [note for note in found.notes if note.kind is Outcome.SHORT_OF_LIMIT]
        if not (groups or (others := found.without(Outcome.SHORT_OF_LIMIT)).is_ordinary):
            groups = [Note(Outcome.OF_OTHERS, {"diagnosis": others})]
        notes = (*fate, *stands * int(termination == Termination.LIMIT), *short, *groups)
        cause = {"cause": _cause(fit, sample, table)}
        found = Diagnosis(Outcome.SEPARATED, law.name, notes=notes, facts=cause)
    elif groups:
        found = Diagnosis(Outcome.NO_INTERIOR, law.name, notes=(*fate, *groups))
    elif fate:
        notes = (*fate, Note(Outcome.SOME_AT_LIMIT), *stands)
        found = Diagnosis(Outcome.NO_INTERIOR, law.name, notes=notes)
    return found.noting(*_about_origin(fit))


def _of_law(found: Diagnosis, names: Sequence[str]) -> Diagnosis:
    """The search's own account, less the whitened coefficients, which mean nothing to a user."""
    running = {name: end for name, end in found.running.items() if name in names}
    if found.kind is Kind.UNFINISHED:
        return replace(found, kind=Outcome.UNFINISHED)
    if found.kind in (Kind.UNBOUNDED, Kind.POINT_MASS, Kind.NO_SPREAD):
        return replace(found, kind=Outcome.DEGENERATE)
    if found.running and not running:
        return replace(found, kind=Outcome.NO_INTERIOR, running={})
    return replace(found, running=running)


def _without_advice(found: Diagnosis) -> Diagnosis:
    """`regress` has no other estimator."""
    return found.without(Remark.TRY_PENALTY)


def _cause(fit: Regression, sample: Samples, table: Table) -> str:
    assert fit.separated is not None
    running, causes = sample.ends[0] == np.inf, []
    if (fit.separated & running).any():
        rows = np.flatnonzero(fit.separated & running)
        causes.append(f"there is no failure among {_units(rows, table)}")
    if (fit.separated & ~running).any():
        rows = np.flatnonzero(fit.separated & ~running)
        causes.append(f"{_units(rows, table)} had all failed when first seen")
    return " and ".join(causes)


def _units(rows: Array, table: Table) -> str:
    """Some rows, by the values of a covariate that only they have; or else by position."""
    for heading, column in table.columns.items():
        values = np.unique(np.asarray(column[rows]))
        if len(values) <= 3 and np.isin(np.asarray(column), values).sum() == len(rows):
            return f"the units with {heading} = {listed(values.tolist())}"
    return f"{len(rows)} of the units (the first at position {rows[0]})"


def _fate(ways: dict[str, int]) -> list[Note]:
    running = [f"{name} -> {'inf' if way > 0 else '-inf'}" for name, way in ways.items() if way]
    unknown = [name for name, way in ways.items() if not way]
    both = {Outcome.RUNNING: " and ".join(running), Outcome.UNDETERMINED: " or ".join(unknown)}
    return [Note(kind, {"terms": terms}) for kind, terms in both.items() if terms]


def _about_origin(fit: Regression) -> list[Note]:
    model, params, first = fit.model, fit.found.params[:, 0], len(fit.model.law.names)
    assert model.covariates is not None
    moves, notes = to_user(model, fit.whitenings)[:first, first:] @ params[first:], []
    for i, white in fit.whitenings.items():
        link = model.covariates.link(i)
        if link and abs(link.coordinate(params[i]) + moves[i] - white.shift) > _LOG_LARGEST:
            notes.append(Note(Outcome.ORIGIN_BEYOND_FLOATS, {"name": model.law.names[i]}))
    return notes
