"""The signed root of the likelihood ratio, for samples that were drawn at the tested value."""

from typing import Any

import numpy as np

from .._data.samples import Samples
from .._numerics.arrays import Array
from .._objectives.model import Model
from .._search.constrained import constrained_optimum
from .._search.estimate import estimate_many
from .._search.general_problem import make_problem
from .._search.optima import Termination
from .._search.search import log_likelihood_at
from .estimands import Estimand
from .fits import Fits


class SignedRoots:
    """For each row, the test that function `which` has the value that it has at `truth`.

    A root is positive where the tested value lies on the given `side` (-1 or 1) of the estimate,
    and NaN for a sample that has failures but no estimate. Each begins as a cheap bound on its
    size, with the truth in the place of the constrained fit, and is `exact` once it is refined.
    """

    def __init__(
        self, fits: Fits, estimand: Estimand, which: Array, side: Array, truth: Array
    ) -> None:
        self.model, self.samples, self.estimand = fits.model, fits.samples, estimand
        self.which, self.side, self.params = which, side, fits.model.from_loc(truth)
        self.target = estimand.link(self.params, which)
        found = fits.found
        # Without a failure, the likelihood rises to 1 as the law moves beyond the data.
        self.no_failure: Any = ~((fits.samples.ends < np.inf) & (fits.samples.weights > 0)).any(
            axis=1
        )
        estimated = found.termination <= Termination.LIMIT
        self.peak = np.select([self.no_failure, estimated], [0.0, found.value], np.nan)
        self.height = log_likelihood_at(self.model, fits.samples, truth)
        self.sign, rows = np.ones(len(which)), np.flatnonzero(estimated)
        self.estimates = self.model.from_loc(found.params)
        self.sign[rows] = self._sign(rows)
        self.exact = np.isnan(self.peak)

    @classmethod
    def of(
        cls,
        model: Model,
        samples: Samples,
        estimand: Estimand,
        which: Array,
        side: Array,
        truth: Array,
    ) -> "SignedRoots":
        fits = Fits(model, samples, estimate_many(model, samples, near=truth))
        return cls(fits, estimand, which, side, truth)

    @property
    def values(self) -> Array:
        """The roots, or numbers that they cannot exceed."""
        size = np.sqrt(2 * np.maximum(self.peak - self.height, 0.0))
        return np.where(self.exact | (self.sign > 0), self.sign * size, 0.0)

    def refine(self, rows: Array) -> None:
        """Make some roots exact."""
        if len(empty := rows[self.no_failure[rows]]):
            problem = make_problem(self.model, self.samples[empty].shifted(self.model.loc))
            each = np.arange(len(empty))
            top = problem.local_search(
                problem.coords.from_parameters(self.params[:, empty], each), each
            )
            self.estimates[:, empty] = problem.to_parameters(top.point, each)
            self.sign[empty] = self._sign(empty)
        self.exact[rows] = True
        if len(self.model.free) > 1 and len(rows := rows[np.isfinite(self.target[rows])]):
            # From the estimate too: a truth at a limit lies on a plateau that no search can leave.
            starts = np.hstack([self.params[:, rows], self.estimates[:, rows]])
            twice = np.tile(rows, 2)
            value, params = constrained_optimum(
                self.model,
                self.samples[twice],
                self.estimand.link,
                self.which[twice],
                self.target[twice],
                starts,
            )
            for half in np.split(np.arange(len(twice)), 2):
                higher = half[value[half] > self.height[rows]]
                self.height[twice[higher]], self.params[:, twice[higher]] = (
                    value[higher],
                    params[:, higher],
                )

    def largest(self, count: int, groups: int) -> Array:
        """The `count` largest roots of each of some equal groups of rows, padded with -inf."""
        first = np.arange(0, len(self.side), len(self.side) // groups)[:, None]
        # A bound is loose by about a chi-square, so a few times `count` rows settle most groups.
        reach = 4 * count
        while True:
            values = np.fmax(self.values, -np.inf)
            order = first + np.argsort(-values.reshape(groups, -1), axis=1, kind="stable")
            unsettled = ~self.exact[order[:, :count]].all(axis=1)
            if not unsettled.any():
                return values[order[:, :count]]
            rows = order[unsettled, :reach].reshape(-1)
            self.refine(rows[~self.exact[rows]])
            reach *= 2

    def _sign(self, rows: Array) -> Array:
        estimated = self.estimand.link(self.estimates[:, rows], self.which[rows])
        return np.where(self.side[rows] * (self.target[rows] - estimated) < 0, -1.0, 1.0)
