"""Fit each known cause of failure, and the whole unit that they make."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import replace
from enum import Enum
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._data.covariates.alignment import check_rows
from .._data.lifedata import LifeData, as_life_data
from .._data.validation import refuse
from .._distributions.base import distribution_of
from .._distributions.by_name import as_distribution
from .._inference.causes import CumulativeIncidence, WithCauses
from .._inference.designs import Design
from .._inference.estimands import Estimand
from .._laws.composite.competing_risks import CompetingRisks
from .._laws.registry import law_of
from .._numerics.arrays import Array
from .._objectives.model import make_model, model_at
from .._search.messages import FitWarning
from .._search.optima import Optima
from .._search.record import Diagnosis, Note
from .fit import fit_quietly
from .interval_table import with_warnings
from .result import FitResult

if TYPE_CHECKING:
    import pandas as pd


class Finding(Enum):
    INDEPENDENT = (
        "The causes are taken as independent, which these data cannot test. In the names of the "
        "parameters, {numbers}."
    )
    TOO_FEW = (
        "Cause {label!r} has too few failures for its law ({failures} for {parameters} "
        "parameters), so its estimates rest on very little."
    )
    NO_ESTIMATE = (
        "Cause {label!r} has no estimate from its {failures}, so the whole unit has none; the "
        "other causes' own fits stand. Give it the exponential law, or join it with another cause."
    )
    AT_LIMIT = "For cause {label!r}: {own}"


class CausesResult(FitResult):
    """The whole unit's `FitResult`, with each cause's own in `causes`."""

    def __init__(self, data: LifeData, codes: Array, causes: Mapping[Any, FitResult]) -> None:
        self.causes, self._codes = dict(causes), codes
        law = CompetingRisks([law_of(fit.dist) for fit in causes.values()], ordered=False)
        found = _joined(law, [fit._fits.found for fit in causes.values()])
        model = model_at(law, found.params[:, 0])
        super().__init__(distribution_of(law), data, model, found, _diagnose(causes))
        self._fits = replace(self._fits, samples=replace(self._fits.samples, causes=codes[None]))

    def _design(self) -> Design:
        return WithCauses(super()._design())

    def _about(self) -> list[str]:
        return [
            f"Cause {number}, {label}: {fit.dist.name}, {_failures(fit)[1]}"
            for number, (label, fit) in enumerate(self.causes.items(), 1)
        ]

    def _further_rows(self) -> list[Estimand]:
        last, rows = self.data.lower[self.data.counts > 0].max(), []
        for code, label in enumerate(self.causes):
            rows.append(row := CumulativeIncidence(self._fits.model, code, last))
            row.labels, row.heading = [f"failed of {label} by {last:g}"], None
        return list(rows)

    def predict(
        self,
        quantity: str,
        at: ArrayLike | None = None,
        level: float = 0.95,
        *,
        cause: Any = None,
        given: float | None = None,
        method: str | None = None,
        **options: Any,
    ) -> pd.DataFrame:
        """As `FitResult.predict`; with `cause`, "cdf" is the chance of failing by that cause."""
        if cause is None:
            return super().predict(quantity, at, level, given=given, method=method, **options)
        if quantity != "cdf":
            raise ValueError(
                f"with a cause, the quantity is 'cdf', not {quantity!r}; for the life that the "
                f"unit would have with that cause alone, use causes[{cause!r}].predict"
            )
        if cause not in (labels := list(self.causes)):
            raise ValueError(f"there is no cause {cause!r}; they are {_listed(labels)}")
        estimand = CumulativeIncidence(self._fits.model, labels.index(cause), at, given)
        method = self._prediction_method(method)
        return with_warnings(self._intervals(estimand, level, method, **options))


def fit_causes(dist: Any, data: Any, causes: Any) -> CausesResult:
    """Fit lifetimes whose causes of failure are known, by maximum likelihood.

    The causes are taken as independent. So each is fitted with the failures of the others as
    censored, and the whole unit survives with the product of their survival functions.

    Parameters
    ----------
    dist : rv_continuous, str or dict
        The law of every cause, or a dict with a law for each label.
    data : array_like or LifeData
        Exact or right-censored lifetimes, with any truncation and counts.
    causes : array_like
        A label for each row; it is ignored for a survivor. If `data` marks no survivors, a blank
        label (None, NaN or "") marks one.

    Returns
    -------
    FitResult
        That of the whole unit. Its ``causes`` maps each label to that cause's own `FitResult`, and
        ``predict("cdf", at, cause=label)`` is the chance of failing by that cause before an age,
        with the others acting. At ``np.inf`` that is the cause's share of all failures.

    Raises
    ------
    ValueError
        If a failure has no cause, or is known only to lie between two ages.

    Warns
    -----
    FitWarning
        If a cause has too few failures for its law, or no interior optimum.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> table = ld.datasets.load("shock_absorbers")
    >>> result = ld.fit_causes("weibull", table["time"], table["failure_mode"])
    >>> print(f"{result.causes['mode 1'].params.c:.3f} {result.frozen.ppf(0.1):.0f}")
    3.384 13615
    """
    result = fit_causes_quietly(dist, data, causes)
    if result._diagnosis.notes:
        warnings.warn(result.message, FitWarning, stacklevel=2)
    return result


def fit_causes_quietly(dist: Any, data: Any, causes: Any) -> CausesResult:
    """The fit, for callers that report its diagnosis themselves."""
    life, labels, codes = _labelled(data, causes)
    laws = dist if isinstance(dist, Mapping) else dict.fromkeys(labels, dist)
    if set(laws) != set(labels):
        raise ValueError(
            f"dist gives laws for {_listed(laws)}, but the causes that occur are {_listed(labels)}"
        )
    fits = {}
    for code, label in enumerate(labels):
        own = as_distribution(laws[label])
        try:
            fits[label] = fit_quietly(own, make_model(law_of(own)), _failing(life, codes == code))
        except ValueError as reason:
            raise ValueError(f"cause {label!r}: {reason}") from None
    return CausesResult(life, codes, fits)


def _labelled(data: Any, causes: Any) -> tuple[LifeData, list[Any], Array]:
    """The lifetimes, the sorted labels, and each row's position among them; -1 for a survivor."""
    import pandas as pd

    life = as_life_data(data)
    if np.ndim(causes) != 1 or len(causes) != len(life):
        raise ValueError(f"causes must hold one label for each of the {len(life)} rows of data")
    column = pd.Series(causes if hasattr(causes, "iloc") else list(causes), dtype=object)
    check_rows(data, life, causes, column.to_frame())
    why = "the chance of each cause between two inspections is not fitted"
    refuse(~life._exact & ~life._right, "data", "left- or interval-censored", why)
    blank = (column.isna() | (column.astype(str).str.strip() == "")).to_numpy()
    if not life._right.any() and blank.any():
        life = _failing(life, ~blank)
    failed = life._exact & (life.counts > 0)
    refuse(failed & blank, "causes", "blank for a failure", "give it a label, such as 'unknown'")
    if not failed.any():
        raise ValueError("the data hold no failure, so there is no cause to fit; use fit")
    labels = sorted(set(column[failed].tolist()), key=lambda it: (isinstance(it, str), it))
    return life, labels, np.where(failed, pd.Index(labels, dtype=object).get_indexer(column), -1)


