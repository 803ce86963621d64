"""A seeded slice of ``benchmarks/audit.py`` finds nothing that the package has not flagged."""

import pytest
from auditing.laws import AUDITED
from auditing.run import CHECKS, audit

FIT_CHECKS = [name for name in CHECKS if name != "intervals"]
# Intervals of the larger laws take seconds, so they are left to the full audit.
WITH_INTERVALS = ["poisson_half_logistic", "quasi_lindley", "weibull_min", "gompertz", "lomax"]


def silent(seed, law, checks):
    return [found for _, found in audit(seed, law, checks).violations if not found.flagged]


@pytest.mark.parametrize(("seed", "law"), list(enumerate(AUDITED)))
def test_fits(seed, law):
    assert silent(seed, law, FIT_CHECKS) == []


@pytest.mark.parametrize(("seed", "law"), list(enumerate(WITH_INTERVALS * 2, start=100)))
def test_intervals(seed, law):
    assert silent(seed, law, ["intervals"]) == []
