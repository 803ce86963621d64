"""Fit a distribution whose parameters depend on covariates."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..._data.covariates.regressors import Regressors
from ..._data.lifedata import LifeData
from ..._data.samples import Samples
from ..._laws.registry import law_of
from ..._objectives.model import Model, make_model
from ..._search.estimate import warn_unless_interior
from ..._search.regression.estimate import estimate_regression
from ..._search.regression.messages import describe_regression
from .result import RegressionResult
from .terms import Terms


def regress(
    dist: Any,
    data: Any,
    covariates: Any,
    formula: str | Mapping[str, str | None] | None = None,
    *,
    fixed: Mapping[str, float] | None = None,
    free: Iterable[str] = (),
) -> RegressionResult:
    """Fit a distribution with covariates, by maximum likelihood and without starting values.

    Covariates act on the log of the scale, so that they stretch time (the accelerated failure time
    model). They can act on any shape too.

    Parameters
    ----------
    dist : rv_continuous
        One of ours, a family, or any other continuous distribution.
    data : array_like or LifeData
        The lifetimes, with any censoring, truncation and counts. A `CensoredData` with more than
        one kind of value is refused, since it does not keep the order of the rows.
    covariates : DataFrame or 2-D array
        One row for each row of `data`. An array's columns are called x0, x1 and so on.
    formula : str or dict, optional
        Terms for the scale, in formulaic's language: ``"I(1/(temperature + 273.15)) + C(maker)"``.
        A dict gives a formula for each of several parameters: ``{"scale": ..., "c": ...}``. By
        default every column is a term. A formula is Python code, so take none from strangers.
    fixed, free : optional
        As for `fit`. A parameter that has covariates is held at covariates of 0. For a law without
        a published scale, ``free="scale"`` is the intercept.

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
    model = make_model(law_of(dist), fixed=fixed, free=free, with_covariates=True)
    result = regress_quietly(dist, model, *Regressors.paired(data, covariates, formula))
    warn_unless_interior(result._fits.found, result._message, stacklevel=2)
    return result


def regress_quietly(
    dist: Any, model: Model, data: LifeData, regressors: Regressors
) -> RegressionResult:
    """The fit, for callers that report its status themselves."""
    encoded, sample = regressors.encode(), Samples.of(data)
    terms = Terms(model, regressors, encoded)
    if not model.free and not terms.places:
        raise ValueError("All parameters fixed: there is nothing to estimate")
    fit = estimate_regression(model, sample, terms.by_index(encoded))
    message = describe_regression(fit, sample, terms.names, regressors.table)
    return RegressionResult(dist, data, terms, fit, message)
