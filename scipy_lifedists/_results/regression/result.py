"""The result of a regression."""

from __future__ import annotations

from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from ..._data.covariates.table import Table
from ..._data.lifedata import LifeData
from ..._data.validation import refuse
from ..._distributions.fitted import fitted_distribution
from ..._inference.designs import Design, is_inspected
from ..._inference.estimands import FreeParameters
from ..._inference.fits import Fits
from ..._inference.intervals.default import is_small
from ..._inference.intervals.methods import INTERVALS, refusal
from ..._inference.intervals.wald import covariance_in
from ..._inference.regression.contrast import Contrast
from ..._inference.regression.estimands import Prediction, UserForm, UserParameters
from ..._inference.regression.lr_tests import term_tests
from ..._inference.regression.resampling import ByUnit, row_of_each_unit, unit_by_unit
from ..._inference.regression.residuals import UnitLaws, cox_snell, one_a_unit
from ..._inference.regression.sandwich import (
    mean_weight,
    variance_of_score,
    wald_tests,
    weighted_sample,
)
from ..._numerics.arrays import Array
from ..._plots.regression.plots import plot_regression
from ..._search.optima import Termination
from ..._search.record import Diagnosis
from ..._search.regression.outcome import Regression, with_columns
from ..base import FittedModel
from ..interval_table import with_warnings
from ..parameters import named_parameters, published_parameters
from ..summary import Summary
from .summary import regression_report
from .terms import Terms

if TYPE_CHECKING:
    import pandas as pd

# From this many failures, and this many for each parameter, a summary's tests refit nothing.
_MANY_FAILURES, _MANY_EACH = 5000, 100
_NOTABLE = 0.1


