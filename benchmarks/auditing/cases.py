"""A seeded sample, drawn from another law than the one fitted, and its log-likelihood."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

import scipy_lifedists as ld

from .arithmetic import EXACT, FLOATS, Floats, mp
from .laws import LAWS, Law

# Each takes a generator, a size, and a shape between 0.5 and 5.
SOURCES = {
    "Weibull": lambda rng, n, k: rng.weibull(k, n),
    "gamma": lambda rng, n, k: rng.gamma(k, 1 / k, n),
    "lognormal": lambda rng, n, k: rng.lognormal(0, 1 / k, n),
    "log-logistic": lambda rng, n, k: np.exp(rng.logistic(0, 0.6 / k, n)),
    "Lomax": lambda rng, n, k: rng.pareto(1 + k, n),
    "Frechet": lambda rng, n, k: 1 / rng.weibull(1 + k, n),
    "uniform": lambda rng, n, k: rng.uniform(0.1 * k, 2, n),
    "left-skewed": lambda rng, n, k: rng.beta(4 * k, 1.5, n),
    "two modes": lambda rng, n, k: rng.weibull(1 + k, n) * rng.choice([0.3, 1.5], n),
    "bathtub": lambda rng, n, k: np.minimum(4 * rng.weibull(0.6, n), rng.weibull(2 + k, n)),
}
DESIGNS = (
    *("complete", "complete", "rounded", "type I", "type II", "random", "random", "progressive"),
    *("inspected", "left-censored", "current status", "truncated"),
)


@dataclass(frozen=True)
class Case:
    """A law to fit, and the data."""

    law: Law
    data: Any
    free_loc: bool = False
    description: str = ""

    @cached_property
    def rows(self) -> tuple[Any, Any, Any]:
        """Lower ends, upper ends and entry ages, with -inf for "from new"."""
        lower, upper, entry = self.data.lower, self.data.upper, self.data.entry
        entry = np.full(len(lower), -np.inf) if entry is None else np.where(entry, entry, -np.inf)
        return np.maximum(np.where((lower == 0) & (upper > 0), -np.inf, lower), entry), upper, entry

    @cached_property
    def quartiles(self) -> Any:
        """Of the ages by which units had failed; spread out if they tie."""
        upper = self.data.upper
        low, middle, high = np.quantile(upper[upper < np.inf], [0.25, 0.5, 0.75])
        return np.array([low, middle, high] if low < high else [middle / 2, middle, middle * 2])

    def loglik(self, params: Any, m: Floats = FLOATS) -> Any:
        """For each row of parameters."""
        (lower, upper, entry), counts = self.rows, self.data.counts
        exact, right, left = lower == upper, upper == np.inf, lower == -np.inf

        def tails(t: Any) -> Any:
            distinct, position = np.unique(t, return_inverse=True)
            return [tail[:, position] for tail in self.law.at(distinct, params, m)[1]()]

        def between(rows: Any) -> Any:
            (cdf_a, sf_a), (cdf_b, sf_b) = tails(lower[rows]), tails(upper[rows])
            by_cdf, by_sf = cdf_b + m.complement(cdf_a - cdf_b), sf_a + m.complement(sf_b - sf_a)
            return np.where(cdf_b < sf_a, by_cdf, by_sf)

        terms = (
            (exact, lambda rows: self.law.at(lower[rows], params, m)[0]),
            (right, lambda rows: tails(lower[rows])[1]),
            (left & ~right, lambda rows: tails(upper[rows])[0]),
            (~(exact | right | left), between),
            (entry > -np.inf, lambda rows: -tails(entry[rows])[1]),
        )
        total = sum(term(rows) @ counts[rows] for rows, term in terms if rows.any())
        return np.asarray(total, dtype=float)

    def exact_loglik(self, params: Any) -> float:
        """At one set of parameters, by mpmath; NaN where even that fails."""
        with mp.workdps(digits_for(params)):
            try:
                return float(self.loglik([params], EXACT)[0])
            except (ArithmeticError, ValueError, mp.NoConvergence):
                return np.nan

    def near_ridge(self, params: Any) -> Any:
        """Whether parameters are on, or on the way to, a degenerate ridge."""
        shapes = np.asarray(params).T[:-2]
        test = self.law.spiked if self.free_loc else self.law.near_ridge
        return test(*shapes) if test else np.zeros(shapes.shape[1:], dtype=bool)


def digits_for(params: Any) -> int:
    """A formula can cancel about as many digits as its shapes have."""
    return 35 + int(sum(abs(np.log10(abs(shape))) for shape in params[:-2] if shape))


def draw_case(seed: int, law: Law | str) -> Case:
    """Sizes run from 6 to 1,000, half of them below 22, since small samples reach the limits."""
    rng, law = np.random.default_rng(seed), LAWS[law] if isinstance(law, str) else law
    source, design = str(rng.choice(list(SOURCES))), str(rng.choice(DESIGNS))
    n = round(6 * (1000 / 6) ** rng.random() ** 2)
    unit = 10 ** (rng.uniform(-3, 5) if law.has_scale else rng.uniform(-0.5, 1.5))
    x = unit * SOURCES[source](rng, n, 0.5 * 10 ** rng.random())
    data = observed(design, np.sort(x), rng)
    free_loc = law.shifted_limit is not None and rng.random() < 0.5
    description = f"{source}, {design}{', loc free' * free_loc}, {data!r}"
    return Case(law, data, free_loc, description)


def observed(design: str, x: Any, rng: Any) -> Any:
    """What a design shows of the sorted lifetimes x."""
    n, stop = len(x), max(3, int(len(x) * rng.uniform(0.2, 0.9)))
    other = rng.permutation(x) * rng.lognormal(0.3, 0.5, n)
    if design == "rounded":
        step = (x[-1 - n // 4] - x[n // 4]) / 5
        values, counts = np.unique(np.ceil(x / step) * step, return_counts=True)
        return ld.LifeData(values, counts=counts)
    if design in ("type I", "type II"):
        end = x[stop - 1] if design == "type II" else (x[stop - 1] + x[stop]) / 2
        return ld.LifeData(np.minimum(x, end), x <= end)
    if design == "random":
        return ld.LifeData(np.minimum(x, other), x <= other)
    if design == "progressive":
        removals, running, times = rng.multinomial(n - stop, np.ones(stop) / stop), x, []
        for removed in removals:
            times.append(running[0])
            running = np.sort(rng.permutation(running[1:])[removed:])
        return ld.LifeData.progressive(times, removals)
    if design == "inspected":
        edges = np.append(np.linspace(0, x[-1 - n // 6] * 1.01, rng.integers(5, 12)), np.inf)
        counts = np.histogram(x, edges)[0]
        seen = counts > 0
        return ld.LifeData.from_intervals(edges[:-1][seen], edges[1:][seen], counts=counts[seen])
    if design == "left-censored":
        limit = x[stop // 2] * 0.999
        return ld.LifeData.from_intervals(np.where(x < limit, 0, x), np.maximum(x, limit))
    if design == "current status":
        return ld.LifeData.from_intervals(
            np.where(x < other, 0, other), np.where(x < other, other, np.inf)
        )
    if design == "truncated":
        end = np.minimum(x, 2 * other)
        return ld.LifeData(
            end, x == end, entry=end * rng.random(n) * (rng.random(n) < rng.uniform(0.3, 1.3))
        )
    return ld.LifeData(x)
