"""The result of a fit."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from .._data.lifedata import LifeData
from .._data.samples import Samples
from .._distributions.fitted import fitted_distribution
from .._inference.fits import Fits
from .._inference.goodness import STATISTICS, bootstrap_pvalues, fit_statistics
from .._inference.no_failure import is_bound_only
from .._inference.options import check_count
from .._inference.quantity import Quantity
from .._objectives.model import Model
from .._objectives.screening import unsupported_design
from .._plots.plots import plot_fit
from .._search.optima import Optima, Termination
from .._search.record import Diagnosis
from .._search.search import log_likelihood_at
from .base import FittedModel
from .interval_table import with_warnings
from .parameters import published_parameters
from .summary import Summary, report

if TYPE_CHECKING:
    import pandas as pd


class FitResult(FittedModel):
    """A fitted distribution, as `fit` returns it.

    Attributes
    ----------
    params : named tuple
        The shapes, ``loc`` and ``scale``.
    published : dict
        The paper's parameters; scipy's for a law that has no paper here.
    frozen : frozen distribution
        The fitted law. Where scipy's formulas fail at the estimate, it runs on ours.
    loglik, aic, aicc, bic : float
        The log-likelihood at the estimate, whatever the method, and the criteria built on it.
    status : {"converged", "boundary", "failed"}
        "boundary" means that the optimum is at an end of a range, at a limit, or does not exist.
    degenerate : bool
        True on a boundary where the parameters are no estimate, as on an unbounded likelihood.
    message : str
        Which parameter ran where, the limiting law, and what to try.
    other_optima : DataFrame
        The other local optima and ridges that the search met, best first.
    dist, data, method, eta
        What was fitted, and how.
    n_params : int
        The number of estimated parameters.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> ld.fit(ld.poisson_half_logistic, ld.datasets.load("carbon_fibre"))
    FitResult(poisson_half_logistic, mle, converged: lam=7.25958, loc=0, scale=0.833031,
    loglik=-143.12, aic=290.24)
    """

    def __init__(
        self, dist: Any, data: LifeData, model: Model, found: Optima, diagnosis: Diagnosis
    ) -> None:
        samples = Samples.of(data).without_idle(model.start)
        super().__init__(dist, data, Fits(model, samples, found), diagnosis)

    @cached_property
    def frozen(self) -> Any:
        return fitted_distribution(self.dist, self.params)

    @property
    def published(self) -> dict[str, float]:
        return published_parameters(self._fits.model, np.array(self.params))

    @property
    def other_optima(self) -> pd.DataFrame:
        import pandas as pd

        fits, labels = self._fits, {Termination.INTERIOR: "interior", Termination.LIMIT: "boundary"}
        params, kind = fits.found.distinct_others()
        table = pd.DataFrame(params.T, columns=list(fits.model.law.names))
        table["loglik"] = [
            log_likelihood_at(fits.model, fits.samples, p[:, None])[0] for p in params.T
        ]
        table["kind"] = [labels.get(code, "degenerate") for code in kind]
        return table

    def predict(
        self,
        quantity: str,
        at: ArrayLike | None = None,
        level: float = 0.95,
        *,
        given: float | None = None,
        method: str | None = None,
        alternative: str = "two-sided",
        n_resamples: int = 999,
        rng: Any = None,
        n_jobs: int | None = None,
    ) -> pd.DataFrame:
        """A quantity of the fitted law, with a confidence interval inside the quantity's range.

        Parameters
        ----------
        quantity : {"sf", "cdf", "hazard", "ppf", "mean", "restricted_mean"}
            What to estimate. The restricted mean is the integral of sf from 0 to `at`.
        at : array_like, optional
            Ages, or probabilities for "ppf" (0.1 gives the B10 life); nothing for "mean".
        level : float, optional
            The confidence level.
        given : float, optional
            An age that the unit is known to have reached. Ages in `at`, quantiles and means
            remain total ages: subtract `given` for the life that is left.
        method : str, optional
            As for `conf_int`. But where the sample is large enough for it, the default of a regular
            fit by maximum likelihood is "wald": the delta method on the log of the cumulative
            hazard, of the hazard or of the age.
        alternative, n_resamples, rng, n_jobs : optional
            As for `conf_int`.

        Returns
        -------
        DataFrame
            ``estimate``, ``lower`` and ``upper``, by `at`.

        Examples
        --------
        >>> import scipy_lifedists as ld
        >>> from scipy import stats
        >>> result = ld.fit(stats.weibull_min, ld.datasets.load("generator_fans"))
        >>> result.predict("ppf", 0.1).round()
             estimate   lower   upper
        at
        0.1    3137.0  1420.0  5662.0
        95% profile intervals
        """
        table = self._intervals(
            Quantity(self._fits.model, quantity, at, given),
            level,
            self._prediction_method(method),
            alternative=alternative,
            n_resamples=n_resamples,
            rng=rng,
            n_jobs=n_jobs,
        )
        return with_warnings(table)

    def gof(
        self, n_resamples: int = 999, rng: Any = None, *, n_jobs: int | None = None
    ) -> pd.DataFrame:
        """Goodness of fit, for complete or right-censored data.

        Parameters
        ----------
        n_resamples : int, optional
            Resamples of the parametric bootstrap, each refitted; 0 gives the statistics alone.
        rng, n_jobs : optional
            The seed or generator, and joblib's workers.

        Returns
        -------
        DataFrame
            ``statistic`` by "ks", "cvm", "ad", "rmse", "r2" and, for complete data, Chen and
            Balakrishnan's "cvm_star" and "ad_star"; and the bootstrap ``pvalue`` of all but "rmse"
            and "r2". After a penalized fit the p-values are those of maximum likelihood.
            ``plain_ks_pvalue`` is the p-value that the papers print, for complete data: it treats
            the parameters as known, so it is too large. Tied failures on a grid are taken as
            rounded, and so are the resamples; ``attrs["rounding"]`` is the step, or 0.

        Examples
        --------
        >>> import scipy_lifedists as ld
        >>> result = ld.fit(ld.inverted_modified_lindley, ld.datasets.load("toy_prices"))
        >>> result.gof(n_resamples=0)["statistic"].round(4).to_dict()
        {'ks': 0.1225, 'cvm': ..., 'ad': ..., 'rmse': 0.0374, 'r2': 0.9821, ...}
        """
        return with_warnings(self._gof(n_resamples, rng, n_jobs))

    def _gof(self, n_resamples: int, rng: Any, n_jobs: int | None = None) -> pd.DataFrame:
        import pandas as pd

        fits, count = self._fits, check_count(n_resamples, "n_resamples", 0)
        if kind := unsupported_design(fits.samples):
            raise ValueError(f"gof cannot take {kind} data, only complete or right-censored data")
        if fits.found.termination[0] == Termination.NOT_FOUND or is_bound_only(fits):
            raise ValueError(f"there is no fit to test. {self.message}")
        with np.errstate(all="ignore"):
            observed = fit_statistics(fits)[:, 0]
        pvalue, plain = np.full((2, len(STATISTICS)), np.nan)
        if fits.samples.upper is None:
            plain[0] = stats.kstwo.sf(observed[0], self.data.n)
        notes: dict[str, Any] = {"warnings": []}
        if count:
            pvalue, notes = bootstrap_pvalues(fits, self._design(), count, rng, n_jobs)
        columns = {"statistic": observed, "pvalue": pvalue, "plain_ks_pvalue": plain}
        table = pd.DataFrame(columns, index=list(STATISTICS))
        table.attrs.update(notes.items())
        return table

    def summary(
        self, level: float = 0.95, method: str | None = None, *, form: str = "scipy", **options: Any
    ) -> Summary:
        """Estimates, the B10 life, median and mean, their intervals, criteria and any warning.

        Parameters
        ----------
        level, method, form, **options
            As for `conf_int`.

        Returns
        -------
        str
            Text that prints as it is in a terminal, and as a table in a notebook.

        Examples
        --------
        >>> import scipy_lifedists as ld
        >>> result = ld.fit(ld.poisson_half_logistic, ld.datasets.load("carbon_fibre"))
        >>> print(result.summary().splitlines()[0])
        poisson_half_logistic, fitted by maximum likelihood
        """
        return report(self, level, method, form=form, **options).summary()

    def plot(self, kind: str | None = None, *, ax: Any = None, **options: Any) -> Any:
        """Draw the fit against the data. It needs matplotlib, and does not call ``show``.

        Parameters
        ----------
        kind : str, optional
            "probability" (the Weibull probability plot), "cdf", "density", "survival", "pp", "qq",
            "hazard", "ttt" (the scaled total time on test) or "profile". By default the five from
            "density" to "hazard" together.
        ax : Axes or sequence of Axes, optional
            Where to draw: one axes for one plot, five for all. Fits drawn on the same axes each get
            a colour and a line in the legend.
        **options
            ``level`` (None for no bands), ``method``, ``n_resamples`` and ``rng`` for the pointwise
            bands, as in `predict`; ``label`` for the legend; ``log`` to force or forbid a log time
            axis, or for "probability" ``paper``, "weibull" or "lognormal". For "profile":
            ``parameter``, ``form``, ``level`` and ``eta`` (0 for no penalized curve).

        Returns
        -------
        Axes or ndarray of Axes

        Examples
        --------
        >>> import scipy_lifedists as ld
        >>> result = ld.fit(ld.poisson_half_logistic, ld.datasets.load("carbon_fibre"))
        >>> result.plot("qq").get_title()
        'Q-Q'
        """
        return plot_fit(self, kind, ax=ax, **options)

    def __repr__(self) -> str:
        values = zip(self._fits.model.law.names, self.params, strict=True)
        figures = (*values, ("loglik", self.loglik), ("aic", self.aic))
        shown = ", ".join(f"{name}={value:.6g}" for name, value in figures)
        if is_bound_only(self._fits):
            shown = "no failure, so bounds but no estimate"
        return f"FitResult({self.dist.name}, {self.method}, {self.status}: {shown})"
