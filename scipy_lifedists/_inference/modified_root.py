"""Barndorff-Nielsen's modified signed root r*, by Skovgaard's covariances; and his w*.

With s the score and l the log-likelihood of a sample from the fitted law, both rest on the local
canonical parameter phi(t) = cov(s(estimate), l(t)). In Skovgaard's terms i and S are its slopes at
the estimate and at a tested point, and q is its change between them. See docs/intervals.rst.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.linalg import solve

from .._numerics.arrays import Array
from .._numerics.differences import derivative, differentiate
from .._objectives.information import exact_derivatives
from .._objectives.model import Model
from .._objectives.objective import pointwise, total
from .._objectives.scores import moved, parameter_units
from .._objectives.terms import Term, likelihood_of, pick
from .._search.constrained import Link
from .._search.optima import Termination
from .._search.search import log_likelihood_at
from .._search.tolerances import DISTINCT
from .designs import Design, is_inspected
from .fits import Fits
from .outcomes import Outcomes, follow_up, own_outcomes, possible_outcomes

DesignOf = Callable[[], Design] | None

# The share of a parameter's unit over which differences are taken.
_STEP = 2e-4
# Numbers in the largest array of one part of the work.
_PART = 1_000_000
# From so many failures on, the units' own scores are as good as a rule for each, and far cheaper.
_MANY_FAILURES = 500
# On the way to a limit, Newton's step is half a unit of the parameter or more; at a maximum, 0.
_AT_MAXIMUM = 0.1
# A second maximum matters if it lies in the 95% region.
_NEAR = 1.92


class Roots(NamedTuple):
    """Positive for a tested value below the estimate. `modified` is NaN where r* does not apply."""

    plain: Array
    modified: Array
    # The change in the tested function for a unit of the plain root.
    rate: Array


def failures(fits: Fits) -> Array:
    return (fits.samples.weights * (fits.samples.ends < np.inf)).sum(axis=1)


def is_regular(fits: Fits) -> Array:
    """Whether each fit is the one smooth maximum that the modified root's expansion assumes."""
    found, model = fits.found, fits.model
    fall = found.value - found.others.value
    second = (found.others.termination <= Termination.LIMIT) & (fall > DISTINCT) & (fall < _NEAR)
    smooth = not (model.has_moving_support or model.rate_fixed)
    return (found.termination == Termination.INTERIOR) & ~second.any(axis=0) & smooth


