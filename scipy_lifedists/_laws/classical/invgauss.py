"""The inverse Gaussian law."""

import numpy as np

from ..._numerics.arrays import Array, Floats, Real
from ..._numerics.jets import branch, exp, log, sinh, value_of
from ..._numerics.logspace import LOG2, log1mexp, softplus
from ..._numerics.normal import log_normal_hazard, log_normal_pdf, normal_score
from ..law import Evaluation, Law, Shape, solve_quantile
from ..registry import register


@register
class InverseGaussian(Law):
    """F = phi(u) (M(-u) + M(v)) and S = phi(u) (M(u) - M(v)), for M the Mills ratio.

    Here u and v are (x / mu - 1) / sqrt(x) and (x / mu + 1) / sqrt(x).
    """

    name = "invgauss"
    shapes = (Shape("mu", starts=(0.1, 3.0)),)
    limits = {("mu", -1): "a normal law", ("mu", 1): "the Levy law"}

    def log_odds(self, at: Evaluation, mu: Real) -> Real:
        u, middle, half = _scores(at, mu)
        mirrored, outer = log_normal_hazard(-u), log_normal_hazard(middle + half)
        return softplus(mirrored - outer) - mirrored - _log_mills_gap(u, middle, half, outer)

    def log_pdf(self, at: Evaluation, mu: Real) -> Real:
        return log_normal_pdf(_scores(at, mu)[0]) - 1.5 * at.points.log_x

    def log_hazard(self, at: Evaluation, mu: Real) -> Real:
        u, middle, half = _scores(at, mu)
        gap = _log_mills_gap(u, middle, half, log_normal_hazard(middle + half))
        return -1.5 * at.points.log_x - gap

    def quantile(self, y: Array, mu: Array) -> Array:
        # F exceeds both Phi(u) and its own limit, the Levy law's.
        by_score = mu * np.exp(2.0 * np.arcsinh(0.5 * np.sqrt(mu) * normal_score(y)))
        by_limit = normal_score(-softplus(LOG2 - y)) ** -2.0
        return solve_quantile(self, y, (mu,), np.minimum(by_score, by_limit))

    def near_zero(self, mu: Array) -> tuple[Floats, Floats]:
        return 0.0, np.inf

    def exact_moment(self, order: float, mu: Floats) -> float | None:
        return float(mu) if order == 1 else None


def _scores(at: Evaluation, mu: Real) -> tuple[Real, Real, Real]:
    """u, the middle of u and v, and half of their distance."""
    log_root, log_mu = 0.5 * at.points.log_x, log(mu)
    u = sinh(log_root - 0.5 * log_mu) * (2.0 * exp(-0.5 * log_mu))
    return u, exp(log_root - log_mu), exp(-log_root)


def _log_mills_gap(u: Real, middle: Real, half: Real, outer: Real) -> Real:
    """log(M(u) - M(v)), given -log M(v)."""
    inner, z = log_normal_hazard(u), value_of(middle)

    def by_slope() -> Real:
        slope = branch(
            z < 1e3,
            lambda: exp(log_normal_hazard(middle)) - middle,
            lambda: 1.0 / (middle + 2.0 / middle),
        )
        return -2.0 * half * slope

    # For close u and v, the midpoint rule has more digits than the difference.
    close = value_of(half) < 2e-5 * np.maximum(z, 1.0)
    return log1mexp(branch(close, by_slope, lambda: inner - outer)) - inner
