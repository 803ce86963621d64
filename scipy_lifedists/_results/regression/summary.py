"""A regression's main figures: those of any fit, and its time ratios."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..base import FittedModel
from ..summary import Report, report
from .terms import Terms


def regression_report(result: FittedModel, terms: Terms, *args: Any, **options: Any) -> Report:
    """The arguments are those of `report`. The ratios' intervals are the coefficients' own."""
    found, model = report(result, *args, rows={}, **options), result._fits.model
    if model.covariates is None:
        return found
    law, notes = model.law, list(found.notes)
    on_scale = model.covariates.columns.get(law.scale_index, slice(0))
    labels = terms.names[len(law.names) :][on_scale]
    with np.errstate(over="ignore"):
        ratios = found.parameters.loc[labels, ["estimate", "lower", "upper"]].apply(np.exp)
    if labels and model.start == 0:
        name = "time ratio"
        notes.append("A time ratio is the factor on life when its term rises by 1.")
        if len(model.covariates.columns) > 1:
            notes[-1] = notes[-1].replace("on life", "on the scale of life")
    else:
        name = "scale ratio"
        if labels and not law.nonnegative:
            notes.append(
                f"The scale of {law.name} is its spread; a formula for 'loc' moves its centre."
            )
    formulas = terms.regressors.formulas.items()
    lines = [f"Terms for {key}: {' + '.join(one.factors)}" for key, one in formulas if one.factors]
    for i in model.covariates.columns.keys() & range(len(law.shapes)):
        link = ("arcsinh", "log", "log-odds")[np.isfinite(law.shapes[i].endpoints).sum()]
        notes.append(f"The coefficients of {law.names[i]} act on its {link}.")
    notes.append("The law's own parameters are those at covariates of 0.")
    return replace(
        found, notes=notes, about=lines, more=[ratios.rename(columns={"estimate": name})]
    )