class Canonical:
    """phi for each sample, with the scores and the draws at its column of `params`."""

    def __init__(self, fits: Fits, params: Array, design: DesignOf) -> None:
        model, samples = fits.model, fits.samples
        self.model, self.every = model, np.arange(len(samples))
        many = model.covariates and len(samples) == 1 and failures(fits)[0] >= _MANY_FAILURES
        if own := many or is_inspected(samples):
            self.outcomes = outcomes = own_outcomes(model, samples)
        else:
            watch = follow_up(model, samples.shifted(model.loc), params, _groups(fits, design))
            causes = 0 if samples.causes is None else len(model.law.parts)  # type: ignore[attr-defined]
            self.outcomes = outcomes = possible_outcomes(model, watch, params, causes)
        self.used = (outcomes.weight != 0) & (outcomes.count > 0)[..., None]
        if outcomes.gain is not None:
            self.used |= (outcomes.gain != 0) & (outcomes.count > 0)[..., None]
        # A law with a cure, or a unit that is sure to fail, has points that cannot occur.
        self.used &= np.concatenate([np.isfinite(term.x) for term in outcomes.terms], axis=-1)
        each, jacobian = self._terms(params, self.every)
        self.jacobian = jacobian
        scores, weight = each[:, :, 1:], np.where(self.used, outcomes.weight, 0.0)[:, :, None]
        mean = (scores * weight).sum(axis=-1, keepdims=True)
        if not own:
            scores = scores - mean / np.maximum(weight.sum(axis=-1, keepdims=True), 1e-300)
        self.weights = outcomes.count[..., None, None] * weight * (mean if own else scores)
        if outcomes.stop is not None:
            self._let_the_end_move(outcomes, scores)
        self.value, self.slope = self._sums(each, jacobian, self.every)

    def _let_the_end_move(self, outcomes: Outcomes, scores: Array) -> None:
        """A test that ends at a failure ends sooner or later with the parameters, so that the
        number of failures stays the same. That move is one more source of covariance."""
        assert outcomes.stop is not None and outcomes.gain is not None
        gain = np.where(self.used, outcomes.gain, 0.0) * outcomes.count[..., None]
        # The last two points are survival to the end, and to a little before it.
        survivors = outcomes.count * outcomes.weight[..., -2]
        spared = np.einsum("mc,mcr,mcrk->mck", survivors, scores[..., -2], self.jacobian)
        stop = np.unique(
            self.every[:, None] * (outcomes.stop.max() + 2) + outcomes.stop, return_inverse=True
        )[1].reshape(outcomes.stop.shape)
        rate = np.bincount(stop.ravel(), gain[..., :-2].sum(axis=-1).ravel())
        later = np.zeros((len(rate), spared.shape[-1]))
        np.add.at(later, stop, spared)
        later = np.where(rate[:, None] > 0, later / rate[:, None], 0.0)
        self.weights = np.concatenate([self.weights, gain[:, :, None]], axis=2)
        self.jacobian = np.concatenate([self.jacobian, later[stop][:, :, None]], axis=2)

    def at(self, params: Array, rows: Array) -> tuple[Array, Array]:
        """The values (rows, k) and slopes (rows, k, k), by the units of the parameters there."""
        size = self.weights[0].size + self.jacobian[0].size
        found = [
            self._sums(*self._terms(params[:, part], rows[part]), rows[part])
            for part in _parts(len(rows), size)
        ]
        return np.concatenate([v for v, _ in found]), np.concatenate([s for _, s in found])

    def _sums(self, each: Array, jacobian: Array, rows: Array) -> tuple[Array, Array]:
        by_kind = pick(self.weights, rows) @ each.swapaxes(-1, -2)
        both = np.concatenate([by_kind[..., :1], by_kind[..., 1:] @ jacobian], axis=-1)
        ours = pick(self.jacobian, rows)
        ours = ours.reshape(len(ours), -1, ours.shape[-1]).swapaxes(1, 2)
        sums = ours @ both.reshape(len(rows), -1, both.shape[-1])
        return sums[..., 0], sums[..., 1:]

    def _terms(self, params: Array, rows: Array) -> tuple[Array, Array]:
        """The terms and their slopes by each unit's own parameters, (rows, kinds, 1 + own, points);
        and the slopes (rows, kinds, own, k) of those by the free parameters."""
        model, law, design = self.model, self.model.law, self.outcomes.design
        covariates, free, kinds = model.covariates, model.free, self.used.shape[1]
        own = [i for i in free if i < len(law.names)]
        if covariates is None or design is None:
            each = params[..., None] + np.zeros(kinds)
            units = parameter_units(law, params[..., None], own) + np.zeros(kinds)
            jacobian = np.eye(len(free)) + np.zeros((len(rows), kinds, 1, 1))
        else:
            own = sorted({*own, *covariates.columns})

            def by_unit(points: Array) -> Array:
                roles = covariates.by_unit(points[..., None], design).flat()
                return np.array(np.broadcast_arrays(*roles))

            each, steps = by_unit(params), np.zeros((len(params), len(free), len(rows)))
            steps[free, range(len(free))] = _STEP * parameter_units(law, params, free)
            units = parameter_units(law, each, own)
            change = by_unit(params[:, None] + steps) - by_unit(params[:, None] - steps)
            jacobian = (change[own] / (2 * _STEP * units[:, None])).transpose(2, 3, 0, 1)
        each, units = (a.reshape(len(a), -1, 1) for a in (each, units))

        def of_rows(ages: Any) -> Any:
            return None if ages is None else ages[rows].reshape(-1, ages.shape[-1])

        terms = [t._replace(x=of_rows(t.x), other=of_rows(t.other)) for t in self.outcomes.terms]
        found = np.concatenate([_with_slopes(model, t, each, own, units) for t in terms], axis=-1)
        found = np.where(self.used[rows], found.reshape(len(found), len(rows), kinds, -1), 0.0)
        return np.moveaxis(found, 0, 2), jacobian


