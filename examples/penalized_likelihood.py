"""The penalized likelihood paper: its printed fits and designs."""

from typing import Any

import numpy as np
import pandas as pd
import penalized_likelihood_tables as tables
from monte_carlo import SEED, Design, Effort
from side_by_side import interval_ends, show_fit, show_note, show_table

import scipy_lifedists as ld

CITATION = """\
Hamada, Mahmoud and Mandouh, Penalized Likelihood Parameter Estimation in the Quasi Lindley and
Nadarajah-Haghighi Distributions"""

PARAMETERS = {"quasi_lindley": ("alpha", "theta"), "nadarajah_haghighi": ("alpha", "lam")}
REPLICATES = {"quasi_lindley": 1000, "nadarajah_haghighi": 2000}
# The real-data fits state no eta, so Jeffreys' 1 and the simulations' choice are both tried.
CHOSEN_ETA = {"quasi_lindley": 2.4, "nadarajah_haghighi": 1.2}
# The two estimates, then the ends of their intervals.
FITS = {
    (ld.quasi_lindley, "weeks_to_failure"): {
        "mle": (74897.9, 0.127862, 59074, 149791, 0.0707601, 0.155148),
        "penalized": (2.16711, 0.162343, 1.56153, 3.12993, 0.105837, 0.197349),
    },
    (ld.nadarajah_haghighi, "twenty_failures"): {
        "mle": (0.0160311, 4.96749e10, -0.0527535, 0.435248, 4.88508e10, 4.96749e10),
        "penalized": (0.439155, 1.08643, 0.397233, 0.682527, -7.24384, 1.20497),
    },
}


def named(dist: Any, values: Any) -> dict[str, float]:
    return dict(zip(PARAMETERS[dist.name], values, strict=True))


def real_data() -> None:
    for (dist, name), printed in FITS.items():
        x = ld.datasets.load(name)
        fit = ld.fit(dist, x)
        show_with_bootstrap(f"{name}, {dist.name}, mle", fit, x, printed["mle"])
        show_note("An interval reflected about a stand-in means nothing: use the profile.")
        show_table("95% profile intervals", fit.conf_int(form="published").reset_index(names=""), 6)
        for eta in (1.0, CHOSEN_ETA[dist.name]):
            fit = ld.fit(dist, x, "penalized", eta=eta)
            title = f"{name}, {dist.name}, penalized with eta={eta:g}"
            show_with_bootstrap(title, fit, x, printed["penalized"])


def show_with_bootstrap(
    title: str, fit: ld.FitResult, x: np.ndarray, printed: tuple[float, ...]
) -> None:
    intervals = fit.conf_int(method="bootstrap-basic", form="published", rng=SEED)
    estimates, ends = named(fit.dist, printed[:2]), interval_ends(intervals)
    labels = [f"{name} {end}" for name in estimates for end in ("lower", "upper")]
    show_fit(
        f"{title}; 95% basic bootstrap",
        fit,
        estimates | dict(zip(labels, printed[2:], strict=True)),
        fit.published | ends | {"loglik": fit.loglik},
        {"loglik": fit.dist.from_published(**estimates).logpdf(x).sum()},
    )
    show_note(
        "{n_boundary} of {n_resamples} resamples end on a boundary.".format(**intervals.attrs)
    )


def simulations(effort: Effort) -> None:
    dist = ld.quasi_lindley
    show_single_samples("Tables 1 and 2", dist, tables.QUASI_LINDLEY_SAMPLES)
    truth = named(dist, (0.15, 0.35))
    design = Design("Table 3", dist, truth, REPLICATES[dist.name], tables.QUASI_LINDLEY_MLE)
    show_table(design.heading(effort), design.run(effort))
    show_penalized_studies(dist, tables.QUASI_LINDLEY, effort)

    dist = ld.nadarajah_haghighi
    show_single_samples("Tables 11 and 12", dist, tables.NADARAJAH_HAGHIGHI_SAMPLES)
    show_penalized_studies(dist, tables.NADARAJAH_HAGHIGHI, effort)
    show_bootstrap_study(effort)
    show_note("Most of this paper's tables print bias as true minus mean, the opposite of ours.")


def show_single_samples(title: str, dist: Any, samples: list[Any]) -> None:
    rng, rows = np.random.default_rng(SEED), []
    for number, (truth, *printed) in enumerate(samples, start=1):
        x = dist.from_published(**named(dist, truth)).rvs(50, random_state=rng)
        for method, estimates in zip(("mle", "penalized"), printed, strict=True):
            fit = ld.fit(dist, x, method)
            row = {"sample": number, "method": method}
            for name, value in named(dist, estimates).items():
                row |= {f"printed {name}": value, name: fit.published[name]}
            rows.append(row | {"loglik": fit.loglik, "status": fit.status})
    show_table(f"{title}: single samples of 50 from {dist.name}, eta=1", pd.DataFrame(rows))
    show_note("The paper does not list its samples, so these are new draws and cannot match.")


def show_penalized_studies(
    dist: Any, studies: dict[tuple[str, float, float], str], effort: Effort
) -> None:
    for (title, *truth), printed in studies.items():
        design = Design(
            title,
            dist,
            named(dist, truth),
            REPLICATES[dist.name],
            printed,
            keys=("n", "eta"),
            methods=("mle", "penalized"),
        )
        table = design.run(effort)
        show_table(design.heading(effort), table)
        if table["eta"].nunique() > 1:
            for name, rows in table.dropna(subset="eta").set_index("eta").groupby("parameter"):
                theirs, ours = rows[["printed mse", "mse"]].idxmin()
                show_note(f"Least MSE of {name}: printed at eta={theirs:g}, here at eta={ours:g}.")


def show_bootstrap_study(effort: Effort) -> None:
    dist = ld.nadarajah_haghighi
    law, replicates = dist.from_published(alpha=0.5, lam=1.0), REPLICATES[dist.name]
    table = effort.simulate(
        law, [25, 50], replicates, methods="penalized", eta=1.2, interval="bootstrap-basic"
    )
    lengths = {key: upper - lower for key, (lower, upper) in tables.BOOTSTRAP_INTERVALS.items()}
    table["printed length"] = [lengths[key] for key in zip(table.n, table.parameter, strict=True)]
    show_table(
        f"Table 15: 95% basic bootstrap at alpha=0.5, lam=1, eta=1.2, "
        f"{effort.replicates(replicates)} replicates of 199 resamples",
        table[["n", "parameter", "mean", "printed length", "length", "coverage", "boundary"]],
    )
