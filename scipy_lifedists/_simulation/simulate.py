"""Monte Carlo studies of estimators and intervals."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._inference.designs import study_design
from .._inference.estimands import FreeParameters
from .._inference.intervals.methods import INTERVALS, choose_interval
from .._inference.intervals.request import Options, Tails
from .._inference.intervals.wald import missing_covariance
from .._inference.options import check_choice, check_count, check_information
from .._inference.parallel import chunk_sizes, run_chunks, seeds
from .._laws.registry import unfreeze
from .._numerics.arrays import Array
from .._objectives.model import Model, model_at
from .._results.storage.format import storable
from .replicates import Outcome, Study, run_replicates

if TYPE_CHECKING:
    import pandas as pd


def simulate(
    frozen: Any,
    sizes: int | Iterable[int],
    methods: str | Iterable[str] = ("mle",),
    replicates: int = 1000,
    *,
    form: str = "scipy",
    eta: float | Iterable[float] = 1.0,
    interval: str | None = "default",
    level: float = 0.95,
    alternative: str = "two-sided",
    information: str = "observed",
    n_resamples: int = 199,
    censoring: tuple[str, Any] | None = None,
    fixed: Iterable[str] = (),
    free: Iterable[str] = (),
    rng: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Draw samples from a known law, fit each by each method, and summarise the errors.

    The methods share their samples, and no fit starts from the true values.

    Parameters
    ----------
    frozen : frozen continuous distribution
        The true law.
    sizes : int or iterable of int
        The sample sizes.
    methods : str or iterable of str, optional
        Estimators, as for `fit`.
    replicates : int, optional
        The number of samples of each size.
    form : {"scipy", "published"}, optional
        Which parameters to report.
    eta : float or iterable of float, optional
        "penalized" is run once for each.
    interval : str or None, optional
        The interval whose coverage is measured: any method of `FitResult.conf_int`, or None. By
        default "likelihood" for "penalized", and "wald" for the other estimators.
    level, alternative, information, n_resamples : optional
        As for `FitResult.conf_int`.
    censoring : tuple, optional
        ``("type1", time)``; ``("type2", failures)``, a number or a share of the sample;
        ``("progressive", removals)``, a list or a function of the sample size; or
        ``("random", frozen)``, the law of the censoring times.
    fixed, free : iterable of str, optional
        Names of parameters to hold at their true values, or to estimate as well.
    rng : int or Generator, optional
        The seed or generator.
    n_jobs : int, optional
        joblib's workers. The results do not depend on it.
    progress : bool, optional
        Show a progress bar; by default only on a terminal or in a notebook.

    Returns
    -------
    DataFrame
        One row for each ``n``, ``method``, ``eta`` and ``parameter``, with ``true``, ``mean``,
        ``median``, ``bias``, ``relative_bias``, ``variance``, ``mse`` and its Monte Carlo error
        ``mse_se``; the ``coverage`` and mean ``length`` of the intervals that exist; and the
        shares of replicates with ``no_interval``, on a ``boundary``, and ``failed``; the share
        that is ``degenerate``, which is part of ``boundary``; and the ``interval`` used.

    Notes
    -----
    Boundary fits are kept, with the large finite values that stand for their limits. Where
    ``boundary`` is not 0, a mean or an MSE may thus be arbitrary, and the median is the guide.
    Failed fits and points on a degenerate ridge are not estimates, and enter only the shares.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> study = ld.simulate(ld.inverted_modified_lindley(2.0), [25, 100], ["mle", "cvm"], rng=1)
    >>> study[["n", "method", "parameter", "true"]]
         n method parameter  true
    0   25    mle     theta   2.0
    1   25    cvm     theta   2.0
    2  100    mle     theta   2.0
    3  100    cvm     theta   2.0
    """
    import pandas as pd

    law, params = unfreeze(frozen)
    models = [
        model_at(law, params, method, weight, fixed=fixed, free=free)
        for method in _listed(methods, "methods")
        for weight in (_listed(eta, "eta") if str(method).lower() == "penalized" else [1.0])
    ]
    params = models[0].in_order(params)
    timed = isinstance(censoring, tuple | list) and any(
        kind in censoring[:1] for kind in ("type1", "random")
    )
    if law.cured_share(*law.unpack(params).shapes) and not timed:
        raise ValueError(
            f"some units of {law.name} never fail, so a study of it needs an end in time: "
            "censoring=('type1', time) or ('random', frozen distribution)"
        )
    check_information(information)
    intervals = [_interval(model, interval) for model in models]
    if information == "expected" and {"wald", "log-wald"} & set(intervals):
        mle = replace(models[0], method="mle")
        if reason := missing_covariance(mle, censoring is None, information):
            raise ValueError(reason)
    count = check_count(n_resamples, "n_resamples", 1)
    estimand, options = (
        FreeParameters(models[0], form),
        Options(information, n_resamples=count, nested=True),
    )
    study = Study(models, params, estimand, intervals, Tails.of(level, alternative), options)
    names, truth = estimand.form.names, estimand.form.values(params)
    ns = [check_count(n, "each size", 1) for n in _listed(sizes, "sizes")]
    replicates, streams = check_count(replicates, "replicates", 1), seeds(rng)
    # A bootstrap in every replicate makes each as costly as a large sample.
    cost = count if any(one and INTERVALS[one].resamples for one in intervals) else 1
    plan = [
        (position, design, size)
        for position, design in enumerate(study_design(censoring, n) for n in ns)
        for size in chunk_sizes(replicates, design.width * cost, len(names))
    ]
    tasks = [(study, design, next(streams), size) for _, design, size in plan]
    done = run_chunks(
        run_replicates, tasks, [size for *_, size in plan], n_jobs, progress, "simulating"
    )

    rows = []
    for position, n in enumerate(ns):
        chunks = [part for part, (owner, *_) in zip(done, plan, strict=True) if owner == position]
        for model, used, *parts in zip(models, intervals, *chunks, strict=True):
            outcome = Outcome(*(np.concatenate(c, axis=-1) for c in zip(*parts, strict=True)))
            for index, name in enumerate(names):
                figures = _figures(outcome, index, truth[index])
                rows.append(_labels(n, model, name) | figures | {"interval": used})
    return pd.DataFrame(rows)


