"""The Poisson half logistic paper: its printed values and designs."""

import pandas as pd
from monte_carlo import Effort
from side_by_side import interval_ends, show_fit, show_table, show_values

import scipy_lifedists as ld

CITATION = """\
Abdullahi, Mohammed and Musa,
The Expected Fisher Information Matrix of Poisson Half Logistic Model"""

FIT = {"alpha": 1.2004, "lam": 7.2595, "KS": 0.0823}
INFORMATION = {"alpha, alpha": 401.9967, "alpha, lam": -21.3447, "lam, lam": 1.7906}
COVARIANCE = {"alpha, alpha": 0.00677717, "alpha, lam": 0.08078816, "lam, lam": 1.52152823}
WALD = {"alpha lower": 1.0391, "alpha upper": 1.3618, "lam lower": 4.8419, "lam upper": 9.6772}

# (alpha, lam) of figures 1 to 4, which have no table.
FIGURES = [(1.0, 1.0), (2.5, 2.5), (0.8, 0.9), (0.5, 3.5)]
# The paper writes "20, 50, ..., 300", which steps of 30 would not reach.
SIZES = [20, 50, 100, 150, 200, 250, 300]
REPLICATES = 10_000


def real_data() -> None:
    x = ld.datasets.load("carbon_fibre")
    fit = ld.fit(ld.poisson_half_logistic, x)
    ks = fit.gof(n_resamples=0).loc["ks", "statistic"]
    show_fit("carbon_fibre", fit, FIT, fit.published | {"KS": ks, "loglik": fit.loglik})
    for kind, matrix in {
        "expected": ld.fisher_information(fit.frozen, len(x), "published"),
        "observed": ld.observed_information(fit.frozen, x, "published"),
    }.items():
        wald = fit.conf_int(method="wald", information=kind, form="published")
        show_values(f"The {kind} information", INFORMATION, entries(matrix))
        show_values("Its inverse", COVARIANCE, entries(fit.cov(kind, "published")))
        show_values("Its 95% Wald intervals", WALD, interval_ends(wald))


def entries(matrix: pd.DataFrame) -> dict[str, float]:
    return {pair: matrix.loc[tuple(pair.split(", "))] for pair in INFORMATION}


def simulations(effort: Effort) -> None:
    for number, (alpha, lam) in enumerate(FIGURES, start=1):
        law = ld.poisson_half_logistic.from_published(alpha=alpha, lam=lam)
        table = effort.simulate(law, SIZES, REPLICATES, interval="wald", information="expected")
        show_table(
            f"Figure {number}: 95% Wald intervals at alpha={alpha:g}, lam={lam:g}, "
            f"{effort.replicates(REPLICATES)} replicates",
            table[["n", "parameter", "median", "coverage", "length", "no_interval", "boundary"]],
        )
