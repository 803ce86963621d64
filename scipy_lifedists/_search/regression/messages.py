"""Say what became of a regression, in the user's own terms."""

from collections.abc import Sequence

import numpy as np

from ..._data.covariates.table import listed
from ..._data.samples import Samples
from ..optima import Termination
from .estimate import Regression


def describe_regression(fit: Regression, sample: Samples, names: Sequence[str]) -> str:
    """The message; `names` are those of the law's parameters and of the coefficients."""
    if fit.model.covariates is None:
        return fit.message
    law, kind, parts = fit.model.law, fit.found.termination[0], []
    if fit.separated is not None:
        parts.append(_separation(fit, sample, names))
    if fit.exact:
        parts.append(
            "The likelihood has no finite optimum, because the covariates account for every "
            f"failure time exactly and leave no spread: {law.name} tends to a point mass for each "
            "unit. The parameters are not an estimate; use fewer terms, or fix the shape."
        )
    elif fit.separated is None and kind <= Termination.DEGENERATE and (terms := _moved(fit, names)):
        parts.append(_with_terms(fit, terms))
    elif fit.separated is None or not fit.message.startswith("The likelihood has an interior"):
        parts.append(fit.message)
    if law.scale_index in fit.whitenings and "scale" in fit.model.held and not law.has_scale:
        parts.append(
            f"{law.name} has no published scale, so the scale is held at covariates of 0 and the "
            'fit depends on their origin: free="scale" is the intercept.'
        )
    return " ".join(parts)


def _separation(fit: Regression, sample: Samples, names: Sequence[str]) -> str:
    assert fit.separated is not None
    first, rows = len(fit.model.law.names), np.flatnonzero(fit.separated)
    running = sample.ends[0, rows] == np.inf
    cause = "units without a failure"
    if not running.all():
        cause = "units that had all failed when first seen"
        cause += ", and others without a failure" if running.any() else ""
    ends = {-1: "-inf", 1: "inf"}
    terms = {names[place]: way for place, way in fit.runaway.items() if place >= first}
    effects = [f"{name} -> {ends[way]}" for name, way in terms.items() if way]
    unknown = [name for name, way in terms.items() if not way]
    return (
        f"The likelihood has no finite optimum, because the covariates set apart {cause} (at "
        f"position{'s' * (len(rows) > 1)} {listed(rows.tolist(), 4)})"
        + (f": it keeps improving as {' and '.join(effects)}" if effects else "")
        + (f". The data do not determine {' or '.join(unknown)}" if unknown else "")
        + ". The parameters returned stand for that limit; a profile interval gives what bound "
        "there is."
    )


def _moved(fit: Regression, names: Sequence[str]) -> list[str]:
    """The user's terms that carry a divergence which the search found in whitened ones."""
    covariates, first = fit.model.covariates, len(fit.model.law.names)
    assert covariates is not None
    terms = []
    for i, span in covariates.columns.items():
        if fit.found.divergence[first:, 0][span].any():
            matrix = fit.whitenings[i].matrix
            change = matrix @ (fit.found.params[first:, 0] - covariates.start)[span]
            # Each term's change in the link, across the range of its column.
            reach = np.abs(change) * np.ptp(covariates.design[:, span] @ np.linalg.inv(matrix), 0)
            terms += [
                f"{name} -> {'inf' if way > 0 else '-inf'}"
                for name, way, far in zip(names[first:][span], change, reach, strict=True)
                if far >= 0.25 * reach.max()
            ]
    return terms


def _with_terms(fit: Regression, terms: list[str]) -> str:
    law, running = fit.model.law, " and ".join(terms)
    if fit.found.termination[0] == Termination.DEGENERATE:
        return (
            f"The likelihood has no regular optimum: it keeps rising as {running}, where "
            f"{law.name} is degenerate for some units, as it is for a group with a shape of its "
            "own and a single failure. The parameters are not an estimate; use fewer terms."
        )
    return (
        f"The likelihood has no finite optimum: it keeps improving as {running}, where for some "
        f"units {law.name} tends to a limit. The parameters returned stand for that limit."
    )