class RegressionResult(FittedModel):
    """A fitted distribution with covariates, as `regress` returns it.

    Attributes
    ----------
    coef : Series
        The coefficients by column of the design, without intercepts. Those of the scale are log
        time ratios, and those of ``model="ph"`` log hazard ratios. The others have their parameter
        in front, as in "c: maker[T.b]".
    params : named tuple
        The shapes, ``loc`` and ``scale`` at covariates of 0.
    published : dict
        The same under the paper's names.
    loglik, aic, aicc, bic : float
        The log-likelihood, and the criteria built on it. With weights or clusters they are only a
        rough guide.
    status : {"converged", "boundary", "failed"}
        "boundary" means that the optimum is at a limit, or does not exist.
    message : str
        Which term or parameter ran where, and what to try.
    dist, data, formula, model
        What was fitted. With ``model="ph"``, `dist` is the proportional hazards family.
    covariates : DataFrame
        The columns of the table that the formulas use.
    n_params : int
        The number of estimated parameters and coefficients.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> from scipy import stats
    >>> table = ld.datasets.load("larynx_cancer")
    >>> ld.regress(stats.lognorm, ld.LifeData(table["time"], table["event"]), table, "age")
    RegressionResult(lognorm, converged: s=1.4..., loc=0, scale=..., age=-0.0..., loglik=...)
    """

    def __init__(
        self, dist: Any, data: LifeData, terms: Terms, fit: Regression, diagnosis: Diagnosis
    ) -> None:
        model, names, regressors = fit.model, fit.model.law.names, terms.regressors
        samples = weighted_sample(data, regressors).without_idle(model.start)
        variance = partial(variance_of_score, data.counts, regressors.clusters)
        fits = Fits(model, samples, fit.found, variance if regressors.sandwich else None)
        super().__init__(dist, data, fits, diagnosis)
        self._terms, self._regression = terms, fit
        self.formula, self.model = regressors.formula, regressors.model
        self.loglik = float(fit.found.value[0]) * mean_weight(data, regressors)
        if model.covariates:
            form, params = self._form("scipy"), fit.found.params[:, 0]
            with np.errstate(all="ignore"):
                self.params = named_parameters(
                    names, [float(form.value(params, i)) for i in range(len(names))]
                )

    @cached_property
    def coef(self) -> pd.Series:
        import pandas as pd

        places = self._terms.places
        values = self._parameters("scipy").estimates(self._fits)[self.n_params - len(places) :, 0]
        return pd.Series(values, pd.Index(list(places), name="term"), name="coef")

    @property
    def published(self) -> dict[str, float]:
        return published_parameters(self._fits.model, np.array(self.params))

    @property
    def covariates(self) -> pd.DataFrame:
        return self._table.frame()

    def predict(
        self,
        quantity: str,
        at: ArrayLike | None = None,
        covariates: Any = None,
        level: float = 0.95,
        method: str | None = None,
        *,
        given: float | None = None,
        alternative: str = "two-sided",
        n_resamples: int = 999,
        rng: Any = None,
        n_jobs: int | None = None,
    ) -> pd.DataFrame:
        """A quantity of the law at some covariates, with a confidence interval.

        Parameters
        ----------
        quantity, at
            As for `FitResult.predict`: "ppf" at 0.1 is the B10 life.
        covariates : DataFrame, dict or array, optional
            New rows, which are encoded as the fitted ones were; by default the fitted rows.
        level : float, optional
            The confidence level.
        method : str, optional
            As for `conf_int`, whose default searches for each end. For many rows "wald" is far
            quicker. Without any term, the default is that of `FitResult.predict`.
        given, alternative, n_resamples, rng, n_jobs : optional
            As for `FitResult.predict`.

        Returns
        -------
        DataFrame
            ``estimate``, ``lower`` and ``upper``, by the index of `covariates` and then by `at`.

        Examples
        --------
        >>> import scipy_lifedists as ld
        >>> from scipy import stats
        >>> table = ld.datasets.load("capacitors")
        >>> model = ld.regress(stats.weibull_min, table, table, "temperature + voltage")
        >>> in_use = {"temperature": 150, "voltage": 150}
        >>> model.predict("ppf", 0.1, in_use, method="wald").round()
                 estimate  lower   upper
        row at
        0   0.1    1581.0  764.0  3275.0
        95% wald intervals
        """
        table = self._intervals(
            self._prediction(quantity, at, covariates, given),
            level,
            method if self._terms.places else self._prediction_method(method),
            alternative=alternative,
            n_resamples=n_resamples,
            rng=rng,
            n_jobs=n_jobs,
        )
        return with_warnings(table)

    def contrast(
        self,
        quantity: str,
        at: ArrayLike | None,
        a: Any,
        b: Any,
        kind: str = "difference",
        level: float = 0.95,
        method: str | None = None,
        *,
        given: float | None = None,
        alternative: str = "two-sided",
        n_resamples: int = 999,
        rng: Any = None,
        n_jobs: int | None = None,
    ) -> pd.DataFrame:
        """How a prediction differs between two settings of the covariates, with an interval.

        Parameters
        ----------
        quantity, at
            As for `predict`; `at` is None for the "mean".
        a, b : dict, Series, array or DataFrame
            A row of covariates each; or tables, over whose rows the prediction is averaged. The
            interval takes those rows as given.
        kind : {"difference", "ratio"}, optional
            a - b, or a / b.
        level, method, given, alternative, n_resamples, rng, n_jobs : optional
            As for `predict`. The "wald" interval of a ratio is symmetric in its log.

        Returns
        -------
        DataFrame
            ``estimate``, ``lower`` and ``upper``, with a row for each `at`.

        Examples
        --------
        >>> import scipy_lifedists as ld
        >>> table = ld.datasets.load("breast_cancer")
        >>> model = ld.regress("weibull", table, table, "group", model="ph")
        >>> model.contrast("sf", 1825, {"group": "Poor"}, {"group": "Good"}).round(3)
                estimate  lower  upper
        at
        1825.0    -0.544 -0.623 -0.458
        95% profile intervals
        """
        self._check_found("there is no contrast")
        designs = [self._whitened(self._terms.regressors.new_table(rows)) for rows in (a, b)]
        table = self._intervals(
            Contrast(self._fits, quantity, at, given, designs, kind),
            level,
            method,
            alternative=alternative,
            n_resamples=n_resamples,
            rng=rng,
            n_jobs=n_jobs,
        )
        return with_warnings(table)

    def given(self, row: Any) -> Any:
        """The fitted law of a unit with these covariates.

        Parameters
        ----------
        row : dict, Series, array or DataFrame
            One row of covariates.

        Returns
        -------
        frozen distribution

        Examples
        --------
        >>> import scipy_lifedists as ld
        >>> from scipy import stats
        >>> table = ld.datasets.load("capacitors")
        >>> model = ld.regress(stats.weibull_min, table, table, "temperature + voltage")
        >>> print(f"{model.given({'temperature': 150, 'voltage': 150}).ppf(0.1):.2f}")
        1581.28
        """
        self._check_found("there is no fitted law")
        table, model = self._terms.regressors.new_table(row), self._fits.model
        if len(table.index) != 1:
            raise ValueError(f"given takes one row of covariates; got {len(table.index)}")
        params = [value.item() for value in self._laws(table).roles.flat()]
        shapes, _, scale = model.law.unpack(params)
        if not (model.law.valid(*shapes) and 0 < scale < np.inf):
            raise ValueError("at these covariates the parameters are beyond the range of floats")
        return fitted_distribution(self.dist, params)

    def lr_tests(self) -> pd.DataFrame:
        """Test each term, by refitting without it.

        All the columns of a category or a spline go together. A term that is part of an
        interaction is tested in the model without that interaction.

        Returns
        -------
        DataFrame
            By term: ``statistic``, ``df``, the chi-squared ``pvalue``, and the ``adjusted_pvalue``
            of Skovgaard's w*, which holds its level in small samples too. They are NaN, with a
            `FitWarning`, where one of the two fits has no regular maximum. At a limit of the
            parameters w* does not apply, and the two p-values are the same.

        Raises
        ------
        ValueError
            With weights or clusters, where `summary` has Wald's tests instead.

        Examples
        --------
        >>> import scipy_lifedists as ld
        >>> from scipy import stats
        >>> table = ld.datasets.load("larynx_cancer")
        >>> ld.regress(stats.weibull_min, table, table, "C(stage) + age").lr_tests().round(3)
                  statistic  df  pvalue  adjusted_pvalue
        term
        C(stage)     16.5...   3   0.001            0.001
        age           1.9...   1   0.16...          0.1...
        """
        return with_warnings(self._lr_tests.copy())

    @cached_property
    def _lr_tests(self) -> pd.DataFrame:
        import pandas as pd

        if self._fits.score_variance:
            raise ValueError(
                "with weights or clusters the likelihood is not that of independent units, so "
                "there is no likelihood-ratio test; the summary has Wald's tests"
            )
        if self._fits.found.termination[0] > Termination.LIMIT:
            raise ValueError(f"there is no test, because there is no estimate. {self.message}")
        columns = self._terms.by_index(self._terms.regressors.encode())
        tests = term_tests(self._fits, self._regression, columns, self._terms.within, self._design)
        statistic, df, modified = np.reshape(list(tests.values()), (-1, 3)).T
        table = pd.DataFrame(
            {"statistic": statistic, "df": df.astype(int), "pvalue": chdtrc(df, statistic)},
            pd.Index(list(tests), name="term"),
        )
        table["adjusted_pvalue"] = chdtrc(df, np.where(np.isnan(modified), statistic, modified))
        table.attrs["kind"] = "likelihood-ratio"
        table.attrs["warnings"] = [
            f"There is no test of {term}: the fits with and without it do not both have a regular "
            "maximum."
            for term in table.index[np.isnan(statistic)]
        ]
        # Only a p-value that looks small can mislead.
        rough = table.index[np.isnan(modified) & (table["pvalue"] < _NOTABLE)]
        if len(rough) and is_small(self._fits)[0]:
            table.attrs["warnings"].append(
                f"The p-value of {', '.join(rough)} could not be adjusted for the small sample, "
                "and may be too small."
            )
        return table

    def _tests(self, *, refit: bool) -> pd.DataFrame:
        """A summary's tests: Wald's with a sandwich, or where so many failures make them agree."""
        import pandas as pd

        fits, terms = self._fits, self._terms
        failures = fits.samples.weights[fits.samples.ends < np.inf].sum()
        is_large = failures >= max(_MANY_FAILURES, _MANY_EACH * self.n_params)
        reason = refusal("wald", fits, "observed", "")
        if not fits.score_variance and (reason or refit or not is_large):
            return self._lr_tests
        if reason:
            raise ValueError(reason)
        (matrix,), units = covariance_in(self._form("scipy"), fits, "observed")
        own = slice(self.n_params - len(self.coef), None)
        term_of = [terms.term_of[label] for label in self.coef.index]
        estimates = self.coef.to_numpy() / units[own, 0]
        tests = wald_tests(estimates, matrix[own, own], term_of, terms.within)
        table = pd.DataFrame(tests.values(), pd.Index(tests, name="term"), ["statistic", "df"])
        table["pvalue"] = chdtrc(table["df"], table["statistic"].clip(lower=0.0))
        table.attrs.update(kind="Wald", warnings=[])
        return table

    def residuals(self) -> pd.Series:
        """Cox-Snell residuals: the fitted hazard that each unit gathered while it was watched.

        If the model holds they are a sample of the unit exponential, censored where the lifetimes
        are. A failure between two inspections gets its expected residual.

        Returns
        -------
        Series
            One for each row, with the index of the covariates.

        Examples
        --------
        >>> import scipy_lifedists as ld
        >>> from scipy import stats
        >>> table = ld.datasets.load("capacitors")
        >>> model = ld.regress(stats.weibull_min, table, table, "temperature + voltage")
        >>> print(f"{model.residuals().sum():.3f}")  # for a Weibull, the number of failures
        32.000
        """
        import pandas as pd

        return pd.Series(one_a_unit(self._residuals()), self._table.index, name="cox_snell")

    def summary(
        self, level: float = 0.95, method: str | None = None, *, form: str = "scipy", **options: Any
    ) -> Summary:
        """Estimates, time or hazard ratios, their intervals, a p-value for each term, and criteria.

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
        >>> from scipy import stats
        >>> table = ld.datasets.load("larynx_cancer")
        >>> model = ld.regress(stats.weibull_min, table, table, "C(stage) + age")
        >>> "time ratio" in model.summary(method="wald")
        True
        """
        return regression_report(self, self._terms, level, method, form=form, **options).summary()

    def plot(self, kind: str | None = None, *, ax: Any = None, **options: Any) -> Any:
        """Draw the fit against the data. It needs matplotlib, and does not call ``show``.

        Parameters
        ----------
        kind : {"probability", "life", "residuals"}, optional
            Each group on probability paper with its fitted line; life against one covariate, with
            a band; or the Cox-Snell residuals. By default all three.
        ax : Axes or sequence of Axes, optional
            Where to draw: one axes for one plot, three for all.
        **options
            For "probability": ``by``, the covariates that form the groups, and ``paper``
            ("weibull" or "lognormal"). For "life": ``covariate``; ``values`` of it that the axis
            must reach; ``others``, a dict of values for the other covariates (by default typical
            ones); ``at``, 0.5 for the median or 0.1 for the B10 life; and ``level``, ``method``,
            ``n_resamples`` and ``rng`` for the band, which on a regular fit is Wald's by default.

        Returns
        -------
        Axes or ndarray of Axes

        Examples
        --------
        >>> import scipy_lifedists as ld
        >>> from scipy import stats
        >>> table = ld.datasets.load("capacitors")
        >>> model = ld.regress(stats.weibull_min, table, table, "temperature + voltage")
        >>> model.plot("life", covariate="voltage", values=150).get_xlabel()
        'voltage'
        """
        return plot_regression(self, kind, ax, options)

    def __repr__(self) -> str:
        values = [*zip(self._fits.model.law.names, self.params, strict=True), *self.coef.items()]
        return (
            f"RegressionResult({self.dist.name}, {self.status}: "
            f"{', '.join(f'{name}={value:.6g}' for name, value in values)}, "
            f"loglik={self.loglik:.6g}, aic={self.aic:.6g})"
        )

    def _check_found(self, what: str) -> None:
        if self._fits.found.termination[0] == Termination.NOT_FOUND:
            raise ValueError(f"{what}. {self.message}")

    @property
    def _table(self) -> Table:
        return self._terms.regressors.table

    def _is_category(self, heading: str) -> bool:
        return self._terms.regressors.is_category(heading)

    def _laws(self, rows: Any) -> UnitLaws:
        table = rows if isinstance(rows, Table) else self._terms.regressors.new_table(rows)
        return UnitLaws.of(self._fits.model, self._fits.found.params[:, 0], self._whitened(table))

    def _residuals(self) -> LifeData:
        self._check_found("there are no residuals")
        return cox_snell(self._fits, self.data.counts)

    def _form(self, form: str) -> UserForm:
        return UserForm(self._fits.model, form, self._regression.whitenings, self._terms.places)

    def _parameters(self, form: str) -> FreeParameters:
        if self._fits.model.covariates is None:
            return super()._parameters(form)
        return UserParameters(self._fits.model, self._form(form), self._regression.runaway)

    def _whitened(self, table: Table) -> Array:
        """The design of some rows, as the engine has it."""
        columns = self._terms.by_index(self._terms.regressors.encode(table))
        model = with_columns(self._fits.model, columns, self._regression.whitenings)
        if (covariates := model.covariates) is None:
            return np.empty((len(table.index), 0))
        params = self._fits.found.params[:, 0]
        with np.errstate(all="ignore"):
            each = covariates.by_unit(params, covariates.design).flat() if covariates.links else []
        for i in covariates.links if np.isfinite(params).all() else ():
            problem = f"beyond where its link keeps {model.law.names[i]} in range"
            refuse(np.isnan(each[i]), "covariates", problem)
        return covariates.design

    def _prediction(self, quantity: str, at: Any, covariates: Any, given: Any) -> Prediction:
        regressors = self._terms.regressors
        table = regressors.table if covariates is None else regressors.new_table(covariates)
        return Prediction(self._fits.model, quantity, at, given, self._whitened(table), table.index)

    def _design(self) -> Design:
        covariates, table = self._fits.model.covariates, self._table
        if covariates is None or is_inspected(self._fits.samples):
            return super()._design()
        table, drawn = table.take(row_of_each_unit(self._fits.samples)), self._unit_fits
        return ByUnit(drawn.model, drawn.samples, table.groups(table.settings(len(table.index))))

    @cached_property
    def _unit_fits(self) -> Fits:
        fits = self._fits
        as_it_is = fits.model.covariates is None or fits.samples.counts is None
        return fits if as_it_is or is_inspected(fits.samples) else unit_by_unit(fits)

    def _fits_for(self, method: str) -> Fits:
        if method.startswith("bootstrap") and self._regression.runaway:
            raise ValueError(
                "a bootstrap draws from the fitted limit, so it cannot bound a term that runs "
                f"away; use method='profile' or method='calibrated'. {self.message}"
            )
        return self._unit_fits if INTERVALS[method].resamples else self._fits
