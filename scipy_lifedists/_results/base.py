"""What every fitted model offers, with or without covariates."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._data.lifedata import LifeData
from .._inference.designs import Design, design_of
from .._inference.estimands import Estimand, FreeParameters
from .._inference.fits import Fits
from .._inference.intervals.methods import INTERVALS, choose_interval, refusal
from .._inference.intervals.profile_pieces import second_maximum_note
from .._inference.intervals.request import Options, Tails
from .._inference.intervals.wald import covariance_in
from .._inference.options import check_count, check_information
from .._search.optima import STATUS
from .._search.search import log_likelihood
from .interval_table import interval_table, with_warnings
from .parameters import named_parameters

if TYPE_CHECKING:
    import pandas as pd


class FittedModel:
    """The criteria, covariance and intervals of a batch of one fit."""

    def __init__(self, dist: Any, data: LifeData, fits: Fits, message: str) -> None:
        self.dist, self.data, self._message, self._fits = dist, data, message, fits
        self._note: str | None = None
        model, found, names = fits.model, fits.found, fits.model.law.names
        self.method, self.eta, self.n_params = model.method, model.eta, len(model.free)
        self.params = named_parameters(names, found.params[: len(names), 0])
        self.status = str(STATUS[found.termination[0]])
        self.loglik = float(log_likelihood(model, fits.samples, found)[0])
        k, n = self.n_params, float(fits.samples.weights.sum())
        self.aic = 2 * k - 2 * self.loglik
        self.aicc = self.aic + (2 * k * (k + 1) / (n - k - 1) if n > k + 1 else np.inf)
        self.bic = k * float(np.log(n)) - 2 * self.loglik

    @property
    def message(self) -> str:
        """Where the search ended, in plain words."""
        # A second maximum takes profiles to describe, so that waits until somebody reads it.
        if self._note is None:
            self._note = second_maximum_note(self._fits, self._parameters("scipy"))
        return self._message + self._note

    @message.setter
    def message(self, text: str) -> None:
        self._message, self._note = text, ""

    def cov(self, information: str = "observed", form: str = "scipy") -> pd.DataFrame:
        """The asymptotic covariance of the estimated parameters.

        Parameters
        ----------
        information : {"observed", "expected"}, optional
            The information to invert; "expected" needs complete data. The methods "ls", "wls",
            "cvm" and "ad" are less efficient than it says, and get their own sandwich covariance.
        form : {"scipy", "published"}, optional
            Which parameters to use.

        Returns
        -------
        DataFrame

        Raises
        ------
        ValueError
            On a boundary fit, and when the information is singular or infinite.

        Examples
        --------
        >>> import scipy_lifedists as ld
        >>> result = ld.fit(ld.poisson_half_logistic, ld.datasets.load("carbon_fibre"))
        >>> result.cov("expected", form="published").round(4)
                alpha     lam
        alpha  0.0069  0.0820
        lam    0.0820  1.5218
        """
        import pandas as pd

        names = self._parameters(form).form
        if reason := refusal("wald", self._fits, check_information(information), self._message):
            raise ValueError(reason)
        (matrix,), units = covariance_in(names, self._fits, information)
        with np.errstate(over="ignore", under="ignore"):
            return pd.DataFrame(matrix * units.T * units, names.names, names.names)

    def conf_int(
        self,
        level: float = 0.95,
        method: str | None = None,
        *,
        alternative: str = "two-sided",
        information: str = "observed",
        form: str = "scipy",
        n_resamples: int = 999,
        rng: Any = None,
        n_jobs: int | None = None,
    ) -> pd.DataFrame:
        """Confidence intervals for the estimated parameters.

        Parameters
        ----------
        level : float, optional
            The confidence level.
        method : str, optional
            "profile", "likelihood", "calibrated", "wald", "log-wald", "bootstrap" or
            "bootstrap-basic". By default "profile" for maximum likelihood, "likelihood" (the
            profile of the plain likelihood) after a penalty, and "bootstrap" (percentile)
            otherwise. "calibrated" simulates the profile's cutoffs: use it with fewer than about
            30 failures. An end that the data do not close is the end of the parameter's range.
            "bootstrap-basic" can leave that range, and is NaN for an estimate that runs away.
        alternative : {"two-sided", "greater", "less"}, optional
            "greater" gives a lower bound, with the end of the range as the upper; "less" the
            reverse.
        information : {"observed", "expected"}, optional
            For the two Wald methods, which are refused on a boundary fit.
        form : {"scipy", "published"}, optional
            Which parameters to use.
        n_resamples, rng, n_jobs : optional
            For "calibrated" and the bootstraps: how many resamples,
            the seed or generator, and joblib's workers.

        Returns
        -------
        DataFrame
            The floats ``estimate``, ``lower`` and ``upper``, printed with the level, the method and
            any warning. Its ``attrs`` hold those, and for a bootstrap ``n_resamples``,
            ``n_boundary`` and ``n_failed``. An end that could not be confirmed is listed in
            ``attrs["unconfirmed"]`` and named in a `FitWarning`. An interval that misses its own
            estimate warns too.

        Examples
        --------
        >>> import scipy_lifedists as ld
        >>> result = ld.fit(ld.poisson_half_logistic, ld.datasets.load("carbon_fibre"))
        >>> result.conf_int().round(3)
               estimate  lower  upper
        lam       7.260  5.182  9.977
        scale     0.833  0.733  0.957
        95% profile intervals
        """
        table = self._intervals(
            self._parameters(form),
            level,
            method,
            alternative=alternative,
            information=information,
            n_resamples=n_resamples,
            rng=rng,
            n_jobs=n_jobs,
        )
        return with_warnings(table)

    def _parameters(self, form: str) -> FreeParameters:
        return FreeParameters(self._fits.model, form)

    def _design(self) -> Design:
        return design_of(self.data)

    def _fits_for(self, method: str) -> Fits:
        """The fit in the form that an interval method needs."""
        return self._fits

    def _prediction_method(self, method: str | None) -> str | None:
        """By default the delta method, where maximum likelihood has a covariance."""
        quick = method is None and self.method == "mle"
        return "wald" if quick and not refusal("wald", self._fits, "observed", "") else method

    def _intervals(
        self,
        estimand: Estimand,
        level: float,
        method: str | None,
        *,
        alternative: str = "two-sided",
        information: str = "observed",
        n_resamples: int = 999,
        rng: Any = None,
        n_jobs: int | None = None,
    ) -> pd.DataFrame:
        """The table of any estimand. A public method returns it through `with_warnings`."""
        fits, tails = self._fits, Tails.of(level, alternative)
        method = choose_interval(fits.model, method)
        if reason := refusal(method, fits, check_information(information), self._message):
            raise ValueError(reason)
        count = check_count(n_resamples, "n_resamples", int(INTERVALS[method].resamples))
        options = Options(information, self._design, count, [rng], n_jobs)
        table = interval_table(method, self._fits_for(method), estimand, tails, options)
        table.attrs.update(level=float(level), alternative=alternative)
        return table
