"""Weighted or clustered rows: their sample, the variance of its score, and Wald tests of terms."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from ..._data.covariates.regressors import Regressors
from ..._data.lifedata import LifeData
from ..._data.samples import Samples
from ..._numerics.arrays import Array
from ..._objectives.unit_scores import score_variance, unit_scores
from ..fits import Fits


def mean_weight(data: LifeData, regressors: Regressors) -> float:
    """The search takes weights of mean 1, so that its tolerances mean the same whatever theirs."""
    if regressors.weights is None:
        return 1.0
    counted = data.counts * (regressors.weights > 0)
    if not counted.any():
        raise ValueError("weights are 0 for every unit")
    return float(counted @ regressors.weights / counted.sum())


def weighted_sample(data: LifeData, regressors: Regressors) -> Samples:
    sample = Samples.of(data)
    if regressors.weights is None:
        return sample
    return replace(
        sample, counts=sample.weights * regressors.weights / mean_weight(data, regressors)
    )


def count_clusters(sample: Samples, regressors: Regressors) -> float:
    """Those with a unit that counts; inf without clusters."""
    clusters = regressors.clusters
    return np.inf if clusters is None else len(np.unique(clusters[sample.weights[0] > 0]))


def variance_of_score(counts: Array, clusters: Array | None, fit: Fits, units: Array) -> Array:
    """In the `units` of the free parameters. The fit's own counts include the weights."""
    scores = unit_scores(fit.model, fit.samples, fit.found.params[:, 0]) * units
    weights = fit.samples.weights[0] / np.maximum(counts, 1)
    return score_variance(scores, weights, counts, clusters)


def wald_tests(
    estimates: Array, covariance: Array, terms: list[str], within: Mapping[str, Collection[str]]
) -> dict[str, tuple[float, int]]:
    """The statistic and degrees of freedom of each term; `terms` has that of each coefficient.

    A term is tested given that the interactions that it is `within` are 0, as in `term_tests`.
    """

    def statistic(tested: Collection[str]) -> float:
        rows = np.flatnonzero([term in tested for term in terms])
        part = estimates[rows]
        return float(part @ np.linalg.solve(covariance[np.ix_(rows, rows)], part))

    return {
        term: (statistic({term, *higher}) - statistic(higher), terms.count(term))
        for term, higher in within.items()
    }
