"""The new logarithmic family paper: its printed values and designs."""

from typing import Any

import numpy as np
from monte_carlo import Design, Effort
from scipy import stats
from side_by_side import show_fit, show_note, show_table

import scipy_lifedists as ld

CITATION = """\
Wang, Feng and Almaspoor,
A New Logarithmic Family of Distributions: Properties and Applications"""

STATISTICS = ("KS", "CM", "AD", "KS p-value")
# The law, its estimates (scipy's shapes, then gamma), and its statistics.
FITS = {
    ("Tables 3 and 4", "bladder_remission"): [
        (ld.new_log_weibull, (0.218, 2.645, 0.679, 0.400), (0.044, 0.043, 0.2879, 0.9619)),
        (ld.mo_weibull, (11.829, 0.564, 0.877), (0.075, 0.150, 0.884, 0.451)),
        (stats.exponweib, (4.332, 0.541, 0.720), (0.046, 0.046, 0.324, 0.940)),
        (ld.beta_weibull, (3.196, 1.143, 0.609, 0.486), (0.945, 1.592, 1.576, 2.2e-16)),
    ],
    ("Tables 5 and 6", "repairable_item"): [
        (ld.new_log_weibull, (1.680, 1.364, 1.470, 0.375), (0.063, 0.019, 0.142, 0.961)),
        (ld.mo_weibull, (0.336, 1.807, 0.200), (0.075, 0.022, 0.151, 0.915)),
        (stats.exponweib, (1.950, 0.937, 1.040), (0.083, 0.027, 0.165, 0.899)),
        (ld.beta_weibull, (1.810, 0.433, 1.120, 1.758), (0.633, 0.955, 5.367, 7.063e-11)),
    ],
}
# By table, true alpha and true beta: n, then the mean and MSE of alpha, gamma, beta and theta.
SIMULATIONS = {
    ("Table 1, left", 0.5, 0.5): """
        30   0.5149  0.0073  0.5269  0.0188  0.5151  0.0079  0.5331  0.0181
        50   0.5073  0.0042  0.5219  0.0109  0.5078  0.0052  0.5213  0.0106
        100  0.5021  0.0021  0.5128  0.0051  0.5021  0.0037  0.5187  0.0053
    """,
    ("Table 1, right", 0.75, 0.5): """
        30   0.7711  0.0165  0.5233  0.0163  0.5154  0.0084  0.5212  0.0162
        50   0.7584  0.0084  0.5121  0.0097  0.5075  0.0048  0.5092  0.0087
        100  0.7593  0.0039  0.5046  0.0045  0.5070  0.0025  0.5040  0.0044
    """,
    ("Table 2, left", 1.5, 0.5): """
        30   1.5489  0.0669  0.5772  0.0414  0.5183  0.0089  0.5736  0.0411
        50   1.5272  0.0437  0.5689  0.0248  0.5109  0.0056  0.5674  0.0243
        100  1.5174  0.0181  0.5531  0.0121  0.5063  0.0028  0.5527  0.0239
    """,
    ("Table 2, right", 1.5, 1.5): """
        30   1.5589  0.1212  0.5129  0.0151  1.5083  0.0206  0.5120  0.0147
        50   1.5221  0.0615  0.5040  0.0087  1.4996  0.0109  0.5039  0.0081
        100  1.5166  0.0293  0.4932  0.0040  1.5021  0.0059  0.4924  0.0032
    """,
}


def real_data() -> None:
    for (tables, name), rivals in FITS.items():
        x = ld.datasets.load(name)
        for dist, estimates, statistics in rivals:
            fit = ld.fit(dist, x)
            *shapes, gamma = estimates
            *fitted_shapes, _, scale = fit.params
            names = [*("alpha", "beta")[: len(shapes) - 1], "theta", "gamma"]
            fitted = [*fitted_shapes, scale ** -fitted_shapes[-1]]
            show_fit(
                f"{tables}: {name}, {dist.name}",
                fit,
                dict(zip([*names, *STATISTICS], [*estimates, *statistics], strict=True)),
                dict(zip(names, fitted, strict=True)) | measures(fit.frozen, x),
                measures(dist(*shapes, scale=gamma ** (-1 / shapes[-1])), x),
            )
    show_note("CM and AD carry Chen and Balakrishnan's correction: cvm_star and ad_star in `gof`.")


def measures(law: Any, x: np.ndarray) -> dict[str, float]:
    """The statistics in the variants that give the paper's figures."""
    n, levels = len(x), law.cdf(np.sort(x))
    ks = stats.kstest(x, law.cdf, method="asymp")
    plain_cm, plain_ad = quadratic_distances(levels)
    # Chen and Balakrishnan standardise the normal scores before they measure the distances.
    cm, ad = quadratic_distances(stats.norm.cdf(stats.zscore(stats.norm.ppf(levels), ddof=1)))
    return {
        "KS": ks.statistic,
        "CM": cm * (1 + 0.5 / n),
        "AD": ad * (1 + 0.75 / n + 2.25 / n**2),
        "KS p-value": ks.pvalue,
        "plain CM": plain_cm,
        "plain AD": plain_ad,
        "loglik": law.logpdf(x).sum(),
    }


def quadratic_distances(levels: np.ndarray) -> tuple[float, float]:
    """The Cramer-von Mises and Anderson-Darling statistics of sorted values of a cdf."""
    n = len(levels)
    odd = np.arange(1, 2 * n, 2)
    cm = 1 / (12 * n) + np.sum((levels - odd / (2 * n)) ** 2)
    return cm, -n - np.mean(odd * (np.log(levels) + np.log1p(-levels[::-1])))


def simulations(effort: Effort) -> None:
    for (title, alpha, beta), printed in SIMULATIONS.items():
        truth = {"alpha": alpha, "gamma": 0.5, "beta": beta, "theta": 0.5}
        design = Design(title, ld.new_log_weibull, truth, 1000, printed)
        show_table(design.heading(effort), design.run(effort))
    show_note("The paper gives no true values. These are its MLE minus its bias, rounded.")
