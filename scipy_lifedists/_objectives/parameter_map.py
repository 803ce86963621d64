"""The one map from free coordinates to parameters."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._laws.published import power_index
from .._numerics import jets
from .._numerics.arrays import Array
from .model import Model


@dataclass(frozen=True)
class ParameterMap:
    """Each free parameter is its link's value at a coordinate v, which may be a jet.

    The others are read from `held` (parameters, samples). A free loc has no unit of its own, so it
    is measured from each sample's `loc_origin` in its `loc_unit`: by v itself, or with
    `loc_by_gap` as exp(v) units below.
    """

    model: Model
    held: Array
    loc_origin: Array
    loc_unit: Array
    loc_by_gap: bool

    def __call__(self, v: Sequence[Any] | Array, samples: Array) -> list[Any]:
        """All parameters, each with the shape of what it depends on."""
        model, law = self.model, self.model.law
        params: list[Any] = list(self.held[:, samples])
        for i, coordinate in zip(model.free, v, strict=True):
            if i == law.loc_index:
                offset = -jets.exp(coordinate) if self.loc_by_gap else coordinate
                params[i] = offset * self.loc_unit[samples] + self.loc_origin[samples]
            else:
                params[i] = model.links[i].value(coordinate)
        if model.rate_fixed and (power := power_index(law)) is not None:
            params[law.scale_index] = jets.exp(-params[law.scale_index] / params[power])
        return params

    def stacked(self, v: Array, samples: Array) -> Array:
        """The same as one array (parameters, ..., rows)."""
        return np.array(np.broadcast_arrays(*self(v, samples)))

    def inverse(self, index: int, value: Array, samples: Array) -> Array:
        """The coordinate at which one parameter has a value."""
        if index != self.model.law.loc_index:
            return self.model.links[index].coordinate(value)
        offset = (value - self.loc_origin[samples]) / self.loc_unit[samples]
        return np.log(np.maximum(-offset, 0.0)) if self.loc_by_gap else offset