def _groups(fits: Fits, design: DesignOf) -> Array | None:
    """The group of each row, if a regression's groups may each be censored in their own way."""
    if design is None or not fits.model.covariates or fits.samples.upper is None:
        return None
    return design().groups[np.cumsum(fits.samples.weights[0]).astype(int) - 1]  # type: ignore[attr-defined]


def _with_slopes(
    model: Model, term: Term, params: Array, own: Sequence[int], units: Array
) -> Array:
    law = model.law
    if law.analytic:
        jet: Any = pointwise(law, term, law.unpack(moved(list(params), own, units, 1)))
        first = getattr(jet, "first", {})
        parts = [getattr(jet, "value", jet), *(first.get(i, 0.0) for i in range(len(own)))]
        return np.array([np.broadcast_to(part, term.x.shape) for part in parts])

    def along(index: int, unit: Array, steps: Array) -> Any:
        shifted = ([*params[:index], params[index] + s * unit, *params[index + 1 :]] for s in steps)
        return [pointwise(law, term, law.unpack(one)) for one in shifted]

    pairs = zip(own, units, strict=True)
    slopes = [derivative(partial(along, i, unit), _STEP)[0] for i, unit in pairs]
    return np.array([pointwise(law, term, law.unpack(list(params))), *slopes])


