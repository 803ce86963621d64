"""How often an interval misses the truth on each side, from one test at the true value.

A whole calibrated interval for each sample would cost a hundred times as much. This reaches into
the package, since the test itself is not public.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

import scipy_lifedists as ld
from scipy_lifedists._inference.designs import Design, Lifetimes, design_of, stacked, study_design
from scipy_lifedists._inference.estimands import Estimand, FreeParameters
from scipy_lifedists._inference.fits import Fits
from scipy_lifedists._inference.intervals.default import judge
from scipy_lifedists._inference.intervals.methods import find_intervals
from scipy_lifedists._inference.intervals.request import Options, Tails
from scipy_lifedists._inference.quantity import Quantity
from scipy_lifedists._inference.signed_roots import SignedRoots
from scipy_lifedists._laws.registry import unfreeze
from scipy_lifedists._objectives.model import model_at
from scipy_lifedists._search.estimate import estimate_many

TAILS = Tails.of(0.95)
# 199 resamples, in stages: a test that already has 5 larger roots cannot reject, and stops.
STAGES, TO_ACCEPT = (15, 34, 50, 100), 5
# Nearly all misses are among this share of the samples, with the largest roots on their side.
OUTER = 0.05


class Effort(NamedTuple):
    """How many samples are drawn, and about how many of each tail get the simulated test."""

    samples: int
    tests: int


def tail_errors(
    frozen: Any, n: int, censoring: Any, effort: Effort, rng: np.random.Generator
) -> Iterator[dict[str, Any]]:
    """A row for each function and end, with shares of the samples that have an estimate."""
    law, truth = unfreeze(frozen)
    model, design = model_at(law, truth), study_design(censoring, n)
    samples = design.draw(Lifetimes(law, truth), rng, effort.samples)
    fits = Fits(model, samples, estimate_many(model, samples))
    fits = fits.subset(np.flatnonzero(fits.found.termination <= 1))
    size, parameters = len(fits.samples), FreeParameters(model, "scipy")
    functions: dict[str, tuple[Estimand, int]] = {"shape": (parameters, 0)}
    if "scale" in parameters.labels:
        functions["scale"] = (parameters, len(model.free) - 1)
    if len(model.free) > 1:
        functions["B10"] = (Quantity(model, "ppf", 0.1), 0)
    # The censoring's law is unknown to a user, whose resamples repeat the sample's own.
    known = None if censoring and censoring[0] == "random" else design
    profile_wrong, wald_wrong, warned = judge(fits, parameters, None)
    for name, (estimand, which) in functions.items():
        each = np.ones(size, dtype=int)
        roots = SignedRoots(fits, estimand, which * each, each, np.outer(truth, each))
        roots.refine(np.arange(size))
        true = estimand.unlink(roots.target[0], np.array(which))
        wald = find_intervals("wald", fits, estimand, TAILS, Options()).ends[:, which]
        adjusted = find_intervals("adjusted", fits, estimand, TAILS, Options(nested=True))
        # Only a prediction is Wald's by default.
        quick = ~(profile_wrong | wald_wrong | warned) & (name == "B10") & ~np.isnan(wald[0])
        for i, (end, side) in enumerate({"lower": -1, "upper": 1}.items()):
            applies = ~adjusted.approximate[i, which]
            by_wald, by_root = side * (true - np.array([wald[i], adjusted.ends[i, which]])) > 0
            by_profile = side * roots.values > TAILS.z.max()
            by_default = np.select([profile_wrong, quick], [by_root, by_wald], by_profile)
            silent = ~warned & (applies | ~profile_wrong)
            share, error = _calibrated(roots, side, known, effort.tests, rng)
            yield {
                "function": name,
                "end": end,
                "estimates": size / effort.samples,
                "wald": np.mean(by_wald[~np.isnan(wald[i])]),
                "profile": np.mean(by_profile),
                "adjusted": np.mean(by_root),
                "adjusted, unwarned": np.mean(by_root & applies),
                "default": np.mean(by_default),
                "default, unwarned": np.mean(by_default & silent),
                "applies": np.mean(applies),
                "calibrated": share,
                "error": error,
            }


def _calibrated(
    roots: SignedRoots, side: int, design: Design | None, tests: int, rng: np.random.Generator
) -> tuple[float, float]:
    """The share that the test rejects, and its standard error.

    The samples are ranked by their roots and thinned systematically, the more so the smaller the
    root. Each that is tested stands for those that are not, so the share has no bias.
    """
    if not tests:
        return np.nan, np.nan
    values, size = side * roots.values, len(roots.side)
    order = np.argsort(-values)[: np.count_nonzero(values > 0)]
    chance = np.minimum(1.0, OUTER * size / np.arange(1, len(order) + 1)) ** 2
    chance = np.minimum(1.0, chance * tests / (2 * OUTER * size))
    chosen = np.diff(np.floor(np.cumsum(np.append(rng.random(), chance)))) > 0
    rejected = _rejects(roots, order[chosen], side, design, rng)
    weight = 1 / chance[chosen]
    share = rejected @ weight / size
    # The variance of a systematic sample, by successive differences.
    thinning = 0.5 * np.diff(rejected) ** 2 @ (weight * (weight - 1))[1:] / size**2
    return share, np.sqrt(share * (1 - share) / size + thinning)


def _rejects(
    roots: SignedRoots, rows: Any, side: int, design: Design | None, rng: np.random.Generator
) -> Any:
    observed, law = side * roots.values[rows], roots.model.law
    designs = [design or _own_design(roots.samples[row]) for row in rows]
    larger, usable = np.zeros((2, len(rows)))
    for size in STAGES:
        if not len(live := np.flatnonzero(larger < TO_ACCEPT)):
            break
        points = roots.params[:, rows[live]]
        drawn = [
            designs[i].draw(Lifetimes(law, p), rng, size)
            for i, p in zip(live, points.T, strict=True)
        ]
        drawn = drawn if design else [replace(one, upper=one.ends) for one in drawn]
        by_row = (roots.which[rows[live]], np.full(len(live), side), points)
        simulated = SignedRoots.of(
            roots.model, stacked(drawn), roots.estimand, *(np.repeat(a, size, -1) for a in by_row)
        )
        threshold = np.repeat(observed[live], size)
        simulated.refine(np.flatnonzero(simulated.values >= threshold))
        larger[live] += (simulated.values >= threshold).reshape(-1, size).sum(axis=1)
        usable[live] += (~np.isnan(simulated.values)).reshape(-1, size).sum(axis=1)
    return ((larger + 1) / (usable + 1) <= TAILS.lower + 1e-9).astype(float)


def _own_design(sample: Any) -> Design:
    return design_of(ld.LifeData(sample.lower, sample.upper < np.inf))
