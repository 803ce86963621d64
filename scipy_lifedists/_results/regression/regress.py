"""Fit a distribution whose parameters depend on covariates."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..._data.covariates.regressors import Regressors
from ..._data.lifedata import LifeData
from ..._distributions.by_name import as_distribution
from ..._inference.regression.sandwich import count_clusters, weighted_sample
from ..._search.estimate import warn_unless_interior
from ..._search.record import Note
from ..._search.regression.estimate import estimate_regression
from ..._search.regression.messages import Outcome, describe_regression
from .result import RegressionResult
from .specification import specified


def regress(
    dist: Any,
    data: Any,
    covariates: Any,
    formula: str | Mapping[str, str | None] | None = None,
    *,
    model: str = "aft",
    weights: Any = None,
    cluster: Any = None,
    links: Mapping[str, str] | None = None,
    fixed: Mapping[str, float] | None = None,
    free: Iterable[str] = (),
) -> RegressionResult:
    """Fit a distribution with covariates, by maximum likelihood and without starting values.

    Covariates act on the log of the scale, so that they stretch time (the accelerated failure time
    model). They can multiply the hazard instead, or act on any shape.

    Parameters
    ----------
    dist : rv_continuous or str
        One of ours, a family, any other continuous distribution, or a name as for `fit`.
    data : array_like or LifeData
        The lifetimes, with any censoring, truncation and counts. A `CensoredData` with more than
        one kind of value is refused, since it does not keep the order of the rows.
    covariates : DataFrame or 2-D array
        One row for each row of `data`. An array's columns are called x0, x1 and so on.
    formula : str or dict, optional
        Terms for the scale, in formulaic's language: ``"I(1/(temperature + 273.15)) + C(maker)"``.
        A dict gives a formula for each of several parameters: ``{"scale": ..., "c": ...}``. By
        default every column is a term. ``offset(log(size))`` is a term whose coefficient is 1.
        A formula is Python code, so take none from strangers.
    model : {"aft", "ph"}, optional
        With "ph", proportional hazards, the coefficients are log hazard ratios. The law is then
        ``proportional_hazards_family(dist)``, whose ``k`` is free unless `dist` can multiply its
        own hazard, as a Weibull or Gompertz law can.
    weights, cluster : str or array_like, optional
        A column of `covariates`, or a value for each row: sampling weights, and labels that
        dependent units share. With either, the covariance is the sandwich and the intervals and
        tests are Wald's. Units that are simply repeated belong in the counts of `data`.
    links : dict, optional
        "identity", "log", "logit" or "arcsinh", by parameter. By default covariates act on the log
        of a positive parameter, the logit of one with two bounds, and an unbounded one itself.
    fixed, free : optional
        As for `fit`. A parameter that has covariates is held at covariates of 0. A law without a
        published scale gets a free one, unless ``fixed={"scale": 1}``.

    Returns
    -------
    RegressionResult

    Raises
    ------
    ValueError
        For missing values, constant or collinear columns, rows that may not match, and data that
        cannot be fitted; the message names the cause. No row is dropped.

    Warns
    -----
    FitWarning
        If the status is not "converged", as when a group has no failure.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> from scipy import stats
    >>> table = ld.datasets.load("capacitors")
    >>> life = ld.LifeData(table["time"], table["event"])
    >>> model = ld.regress(stats.weibull_min, life, table, "temperature + voltage")
    >>> model.coef.round(5).to_dict()
    {'temperature': -0.0289, 'voltage': -0.00591}
    """
    life, regressors = Regressors.paired(
        data, covariates, formula, model=model, weights=weights, cluster=cluster
    )
    result = fit_regression(dist, life, regressors, fixed=fixed, free=free, links=links)
    warn_unless_interior(result._fits.found, result._diagnosis, stacklevel=2)
    return result


def fit_regression(
    dist: Any,
    data: LifeData,
    regressors: Regressors,
    *,
    fixed: Mapping[str, float] | None = None,
    free: Iterable[str] = (),
    links: Mapping[str, str] | None = None,
) -> RegressionResult:
    """The fit, for callers that report its status themselves."""
    encoded, sample = regressors.encode(), weighted_sample(data, regressors)
    dist, model, terms = specified(as_distribution(dist), regressors, encoded, fixed, free, links)
    if not (count := len(model.free) + len(terms.places)):
        raise ValueError("All parameters fixed: there is nothing to estimate")
    if (clusters := count_clusters(sample, regressors)) <= count:
        raise ValueError(
            f"a covariance of {count} parameters needs more than {count} clusters, and cluster "
            f"gives {clusters}; with so few, make it a term of the formula instead"
        )
    fit = estimate_regression(model, sample, terms.by_index(encoded))
    diagnosis = describe_regression(fit, sample, terms.names, regressors.table)
    if regressors.sandwich:
        diagnosis = diagnosis.noting(Note(Outcome.SANDWICH))
    return RegressionResult(dist, data, terms, fit, diagnosis)
