"""The checks of ``benchmarks/audit.py`` run on stored samples, and find nothing unflagged."""

from itertools import cycle
from unittest import mock

import pytest
from auditing.cases import Case
from auditing.intervals import Survey
from auditing.laws import AUDITED, LAWS
from auditing.run import CHECKS, audit
from stored_samples import stored

import scipy_lifedists as ld

DESIGNS = ["complete", "rounded", "type I", "type II", "random", "progressive", "inspected"]
DESIGNS += ["left-censored", "current status", "truncated"]
FIT_CHECKS = [name for name in CHECKS if name != "intervals"]
# Intervals of the larger laws take seconds, so they are left to the full audit.
WITH_INTERVALS = ["poisson_half_logistic", "quasi_lindley", "weibull_min", "gompertz", "lomax"]


def assert_sound(law, design, checks, expected):
    report = audit(0, law, checks, case=Case(LAWS[law], stored(design)))
    assert [found for _, found in report.violations if not found.flagged] == []
    assert report.compared >= expected


@pytest.mark.parametrize(("law", "design"), list(zip(AUDITED, cycle(DESIGNS))))
def test_fits(law, design):
    expected = {"loglik", "frozen", "batch", "optimum"}
    expected |= {"unit"} if LAWS[law].has_scale else set()
    expected |= {"nested"} if LAWS[law].nested or LAWS[law].limits else set()
    assert_sound(law, design, FIT_CHECKS, expected)


@pytest.mark.parametrize(("law", "design"), list(zip(WITH_INTERVALS, DESIGNS[::2], strict=True)))
def test_intervals(law, design):
    with mock.patch.object(Survey, "judge", autospec=True, side_effect=Survey.judge) as judge:
        assert_sound(law, design, ["intervals"], set())
    assert judge.call_count >= 4


def test_a_refused_fit_does_not_pass_for_a_checked_one(monkeypatch):
    def refuse(*_, **__):
        raise ValueError

    monkeypatch.setattr(ld, "fit", refuse)
    report = audit(0, "weibull_min", case=Case(LAWS["weibull_min"], stored("complete")))
    assert (report.compared, report.flags) == (set(), {"fit refused"})
