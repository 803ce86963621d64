"""A law with a 1/x upper tail. S and f are rearranged into sums of positive terms."""

from collections.abc import Sequence

import numpy as np

from ..._numerics.arrays import Array, Floats, Real
from ..._numerics.jets import branch, capped, exceeds, exp, expm1, log, log1p, value_of
from ..._numerics.line import exp_of_root
from ..._numerics.logspace import (
    gamma_cdf_over_x,
    log_cumhaz_from_odds,
    plain_within,
)
from ..._numerics.roots import solve_increasing
from ..._numerics.tables import tabulated
from ..fast_likelihood import (
    CompactLikelihood,
    Derivatives,
    PenaltySlope,
    Total,
)
from ..law import Evaluation, Law, Shape
from ..registry import register


class _Likelihood(CompactLikelihood):
    """With t = theta / x, e = exp(-t): f = t**2 e (theta + 1 - e + 2 t e) / theta (1 + theta)."""

    def starts(
        self, x: Array, total: Total, eta: float, slope: PenaltySlope | None, *, exact: bool
    ) -> Array:
        # E t = 1 + 1 / (4 (1 + theta)).
        harmonic = total.n / total(1.0 / x)
        return np.log(harmonic * (1.0 + 0.25 / (1.0 + 1.1 * harmonic)))[None, None]

    def sums(self, x: Array, total: Total, v: Array) -> list[Array]:
        rate = np.exp(v[0])
        minus_t = -rate / x
        fall = np.expm1(minus_t)
        bump = minus_t * (fall + 1.0)
        factor = rate - fall - 2.0 * bump
        bump /= factor
        linear = 2.0 * minus_t + 3.0
        slope = rate / factor - bump * linear
        logs = np.log(factor * minus_t * minus_t)
        bend = total(bump * minus_t, linear + 2.0) + total(slope, slope)
        return [total(logs), total(minus_t), total(slope), bend]

    def derivatives(self, sums: Sequence[Array], n: Floats, v: Array) -> Derivatives:
        c = v[0]
        logs, minus_t, slope, bend = sums
        theta = np.exp(c)
        share, slope = n / (1.0 + theta), slope + minus_t
        value = logs + minus_t - n * (c + np.log1p(theta))
        by_cc = slope - bend - share * theta / (1.0 + theta)
        return value, (share + slope)[None], by_cc[None, None]


@register
class InvertedModifiedLindley(Law):
    r"""The inverted modified Lindley distribution.

    Notes
    -----
    In standard form, for x > 0,

    .. math:: F(x) = e^{-t} + \frac{t e^{-2t}}{1 + \theta}, \qquad t = \theta / x

    with ``theta > 0``. The mean and all higher moments are infinite.
    The published model has ``theta`` alone, with the scale at 1.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> frozen = ld.inverted_modified_lindley.from_published(theta=2.15)
    >>> print(f"{frozen.median():.4f}")
    2.6833
    """

    name = "inverted_modified_lindley"
    shapes = (Shape("theta", starts=(0.03, 1.0, 30.0)),)
    has_scale = False
    anchored = False
    published = {"theta": "theta"}
    fast_likelihood = _Likelihood()
    limits = {("theta", 1): "the inverse exponential law"}

    def log_odds(self, at: Evaluation, theta: Real) -> Real:
        exact = theta / at.x
        if plain_within(600.0, exact, theta) and exceeds(theta, 0.2) and exceeds(exact, 1e-290):
            # Unless theta is small, the definition cancels by a few bits only.
            share = exact * exp(-exact) / (1.0 + theta)
            return log((1.0 + share) / (expm1(exact) - share))
        t, weight = capped(exact, 1e100), 1.0 / (1.0 + theta)
        bump = t * exp(-t)
        sf_over_t = ((theta + bump) * gamma_cdf_over_x(1, t) + gamma_cdf_over_x(2, t)) * weight
        log_t = branch(value_of(t) > 1e-300, lambda: log(t), lambda: log(theta) - at.points.log_x)
        return log1p(bump * weight) - exact - log_t - log(sf_over_t)

    def log_pdf(self, at: Evaluation, theta: Real) -> Real:
        exact = theta / at.x
        t = capped(exact, 1e100)
        factor = theta - expm1(-t) + 2.0 * t * exp(-t)
        return log(factor) - log1p(1.0 / theta) - 2.0 * at.points.log_x - exact

    def quantile(self, y: Array, theta: Array) -> Array:
        return exp_of_root(tabulated(self._log_root, y, theta))

    def _log_root(self, y: Array, theta: Array) -> Array:
        # log(-log F) is close to linear in log x, and equals log t as theta grows.
        def gap(log_x: Array, target: Array, theta: Array) -> tuple[Array, Array]:
            at = self.at(np.exp(log_x), theta)
            level = log_cumhaz_from_odds(-at.log_odds)
            return target - level, np.exp(at.log_pdf - at.log_cdf - level + log_x)

        target = log_cumhaz_from_odds(-y)
        return solve_increasing(gap, np.log(theta) - target, target, theta, tolerance=5e-8)

    def starts(self, typical: Array | None, spread: Array | None = None) -> list[list[Floats]]:
        return super().starts(None) if typical is None else [[0.3 * typical]]
