"""Say what became of a regression, in the user's own terms."""

import re
from collections.abc import Sequence

import numpy as np

from ..._data.covariates.table import Table, listed
from ..._data.samples import Samples
from ..._numerics.arrays import Array
from ..optima import Termination
from .outcome import Regression, to_user

# The log of the largest float.
_LOG_LARGEST = 709.0
# The search only says that some whitened coefficients run away. The terms named for it are those
# that have moved the link by this share of the furthest move.
_FAR = 0.25


def describe_regression(
    fit: Regression, sample: Samples, names: Sequence[str], table: Table
) -> str:
    """The message; `names` are those of the law's parameters and of the coefficients."""
    if fit.model.covariates is None:
        return fit.message
    law, parts = fit.model.law, []
    ways = {names[i]: way for i, way in fit.runaway.items() if i >= len(law.names)}
    if fit.separated is not None:
        cause = _cause(fit, sample, table)
        parts.append(f"The likelihood has no finite optimum, because {cause}.{_fate(ways)}")
        if fit.found.termination[0] == Termination.LIMIT:
            parts.append(
                "The parameters returned stand for that limit; a profile interval gives what bound "
                "there is."
            )
    if fit.groups:
        if fit.separated is None:
            parts.append(
                f"The likelihood has no interior optimum.{_fate(ways or _moved(fit, names))}"
            )
        parts += [
            f"For {_units(rows, table)} alone: {_of_group(text)}" for rows, text in fit.groups
        ]
    elif fit.separated is None and (ways := _moved(fit, names)):
        parts.append(_in_terms(fit, ways))
    elif fit.message:
        parts.append(fit.message)
    return " ".join(parts + _about_origin(fit))


def _of_group(message: str) -> str:
    """The message of a group's own fit, without advice on estimators that `regress` lacks."""
    return " ".join(text for text in re.split(r"(?<=\.) ", message) if "method=" not in text)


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


def _fate(ways: dict[str, int]) -> str:
    running = [f"{name} -> {'inf' if way > 0 else '-inf'}" for name, way in ways.items() if way]
    unknown = [name for name, way in ways.items() if not way]
    return (f" It keeps improving as {' and '.join(running)}." if running else "") + (
        f" The data do not determine {' or '.join(unknown)}." if unknown else ""
    )


def _moved(fit: Regression, names: Sequence[str]) -> dict[str, int]:
    """The user's terms that carry a search towards a limit, and their directions."""
    covariates, first, found = fit.model.covariates, len(fit.model.law.names), fit.found
    assert covariates is not None
    unfinished, ways = bool(fit.groups) or found.termination[0] == Termination.UNFINISHED, {}
    for i, span in covariates.columns.items():
        if found.divergence[first:, 0][span].any() or (unfinished and i < fit.model.law.loc_index):
            matrix = fit.whitenings[i].matrix
            change = matrix @ (found.params[first:, 0] - covariates.start)[span]
            reach = np.abs(change) * np.ptp(covariates.design[:, span] @ np.linalg.inv(matrix), 0)
            for j in np.flatnonzero(reach >= _FAR * reach.max()).tolist():
                ways[names[first:][span][j]] = int(np.sign(change[j]))
    return ways


def _in_terms(fit: Regression, ways: dict[str, int]) -> str:
    name, kind = fit.model.law.name, fit.found.termination[0]
    if kind == Termination.UNFINISHED:
        return (
            "The search stopped while the likelihood was still improving, so the parameters are "
            f"not an estimate. It had gone furthest in {' and '.join(ways)}; use fewer terms."
        )
    if kind == Termination.DEGENERATE:
        return (
            f"The likelihood has no regular optimum.{_fate(ways)} There {name} is degenerate for "
            "some units. The parameters are not an estimate; use fewer terms."
        )
    return (
        f"The likelihood has no finite optimum.{_fate(ways)} For some units {name} then tends to "
        "a limit, which the parameters returned stand for."
    )


def _about_origin(fit: Regression) -> list[str]:
    model, law = fit.model, fit.model.law
    if law.scale_index not in fit.whitenings:
        return []
    if "scale" in model.held:
        note = (
            f"{law.name} has no published scale, so the scale is held at covariates of 0 and the "
            'fit may depend on their origin: free="scale" is the intercept.'
        )
        return [] if law.has_scale else [note]
    params, first = fit.found.params[:, 0], len(law.names)
    shift = to_user(model, fit.whitenings)[law.scale_index, first:] @ params[first:]
    if not abs(np.log(params[law.scale_index]) + shift) > _LOG_LARGEST:
        return []
    return [
        "At covariates of 0 the scale is beyond the range of floats; coefficients and predictions "
        "are unaffected."
    ]
