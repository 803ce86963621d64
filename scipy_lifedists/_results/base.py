"""What every fitted model offers, with or without covariates."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._data.lifedata import LifeData
from .._inference.designs import Design, design_of
from .._inference.estimands import Estimand, FreeParameters
from .._inference.fits import Fits
from .._inference.intervals.default import Verdict, approximate_note, judge
from .._inference.intervals.methods import INTERVALS, choose_interval, default_method, refusal
from .._inference.intervals.profile_pieces import second_maximum_notes
from .._inference.intervals.request import EXACT, Options, Tails
from .._inference.intervals.wald import covariance_in
from .._inference.no_failure import is_bound_only
from .._inference.options import check_count, check_information
from .._search.optima import STATUS, Termination
from .._search.record import Diagnosis
from .._search.search import log_likelihood
from .interval_table import interval_table, with_warnings
from .parameters import named_parameters

if TYPE_CHECKING:
    import pandas as pd


class FittedModel:
    """The criteria, covariance and intervals of a batch of one fit."""

    def __init__(self, dist: Any, data: LifeData, fits: Fits, diagnosis: Diagnosis) -> None:
        self.dist, self.data, self._fits = dist, data, fits
        model, found, names = fits.model, fits.found, fits.model.law.names
        self.method, self.eta, self.n_params = model.method, model.eta, len(model.free)
        self.params = named_parameters(names, found.params[: len(names), 0])
        self.status = str(STATUS[found.termination[0]])
        self.degenerate = bool(found.termination[0] == Termination.DEGENERATE)
        self._diagnosis = diagnosis

    @cached_property
    def loglik(self) -> float:
        return float(log_likelihood(self._fits.model, self._fits.samples, self._fits.found)[0])

    @cached_property
    def aic(self) -> float:
        return 2 * self.n_params - 2 * self.loglik

    @cached_property
    def aicc(self) -> float:
        k, n = self.n_params, float(self._fits.samples.weights.sum())
        return self.aic + (2 * k * (k + 1) / (n - k - 1) if n > k + 1 else np.inf)

    @cached_property
    def bic(self) -> float:
        return self.n_params * float(np.log(self._fits.samples.weights.sum())) - 2 * self.loglik

    @property
    def message(self) -> str:
        """Where the search ended, in plain words."""
        return self._full_diagnosis.words()

    @message.setter
    def message(self, text: str) -> None:
        self._diagnosis = self._full_diagnosis = Diagnosis.of_text(text, self.method)

    @cached_property
    def _full_diagnosis(self) -> Diagnosis:
        # A second maximum takes profiles to describe, so that waits until somebody reads it.
        return self._diagnosis.noting(*second_maximum_notes(self._fits, self._parameters("scipy")))

    @property
    def _message(self) -> str:
        """The message without what takes time to find out."""
        return self._diagnosis.words()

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
            "profile", "likelihood", "adjusted", "calibrated", "wald", "log-wald", "bootstrap" or
            "bootstrap-basic". By default "profile" for maximum likelihood, "likelihood" (the
            profile of the plain likelihood) after a penalty, and "bootstrap" (percentile)
            otherwise. "adjusted" corrects the profile for a small sample, by the modified signed
            root r*; it is the default where an end of the profile would miss more than twice as
            often as it says. "calibrated" simulates that correction, and holds on a boundary too.
            An end that the data do not close is the end of the parameter's range.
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

    def _about(self) -> list[str]:
        """Lines for under the title of a summary."""
        return []

    def _further_rows(self) -> list[Estimand]:
        """What a summary shows after the lives."""
        return []

    def _design(self) -> Design:
        return design_of(self.data)

    def _fits_for(self, method: str) -> Fits:
        """The fit in the form that an interval method needs."""
        return self._fits

    @cached_property
    def _verdict(self) -> Verdict:
        """On the large-sample intervals. It is reached once, so that all answers agree."""
        method = default_method(self._fits.model)
        if INTERVALS[method].resamples or refusal(method, self._fits, "observed", ""):
            return Verdict(*np.zeros((3, 1), dtype=bool))
        return judge(self._fits.by_likelihood(), self._parameters("scipy"), self._design)

    def _default_method(self) -> str:
        """The method of `conf_int` and `summary` when none is named."""
        if is_bound_only(self._fits):
            return EXACT
        if self._fits.score_variance:
            return "wald"
        return "adjusted" if self._verdict.profile_wrong[0] else default_method(self._fits.model)

    def _method(self, method: str | None) -> str:
        """The method that is named, if it suits the estimator; or else the default."""
        if method is None:
            return self._default_method()
        return method if method == EXACT else choose_interval(self._fits.model, method)

    def _prediction_method(self, method: str | None) -> str | None:
        """By default the delta method, if it is right enough; or else None, for the default."""
        if (
            method is not None
            or self.method != "mle"
            or refusal("wald", self._fits, "observed", "")
        ):
            return method
        return None if any(self._verdict) else "wald"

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
        named, method = method is not None, self._method(method)
        if reason := refusal(method, fits, check_information(information), self._message):
            raise ValueError(reason)
        resamples = method != EXACT and INTERVALS[method].resamples
        count = check_count(n_resamples, "n_resamples", int(resamples))
        options = Options(information, self._design, count, [rng], n_jobs)
        table = interval_table(method, self._fits_for(method), estimand, tails, options)
        table.attrs.update(level=float(level), alternative=alternative)
        if not named and self._verdict.approximate[0]:
            table.attrs["warnings"].append(approximate_note(fits, method))
        return table
