"""Separate fits of the groups that have shapes of their own.

Their optima may lie in different basins, which no start with common shapes reaches. With one
category on every parameter they are the answer itself.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..._data.samples import Samples
from ..._numerics.arrays import Array
from ..._objectives.model import Model
from ..._objectives.screening import usable_rows
from ..estimate import estimate_sample
from ..optima import Optima, Termination
from ..record import Diagnosis
from .starts import least_squares, with_intercept

# With more groups than this, a fit of each would cost more than it is likely to find.
_MOST_GROUPS = 24
# The link that stands for a closed end of a range: the shape is within rounding of it.
_AT_END = 37.0
# The decimals to which the whitened rows of one group agree.
_DECIMALS = 9


@dataclass(frozen=True)
class Groups:
    """Each group's units, its own optimum, and the diagnosis of that."""

    model: Model
    sample: Samples
    members: list[Array]
    optima: list[Optima]
    diagnoses: list[Diagnosis]

    @classmethod
    def fit(cls, model: Model, sample: Samples) -> "Groups | None":
        """None unless covariates act on a shape, and give it a few values."""
        covariates, plain = model.covariates, replace(model, covariates=None)
        assert covariates is not None
        width = np.searchsorted(covariates.acts_on, model.law.loc_index)
        if not (width and plain.free) or covariates.offsets:
            return None
        units = np.flatnonzero(sample.weights[0])
        rows = covariates.design[units, :width].round(_DECIMALS)
        group = np.unique(rows, axis=0, return_inverse=True)[1].ravel()
        if group.max() >= _MOST_GROUPS:
            return None
        members = [units[group == number] for number in range(group.max() + 1)]
        if not all(usable_rows(plain, sample[:, some])[0] for some in members):
            return None
        optima, diagnoses = zip(
            *(estimate_sample(plain, sample[:, m]) for m in members), strict=True
        )
        if any(found.termination[0] == Termination.NOT_FOUND for found in optima):
            return None
        return cls(model, sample, members, list(optima), list(diagnoses))

    @property
    def terminations(self) -> Array:
        return np.array([found.termination[0] for found in self.optima])

    @property
    def are_the_model(self) -> bool:
        """Whether the model gives each group all its own parameters, and nothing more."""
        covariates, names = self.model.covariates, self.model.law.names
        assert covariates is not None
        free = [i for i in self.model.free if i < len(names)]
        sizes = {i: span.stop - span.start + 1 for i, span in covariates.columns.items()}
        spread = max(np.ptp(covariates.design[some], axis=0).max() for some in self.members)
        return sizes == dict.fromkeys(free, len(self.members)) and spread < 10.0**-_DECIMALS

    def params(self) -> Array:
        """The model's parameters that come closest to the separate fits."""
        model, covariates = self.model, self.model.covariates
        assert covariates is not None
        each = np.hstack([found.params for found in self.optima])
        for i, name in enumerate(model.law.names):
            link, held = covariates.link(i), model.held.get(name, 0.0)
            if link:
                each[i] = np.nan_to_num(link.coordinate(each[i]), posinf=_AT_END, neginf=-_AT_END)
            each[i] -= link.coordinate(held) if link and name in model.held else held
        params = self._closest(np.nan_to_num(each, posinf=0.0))
        for i, name in enumerate(model.law.names):
            link = covariates.link(i)
            params[i] = model.held.get(name, link.value(params[i]) if link else params[i])
        return params

    def directions(self) -> Array:
        """How the model's links move (parameters, groups) as each group runs to its limit."""
        signs = np.hstack([found.divergence for found in self.optima])
        return np.array([self._closest(signs * only) for only in np.eye(len(self.members))]).T

    def _closest(self, links: Array) -> Array:
        """Intercepts and coefficients, by least squares, for links (parameters, groups)."""
        model, covariates = self.model, self.model.covariates
        assert covariates is not None
        units = np.concatenate(self.members)
        by_unit = np.repeat(links, [len(some) for some in self.members], axis=1)
        found, weights = np.zeros(len(model.names)), self.sample.weights[0, units]
        for i, wanted in enumerate(by_unit):
            span = covariates.columns.get(i, slice(0))
            design = covariates.design[units, span]
            if i in model.free:
                plane = least_squares(with_intercept(design), wanted, weights)[0]
                found[i], found[len(links) :][span] = plane[0], plane[1:]
            elif design.size:
                found[len(links) :][span] = least_squares(design, wanted, weights)[0]
        return found
