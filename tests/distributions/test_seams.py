"""Generators on any baseline, and fits that leave the process alone."""

import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from support import TEN, boundaries_expected, load, loglik, name_of

import scipy_lifedists as ld
from scipy_lifedists._laws.registry import LAWS, law_of
from scipy_lifedists._numerics.jets import variable

FAMILIES = [ld.new_log_family, ld.marshall_olkin_family, ld.half_logistic_family]
NATIVE = [getattr(stats, name) for name in LAWS if hasattr(stats, name) and LAWS[name].analytic]


@pytest.mark.parametrize("baseline", TEN + NATIVE, ids=name_of)
def test_derivatives_pass_through_every_pair_of_generators(baseline):
    x, step = np.array([0.4, 1.3, 2.5]), 1e-5
    inner = [family(baseline) for family in FAMILIES]
    for dist in inner + [family(each) for family in FAMILIES for each in inner]:
        law = law_of(dist)
        shapes = np.linspace(0.8, 1.4, len(law.shapes))
        at = law.at(x, *(variable(shape, 0) for shape in shapes))
        for jet, method in ((at.log_pdf, dist.logpdf), (at.log_sf, dist.logsf)):
            slope = (method(x, *shapes + step) - method(x, *shapes - step)) / (2 * step)
            assert_allclose(jet.first[0], slope, rtol=1e-6, atol=1e-8)


@boundaries_expected
def test_a_family_on_a_generated_baseline_fits_at_least_as_well_as_the_baseline():
    x = load("carbon_fibre")
    result = ld.fit(ld.marshall_olkin_family(stats.exponweib), x)
    assert result.loglik == pytest.approx(loglik(result.frozen, x))
    assert result.loglik >= stats.exponweib.logpdf(x, *stats.exponweib.fit(x, floc=0)).sum()


def test_fits_in_threads_leave_the_warning_filters_alone():
    x, before = load("carbon_fibre"), list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda dist: ld.fit(dist, x), [stats.gamma, stats.nakagami] * 8))
    assert warnings.filters == before
    for result in results[::2]:
        assert_allclose(result.params, stats.gamma.fit(x, floc=0), 1e-7)


def test_scipys_hooks_are_not_driven_to_warn():
    # At this gamma limit scipy's cdf, a call of `quad`, warns; further on, so does its density.
    law, x = law_of(stats.geninvgauss), np.array([1.0, 5.0, 40.0])
    with np.errstate(all="ignore"):
        assert_allclose(law.at(x * 2e12, 5.0, 1e-12).log_sf, stats.gamma.logsf(x, 5), 1e-10)
        assert np.isnan(law.at(x, 500.0, 1e-12).log_pdf).all()


def test_only_scipys_signature_flattens_a_table():
    x = np.asarray(load("carbon_fibre"))
    assert ld.mo_weibull.fit(x.reshape(20, 5), floc=0) == ld.mo_weibull.fit(x, floc=0)
    with pytest.raises(ValueError, match="2-D"):
        ld.fit(ld.quasi_lindley, x.reshape(20, 5))
