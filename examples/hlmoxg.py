"""The HLMOXG paper: its printed values and design."""

from monte_carlo import Design, Effort
from scipy import stats
from side_by_side import show_fit, show_note, show_table, show_values

import scipy_lifedists as ld

CITATION = """\
Majed and Al-Shemmari, Introducing the Half-Logistic Marshall-Olkin XGamma (HLMOXG) Distribution
with Enhanced Flexibility"""

PARAMETERS = {"gamma": 2.0, "tau": 0.7, "alpha": 1.5}
MOMENTS = {1: 0.6370, 2: 0.7424, 3: 1.2038, 4: 2.4501}
FITS = [
    (ld.hlmoxg, {"loglik": -130.4275, "AIC": 266.855, "BIC": 271.9217}),
    (ld.mo_xgamma, {"loglik": -136.1935, "AIC": 276.387, "BIC": 279.7648}),
    (ld.xgamma, {"loglik": -138.319, "AIC": 278.638, "BIC": 280.3269}),
    (stats.gamma, {"loglik": -135.2305, "AIC": 274.461, "BIC": 277.8387}),
]
TABLE_2 = """
     25  0.50190    3.594e-06  0.49906    8.796e-07  0.03712    0.001378
     50  0.50001    6.906e-11  0.49973    7.422e-08  0.01915    0.0003666
    100  0.5001118  1.250e-08  0.5000001  2.249e-14  0.0072170  5.209e-05
    150  0.500001   1.344e-12  0.500000   1.245e-16  0.005395   2.911e-05
    200  1.094160   0          8.529716   0          0.085608   0
"""
DESIGN = Design("Table 2", ld.hlmoxg, PARAMETERS, 1000, TABLE_2)


def real_data() -> None:
    law = ld.hlmoxg.from_published(**PARAMETERS)
    show_values(
        "Table 1: raw moments at gamma=2, tau=0.7, alpha=1.5",
        {f"E X^{order}": value for order, value in MOMENTS.items()},
        {f"E X^{order}": law.moment(order) for order in MOMENTS},
    )
    x = ld.datasets.load("disk_failures")
    for dist, printed in FITS:
        fit = ld.fit(dist, x)
        ks = fit.gof(n_resamples=0).loc["ks", "statistic"]
        measures = {"loglik": fit.loglik, "AIC": fit.aic, "BIC": fit.bic, "KS": ks}
        show_fit(f"Table 3: disk_failures, {dist.name}", fit, printed, measures | fit.published)


def simulations(effort: Effort) -> None:
    show_table(DESIGN.heading(effort), DESIGN.run(effort))
    show_note(
        "The paper gives no true values. These are those of its table 1, so the printed columns "
        "are not expected to match."
    )