def _parts(count: int, size: int) -> list[slice]:
    height = max(1, _PART // size)
    return [slice(top, top + height) for top in range(0, count, height)]


def _stepped(model: Model, params: Array, steps: Array) -> Array:
    """Parameters (P, points, rows) that lie some of their units away."""
    points = np.repeat(params[:, None], steps.shape[1], axis=1)
    points[list(model.free)] += steps * parameter_units(model.law, params, model.free)[:, None]
    return points


def _score_and_information(fits: Fits, params: Array, rows: Array) -> tuple[Array, Array]:
    """(rows, k) and (rows, k, k), in the units of the parameters."""
    model, law = fits.model, fits.model.law
    terms = likelihood_of(model, fits.samples).of_samples(rows)
    if law.analytic:
        units = parameter_units(law, params, model.free)
        score, hessian = exact_derivatives(law, terms, params, model.free, units)
    else:

        def values(steps: Array) -> Array:
            flat = _stepped(model, params, steps).reshape(len(params), -1, 1)
            owner = np.tile(np.arange(len(rows)), steps.shape[1])
            return total(law, terms, owner, lambda some: list(flat[:, some])).reshape(-1, len(rows))

        origin = np.zeros((len(model.free), len(rows)))
        _, score, hessian = differentiate(values, origin, 1e-3, precise=True)
    return score.T, -hessian.transpose(2, 0, 1)


def _log_det(matrices: Array) -> Array:
    """NaN unless the determinant is positive."""
    sign, size = np.linalg.slogdet(matrices)
    return np.where(sign > 0, size, np.nan)


def _bordered(matrices: Array, column: Array, row: Array) -> Array:
    last = np.append(row, np.zeros((len(row), 1)), axis=1)[:, None]
    return np.concatenate([np.concatenate([matrices, column[..., None]], axis=2), last], axis=1)


class ModifiedRoot:
    """For some fits by maximum likelihood. Parameters are measured from a held loc."""

    def __init__(self, fits: Fits, design: DesignOf) -> None:
        self.fits, self.estimates = fits, fits.model.from_loc(fits.found.params)
        self.phi = Canonical(fits, self.estimates, design)
        self.information = _score_and_information(fits, self.estimates, self.phi.every)[1]
        log_factor = 0.5 * _log_det(self.information) - _log_det(self.phi.slope)
        self.log_factor = np.where(is_regular(fits), log_factor, np.nan)

    @classmethod
    def of(cls, fits: Fits, design: DesignOf) -> "ModifiedRoot":
        if "modified root" not in fits.memo:
            fits.memo["modified root"] = cls(fits, design)
        return fits.memo["modified root"]

    def at(self, link: Link, which: Array, params: Array, rows: Array) -> Roots:
        """At maxima of the likelihoods of some `rows`, each for a value of one function."""
        fits, model, k = self.fits, self.fits.model, len(self.fits.model.free)
        value, normal, bend = _expansion(model, link, which, params)
        size = np.sqrt((normal * normal).sum(axis=1))
        normal, bend = normal / size[:, None], bend / size[:, None, None]
        with_loc = params + model.loc * (np.arange(len(params)) == model.law.loc_index)[:, None]
        fall = fits.found.value[rows] - log_likelihood_at(model, fits.samples[rows], with_loc)
        plain = np.sign(link(self.estimates[:, rows], which) - value) * np.sqrt(2 * fall)
        score, information = _score_and_information(fits, params, rows)
        multiplier = (score * normal).sum(axis=1)
        # The information on the surface where the function is constant is the Lagrangian's. Adding
        # the normal's square gives the rest an eigenvalue of 1.
        along = np.eye(k) - normal[:, None] * normal[..., None]
        surface = along @ (information + multiplier[:, None, None] * bend) @ along
        surface += np.eye(k) - along
        finite = np.isfinite(surface).all(axis=(1, 2))
        curvatures, axes = np.linalg.eigh(np.where(finite[:, None, None], surface, np.eye(k)))
        step = np.einsum("mia,mij,mj->ma", axes, along, score) / curvatures
        at_maximum = finite & (curvatures[:, 0] > 0) & (np.abs(step).max(axis=1) < _AT_MAXIMUM)

        phi, slope = self.phi.at(params, rows)
        sign, log_u = np.linalg.slogdet(_bordered(slope, self.phi.value[rows] - phi, normal))
        log_u += self.log_factor[rows] - 0.5 * np.log(curvatures).sum(axis=1)
        modified = plain + (log_u - np.log(np.abs(plain))) / plain
        applies = at_maximum & (sign * plain < 0) & np.isfinite(modified)
        return Roots(plain, np.where(applies, modified, np.nan), np.abs(plain * size / multiplier))


def modified_deviance(fit: Fits, null: Array, nuisance: Array, design: DesignOf) -> float:
    """Skovgaard's (2001) w* for the maximum `null` of a subspace; NaN where it does not apply.

    The columns of `nuisance` span that subspace, in the units of the free parameters. For one
    tested direction, w* is the square of r*.
    """
    root, null, row = ModifiedRoot.of(fit, design), null[:, None], np.arange(1)
    deviance = 2 * (fit.found.value - log_likelihood_at(fit.model, fit.samples, null))[0]
    null, tested = fit.model.from_loc(null), len(nuisance) - nuisance.shape[1]
    (score,), (observed,) = _score_and_information(fit, null, row)
    (phi,), (mixed,) = root.phi.at(null, row)
    (expected,) = Canonical(fit, null, design).slope
    if not np.isfinite(root.log_factor[0] + _log_det(mixed) + _log_det(expected)):
        return np.nan
    # The observed information at the estimate, carried to the null.
    carried = expected @ solve(mixed, root.information[0]) @ solve(root.phi.slope[0], mixed)
    log_gamma = (
        0.5 * (_log_det(expected) + _log_det(root.phi.slope[0]))
        - _log_det(mixed)
        + 0.5 * (_log_det(nuisance.T @ observed @ nuisance))
        - 0.5 * (_log_det(nuisance.T @ carried @ nuisance))
        + 0.5 * tested * np.log(score @ solve(carried, score) / deviance)
        - np.log(score @ solve(mixed, root.phi.value[0] - phi) / deviance)
    )
    return float(deviance * (1 - log_gamma / deviance) ** 2)


def _expansion(model: Model, link: Link, which: Array, params: Array) -> tuple[Array, Array, Array]:
    """A function's values, gradients (rows, k) and Hessians, in the units of the parameters."""
    k, found = len(model.free), []
    for part in _parts(len(which), k**3 + 500 * k * k):
        some = params[:, part]
        found.append(
            differentiate(
                lambda steps: link(_stepped(model, some, steps), which[part]),  # noqa: B023
                np.zeros((k, some.shape[1])),
                _STEP,
            )
        )
    value, gradient, hessian = (np.concatenate(c, axis=-1) for c in zip(*found, strict=True))
    return value, gradient.T, hessian.transpose(2, 0, 1)
