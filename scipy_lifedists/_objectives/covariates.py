"""Parameters that differ by unit: a linear predictor is added to the link of each."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._data.samples import Samples
from .._laws.law import Law, Parameters, lazy
from .._numerics.arrays import Array, Real
from .._numerics.jets import Jet, value_of, variable
from .links import LINKS, Link, link_name

# By variable: the columns of its linear predictor, and the change in that for a unit of it.
Spans = dict[int, tuple[slice, Any]]
# Residual ages that agree to this share are equal but for rounding.
EXACT = 1e-10


@dataclass(frozen=True, eq=False)
class Covariates:
    """A design matrix (units, columns) that all samples share, with one coefficient a column.

    The coefficients follow the law's parameters in the parameter vector. The search expects columns
    whose coefficients are of the order of 1, and begins at `start`. After those columns the design
    has one for each offset.
    """

    law: Law
    design: Array
    # The position of the parameter that each column acts on, in increasing order.
    acts_on: tuple[int, ...]
    start: Array
    # The position of the parameter that each offset is added to.
    offsets: tuple[int, ...] = ()
    # The names of the links that are not those of their parameters' ranges.
    links: Mapping[int, str] = field(default_factory=dict)

    @lazy
    def columns(self) -> dict[int, slice]:
        """The columns of each parameter that differs by unit; none if it has only an offset."""
        return {
            i: slice(bisect_left(self.acts_on, i), bisect_right(self.acts_on, i))
            for i in sorted({*self.acts_on, *self.offsets})
        }

    def link(self, index: int) -> Link | None:
        """The link of a parameter; None for the identity."""
        if index in self.links:
            return LINKS[self.links[index]]
        return None if index == self.law.loc_index else Link(*range_of(self.law, index))

    def range(self, index: int) -> tuple[float, float]:
        """The values that both a parameter and its link allow."""
        (low, high), link = range_of(self.law, index), self.link(index)
        return (max(low, link.low), min(high, link.high)) if link else (low, high)

    def _outside(self, index: int, value: Array) -> Array:
        """NaN where a link has left its parameter's range, and otherwise 0."""
        low, high = self.range(index)
        return np.where((value > low) & (value < high), 0.0, np.nan)

    def predictors(self, params: Sequence[Any] | Array, design: Array) -> dict[int, Array]:
        """What the covariates add to each link. `design` is (..., columns), and broadcasts."""
        found = {i: design[..., j] for j, i in enumerate(self.offsets, len(self.acts_on))}
        if self.acts_on:
            each = np.broadcast_arrays(*map(value_of, params[len(self.law.names) :]))
            coefficients = np.stack(each, axis=-1)
            for i in dict.fromkeys(self.acts_on):
                part = _dot(design[..., self.columns[i]], coefficients[..., self.columns[i]])
                found[i] = part + found[i] if i in found else part
        return found

    def by_unit(self, params: Sequence[Any] | Array, design: Array) -> Parameters[Any]:
        """The law's parameters at each row of a design."""
        moved = list(params)
        for i, predictor in self.predictors(params, design).items():
            link = self.link(i)
            moved[i] = (
                link.value(link.coordinate(moved[i]) + predictor) if link else moved[i] + predictor
            )
            if i in self.links:
                moved[i] = moved[i] + self._outside(i, moved[i])
        return self.law.unpack(moved)

    def jets_by_unit(
        self, params: Sequence[Any], design: Array, k: int
    ) -> tuple[Parameters[Any], Spans]:
        """The same with one variable for each linear predictor, in place of its coefficients.

        That is the parameter's own variable; or one from k on if it is held, or if the search steps
        in another link than the predictor's.
        """
        moved, spans = list(params), {}
        for i, predictor in self.predictors(params, design).items():
            link, value = self.link(i), value_of(params[i])
            index, slope = k + i, np.ones((1, 1))
            own: Real = link.coordinate(value) if link else value
            if type(params[i]) is Jet and i in self.links:
                own = _linked(link, params[i])
            elif type(params[i]) is Jet:
                ((index, slope),) = params[i].first.items()
                slope = slope / link.slope(value) if link else slope
            linked = variable(predictor, index, slope) + own
            moved[i] = link.value(linked) if link else linked
            if i in self.links:
                moved[i] = moved[i] + self._outside(i, value_of(moved[i]))
            if i in self.acts_on:
                spans[index] = self.columns[i], slope
        return self.law.unpack(moved), spans

    def residual(self, samples: Samples, *, from_zero: bool) -> Samples:
        """The ages of the units, had their covariates all been 0 and the coefficients `start`."""
        law = self.law
        by_index = self.predictors([*np.zeros(len(law.names)), *self.start], self.design)
        shift, origin = by_index.get(law.loc_index, np.zeros(1)), 0.0
        if not from_zero:
            # A free loc lies just below the first failure.
            origin = np.where(samples.weights > 0, samples.ends, np.inf).min(axis=1, keepdims=True)
        stretches = law.nonnegative and law.scale_index not in self.links
        factor = np.exp(-by_index.get(law.scale_index, 0.0) * stretches)

        lower, upper = (
            origin + (a - shift - origin) * factor for a in (samples.lower, samples.ends)
        )
        # An exact fit must show no spread, rather than that of its rounding.
        first = np.where(samples.weights > 0, upper, np.inf).min(axis=1, keepdims=True)
        rounding = 4 * EXACT * (np.abs(first) + np.abs(shift).max())
        lower, upper = (np.where(np.abs(a - first) < rounding, first, a) for a in (lower, upper))
        return Samples(lower, None if samples.upper is None else upper, None, samples.counts)