class EtaChoice(NamedTuple):
    """The eta with the smallest simulated MSE, and the study behind it."""

    eta: float
    table: pd.DataFrame


storable(EtaChoice, "eta_choice", EtaChoice._asdict, EtaChoice)


def select_eta(
    frozen: Any,
    n: int,
    etas: Iterable[float],
    replicates: int = 1000,
    *,
    parameter: str | None = None,
    form: str = "published",
    **options: Any,
) -> EtaChoice:
    """Choose the weight of the penalty by the smallest simulated mean squared error.

    Parameters
    ----------
    frozen : frozen continuous distribution
        The law taken as true.
    n : int
        The sample size.
    etas : iterable of float
        The candidates. All are tried on the same samples.
    replicates : int, optional
        The number of samples.
    parameter : str, optional
        The parameter whose MSE decides; by default the sum over all of them.
    form : {"published", "scipy"}, optional
        The parameters in which the MSE is measured.
    **options
        ``rng``, ``n_jobs``, ``censoring`` and the other options of `simulate`.

    Returns
    -------
    named tuple
        ``eta``, and the ``table`` that `simulate` gives.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> frozen = ld.quasi_lindley.from_published(alpha=0.15, theta=0.35)
    >>> ld.select_eta(frozen, 50, [0, 1], rng=1).eta
    1.0
    """
    options = {"interval": None, "form": form, "eta": _listed(etas, "etas")} | options
    table = simulate(frozen, check_count(n, "n", 1), "penalized", replicates, **options)
    deciding = table
    if parameter is not None:
        check_choice(parameter, "parameter", list(table["parameter"].unique()))
        deciding = table[table["parameter"] == parameter]
    total = deciding.drop_duplicates(["eta", "parameter"]).groupby("eta")["mse"].sum(min_count=1)
    if total.isna().all():
        raise ValueError("every fit failed, so no eta can be chosen")
    return EtaChoice(float(total.index[int(total.argmin())]), table)


def _interval(model: Model, interval: str | None) -> str | None:
    if interval == "default":
        return "likelihood" if model.method == "penalized" else "wald"
    return None if interval is None else choose_interval(model, interval)


def _listed(values: Any, name: str) -> Sequence[Any]:
    listed = (
        list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    )
    if not listed:
        raise ValueError(f"{name} is empty")
    return listed


def _labels(n: int, model: Model, name: str) -> dict[str, Any]:
    eta = model.eta if model.method == "penalized" else np.nan
    return {"n": n, "method": model.method, "eta": eta, "parameter": name}


def _figures(outcome: Outcome, index: int, true: float) -> dict[str, float]:
    def mean(values: Array) -> float:
        return float(values.mean()) if len(values) else np.nan

    estimates = outcome.estimates[index, ~outcome.failed & ~outcome.degenerate]
    lower, upper = outcome.ends[:, index]
    exists = ~np.isnan(lower) & ~np.isnan(upper)
    with np.errstate(all="ignore"):
        average, squares = mean(estimates), (estimates - true) ** 2
        mse = mean(squares)
        return {
            "true": true,
            "mean": average,
            "median": float(np.median(estimates)) if len(estimates) else np.nan,
            "bias": average - true,
            "relative_bias": (average - true) / true if true else np.nan,
            "variance": mean((estimates - average) ** 2),
            "mse": mse,
            "mse_se": np.sqrt(np.divide(mean((squares - mse) ** 2), len(squares) - 1)),
            "coverage": mean(((lower <= true) & (true <= upper))[exists]),
            "length": mean((upper - lower)[exists]),
            "no_interval": mean(~exists),
            "boundary": mean(outcome.boundary),
            "failed": mean(outcome.failed),
            "degenerate": mean(outcome.degenerate),
        }
