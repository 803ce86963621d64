"""A regression's main figures: those of any fit, its ratios, and a test of each term."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._inference.regression.estimands import OtherRatios
from ..._inference.regression.sandwich import count_clusters
from ..._objectives.covariates import natural_link
from ..._search.optima import Termination
from ..summary import Report, Summary, report
from .terms import Terms

if TYPE_CHECKING:
    import pandas as pd

_MEANING = {
    "time ratio": "A time ratio is the factor on life when its term rises by 1.",
    "hazard ratio": "A hazard ratio is the factor on the hazard when its term rises by 1.",
}
# The laws for which the two models are one.
_BOTH = ("weibull_min", "expon")
# A column whose values span less is shown for a step of its own, not for a rise of 1.
_NARROW = 0.1
# With fewer clusters the sandwich is known to be too small.
_FEW_CLUSTERS = 30


@dataclass
class RegressionReport(Report):
    """`parameters` keeps the numbers that stand for a limit, and the summary leaves them out."""

    tests: pd.DataFrame | None = None
    runaway: tuple[str, ...] = ()

    def summary(self) -> Summary:
        parameters, more = self.parameters.copy(), list(self.more)
        parameters.loc[list(self.runaway), "estimate"] = np.nan
        if self.tests is not None:
            shown = self.tests.astype(float).map(lambda value: float(f"{value:.4g}"))
            more.append(shown[["statistic", "df"]].assign(**{"p-value": shown.iloc[:, -1]}))
        return Report.summary(replace(self, parameters=parameters, more=more))


def regression_report(
    result: Any,
    terms: Terms,
    level: float,
    method: str | None,
    *,
    form: str = "scipy",
    refit: bool = False,
    **options: Any,
) -> RegressionReport:
    """The arguments are those of `report`. With `refit`, even a large sample has ratio tests."""
    found = RegressionReport(**vars(report(result, level, method, form=form, rows={}, **options)))
    model, formulas = result._fits.model, terms.regressors.formulas
    found.about = [
        f"Terms for {key}: {' + '.join([*one.factors, *one.offsets])}"
        for key, one in formulas.items()
        if one.factors or one.offsets
    ]
    if terms.regressors.sandwich:
        found.notes += _about_sandwich(result, terms)
    if model.covariates is None:
        return found
    places = result._parameters(form).form.index
    found.runaway = tuple(name for name, i in places.items() if i in result._regression.runaway)
    _add_ratios(found, terms, level, options)
    if terms.within and result._fits.found.termination[0] <= Termination.LIMIT:
        _add_tests(found, refit=refit)
    found.notes += _about_parameters(result, terms)
    return found


def _add_ratios(found: RegressionReport, terms: Terms, level: float, options: Any) -> None:
    """Their intervals are the coefficients' own, except for a Weibull law's second kind."""
    result: Any = found.result
    model, hazards = result._fits.model, terms.regressors.model == "ph"
    law, covariates = model.law, model.covariates
    span = covariates.columns.get(terms.main, slice(0))
    every = terms.names[len(law.names) :][span]
    labels = [label for label in every if terms.term_of[label] not in terms.curves]
    if not labels or terms.main in terms.links or result.degenerate:
        return
    name = "hazard ratio" if hazards else "time ratio" if model.start == 0 else "scale ratio"
    tables = {name: found.parameters.loc[labels, ["estimate", "lower", "upper"]]}
    alone = len(covariates.columns) == 1
    both = (law.baseline if hazards else law).name in _BOTH and alone and model.start == 0
    if both and tables[name]["lower"].notna().any() and "c" not in result._diagnosis.running:
        other = OtherRatios(result._parameters("scipy"), labels, -1 if hazards else 1)
        table = result._intervals(other, level, found.method, **options)
        tables["time ratio" if hazards else "hazard ratio"] = table
        found.notes += [text for text in table.attrs["warnings"] if text not in found.notes]

    import pandas as pd

    values = terms.by_index(terms.regressors.encode())[terms.main].values
    widths = np.ptp(values, axis=0)[[every.index(label) for label in labels]]
    steps = np.where((widths > 0) & (widths < _NARROW), widths, 1.0)
    steps = 10.0 ** np.floor(np.log10(steps))
    shown = [f"{a}, per {b:g}" if b != 1 else a for a, b in zip(labels, steps, strict=True)]
    more = []
    for name, table in tables.items():
        with np.errstate(over="ignore"):
            ratios = np.exp(table.to_numpy(dtype=float) * steps[:, None])
        ratios[
            np.isin(labels, found.runaway) | (ratios[:, 0] == 0) | (ratios[:, 0] == np.inf), 0
        ] = np.nan
        more.append(pd.DataFrame(ratios, shown, [name, "lower", "upper"]))
        if name in _MEANING:
            found.notes.append(
                _MEANING[name].replace("on life", "on life" if alone else "on the scale of life")
            )
    found.more = more
    if "scale ratio" in tables and not law.nonnegative:
        found.notes.append(
            f"The scale of {law.name} is its spread; a formula for 'loc' moves its centre."
        )


def _add_tests(found: RegressionReport, *, refit: bool) -> None:
    result: Any = found.result
    try:
        tests = result._tests(refit=refit)
    except ValueError as reason:
        found.notes.append(f"No p-values: {str(reason).rstrip('. ')}.")
        return
    found.tests = tests
    adjusted = ", adjusted for the sample's size" * (not tests.iloc[:, -1].equals(tests["pvalue"]))
    found.notes.append(f"Each term has a {tests.attrs['kind']} test{adjusted}.")
    found.notes += tests.attrs["warnings"]


def _about_sandwich(result: Any, terms: Terms) -> list[str]:
    clusters = count_clusters(result._fits.samples, terms.regressors)
    allowed = ["the weights"] * (terms.regressors.weights is not None)
    allowed += [f"{clusters} clusters"] * (clusters < np.inf)
    notes = [f"Standard errors are the sandwich's, and allow for {' and '.join(allowed)}."]
    few = "With so few clusters they tend to be too small."
    return notes + [few] * (clusters < _FEW_CLUSTERS)


def _about_parameters(result: Any, terms: Terms) -> list[str]:
    model = result._fits.model
    law, notes = model.law, []
    for i in dict.fromkeys(model.covariates.acts_on):
        if i in terms.links or (i < law.loc_index and i != terms.main):
            link = terms.links.get(i, natural_link(law, i))
            what = {"identity": "it directly", "logit": "its log-odds"}.get(link, f"its {link}")
            notes.append(f"The coefficients of {law.names[i]} act on {what}.")
    if not terms.centred:
        return [*notes, "The law's own parameters are those at covariates of 0."]
    held = " and ".join(law.names[i] for i in terms.centred)
    return [
        *notes,
        f"For the average unit {held} is 1; the value shown is that at covariates of 0.",
    ]
