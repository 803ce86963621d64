"""The audit's formulas are right, and it notices faults that are planted for it."""

import numpy as np
import oracle
import pytest
from auditing.arithmetic import EXACT, FLOATS, mp
from auditing.cases import Case, digits_for
from auditing.composite import COMPOSITE
from auditing.laws import LAWS
from auditing.run import audit
from numpy.testing import assert_allclose
from support import load

import scipy_lifedists as ld


def values(law, ages, params, arithmetic):
    with np.errstate(all="ignore"), mp.workdps(digits_for(params)):
        log_pdf, tails = law.at(ages, [params], arithmetic)
        return np.array([log_pdf, *tails()], dtype=float)[:, 0]


@pytest.mark.parametrize("name", [name for name in LAWS if name not in COMPOSITE])
def test_formulas_at_ordinary_parameters(name):
    law = LAWS[name]
    for shapes in ([0.6, 2.5, 1.4], [-1.7, -0.8, 0.7]):
        shapes = [
            v if n in law.signed else abs(v) for n, v in zip(law.shapes, shapes, strict=False)
        ]
        frozen = law.dist(*shapes, 0.3, 2.0)
        ages = frozen.ppf([0.001, 0.3, 0.999])
        expected = [frozen.logpdf(ages), frozen.logcdf(ages), frozen.logsf(ages)]
        for arithmetic in (FLOATS, EXACT):
            assert_allclose(values(law, ages, [*shapes, 0.3, 2.0], arithmetic), expected, atol=1e-9)


@pytest.mark.parametrize("name", oracle.LAWS)
def test_our_laws_at_extreme_parameters(name):
    rng = np.random.default_rng(0)
    for _ in range(8):
        shapes = oracle.draw_shapes(name, rng)
        ages = getattr(ld, name).ppf([1e-30, 0.3, 1 - 1e-12], *shapes).clip(1e-200, 1e200)
        rows = [oracle.exact(oracle.LAWS[name], age, shapes) for age in ages]
        expected = [[row[key] for row in rows] for key in ("logpdf", "logcdf", "logsf")]
        assert_allclose(values(LAWS[name], ages, [*shapes, 0, 1], EXACT), expected, 1e-9, 1e-9)


@pytest.mark.parametrize(
    ("a", "log_x"), [(0.003, -2000), (0.003, 3), (4, 7), (900, 1), (2e5, 12.2), (2e5, 12.21)]
)
def test_the_incomplete_gamma_function_where_floats_underflow(a, log_x):
    with mp.workdps(40):
        above = mp.gammainc(a, mp.exp(log_x), regularized=True)
        below = 1 - above if above < 0.99 else mp.gammainc(a, 0, mp.exp(log_x), regularized=True)
        found = EXACT.incomplete_gamma(mp.mpf(a), mp.mpf(log_x))
        assert_allclose(
            np.array(found, float), [float(mp.log(below)), float(mp.log(above))], 0, 1e-8
        )


def found_on_fans(*checks):
    case = Case(LAWS["weibull_min"], load("generator_fans"))
    return {(v.kind, v.flagged) for _, v in audit(0, "weibull_min", checks, case=case).violations}


@pytest.mark.parametrize(
    ("level", "upper", "marked", "expected"),
    [
        (None, None, False, set()),
        (0.88, None, False, {("walk", False)}),
        (0.96, None, False, {("cutoff", False)}),
        (None, np.inf, True, {("open end", True)}),
    ],
)
def test_wrong_ends_are_found(monkeypatch, level, upper, marked, expected):
    true = ld.FitResult.conf_int

    def planted(self, asked, *args, **options):
        table, other = (true(self, at, *args, **options) for at in (asked, level or asked))
        table.loc["c", "upper"] = upper or other.loc["c", "upper"]
        table.attrs["unconfirmed"] = [("c", "upper")] * marked
        return table

    monkeypatch.setattr(ld.FitResult, "conf_int", planted)
    assert found_on_fans("intervals") == expected


def test_a_fit_short_of_the_optimum_is_found(monkeypatch):
    true = ld.fit

    def planted(dist, data, **options):
        if dist.name == "weibull_min":
            options["fixed"] = {"c": 1.2}
        return true(dist, data, **options)

    monkeypatch.setattr(ld, "fit", planted)
    kinds = {kind for kind, _ in found_on_fans("loglik", "nested", "batch", "optimum")}
    assert kinds == {"nested", "batch", "optimum"}
