"""A mixture of the exponential and gamma(3) laws of rate gamma, in the ratio gamma : 1."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from ..._numerics.arrays import Array, Floats, Real
from ..._numerics.jets import Jet, branch, capped, exceeds, expm1, log, log1p, value_of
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
    """f = gamma**2 (1 + gamma x**2 / 2) exp(-gamma x) / (1 + gamma)."""

    def starts(
        self, x: Array, total: Total, eta: float, slope: PenaltySlope | None, *, exact: bool
    ) -> Array:
        # The mean is (gamma + 3) / (gamma (1 + gamma)).
        mean = total(x) / total.n
        return np.log((1.0 + 2.0 / (1.0 + 1.5 / mean)) / mean)[None, None]

    def sums(self, x: Array, total: Total, v: Array) -> list[Array]:
        rate = np.exp(v[0])
        u = x * rate
        factor = 0.5 * u * x + 1.0
        inverse = 1.0 / factor
        return [total(np.log(factor)), total(u), total(inverse), total(inverse, inverse)]

    def derivatives(self, sums: Sequence[Array], n: Floats, v: Array) -> Derivatives:
        c = v[0]
        logs, u, inverse, square = sums
        gamma = np.exp(c)
        share = n / (1.0 + gamma)
        value = n * (2.0 * c - np.log1p(gamma)) - u + logs
        by_cc = inverse - square - u - share * gamma / (1.0 + gamma)
        return value, (2.0 * n + share - u - inverse)[None], by_cc[None, None]


def odds_by_log_gamma(u: Array, gamma: Array) -> tuple[Derivatives, tuple[Array, ...]]:
    """The log-odds at u = gamma x (rows, n), with its two derivatives by log(gamma) (rows, 1).

    Then top = gamma + u**2 / 2, poly = top + u + 1, and the two derivatives of log(poly).
    """
    minus_u, square = -u, u * u
    top = 0.5 * square + gamma
    poly = top + u + 1.0
    bump, exponential = np.exp(minus_u), np.expm1(minus_u)
    bump *= u
    cdf = exponential * (-1.0 - gamma) - bump * (0.5 * u + 1.0)
    exponential *= -gamma
    # That difference loses as many digits as 1 / gamma has.
    if len(rows := np.flatnonzero(gamma < 0.02)):
        cdf[rows] = gamma_cdf_over_x(3, u[rows]) * u[rows] + exponential[rows]
    rise = square + gamma
    poly_g, cdf_g = (rise + u) / poly, (exponential + bump * top) / cdf
    poly_gg = poly_g * (1.0 - poly_g) + square / poly
    cdf_gg = cdf_g * (1.0 - cdf_g) + bump * (rise + gamma - u * top) / cdf
    odds = np.log(cdf / poly) + u, cdf_g - poly_g + u, cdf_gg - poly_gg + u
    return odds, (top, poly, poly_g, poly_gg)


@register
class Xgamma(Law):
    r"""The xgamma distribution.

    Notes
    -----
    In standard form, for x > 0,

    .. math:: S(x) = \left(1 + \frac{\gamma x + (\gamma x)^2 / 2}{1 + \gamma}\right) e^{-\gamma x}

    with ``gamma > 0``.
    The published model has ``gamma`` alone, with the scale at 1.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> frozen = ld.xgamma.from_published(gamma=0.19)
    >>> print(f"{frozen.median():.4f}")
    12.4798
    """

    name = "xgamma"
    shapes = (Shape("gamma", starts=(0.02, 0.5, 10.0)),)
    has_scale = False
    published = {"gamma": "gamma"}
    fast_likelihood = _Likelihood()

    def log_odds(self, at: Evaluation, gamma: Real) -> Real:
        if type(gamma) is Jet and type(at.x) is not Jet and np.shape(gamma.value)[1:] == (1,):
            # A search in gamma alone: a third of the jets' work.
            points = gamma.value * value_of(at.x)
            if points.shape[:-1] == (len(gamma.value),) and plain_within(200.0, np.log(points)):
                return log(gamma).chain(*odds_by_log_gamma(points, gamma.value)[0])  # type: ignore[attr-defined]
        exact = gamma * at.x
        if plain_within(300.0, exact, gamma) and exceeds(gamma, 0.15) and exceeds(exact, 1e-290):
            # With this much of the exponential part, the definition cancels by a few bits only.
            rest, total = exact * (1.0 + 0.5 * exact), 1.0 + gamma
            return log((total * expm1(exact) - rest) / (total + rest))
        u = capped(exact, 1e100)
        cdf_over_u = gamma * gamma_cdf_over_x(1, u) + gamma_cdf_over_x(3, u)
        ratio = cdf_over_u / (1.0 + gamma + u * (1.0 + 0.5 * u))
        log_u = branch(value_of(u) > 1e-300, lambda: log(u), lambda: log(gamma) + at.points.log_x)
        return log_u + log(ratio) + exact

    def log_pdf(self, at: Evaluation, gamma: Real) -> Real:
        exact = gamma * at.x
        u = capped(exact, 1e100)
        return log(gamma + 0.5 * u * u) - log1p(1.0 / gamma) - exact

    def log_sf_term(self, at: Evaluation, gamma: Real) -> Real:
        exact = gamma * at.x
        u = capped(exact, 1e100)
        return log1p(u * (1.0 + 0.5 * u) / (1.0 + gamma)) - exact

    def log_hazard(self, at: Evaluation, gamma: Real) -> Real:
        u = capped(gamma * at.x, 1e100)
        return log(gamma) - log1p((1.0 + u) / (gamma + 0.5 * u * u))

    def quantile(self, y: Array, gamma: Array) -> Array:
        return exp_of_root(tabulated(self._log_root, y, gamma))

    def _log_root(self, y: Array, gamma: Array) -> Array:
        # log H rises with a slope between 1 and 3 in log x.
        def gap(log_x: Array, target: Array, gamma: Array) -> tuple[Array, Array]:
            at = self.at(np.exp(log_x), gamma)
            u, miss = np.minimum(gamma * at.x, 1e100), at.log_cumhaz - target
            top = gamma + 0.5 * u * u
            poly = top + u + 1.0
            slope = np.exp(log_x + np.log(gamma) - at.log_cumhaz) * (top / poly)
            # Halley's correction, from the derivative of log(slope), saves one step in four.
            bend = 1.0 - slope + u * (u / top - (u + 1.0) / poly)
            return miss, np.maximum(slope - 0.5 * miss * bend, 0.5 * slope)

        target = log_cumhaz_from_odds(y)
        as_exponential = target + np.log1p(1.0 / gamma)
        as_gamma = np.logaddexp(target, (target + np.log(6.0)) / 3.0)
        start = np.minimum(as_exponential, as_gamma) - np.log(gamma)
        return solve_increasing(gap, start, target, gamma, tolerance=1e-5)

    def exact_moment(self, order: float, gamma: Floats) -> float:
        mixture = 1.0 + 0.5 * order * (order + 3.0) / (1.0 + gamma)
        return float(special.gamma(order + 1.0) * mixture / gamma**order)

    def starts(self, typical: Array | None, spread: Array | None = None) -> list[list[Floats]]:
        if typical is None:
            return super().starts(None)
        # The exponential part gives way to the gamma part at gamma x**2 = 2.
        crossing = 1.0 / typical**2
        if spread is None:
            return [[np.minimum(crossing, 0.1 / typical), 1.0 / typical, 5.0 / typical]]
        usual = [1.0 / spread, 25.0 / typical, crossing, 5.0 / typical, 3.0 / spread, 12.0 / spread]
        # A heavy tail needs the crossing beyond its outliers.
        return [[*usual, 1e-5 * crossing]]
