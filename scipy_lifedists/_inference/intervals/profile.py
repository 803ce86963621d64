"""Profile-likelihood intervals and curves for the parameters."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import ndtri

from ..._laws.published import Parameterization, power_index
from ..._numerics.arrays import Array
from ..._objectives.links import Link
from ..._objectives.model import Model
from ..._search.constrained import pinned_optimum
from ..._search.general_problem import GeneralProblem, make_problem
from ..._search.optima import Termination
from ..._search.profile_root import Constrained, Route, walk_to_cutoff
from ..._search.search import quietly
from ..fits import Fits
from .wald import covariance_in

# On a log scale, beyond the estimate and the data's own size: where a level profile counts as open,
# and where any does.
_REMOTE, _FAR = 12.0, 40.0


class Profile:
    """The objective of some fits along one parameter, in a coordinate without bounds."""

    def __init__(
        self, fits: Fits, problem: GeneralProblem, form: Parameterization, name: str
    ) -> None:
        law = fits.model.law
        self.problem, self.form, self.index = problem, form, form.index[name]
        self.is_rate, self.is_loc = name == form.rate, name == "loc"
        self.rate_fixed = self.is_rate and power_index(law) in fits.model.free
        self.link: Link = problem.model.links[self.index]

    def coordinate(self, params: Array, samples: Array) -> Array:
        if self.is_loc:
            return (params[-2] - self.problem.coords.summary.q3[samples]) / self._width(samples)
        if self.is_rate:
            return -self.form.power(params) * np.log(params[-1])
        return self.link.coordinate(params[self.index])

    def value(self, position: Array, samples: Array) -> Array:
        if self.is_loc:
            return self.problem.coords.summary.q3[samples] + position * self._width(samples)
        return self.link.value(position)

    def _width(self, samples: Array) -> Array:
        return self.problem.coords.summary.width[samples]

    def at(self, samples: Array, position: Array, warm: Array) -> Constrained:
        """The best objective at each position, and its parameters."""
        held = position if self.rate_fixed else self.value(position, samples)
        if self.is_rate and not self.rate_fixed:
            held = np.exp(-position / self.form.power(warm))
        return pinned_optimum(
            self.problem, samples, self.index, held, warm, rate_fixed=self.rate_fixed
        )

    def at_rows(self, samples: Array, rows: Array, position: Array, warm: Array) -> Constrained:
        return self.at(samples[rows], position, warm)


def problem_and_peak(fits: Fits) -> tuple[GeneralProblem, Array, Array]:
    """The fits' objective, measured from a held loc, with the optimum's parameters and value."""
    model, found = fits.model, fits.found
    problem = make_problem(model, fits.samples.shifted(model.loc))
    return problem, model.from_loc(found.params), found.value


def profile_interval(fits: Fits, form: Parameterization, level: float) -> tuple[Array, Array]:
    """Ends (2, k, rows), and the parameters (p, 2, k, rows) at which they were found."""
    size, z = len(fits.samples), float(ndtri(0.5 + level / 2))
    samples, side = np.tile(np.arange(size), 2), np.repeat([-1.0, 1.0], size)
    ends, points = [], []
    with quietly(fits.model.law):
        problem, params, peak = problem_and_peak(fits)
        matrix, units = covariance_in(form, replace(fits, model=_as_mle(fits.model)), "observed")
        errors = np.sqrt(np.einsum("mii->im", matrix))
        for row, name in enumerate(form.names):
            profile = Profile(fits, problem, form, name)
            warm = _outermost(fits, profile, params, side, peak - z * z / 2)
            origin = profile.coordinate(warm, samples)
            error = errors[row] * _per_unit(profile, params, units[row])
            error = np.where(fits.found.termination == Termination.INTERIOR, error, np.nan)[samples]
            step = np.where(error > 0, np.minimum(z * error, 2.0 + 0.3 * np.abs(origin)), 1.0)
            route = Route(
                origin, side * step, *_outskirts(profile, fits, warm, origin, side, samples)
            )
            position, point, is_open = walk_to_cutoff(
                partial(profile.at_rows, samples),
                peak[samples],
                z,
                route,
                warm,
                smooth=not fits.model.has_moving_support,
            )
            bound = np.where(side < 0, *form.ends(name))
            if profile.is_loc and fits.model.law.starts_at_zero:
                bound = np.where(side < 0, bound, problem.coords.summary.first[samples])
            ends.append(np.where(is_open, bound, profile.value(position, samples)).reshape(2, size))
            points.append(point.reshape(len(point), 2, size))
    return np.stack(ends, axis=1), np.stack(points, axis=2)


def profile_curve(
    fits: Fits, form: Parameterization, name: str, values: Array, model: Model
) -> Array:
    """The profile of `model`'s objective for one sample, at given values of one parameter."""
    samples = np.zeros(len(values), dtype=int)
    with quietly(model.law):
        problem, params, _ = problem_and_peak(replace(fits, model=model))
        profile = Profile(fits, problem, form, name)
        position = profile.link.coordinate(values)
        if profile.is_loc:
            position = profile.coordinate(np.array([values, values]), samples)
        return profile.at(samples, position, params[:, samples]).value


def _as_mle(model: Model) -> Model:
    return replace(model, method="mle")


def _per_unit(profile: Profile, params: Array, unit: Array) -> Array:
    """The change in the coordinate for one of the parameter's units."""
    if profile.is_rate:
        return np.ones(len(unit))
    if profile.is_loc:
        return unit / profile.problem.coords.summary.width
    return unit / profile.link.slope(params[profile.index])


def _outermost(fits: Fits, profile: Profile, params: Array, side: Array, cutoff: Array) -> Array:
    """Where each side's walk begins: at the farthest local optimum that is above the cutoff."""
    if len(fits.samples) > 1:
        return np.tile(params, 2)
    others, value, kind = (column[..., 0] for column in fits.found.others)
    others = fits.model.from_loc(others[:, (kind <= Termination.LIMIT) & (value > cutoff[0])])
    candidates = np.hstack([params, others])
    position = profile.coordinate(candidates, np.zeros(candidates.shape[1], dtype=int))
    return candidates[:, np.argmax(np.multiply.outer(side, position), axis=1)]


def _outskirts(
    profile: Profile, fits: Fits, warm: Array, origin: Array, side: Array, samples: Array
) -> tuple[Array, Array]:
    """The `remote` and `far` positions of each walk."""
    summary = profile.problem.coords.summary
    if profile.is_loc:
        far = origin + side * 1e4
        if fits.model.law.starts_at_zero:
            first = (summary.first - summary.q3)[samples] / profile.problem.coords.summary.width[
                samples
            ]
            far = np.maximum(np.minimum(far, first - 1e-9), np.minimum(far, origin))
        return origin + side * 100.0, far
    centre = np.zeros(len(origin))
    if profile.index > len(fits.model.law.shapes):
        size = np.maximum(np.abs(summary.q3), summary.q3 - summary.q1)[samples]
        centre = profile.coordinate(np.vstack([warm[:-1], size]), samples)
    # An estimate with a large logarithm has an uncertainty to match.
    outer = np.maximum(side * origin, side * centre) + 0.5 * np.maximum(side * (origin - centre), 0)
    remote, far = side * (outer + _REMOTE), side * (outer + _FAR)
    if profile.rate_fixed:
        return remote, far
    far = np.clip(far, *profile.link.bounds)
    divergence = fits.found.divergence[profile.index, samples] * (-1 if profile.is_rate else 1)
    return remote, np.where((divergence == side) | (side * far < side * origin), origin, far)
