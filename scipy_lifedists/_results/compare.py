"""Fit several distributions to one data set, and rank them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import stats

from .._data.covariates.regressors import Regressors
from .._data.lifedata import LifeData, as_life_data
from .._data.samples import Samples
from .._distributions.named import NAMED
from .._inference.goodness import fit_statistics
from .._laws.published import default_held
from .._laws.registry import law_of
from .._objectives.model import make_model
from .._objectives.screening import check_design, unsupported_design
from .._search.optima import Termination
from .fit import fit_quietly
from .regression.regress import regress_quietly

if TYPE_CHECKING:
    import pandas as pd

_SCIPY_RIVALS = ("expon", "weibull_min", "gamma", "lognorm", "fisk", "exponweib")
# The names that engineers and other tools use.
_ALIASES = {
    "weibull": "weibull_min",
    "lognormal": "lognorm",
    "exponential": "expon",
    "loglogistic": "fisk",
}
_COLUMNS = [
    *("n_params", "loglik", "aic", "aicc", "bic", "delta_aic", "ks", "status", "unit_dependent"),
    *("message", "result"),
]


def compare(
    data: Any,
    dists: Iterable[Any] | Mapping[str, Any] | None = None,
    method: str = "mle",
    *,
    eta: float = 1.0,
    covariates: Any = None,
    formula: str | Mapping[str, str | None] | None = None,
) -> pd.DataFrame:
    """Fit several distributions and rank them by AIC.

    Parameters
    ----------
    data : array_like, CensoredData or LifeData
        The lifetimes.
    dists : iterable or mapping, optional
        Distributions or their names, or a mapping from labels to them. By default our ten laws
        and scipy's exponential, Weibull, gamma, lognormal, log-logistic (fisk) and exponentiated
        Weibull. "weibull", "lognormal", "exponential" and "loglogistic" are names too.
    method, eta : optional
        As for `fit`.
    covariates, formula : optional
        As for `regress`. Each ``result`` is then a `RegressionResult`, and there is no ``ks``.

    Returns
    -------
    DataFrame
        One row for each distribution, best first: ``n_params``, ``loglik``, ``aic``, ``aicc``,
        ``bic``, ``delta_aic``, ``ks``, ``status``, ``unit_dependent`` (the fit would change with
        the unit of time), ``message``, and ``result``, the `FitResult`. A point on a degenerate
        ridge is no estimate: it comes after every real one, and ``delta_aic`` is measured from
        the best of those. A candidate that cannot be fitted comes last, with status "failed" and
        the reason. No `FitWarning` is issued.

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
    import pandas as pd

    (life, regressors), candidates = _data(data, covariates, formula), _candidates(dists)
    # A wrong option is wrong for every candidate.
    check_design(make_model(law_of(stats.expon), method, eta), Samples.of(life))
    if regressors and method.lower() != "mle":
        raise ValueError(f"with covariates the method must be 'mle'; got {method!r}")
    rows = {label: _row(dist, life, regressors, method, eta) for label, dist in candidates.items()}
    table = pd.DataFrame(list(rows.values()), pd.Index(rows, name="distribution"), _COLUMNS)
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


def find_distribution(name: str) -> Any:
    """One of ours or scipy's continuous distributions, by name."""
    known = _ALIASES.get(name.lower(), name.lower())
    dist = NAMED.get(known) or getattr(stats, known, None)
    if not isinstance(dist, stats.rv_continuous):
        raise ValueError(
            f"no continuous distribution is named {name!r}; choose from "
            f"{', '.join([*_ALIASES, *NAMED])}, or any name from scipy.stats, such as gamma"
        )
    return dist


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
        dist = find_distribution(item) if isinstance(item, str) else item
        name = base = law_of(dist).name if label is None else label
        while name in found:
            name = f"{base} ({len(found) + 1})" if name == base else f"{name}'"
        found[name] = dist
    if not found:
        raise ValueError("dists is empty")
    return found


def _row(
    dist: Any, data: LifeData, regressors: Regressors | None, method: str, eta: float
) -> dict[str, Any]:
    law = law_of(dist)
    row: dict[str, Any] = {"unit_dependent": not law.has_scale}
    row["n_params"] = len(law.names) - len(default_held(law))
    try:
        model = make_model(law, method, eta)
        result = (
            regress_quietly(dist, model, data, regressors)
            if regressors
            else fit_quietly(dist, model, data)
        )
        row["n_params"] = result.n_params
        row["degenerate"] = result._fits.found.termination[0] == Termination.DEGENERATE
        if result.status != "failed":
            row |= {name: getattr(result, name) for name in ("loglik", "aic", "aicc", "bic")}
            if not (regressors or unsupported_design(result._fits.samples)):
                with np.errstate(all="ignore"):
                    row["ks"] = fit_statistics(result._fits)[0, 0]
    except Exception as error:  # A user's own distribution may raise anything.
        return row | {"status": "failed", "message": str(error) or repr(error), "aic": np.nan}
    return row | {"status": result.status, "message": result.message, "result": result}
