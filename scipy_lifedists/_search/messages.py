"""From the end of a search to its diagnosis, and the warning that carries it."""

from dataclasses import replace

import numpy as np
from scipy import special

from .._data.samples import Samples
from .._laws.law import Law
from .._numerics.arrays import Array
from .._numerics.logspace import expit, log_cumhaz_from_odds, softplus
from .._objectives.model import Model
from .contact import contact
from .optima import Optima, Termination
from .record import Diagnosis, Kind, Note, Remark
from .tolerances import DISTINCT


class FitWarning(UserWarning):
    """A fit did not end at an interior optimum; the message says where it ended and why.

    Examples
    --------
    >>> import warnings
    >>> import scipy_lifedists as ld
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", ld.FitWarning)
    ...     ld.fit(ld.quasi_lindley, ld.datasets.load("weeks_to_failure")).status
    'boundary'
    """


# The log of a parameter that has met the search's barrier before the end of the floats.
_AT_BARRIER = 400.0
_ODDS = np.linspace(-4.0, 4.0, 9)


def describe(model: Model, sample: Samples, found: Optima) -> Diagnosis:
    """The diagnosis of the fit of one sample."""
    termination, record = (
        found.termination[0],
        Diagnosis(Kind.INTERIOR, model.law.name, model.method),
    )
    if termination == Termination.NOT_FOUND:
        notes = (Note(Remark.SINGULAR_PENALTY),) if model.penalized else ()
        return replace(record, kind=Kind.NOT_FOUND, notes=notes)
    if termination == Termination.UNFINISHED:
        return replace(record, kind=Kind.UNFINISHED)
    if termination != Termination.INTERIOR:
        with np.errstate(all="ignore"):
            record = _with_ends(record, model, found)
            if termination == Termination.DEGENERATE:
                return _degenerate(record, model, sample)
            if termination == Termination.PENALTY_POLE:
                return replace(record, kind=Kind.PENALTY_POLE)
            record = _at_limit(record, model, sample, found.params[:, 0])
    _, value, kind = found.others
    higher = kind[value > found.value[0] + DISTINCT]
    if Termination.DEGENERATE in higher:
        return record.noting(Note(Remark.HIGHER_UNBOUNDED))
    if Termination.UNFINISHED in higher:
        return record.noting(Note(Remark.HIGHER_UNFINISHED))
    return record


def _with_ends(record: Diagnosis, model: Model, found: Optima) -> Diagnosis:
    """With the parameters that run to an end of their range, or are there, and the law's limit."""
    law, running, at_end, limits = model.law, dict[str, str](), dict[str, str](), {}
    for i in np.flatnonzero(found.divergence[:, 0]):
        name, sign, link = model.names[i], int(found.divergence[i, 0]), model.links[i]
        end = link.low if sign < 0 else link.high
        reached = found.params[i, 0] == end
        meets_data = name == "loc" and sign > 0 and law.starts_at_zero
        (at_end if reached else running)[name] = "the first failure" if meets_data else f"{end:g}"
        limits[name] = law.limits.get((name, sign))
    limit = next((limits[name] for name in running or at_end if limits[name]), None)
    return replace(
        record, running=running, at_end=at_end, limit=None if "loc" in running else limit
    )


def _degenerate(record: Diagnosis, model: Model, sample: Samples) -> Diagnosis:
    failures = _failures(sample)
    facts = {"first": failures.min(), "last": sample.lower[sample.weights > 0].max()}
    if facts["last"] < facts["first"]:
        return replace(record, kind=Kind.NO_SPREAD, facts=facts)
    if np.ptp(failures) == 0:
        return replace(record, kind=Kind.POINT_MASS, facts=facts)
    return replace(record, kind=Kind.UNBOUNDED_PENALTY if model.penalized else Kind.UNBOUNDED)


def _at_limit(record: Diagnosis, model: Model, sample: Samples, params: Array) -> Diagnosis:
    law, running, failures = model.law, record.running, _failures(sample)
    if running == {"loc": "the first failure"} and not record.at_end:
        return replace(record, kind=Kind.LOC_AT_FAILURE)
    if model.has_moving_support and contact(law, law.unpack(params), failures, np.ptp(failures))[0]:
        return replace(record, kind=Kind.SUPPORT_END)
    if not running:
        return replace(record, kind=Kind.RANGE_END if record.at_end else Kind.FLAT)
    at_barrier = np.abs(np.log(np.abs(params[params != 0]))).max() > _AT_BARRIER
    kind = Kind.BEYOND_FLOATS if at_barrier else Kind.LIMIT
    record = replace(record, kind=kind, limit=_limit(law, params) or record.limit)
    one_shape = len(law.shapes) == 1 and "loc" not in running and not model.covariates
    return (
        record.noting(Note(Remark.TRY_PENALTY)) if one_shape and model.method == "mle" else record
    )


def _failures(sample: Samples) -> Array:
    return sample.ends[(sample.ends < np.inf) & (sample.weights > 0)]


def _limit(law: Law, params: Array) -> str | None:
    """The name of the law that is approached. Within its own family, it can only narrow or not."""
    # Beside a start, which may itself be a special case.
    usual = [
        np.float64(s.starts[-1] * (1.3 if s.contains(1.3 * s.starts[-1]) else 1))
        for s in law.shapes
    ]
    now, before = (law.quantile(_ODDS, *shapes) for shapes in (law.unpack(params).shapes, usual))
    if (name := _recognise(now)) is None or name != _recognise(before):
        return name
    return "a point mass" if now[-1] / now[0] < before[-1] / before[0] and law.nonnegative else None


def _recognise(x: Array) -> str | None:
    """The law on whose probability plot these quantiles are straight."""
    y = _ODDS
    normal, extreme = special.ndtri(expit(y)), log_cumhaz_from_odds(y)
    plots = [
        ("the exponential law", x, softplus(y)),
        ("a normal law", x, normal),
        ("a Gumbel law", x, -extreme[::-1]),
        ("a Gumbel law of minima", x, extreme),
        ("a logistic law", x, y),
        ("a half logistic law", x, softplus(y + np.log(2.0))),
        ("a lognormal law", np.log(x), normal),
        ("a Weibull law", np.log(x), extreme),
        ("a Frechet law", np.log(x), -extreme[::-1]),
        ("a log-logistic law", np.log(x), y),
        ("a Pareto law", np.log(x), softplus(y)),
        ("a power-function law", np.log(x), -softplus(-y)),
    ]
    for name, ordinate, abscissa in plots:
        slopes = np.diff(ordinate) / np.diff(abscissa)
        if np.ptp(slopes) < 2e-3 * np.abs(slopes[0]):
            return name
    return None
