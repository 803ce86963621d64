"""Speed of the distribution functions on a million points."""

from functools import partial

import numpy as np
from fitting import TRUE
from measure import race, show
from scipy import stats

import scipy_lifedists as ld

SIZE = 1_000_000
RIVALS = {
    "xgamma": ld.xgamma(0.19),
    "mo_xgamma": ld.mo_xgamma(0.3, 5.29),
    "mo_weibull": ld.mo_weibull(0.34, 1.8),
    "beta_weibull": ld.beta_weibull(1.8, 0.43, 1.1),
}


def functions() -> None:
    q, rows = np.random.default_rng(0).random(SIZE), []
    weibull = stats.weibull_min(1.5)
    (gamma_ppf,), _ = race(partial(stats.gamma(2.0).ppf, q), rounds=3)
    for name, frozen in (TRUE | RIVALS).items():
        x, ratios = frozen.ppf(q), {}
        for method in ("logpdf", "cdf", "sf"):
            calls = (partial(getattr(law, method), x) for law in (frozen, weibull))
            ours, theirs = race(*calls)[0]
            ratios[method] = ours / theirs
        quantiles = race(partial(frozen.ppf, q), partial(frozen.rvs, SIZE, 0), rounds=2)[0]
        ratios |= {"ppf": quantiles[0] / gamma_ppf, "rvs": quantiles[1] / gamma_ppf}
        rows.append({"law": name} | ratios)
    show(
        "Time on a million points, over weibull_min; ppf and rvs over gamma.ppf",
        rows,
    )
