"""The inverted modified Lindley paper: its printed values and designs."""

import numpy as np
from monte_carlo import Design, Effort
from scipy import optimize
from side_by_side import show_fit, show_note, show_table

import scipy_lifedists as ld

CITATION = """\
Bagci Genel,
A Comparison of Parameter Estimation Methods for the Inverted Modified Lindley Distribution"""

QUANTITIES = ("theta", "KS", "KS p-value", "R2", "RMSE")
FITS = {
    ("Table 2", "toy_prices"): {
        "mle": (2.153682, 0.122502, 0.7134, 0.982059, 0.037387),
        "ls": (2.048729, 0.115218, 0.7787, 0.979678, 0.039575),
        "cvm": (2.140409, 0.121582, 0.7218, 0.982138, 0.037277),
    },
    ("Table 3", "repairable_item"): {
        "mle": (0.922262, 0.139395, 0.557525, 0.937258, 0.062812),
        "ls": (0.934013, 0.133713, 0.609556, 0.943439, 0.060104),
        "cvm": (1.01983, 0.133032, 0.615863, 0.959702, 0.050337),
    },
    ("Table 4", "vinyl_chloride"): {
        "mle": (0.704007, 0.193049, 0.138677, 0.899053, 0.099107),
        "ls": (1.18378, 0.196431, 0.126391, 0.914371, 0.093426),
        "cvm": (0.923025, 0.112336, 0.742425, 0.969335, 0.05534),
    },
}
# By true theta: n, method, mean, MSE.
TABLE_1 = {
    0.3: """
        25   mle  0.307     0.002486
        25   ls   0.304749  0.002834
        25   cvm  0.305747  0.002853
        50   mle  0.304569  0.001188
        50   ls   0.304358  0.00137
        50   cvm  0.30484   0.001376
        100  mle  0.3015    0.000618
        100  ls   0.300825  0.000688
        100  cvm  0.301069  0.000689
        500  mle  0.300655  0.000103
        500  ls   0.30068   0.000119
        500  cvm  0.300729  0.000119
    """,
    0.5: """
        25   mle  0.509471  0.006824
        25   ls   0.504842  0.00756
        25   cvm  0.506528  0.007597
        50   mle  0.502339  0.003364
        50   ls   0.502048  0.003957
        50   cvm  0.502904  0.003967
        100  mle  0.501921  0.001507
        100  ls   0.500729  0.001713
        100  cvm  0.501164  0.001715
        500  mle  0.500585  0.000336
        500  ls   0.500463  0.000378
        500  cvm  0.500551  0.000378
    """,
    2.0: """
        25   mle  2.04229   0.13246
        25   ls   2.038945  0.168114
        25   cvm  2.047908  0.169881
        50   mle  2.038514  0.065276
        50   ls   2.034189  0.074429
        50   cvm  2.038987  0.075082
        100  mle  2.009743  0.032252
        100  ls   2.01138   0.042147
        100  cvm  2.013732  0.042276
        500  mle  2.002023  0.005874
        500  ls   2.001421  0.007081
        500  cvm  2.001898  0.007085
    """,
    3.0: """
        25   mle  3.100257  0.349245
        25   ls   3.071424  0.417647
        25   cvm  3.08666   0.423182
        50   mle  3.028521  0.161156
        50   ls   3.019026  0.185346
        50   cvm  3.02664   0.186544
        100  mle  3.014135  0.075992
        100  ls   3.007577  0.089723
        100  cvm  3.011494  0.090011
        500  mle  3.001633  0.014598
        500  ls   3.000802  0.017865
        500  cvm  3.001597  0.017877
    """,
}


def real_data() -> None:
    for (table, name), methods in FITS.items():
        x = ld.datasets.load(name)
        for method, values in methods.items():
            fit = ld.fit(ld.inverted_modified_lindley, x, method)
            printed = dict(zip(QUANTITIES, values, strict=True))
            show_fit(f"{table}: {name}, {method}", fit, printed, measures(fit))
            if method == "ls":
                show_note(f"Without sorting the data, theta is {unsorted_least_squares(x):.6f}.")


def measures(fit: ld.FitResult) -> dict[str, float]:
    gof = fit.gof(n_resamples=0)
    ks, r2, rmse = gof.loc[["ks", "r2", "rmse"], "statistic"]
    values = (fit.params.theta, ks, gof.loc["ks", "plain_ks_pvalue"], r2, rmse)
    return dict(zip(QUANTITIES, values, strict=True))


def unsorted_least_squares(x: np.ndarray) -> float:
    """The slip that gives the printed estimates: i / (n + 1) against the data as listed."""
    positions = np.arange(1, len(x) + 1) / (len(x) + 1)
    return optimize.minimize_scalar(
        lambda theta: np.sum((ld.inverted_modified_lindley.cdf(x, theta) - positions) ** 2),
        bounds=(0.1, 5.0),
        options={"xatol": 1e-9},
    ).x


def simulations(effort: Effort) -> None:
    for theta, printed in TABLE_1.items():
        design = Design(
            "Table 1",
            ld.inverted_modified_lindley,
            {"theta": theta},
            1000,
            printed,
            keys=("n", "method"),
            methods=("mle", "ls", "cvm"),
        )
        show_table(design.heading(effort), design.run(effort))