def range_of(law: Law, index: int) -> tuple[float, float]:
    """The ends of a parameter's range."""
    if index < law.loc_index:
        return law.shapes[index].endpoints
    return (-np.inf if index == law.loc_index else 0.0), np.inf


def natural_link(law: Law, index: int) -> str:
    """The name of the link that a parameter has unless `Covariates.links` gives another."""
    return "identity" if index == law.loc_index else link_name(*range_of(law, index))


def _linked(link: Link | None, parameter: Jet) -> Jet:
    """A link's coordinate as a jet, by the derivatives of an inverse function."""
    if link is None:
        return parameter
    at = link.coordinate(parameter.value)
    inverse: Any = link.value(variable(at, 0))
    slope = 1.0 / inverse.first[0]
    return parameter.chain(at, slope, -inverse.second[0, 0] * slope**3)


def _dot(design: Array, coefficients: Array) -> Array:
    if design.ndim == 3 and coefficients.ndim == 3 and coefficients.shape[1] == 1:
        # Rows of the search against their points: a product of matrices is several times quicker.
        return (coefficients @ design.transpose(0, 2, 1))[:, 0]
    return np.einsum("...q,...q->...", design, coefficients)


def add_coefficients(
    gradient: Array, hessian: Array, each: Real, design: Array, weight: Array | None, spans: Spans
) -> None:
    """Contract each point's derivatives by the linear predictors with its row of the design.

    The coefficients are the last variables. Only the Hessian's upper triangle is kept up.
    """
    if type(each) is not Jet or not spans:
        return
    first, points = len(gradient) - max(span.stop for span, _ in spans.values()), design.shape[1]

    def weighted(part: Array) -> Array:
        part = part if weight is None else part * weight
        full = np.ndim(part) == 2 and part.shape[1] == points
        return (part if full else part * np.ones((1, points)))[:, None]

    def contracted(part: Array, i: int) -> Array:
        columns, slope = spans[i]
        return (part @ design[..., columns])[:, 0].T / np.transpose(slope)

    for i in spans.keys() & each.first.keys():
        gradient[first:][spans[i][0]] += contracted(weighted(each.first[i]), i)
    for (i, j), part in (each.second or {}).items():
        if i not in spans and j not in spans:
            continue
        part = weighted(part)
        for own, other in {(i, j), (j, i)}:
            if other in spans and own < first:
                hessian[own, first:][spans[other][0]] += contracted(part, other)
            if other in spans and own in spans and spans[own][0].start <= spans[other][0].start:
                (left, by_left), (right, by_right) = spans[own], spans[other]
                product = (design[..., left].transpose(0, 2, 1) * part) @ design[..., right]
                slopes = np.transpose(by_left * by_right)
                hessian[first:, first:][left, right] += product.transpose(1, 2, 0) / slopes