def _failing(life: LifeData, failed: Array) -> LifeData:
    """The same times, with just these rows as failures."""
    result = LifeData(life.lower, failed, life.entry, life.counts)
    result._time_label = life._time_label
    return result


def _joined(law: CompetingRisks, parts: list[Optima]) -> Optima:
    """The likelihood is a product over the causes, so its optimum is theirs side by side."""
    found = Optima.empty(len(law.names), 1)
    found.params[law.loc_index], found.params[law.scale_index] = 0.0, 1.0
    for part, own, optimum in zip(law.parts, law.slices, parts, strict=True):
        rows = [part.law.names.index(shape.name) for shape in part.shapes]
        found.params[own], found.divergence[own] = optimum.params[rows], optimum.divergence[rows]
    found.value[:] = sum(optimum.value for optimum in parts)
    found.termination[:] = max(optimum.termination[0] for optimum in parts)
    return found


def _diagnose(causes: Mapping[Any, FitResult]) -> Diagnosis:
    notes = []
    for label, fit in causes.items():
        count, failures = _failures(fit)
        facts = {"label": label, "failures": failures}
        if fit.degenerate or fit.status == "failed":
            notes.append(Note(Finding.NO_ESTIMATE, facts))
        elif count <= fit.n_params > 1:
            notes.append(Note(Finding.TOO_FEW, facts | {"parameters": fit.n_params}))
        if fit.status == "boundary" and not fit.degenerate:
            notes.append(Note(Finding.AT_LIMIT, facts | {"own": fit._diagnosis}))
    numbers = ", ".join(f"{number} is {label!r}" for number, label in enumerate(causes, 1))
    return Diagnosis(Finding.INDEPENDENT, notes=tuple(notes), facts={"numbers": numbers})


def _failures(fit: FitResult) -> tuple[int, str]:
    count = int(fit.data.counts[fit.data._exact].sum())
    return count, f"{count} failure{'s' * (count != 1)}"


def _listed(labels: Any) -> str:
    return ", ".join(map(repr, labels))
