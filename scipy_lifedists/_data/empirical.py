"""The distribution that the data give without a model: Kaplan-Meier's, or Turnbull's."""

from dataclasses import dataclass

import numpy as np

from .._numerics.arrays import Array
from .kaplan_meier import discrete_hazard, product_limit, risk_sets
from .lifedata import LifeData

# Turnbull's iteration costs a pass over the distinct intervals, so their ends are limited.
_MAX_KNOTS = 300
_MAX_ITERATIONS = 3000
_ENOUGH_AT_RISK = 20
# A hazard that is 1 but for the error left by the iteration.
_ALL_FAIL = 1 - 1e-6


@dataclass(frozen=True)
class Empirical:
    """A cdf at sorted ages, for units that survived to the age `since` (-inf for all units).

    It jumps at an age marked `exact`. Up to any other age it rises in a way that the data
    do not show.
    """

    name: str
    ages: Array
    cdf: Array
    exact: Array
    since: float
    censored: Array
    failures: float

    @property
    def before(self) -> Array:
        """The cdf at the previous age."""
        return np.concatenate([[0.0], self.cdf[:-1]])

    def outline(self, origin: float) -> tuple[Array, Array]:
        """The corners of the cdf's graph, from `origin` if that is finite."""
        ages = np.repeat(self.ages, 2)
        cdf = np.column_stack([np.where(self.exact, self.before, self.cdf), self.cdf]).ravel()
        if -np.inf < origin <= ages[0]:
            return np.append(origin, ages), np.append(0.0, cdf)
        return ages, cdf

    def positions(self) -> tuple[Array, Array]:
        """The points of a probability plot: the middle of a jump, or the top of a rise."""
        probability = np.where(self.exact, 0.5 * (self.before + self.cdf), self.cdf)
        # Turnbull's iteration leaves traces of mass in cells that have none in the limit.
        trace = np.where(self.exact, 0.0, 0.01 / max(self.failures, 1.0))
        shown = (self.cdf - self.before > trace) & (probability < 1 - trace)
        return self.ages[shown], probability[shown]


def estimate_cdf(data: LifeData) -> Empirical:
    """The product-limit estimate, with delayed entry and failures known only to an interval."""
    rows = data.counts > 0
    lower, upper = np.where(data._left, -np.inf, data.lower)[rows], data.upper[rows]
    counts, exact, failed = data.counts[rows], lower == upper, upper < np.inf
    entry = np.zeros(len(counts)) if data.entry is None else data.entry[rows]
    entry = np.where(entry == 0, -np.inf, entry)
    bracketed = bool((failed & ~exact).any())
    ages = _knots(np.concatenate([lower, upper, entry]), coarse=bracketed)

    # Cell j runs from just after ages[j - 1] to ages[j]. A unit fails in one from first to last.
    last = np.searchsorted(ages, upper)
    first = np.where(exact, last, np.searchsorted(ages, np.maximum(lower, entry), side="right"))
    joins = np.minimum(np.searchsorted(ages, entry, side="right"), first)

    def tally(cells: Array, weights: Array) -> Array:
        return np.bincount(cells, weights, len(ages) + 1)

    # The units censored at the end of each cell, less those that enter there.
    withdrawn = (tally(first[~failed], counts[~failed]) - tally(joins, counts))[1:]
    if bracketed:
        deaths = _expected_deaths(first[failed], last[failed], counts[failed], withdrawn)
    else:
        deaths = tally(last, counts)[:-1]
    at_risk = risk_sets(deaths + withdrawn)
    hazard = discrete_hazard(deaths, at_risk)
    stretch = _longest_stretch(hazard, deaths)
    begin, since = stretch.start, float(entry[joins >= stretch.start].min())
    if sparse := _sparse_cells(deaths[stretch], at_risk[stretch]):
        begin += sparse
        since = float(entry[joins <= begin].max())
    kept = slice(max(begin, int(np.searchsorted(ages, since))), stretch.stop)
    censored = lower[~failed]
    return Empirical(
        "Turnbull" if bracketed else "Kaplan-Meier",
        ages[kept],
        product_limit(hazard[kept]),
        tally(last, counts * exact)[kept] > 0,
        since,
        np.unique(censored[(censored >= since) & (censored <= ages[kept][-1])]),
        float(deaths[kept].sum()),
    )


def _knots(ends: Array, *, coarse: bool) -> Array:
    ages = np.unique(ends[np.isfinite(ends)])
    if coarse and len(ages) > _MAX_KNOTS:
        return ages[np.linspace(0, len(ages) - 1, _MAX_KNOTS).round().astype(int)]
    return ages


def _expected_deaths(first: Array, last: Array, counts: Array, withdrawn: Array) -> Array:
    """Share each failure among its cells in proportion to their masses, until these settle."""
    size = len(withdrawn)
    pairs, pair_of = np.unique(first * size + last, return_inverse=True)
    (first, last), counts = np.divmod(pairs, size), np.bincount(pair_of, counts)
    mass = np.full(size, 1.0 / size)
    for _ in range(_MAX_ITERATIONS):
        total = np.append(0.0, np.cumsum(mass))
        share = counts / np.maximum(total[last + 1] - total[first], 1e-300)
        change = np.bincount(first, share, size + 1) - np.bincount(last + 1, share, size + 1)
        deaths = mass * np.maximum(np.cumsum(change)[:-1], 0.0)
        hazard = discrete_hazard(deaths, risk_sets(deaths + withdrawn))
        # Only ratios of masses matter, so survival restarts where a risk set dies out.
        survival = 1.0 - product_limit(np.where(hazard > _ALL_FAIL, 0.0, hazard))
        previous, mass = mass, hazard * np.maximum(np.append(1.0, survival[:-1]), 1e-9)
        if np.abs(np.cumsum(mass - previous)).max() < 1e-8:
            break
    return deaths


def _longest_stretch(hazard: Array, deaths: Array) -> slice:
    """The cells with the most failures between two ages at which everyone at risk failed.

    With delayed entry one early failure can take the estimate to 0 before most units have entered.
    """
    stretch = np.append(0, np.cumsum(hazard[:-1] > _ALL_FAIL))
    cells = np.flatnonzero(stretch == np.bincount(stretch, deaths).argmax())
    return slice(int(cells[0]), int(cells[-1]) + 1)


def _sparse_cells(deaths: Array, at_risk: Array) -> int:
    """The cells to skip, because a failure among the first few entrants shifts all the rest."""
    enough = int(np.argmax(at_risk >= min(_ENOUGH_AT_RISK, at_risk.max() / 4)))
    return enough if deaths[:enough].sum() > 0.01 and deaths[enough:].any() else 0
