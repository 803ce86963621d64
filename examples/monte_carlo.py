"""Run a paper's simulation design, and join the results to its printed table."""

from io import StringIO
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import scipy_lifedists as ld

SEED = 2024
QUICK_REPLICATES = 5
LEGEND = """\
Parameters are the published ones, and "-" marks a value that a paper does not print.
In simulations, bias is mean minus true, "bound" is the Cramer-Rao bound on an unbiased estimator's
variance, and "boundary" is the share of fits at an end of a range or at a limit. An estimate that
runs to infinity is a large finite stand-in: it makes mean, variance and MSE arbitrary, so read the
median."""


class Effort(NamedTuple):
    """How much work the command line asks for."""

    quick: bool
    jobs: int | None

    def replicates(self, published: int) -> int:
        return QUICK_REPLICATES if self.quick else published

    def simulate(self, law: Any, sizes: Any, replicates: int, **options: Any) -> pd.DataFrame:
        return ld.simulate(
            law,
            sizes,
            replicates=self.replicates(replicates),
            form="published",
            rng=SEED,
            n_jobs=self.jobs,
            **options,
        )


class Design(NamedTuple):
    """A simulation study and its printed results.

    Each line of `printed` gives the `keys`, then the mean and MSE of each parameter of `truth`.
    """

    title: str
    dist: Any
    truth: dict[str, float]
    replicates: int
    printed: str
    keys: tuple[str, ...] = ("n",)
    methods: tuple[str, ...] = ("mle",)

    def heading(self, effort: Effort) -> str:
        truth = ", ".join(f"{name}={value:g}" for name, value in self.truth.items())
        count = effort.replicates(self.replicates)
        return f"{self.title}: {self.dist.name}({truth}), {count} replicates"

    def printed_rows(self) -> pd.DataFrame:
        """The printed table, with one row for each parameter as `ld.simulate` has."""
        lines = pd.read_csv(StringIO(self.printed.strip()), sep=r"\s+", header=None)
        labels, figures = lines.iloc[:, : len(self.keys)], lines.to_numpy()[:, len(self.keys) :]
        rows = labels.set_axis(self.keys, axis=1).merge(
            pd.DataFrame({"parameter": list(self.truth)}), how="cross"
        )
        rows[["printed mean", "printed mse"]] = figures.astype(float).reshape(-1, 2)
        return rows

    def run(self, effort: Effort) -> pd.DataFrame:
        law, printed = self.dist.from_published(**self.truth), self.printed_rows()
        etas = printed["eta"].unique() if "eta" in printed else 1.0
        table = effort.simulate(
            law,
            printed["n"].unique(),
            self.replicates,
            methods=self.methods,
            eta=etas,
            interval=None,
        ).merge(printed, how="left", on=[*self.keys, "parameter"])
        information = ld.fisher_information(law, form="published")
        variances = pd.Series(np.diag(np.linalg.inv(information)), information.index)
        table["bound"] = table["parameter"].map(variances) / table["n"]
        columns = ["n", "method", "eta", "parameter", "printed mean", "mean", "median", "bias"]
        columns += ["variance", "printed mse", "mse", "bound", "boundary", "degenerate", "failed"]
        return table[columns].dropna(axis=1, how="all")
