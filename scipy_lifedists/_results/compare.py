"""Fit several distributions to one data set, and rank them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import stats

from .._data.covariates.regressors import Regressors
from .._data.lifedata import LifeData, as_life_data
from .._data.samples import Samples
from .._distributions.by_name import as_distribution
from .._distributions.named import NAMED
from .._inference.goodness import STATISTICS, fit_statistics
from .._inference.intervals.methods import refusal
from .._inference.intervals.wald import covariance_in
from .._laws.published import default_held
from .._laws.registry import law_of
from .._laws.unit_change import depends_on_unit
from .._numerics.logspace import logit
from .._objectives.model import make_model
from .._objectives.screening import check_design, unsupported_design
from .base import FittedModel
from .fit import fit_quietly
from .regression.regress import fit_regression
from .result import FitResult

if TYPE_CHECKING:
    import pandas as pd

_SCIPY_RIVALS = ("expon", "weibull_min", "gamma", "lognorm", "fisk", "exponweib")
_COLUMNS = [
    *("n_params", "loglik", "aic", "aicc", "bic", "delta_aic", "ks", "status", "unit_dependent"),
    *("message", "result", "b10", "median"),
]
_DETAILS = ["estimates", "hqic", "cvm_star", "ad_star", "plain_ks_pvalue"]


def compare(
    data: Any,
    dists: Iterable[Any] | Mapping[str, Any] | None = None,
    method: str = "mle",
    *,
    eta: float = 1.0,
    covariates: Any = None,
    formula: str | Mapping[str, str | None] | None = None,
    details: bool = False,
) -> pd.DataFrame:
    """Fit several distributions and rank them by AIC.

    Parameters
    ----------
    data : array_like, CensoredData or LifeData
        The lifetimes.
    dists : iterable or mapping, optional
        Distributions or their names, or a mapping from labels to them. By default our ten laws
        and scipy's exponential, Weibull, gamma, lognormal, log-logistic (fisk) and exponentiated
        Weibull. "weibull", "lognormal", "exponential" and "loglogistic" are names too, and so are
        such as "mixture:weibull,lognormal", "competing:weibull,weibull" and "cure:weibull".
    method, eta : optional
        As for `fit`.
    covariates, formula : optional
        As for `regress`. Each ``result`` is then a `RegressionResult`, and there is no ``ks``,
        ``b10`` or ``median``.
    details : bool, optional
        Add the columns that papers print: ``estimates``, as text with standard errors in brackets;
        ``hqic``, the Hannan-Quinn criterion; and for complete data ``cvm_star``, ``ad_star`` and
        ``plain_ks_pvalue``, as in `FitResult.gof`.

    Returns
    -------
    DataFrame
        One row for each distribution, best first: ``n_params``, ``loglik``, ``aic``, ``aicc``,
        ``bic``, ``delta_aic``, ``ks``, ``status``, ``unit_dependent`` (the fit would change with
        the unit of time), ``message``, ``result`` (the `FitResult`), ``b10`` (the age by which 10%
        fail) and ``median``. A degenerate fit is no estimate: it has no ``b10`` or ``median``, it
        comes after every real one, and ``delta_aic`` is measured from the best of those. A
        candidate that cannot be fitted comes last, with status "failed" and the reason. No
        `FitWarning` is issued.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> x = ld.datasets.load("bladder_remission")
    >>> table = ld.compare(x, [ld.mo_weibull, "weibull_min", "lognorm"])
    >>> table[["n_params", "loglik", "delta_aic", "status"]].round(2)
                  n_params  loglik  delta_aic     status
    distribution
    mo_weibull           3 -409.50       0.00  converged
    weibull_min          2 -414.09       7.18  converged
    lognorm              2 -415.09       9.19  converged
    """
    life, regressors = _data(data, covariates, formula)
    # A wrong option is wrong for every candidate.
    check_design(make_model(law_of(stats.expon), method, eta), Samples.of(life))
    if regressors and method.lower() != "mle":
        raise ValueError(f"with covariates the method must be 'mle'; got {method!r}")

    def fit_one(dist: Any) -> FittedModel:
        if regressors:
            return fit_regression(dist, life, regressors)
        return fit_quietly(dist, make_model(law_of(dist), method, eta), life)

    table = ranked(dists, fit_one, details=details)
    table["message"] = [full_message(row) for _, row in table.iterrows()]
    return table


def full_message(row: Any) -> str:
    """With any second maximum, which takes longer to describe than the fit took to find."""
    return row["message"] if row["result"] is None else row["result"].message


def ranked(
    dists: Any, fit_one: Callable[[Any], FittedModel], *, details: bool = False
) -> pd.DataFrame:
    """The table of `compare`, for any way of fitting one candidate, but with brief messages."""
    import pandas as pd

    rows = {label: _row(dist, fit_one, details) for label, dist in _candidates(dists).items()}
    columns = _COLUMNS + _DETAILS if details else _COLUMNS
    table = pd.DataFrame(list(rows.values()), pd.Index(rows, name="distribution"), columns)
    table["result"] = pd.Series([row.get("result") for row in rows.values()], table.index, object)
    if table["aic"].isna().all() and len(table) > 1:
        raise ValueError(
            f"no candidate could be fitted; for {table.index[0]}: {table['message'].iloc[0]}"
        )
    aic = table["aic"].to_numpy(dtype=float)
    degenerate = np.array([bool(row.get("degenerate")) for row in rows.values()])
    order = np.lexsort((aic, degenerate, np.isnan(aic)))
    table["delta_aic"] = table["aic"] - aic[order[0]]
    return table.iloc[order]


def _data(data: Any, covariates: Any, formula: Any) -> tuple[LifeData, Regressors | None]:
    if covariates is not None:
        return Regressors.paired(data, covariates, formula)
    if formula is not None:
        raise ValueError("a formula needs a table: pass covariates too")
    return as_life_data(data), None


def _candidates(dists: Any) -> dict[str, Any]:
    if dists is None:
        dists = [*NAMED, *_SCIPY_RIVALS]
    elif isinstance(dists, str) or not isinstance(dists, Iterable):
        dists = [dists]
    found: dict[str, Any] = {}
    for label, item in dists.items() if isinstance(dists, Mapping) else ((None, d) for d in dists):
        dist = as_distribution(item)
        name = base = law_of(dist).name if label is None else label
        while name in found:
            name = f"{base} ({len(found) + 1})" if name == base else f"{name}'"
        found[name] = dist
    if not found:
        raise ValueError("dists is empty")
    return found


def _row(dist: Any, fit_one: Callable[[Any], FittedModel], details: bool) -> dict[str, Any]:
    law = law_of(dist)
    row: dict[str, Any] = {"n_params": len(law.names) - len(default_held(law)), "estimates": ""}
    row["unit_dependent"] = depends_on_unit(law)
    try:
        result = fit_one(dist)
        row["n_params"] = result.n_params
        row["unit_dependent"] &= "scale" in result._fits.model.held
        row["degenerate"] = result.degenerate
        if result.status != "failed":
            row |= {name: getattr(result, name) for name in ("loglik", "aic", "aicc", "bic")}
            with np.errstate(all="ignore"):
                row |= _of_plain_fit(result) if isinstance(result, FitResult) else {}
                row |= _details(result) if details else {}
    except Exception as error:  # A user's own distribution may raise anything.
        return row | {"status": "failed", "message": str(error) or repr(error), "aic": np.nan}
    return row | {"status": result.status, "message": result._message, "result": result}


def _of_plain_fit(result: FitResult) -> dict[str, float]:
    """The figures that take one law for all units."""
    fits, row = result._fits, {}
    if not result.degenerate:
        shapes, loc, scale = fits.model.law.unpack(fits.found.params)
        lives = loc + scale * fits.model.law.quantile(logit(np.array([0.1, 0.5])), *shapes)
        row["b10"], row["median"] = lives
    if not unsupported_design(fits.samples):
        row |= zip(STATISTICS, fit_statistics(fits)[:, 0], strict=True)
    return row


def _details(result: FittedModel) -> dict[str, Any]:
    fits, parameters = result._fits, result._parameters("published")
    n = fits.samples.weights.sum()
    row: dict[str, Any] = {"hqic": 2 * result.n_params * np.log(np.log(n)) - 2 * result.loglik}
    if isinstance(result, FitResult) and not unsupported_design(fits.samples):
        row["plain_ks_pvalue"] = result._gof(0, None).loc["ks", "plain_ks_pvalue"]
    values = parameters.estimates(fits)[:, 0]
    errors = np.full(len(values), np.nan)
    if not refusal("wald", fits, "observed", ""):
        # From the covariance in the parameters' own units: that of a rate of 1e-200 underflows.
        (matrix,), units = covariance_in(parameters.form, fits, "observed")
        errors = np.sqrt(np.diag(matrix)) * np.abs(units[:, 0])
    row["estimates"] = ", ".join(
        f"{name} = {value:.4g}" + (f" ({error:.3g})" if np.isfinite(error) else "")
        for name, value, error in zip(parameters.form.names, values, errors, strict=True)
    )
    return row
