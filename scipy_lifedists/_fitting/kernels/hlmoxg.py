"""The HLMOXG log-density summed by hand, for the general search on the published model."""

import numpy as np

from ..._numerics.arrays import Array, Real
from ..._numerics.logspace import LOG2, gamma_cdf_over_x, softplus
from .kernel import weighted_total


def hlmoxg_sums(x: Array, weight: Array | None, v: Array) -> tuple[Array, Array, Array]:
    """Sums of log f, with derivatives by v = log(gamma, tau, alpha), of shape (3, rows, 1).

    With u = gamma x, the xgamma has (1 + gamma) S = poly exp(-u) and (1 + gamma) F = cdf. Then
    log f = log(2 alpha gamma (1 + gamma) top / (tau poly**2)) + u - H - w - 2 log(1 + exp(-w)),
    for H the Marshall-Olkin cumulative hazard and w = alpha H.
    """
    log_gamma, log_tau, log_alpha = v
    gamma, _, alpha = np.exp(v)
    n, total = weighted_total(x, weight)
    u = x * gamma
    square = u * u
    top = 0.5 * square + gamma
    poly, bump = top + u + 1.0, u * np.exp(-u)
    exponential = np.expm1(-u) * -gamma
    cdf = gamma_cdf_over_x(3, u) * u + exponential
    # Each logarithm's first and second derivative by log(gamma).
    rise = square + gamma
    top_g, poly_g, cdf_g = rise / top, (rise + u) / poly, (exponential + bump * top) / cdf
    top_gg = top_g * (1.0 - top_g) + square / top
    poly_gg = poly_g * (1.0 - poly_g) + square / poly
    cdf_gg = cdf_g * (1.0 - cdf_g) + bump * (rise + gamma - u * top) / cdf
    y = np.log(cdf / poly) + u - log_tau
    y_g, y_gg = cdf_g - poly_g + u, cdf_gg - poly_gg + u

    cumhaz = softplus(y)
    share, w = np.exp(y - cumhaz), cumhaz * alpha
    fall = np.expm1(-w)
    two = fall + 2.0
    minus_tanh = fall / two
    bend = 0.5 * minus_tanh * minus_tanh - 0.5
    push = alpha * share
    by_y = push * minus_tanh - share
    by_yy = by_y * (1.0 - share) + push * push * bend
    both = minus_tanh + w * bend
    by_ya, by_yg = push * both, by_yy * y_g

    two_poly = two * poly
    value = total(np.log(top / (two_poly * two_poly)) + (u - cumhaz) - w)
    constant = (LOG2 + log_alpha + log_gamma - log_tau + np.log1p(gamma))[:, 0]
    mixing: Real = (gamma / (1.0 + gamma))[:, 0]
    gradient = [
        n * (1.0 + mixing) + total(top_g - 2.0 * poly_g + u + by_y * y_g),
        -n - total(by_y),
        n + total(minus_tanh, w),
    ]
    gg = total(top_gg - 2.0 * poly_gg + u + by_y * y_gg + by_yg * y_g) + n * mixing * (1.0 - mixing)
    gt, ga, ta = -total(by_yg), total(by_ya, y_g), -total(by_ya)
    hessian = [[gg, gt, ga], [gt, total(by_yy), ta], [ga, ta, total(both, w)]]
    return value + n * constant, np.array(gradient), np.array(hessian)
