"""Likelihood-ratio tests of the terms of a regression."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from ..._data.covariates.formula import Columns
from ..._numerics.arrays import Array
from ..._search.optima import Termination
from ..._search.regression.estimate import estimate_regression
from ..._search.regression.outcome import Regression
from ..._search.tolerances import DISTINCT, EQUAL
from ..fits import Fits
from ..intervals.default import needs_test
from ..modified_root import DesignOf, modified_deviance


class TermTest(NamedTuple):
    """NaN if a fit has no maximum. `modified` is w*: NaN too where it cannot apply or matter."""

    statistic: float
    df: int
    modified: float


def term_tests(
    fit: Fits,
    whole: Regression,
    columns: Mapping[int, Columns],
    within: Mapping[str, set[str]],
    design: DesignOf,
) -> dict[str, TermTest]:
    """Each term is tested without the interactions that it is `within`.

    Beside them its meaning would depend on a covariate's origin, or on the reference category.
    """
    plain = replace(fit.model, covariates=None)

    def fewer(dropped: frozenset[str]) -> dict[int, Columns]:
        return {i: one.without(set(dropped)) for i, one in columns.items()}

    @cache
    def refit(dropped: frozenset[str]) -> Regression:
        return estimate_regression(plain, fit.samples, fewer(dropped)) if dropped else whole

    tests = {}
    for term, higher in within.items():
        larger, null = refit(frozenset(higher)), refit(frozenset({term, *higher}))
        ends = np.concatenate([larger.found.termination, null.found.termination])
        statistic, modified = 2.0 * (larger.found.value - null.found.value)[0], np.nan
        # A smaller model that fits better shows that the larger one's maximum is only a local one.
        if ends.max() > Termination.LIMIT or statistic < -4 * EQUAL:
            statistic = np.nan
        tested = Fits(larger.model, fit.samples, larger.found) if higher else fit
        if statistic > DISTINCT and ends.max() == Termination.INTERIOR and needs_test(tested)[0]:
            point, nuisance = _embedded(null, larger, fewer(frozenset(higher)), term)
            with np.errstate(all="ignore"):
                modified = modified_deviance(tested, point, nuisance, design)
        count = sum(one.terms.count(term) for one in columns.values())
        tests[term] = TermTest(float(np.maximum(statistic, 0.0)), count, modified)
    return tests


def _embedded(
    null: Regression, larger: Regression, columns: Mapping[int, Columns], term: str
) -> tuple[Array, Array]:
    """The optimum without a term among the larger model's parameters, and its own free ones."""
    blocks = []
    for i, whitening in larger.whitenings.items():
        kept = np.eye(len(columns[i].terms))[:, [one != term for one in columns[i].terms]]
        own = null.whitenings[i].matrix if i in null.whitenings else np.empty((0, 0))
        blocks.append(np.linalg.solve(whitening.matrix, kept @ own))
    embed = block_diag(np.eye(len(larger.model.law.names)), *blocks)
    return embed @ null.found.params[:, 0], embed[np.ix_(larger.model.free, null.model.free)]
