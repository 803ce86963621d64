"""Say in plain words why an end point is not an ordinary optimum."""

import numpy as np
from scipy import special

from .._data.samples import Samples
from .._laws.law import Law
from .._numerics.arrays import Array
from .._numerics.logspace import expit, log_cumhaz_from_odds, softplus
from .._objectives.model import Model
from .optima import Optima, Termination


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


_RIDGE = "an end of the support, or a spike of the density, closes in on an observation"
# A difference in the objective that is more than rounding.
_HIGHER = 1e-4


def describe(model: Model, sample: Samples, found: Optima) -> str:
    """The message for the fit of one sample."""
    kind, law = found.termination[0], model.law
    objective = {"mle": "likelihood", "penalized": "penalized likelihood"}.get(
        model.method, f"{model.method!r} objective"
    )
    if kind == Termination.NOT_FOUND:
        cause = "The data may lie outside every support that the fixed parameters allow."
        if model.penalized:
            cause = (
                "The information is singular when one parameter can stand in for another: fix one "
                "of them. Or the data lie outside every support that the fixed parameters allow."
            )
        return f"No parameters of {law.name} were found at which the {objective} is finite. {cause}"
    if kind == Termination.UNFINISHED:
        return (
            f"The search for the optimum of the {objective} stopped while it was still improving, "
            "so the parameters are not an estimate. Try fixing a parameter, or another method."
        )
    if kind == Termination.INTERIOR:
        return f"The {objective} has an interior optimum." + _ridge_note(found, objective)
    with np.errstate(all="ignore"):
        return _boundary_message(model, sample, found, objective)


def _boundary_message(model: Model, sample: Samples, found: Optima, objective: str) -> str:
    kind, law, params = found.termination[0], model.law, found.params[:, 0]
    diverging = [
        (model.names[i], int(found.divergence[i, 0]))
        for i in np.flatnonzero(found.divergence[:, 0])
    ]
    ends = {name: _end(model, name, sign) for name, sign in diverging}
    reached = [
        shape.name
        for shape, value in zip(law.shapes, params, strict=False)
        if shape.name in ends and value == shape.endpoints[0]
    ]
    running = " and ".join(f"{name} -> {end}" for name, end in ends.items() if name not in reached)
    at_end = " and ".join(f"{name} = {ends[name]}" for name in reached)
    failures = sample.ends[(sample.ends < np.inf) & (sample.weights > 0)]
    last, first = sample.lower[sample.weights > 0].max(), failures.min()
    if kind == Termination.DEGENERATE and last < first:
        return (
            f"The {objective} has no finite optimum, because the data show no spread: every unit "
            f"may have failed between {last:g} and {first:g}, and any law that lies there fits "
            "perfectly. The parameters are not an estimate."
        )
    if kind == Termination.DEGENERATE and np.ptp(failures) == 0:
        return (
            f"The {objective} has no finite optimum, because every failure is at {failures[0]:g} "
            f"and the data show no spread: {law.name} tends to a point mass there"
            f"{f' as {running}' if running else ''}. The parameters are not an estimate."
        )
    if kind == Termination.DEGENERATE and model.penalized:
        return (
            "The penalized likelihood has no interior maximum: it keeps rising, with the penalty "
            f"or along a degenerate ridge{f', as {running}' if running else ''}. The parameters "
            "are a point on the way, not an estimate; try a smaller eta, or fewer parameters."
        )
    if kind == Termination.DEGENERATE:
        return (
            f"The {objective} has no regular optimum: it keeps improving along a degenerate ridge "
            f"on which {_RIDGE}{f', as {running}' if running else ''}. The parameters are a point "
            "of that ridge, not an estimate; try a law with fewer parameters, or fix one."
        )
    named = [law.limits[key] for key in diverging if key in law.limits]
    if kind == Termination.PENALTY_POLE:
        return (
            "The penalized likelihood has no interior maximum, only the penalty's own slow rise "
            f"towards {at_end}, so the estimate is taken there{f': {named[0]}' if named else ''}."
        )
    if not law.analytic and _touches(law, params, sample):
        return f"The {objective} is best where an end of the support lies on an observation."
    if not diverging:
        return (
            f"The {objective} is flat along a ridge, so the data do not determine the parameters. "
            "Fix one of them, or choose a law with fewer."
        )
    if not running:
        where = f", where {law.name} is {named[0]}" if named else ""
        message = f"The {objective} is best at {at_end}, the end of its range{where}."
        return message + _ridge_note(found, objective)
    if "loc" in ends and found.divergence[law.loc_index, 0] > 0 and len(ends) == 1:
        return (
            f"The {objective} is best where loc, the start of the support, meets the first failure."
        )
    named = [law.limits[key] for key in diverging if key in law.limits and key[0] not in reached]
    limit = _recognise(law, params) or (named[0] if named and "loc" not in ends else None)
    at_float_end = np.abs(np.log(np.abs(params[params != 0]))).max() > 400.0
    message = (
        f"The {objective} has no finite optimum{' that floats can hold' if at_float_end else ''}: "
        f"it keeps improving as {running}{f' with {at_end}' if at_end else ''}, where {law.name} "
        f"tends to {limit or 'a limit outside its family'}. The parameters returned "
        f"{'go as far as floats allow' if at_float_end else 'stand for that limit'}."
    )
    if (
        model.method == "mle"
        and len(law.shapes) == 1
        and "loc" not in ends
        and not model.covariates
    ):
        message += ' method="penalized" usually gives a finite estimate.'
    return message + _ridge_note(found, objective)


def _touches(law: Law, params: Array, sample: Samples) -> bool:
    shapes, loc, scale = law.unpack(params)
    ends = loc + scale * np.array(law.support(*shapes))
    times = sample.ends[sample.ends < np.inf]
    return bool(np.abs(ends - [times.min(), times.max()]).min() < 1e-5 * np.ptp(times))


def _end(model: Model, name: str, sign: int) -> str:
    if name == "loc":
        return "-inf" if sign < 0 else ("the first failure" if model.law.starts_at_zero else "inf")
    link = model.links[model.names.index(name)]
    return f"{link.low if sign < 0 else link.high:g}"


def _ridge_note(found: Optima, objective: str) -> str:
    _, value, kind = found.others
    higher = kind[value > found.value[0] + _HIGHER]
    if Termination.DEGENERATE in higher:
        return (
            f" The {objective} is better still along a degenerate ridge, on which {_RIDGE}; "
            "that is not an estimate."
        )
    if Termination.UNFINISHED in higher:
        return (
            f" The {objective} is better still at extreme parameters, where the search could not "
            "be finished; do not rely on this fit, and try a law with fewer parameters."
        )
    return ""


def _recognise(law: Law, params: Array) -> str | None:
    """Name the limit, if the law is now straight on a familiar probability plot."""
    y = np.linspace(-4.0, 4.0, 9)
    x = law.quantile(y, *law.unpack(params).shapes)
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
