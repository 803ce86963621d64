"""Likelihood-ratio tests of the terms of a regression."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

import numpy as np

from ..._data.covariates.formula import Columns
from ..._search.optima import Termination
from ..._search.regression.estimate import estimate_regression
from ..._search.search import log_likelihood_at
from ..fits import Fits

# The precision promised for the likelihood of a limit, on each of two fits and doubled.
_LEVEL = 4e-6


def term_tests(
    fit: Fits, columns: Mapping[int, Columns], within: Mapping[str, set[str]]
) -> dict[str, tuple[float, int]]:
    """The statistic and degrees of freedom of each term; NaN if a fit has no maximum.

    A term is tested without the interactions that it is `within`: beside them its meaning would
    depend on a covariate's origin, or on which category is the reference.
    """
    plain = replace(fit.model, covariates=None)

    @cache
    def loglik(dropped: frozenset[str]) -> float:
        found = fit.found
        if dropped:
            fewer = {i: one.without(set(dropped)) for i, one in columns.items()}
            if not plain.free and not any(one.labels for one in fewer.values()):
                held = np.array([[plain.held[name]] for name in plain.names])
                return log_likelihood_at(plain, fit.samples, held)[0]
            found = estimate_regression(plain, fit.samples, fewer).found
        return found.value[0] if found.termination[0] <= Termination.LIMIT else np.nan

    tests = {}
    for term, higher in within.items():
        statistic = 2.0 * (loglik(frozenset(higher)) - loglik(frozenset({term, *higher})))
        count = sum(one.terms.count(term) for one in columns.values())
        # A smaller model that fits better shows that the larger one's maximum is only a local one.
        tests[term] = (max(statistic, 0.0) if statistic > -_LEVEL else np.nan), count
    return tests
