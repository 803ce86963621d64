"""The result of a fit."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from .._data.lifedata import LifeData
from .._data.samples import Samples
from .._inference.bootstrap import resample
from .._inference.designs import design_of
from .._inference.fits import Fits
from .._inference.goodness import STATISTICS, TESTS, fit_statistics
from .._inference.intervals import prediction
from .._inference.intervals.methods import (
    bootstrap_interval,
    choose_interval,
    regular_covariance,
    require_estimate,
)
from .._inference.intervals.profile import profile_interval
from .._inference.intervals.wald import wald_interval
from .._inference.options import check_count, check_information, check_level
from .._inference.quantity import Quantity
from .._laws.published import Parameterization, default_held
from .._objectives.model import Model
from .._objectives.screening import unsupported_design
from .._plots.plots import plot_fit
from .._search.optima import STATUS, Optima, Termination
from .._search.search import log_likelihood, log_likelihood_at, quietly
from .parameters import named_parameters
from .summary import Summary, summarise

if TYPE_CHECKING:
    import pandas as pd


class FitResult:
    """A fitted distribution, as `fit` returns it.

    Attributes
    ----------
    params : named tuple
        The shapes, ``loc`` and ``scale``.
    published : dict
        The paper's parameters; scipy's for a law that has no paper here.
    frozen : frozen distribution
        The fitted law.
    loglik, aic, aicc, bic : float
        The log-likelihood at the estimate, whatever the method, and the criteria built on it.
    status : {"converged", "boundary", "failed"}
        "boundary" means that the optimum is at an end of a range, at a limit, or does not exist.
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
        self, dist: Any, data: LifeData, model: Model, found: Optima, message: str
    ) -> None:
        self.dist, self.data, self.message = dist, data, message
        self.method, self.eta, self.n_params = model.method, model.eta, len(model.free)
        self._fits = Fits(model, Samples.of(data).without_idle(model.start), found)
        self.params = named_parameters(model.law.names, found.params[:, 0])
        self.status = str(STATUS[found.termination[0]])
        self.loglik = float(log_likelihood(model, self._fits.samples, found)[0])
        k, n = self.n_params, float(self._fits.samples.weights.sum())
        self.aic = 2 * k - 2 * self.loglik
        self.aicc = self.aic + (2 * k * (k + 1) / (n - k - 1) if n > k + 1 else np.inf)
        self.bic = k * float(np.log(n)) - 2 * self.loglik

    @cached_property
    def frozen(self) -> Any:
        *shapes, loc, scale = self.params
        return self.dist(*shapes, loc=loc, scale=scale)

    @property
    def published(self) -> dict[str, float]:
        law, params = self._fits.model.law, np.array(self.params)
        usual = default_held(law)
        shown = [i for i, name in enumerate(law.names) if params[i] != usual.get(name)]
        form = Parameterization(law, "published", [*shown, *self._fits.model.free])
        return dict(zip(form.names, form.values(params).tolist(), strict=True))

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

        names = self._fits.form(form)
        matrix, units = regular_covariance(self._fits, names, information, self.message)
        with np.errstate(over="ignore", under="ignore"):
            return pd.DataFrame(matrix * units * units[:, None], names.names, names.names)

    def conf_int(
        self,
        level: float = 0.95,
        method: str | None = None,
        *,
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
        method : {"profile", "wald", "log-wald", "bootstrap", "bootstrap-basic"}, optional
            By default "profile" for maximum likelihood and "bootstrap" (percentile) otherwise.
            An end that the data do not close is the end of the parameter's range.
            "bootstrap-basic" can leave that range, and is NaN for an estimate that runs away.
        information : {"observed", "expected"}, optional
            For the two Wald methods, which are refused on a boundary fit.
        form : {"scipy", "published"}, optional
            Which parameters to use.
        n_resamples, rng, n_jobs : optional
            For the bootstrap: how many resamples, the seed or generator, and joblib's workers.

        Returns
        -------
        DataFrame
            ``estimate``, ``lower`` and ``upper``. Its ``attrs`` hold the method, and for a
            bootstrap ``n_resamples``, ``n_boundary`` and ``n_failed``.

        Examples
        --------
        >>> import scipy_lifedists as ld
        >>> result = ld.fit(ld.poisson_half_logistic, ld.datasets.load("carbon_fibre"))
        >>> result.conf_int().round(3)
               estimate  lower  upper
        lam       7.260  5.182  9.977
        scale     0.833  0.733  0.957
        """
        fits, names, level = self._fits, self._fits.form(form), check_level(level)
        method, counts = choose_interval(fits.model, method), {}
        check_information(information)
        require_estimate(fits, self.message, for_profile=method == "profile")
        if method == "profile":
            ends = profile_interval(fits, names, level)[0][..., 0]
        elif method.endswith("wald"):
            matrix, units = regular_covariance(fits, names, information, self.message)
            log = method != "wald"
            ends = wald_interval(fits, names, matrix[None], units[:, None], level, log=log)[..., 0]
        else:
            count, design = check_count(n_resamples, "n_resamples", 1), design_of(self.data)
            ends, drawn = bootstrap_interval(fits, names, design, method, level, count, rng, n_jobs)
            counts = drawn.counts
        estimates = names.values(fits.found.params[:, 0])
        return _interval_table(
            estimates, ends, names.names, None, method=method, level=level, **counts
        )

    def predict(
        self,
        quantity: str,
        at: ArrayLike | None = None,
        level: float = 0.95,
        *,
        method: str | None = None,
        n_resamples: int = 999,
        rng: Any = None,
        n_jobs: int | None = None,
    ) -> pd.DataFrame:
        """A quantity of the fitted law, with a confidence interval inside the quantity's range.

        Parameters
        ----------
        quantity : {"sf", "cdf", "hazard", "ppf", "mean"}
            What to estimate.
        at : array_like, optional
            Ages, or probabilities for "ppf" (0.1 gives the B10 life); nothing for "mean".
        level : float, optional
            The confidence level.
        method : {"wald", "profile", "bootstrap"}, optional
            "wald" is the delta method on the log of the cumulative hazard, of the hazard or of
            the age. For maximum likelihood it is the default, with "profile" in its place on a
            boundary fit; for the other estimators the default is "bootstrap".
        n_resamples, rng, n_jobs : optional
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
        0.1    3137.0  1686.0  5837.0
        """
        fits, level = self._fits, check_level(level)
        target = Quantity.checked(fits.model, quantity, at)
        with quietly(fits.model.law):
            estimates, ends, notes = prediction.predict(
                target, fits, self.data, self.message, level, method, n_resamples, rng, n_jobs
            )
        index, label = (["mean"], None) if quantity == "mean" else (target.at, "at")
        return _interval_table(estimates, ends, index, label, level=level, **notes)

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
            ``statistic`` by "ks", "cvm", "ad", "rmse" and "r2", and the bootstrap ``pvalue`` of
            the first three. ``plain_ks_pvalue`` is the p-value that the papers print, for complete
            data: it treats the parameters as known, so it is too large.

        Examples
        --------
        >>> import scipy_lifedists as ld
        >>> result = ld.fit(ld.inverted_modified_lindley, ld.datasets.load("toy_prices"))
        >>> result.gof(n_resamples=0)["statistic"].round(4).to_dict()
        {'ks': 0.1225, 'cvm': ..., 'ad': ..., 'rmse': 0.0374, 'r2': 0.9821}
        """
        import pandas as pd

        fits, count = self._fits, check_count(n_resamples, "n_resamples", 0)
        if kind := unsupported_design(fits.samples):
            raise ValueError(f"gof cannot take {kind} data, only complete or right-censored data")
        if fits.found.termination[0] == Termination.NOT_FOUND:
            raise ValueError(f"there is no fit to test. {self.message}")
        with quietly(fits.model.law):
            observed = fit_statistics(fits)[:, 0]
        pvalue, plain = np.full((2, len(STATISTICS)), np.nan)
        if fits.samples.upper is None:
            plain[0] = stats.kstwo.sf(observed[0], self.data.n)
        counts = {}
        if count:
            params, design = fits.found.params[:, 0], design_of(self.data)
            drawn = resample(fits.model, design, params, fit_statistics, count, rng, n_jobs)
            as_large = ~(drawn.values[:TESTS] < observed[:TESTS, None])
            pvalue[:TESTS], counts = (
                (1 + as_large.sum(axis=1)) / (1 + as_large.shape[1]),
                drawn.counts,
            )
        columns = {"statistic": observed, "pvalue": pvalue, "plain_ks_pvalue": plain}
        table = pd.DataFrame(columns, index=list(STATISTICS))
        table.attrs.update(counts)
        return table

    def summary(
        self, level: float = 0.95, method: str | None = None, *, form: str = "scipy", **options: Any
    ) -> Summary:
        """Estimates, standard errors, intervals, criteria and any warning.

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
        return summarise(self, level, method, form, options)

    def plot(self, kind: str | None = None, *, ax: Any = None, **options: Any) -> Any:
        """Draw the fit against the data. It needs matplotlib, and does not call ``show``.

        Parameters
        ----------
        kind : {"density", "survival", "pp", "qq", "hazard", "profile"}, optional
            One plot; by default the first five together.
        ax : Axes or sequence of Axes, optional
            Where to draw: one axes for one plot, five for all.
        **options
            ``level`` (None for no bands), ``method``, ``n_resamples`` and ``rng`` for the pointwise
            bands, as in `predict`; ``log`` to force or forbid a log time axis. For "profile":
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
        return (
            f"FitResult({self.dist.name}, {self.method}, {self.status}: "
            f"{', '.join(f'{name}={value:.6g}' for name, value in values)}, "
            f"loglik={self.loglik:.6g}, aic={self.aic:.6g})"
        )


def _interval_table(
    estimates: Any, ends: Any, index: Any, label: str | None, **notes: Any
) -> pd.DataFrame:
    import pandas as pd

    columns = {"estimate": estimates, "lower": ends[0], "upper": ends[1]}
    table = pd.DataFrame(columns, index=pd.Index(index, name=label))
    table.attrs.update(notes.items())
    return table
