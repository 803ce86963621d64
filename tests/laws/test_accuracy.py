"""The named laws against high-precision arithmetic, and their values at the ends."""

import csv
from pathlib import Path

import numpy as np
import oracle
import pytest
from law_cases import NAMED
from numpy.testing import assert_allclose
from scipy import special

import scipy_lifedists as ld

with (Path(__file__).parents[1] / "reference" / "values.csv").open() as file:
    ROWS = list(csv.DictReader(file))
TABULATED = sorted({row["distribution"] for row in ROWS})
COLUMNS = ("logpdf", "logcdf", "logsf", "hazard")


def rows_of(name):
    for row in ROWS:
        if row["distribution"] == name:
            shapes = [float(shape) for shape in row["shapes"].replace(";", " ").split()]
            yield shapes, float(row["x"]), {column: float(row[column]) for column in COLUMNS}


@pytest.mark.parametrize("name", TABULATED)
def test_reference_values(name):
    for shapes, x, expected in rows_of(name):
        for method, value in expected.items():
            tolerance = oracle.TOLERANCES[method]
            floor = tolerance if method == "logpdf" else 1e-310
            found = getattr(getattr(ld, name), method)(x, *shapes)
            assert_allclose(found, value, tolerance, floor, err_msg=f"{method}{x, *shapes}")


@pytest.mark.parametrize("name", TABULATED)
def test_the_oracle_gives_the_reference_values(name):
    for shapes, x, expected in list(rows_of(name))[::5]:
        found = oracle.exact(oracle.LAWS[name], x, shapes)
        assert_allclose([found[c] for c in COLUMNS], list(expected.values()), 1e-12, 1e-300)


@pytest.mark.parametrize(("a", "b", "p"), [(1.8, 0.4, 0.3), (0.01, 30, 0.6), (50, 70, 0.45)])
def test_the_oracle_gives_the_incomplete_beta_function(a, b, p):
    mp = oracle.mp
    cdf = oracle.beta((mp.mpf(p), 1 - mp.mpf(p), 1), mp.mpf(a), mp.mpf(b))[0]
    with mp.workdps(40):
        assert abs(cdf / mp.betainc(a, b, 0, p, regularized=True) - 1) < 1e-25


@pytest.mark.parametrize("name", NAMED)
def test_random_shapes_and_both_tails(name):
    for method, (error, shapes, x) in oracle.worst_errors(getattr(ld, name), draws=12).items():
        assert error <= oracle.TOLERANCES[method], (method, shapes, x)


@pytest.mark.parametrize(
    ("name", "shapes", "x"),
    [
        ("beta_weibull", (3e5, 3e5, 1.3), [0.737, 0.755, 0.775, 0.807, 0.81]),
        ("beta_weibull", (2.0, 1e6, 1.0), [1e-6, 1e-2, 1.0, 30.0, 60.0]),
        ("hlmoxg", (3e-9, 0.28, 1.3e5), [4.2e7, 5.5e7, 6.7e7]),
        ("xgamma", (1e-14,), [1e-305, 1e-299]),
        ("inverted_modified_lindley", (1e-14,), [1e299, 1e305]),
        ("poisson_half_logistic", (1e300,), [685.0, 691.0, 700.0]),
        ("new_log_weibull", (800.0, 3.0, 2.0), [1e-70, 1e-58, 1e-3, 5.0]),
    ],
)
def test_where_terms_cancel_or_underflow(name, shapes, x):
    _, errors = oracle.errors(getattr(ld, name)(*shapes), oracle.LAWS[name], np.array(x))
    for method, error in errors.items():
        assert error.max() <= oracle.TOLERANCES[method], method


@pytest.mark.parametrize(
    "shapes", [(1.8, 0.43, 1.1), (0.05, 100, 2), (100, 0.05, 1), (100, 100, 3), (2, 3, 1)]
)
def test_beta_weibull_on_many_points(shapes):
    # Long arrays take a route of their own.
    frozen = ld.beta_weibull(*shapes)
    q = np.geomspace(1e-25, 0.5, 5000)
    x = np.concatenate([frozen.ppf(q), frozen.isf(q)])
    some = np.r_[0:10000:499, 4900:5000:9, 9900:10000:9]
    rows = [oracle.exact(oracle.LAWS["beta_weibull"], point, shapes) for point in x[some]]
    for method in ("logcdf", "logsf"):
        assert_allclose(getattr(frozen, method)(x)[some], [row[method] for row in rows], 1e-11)
    assert_allclose([min(row["cdf"], row["sf"]) for row in rows], np.tile(q, 2)[some], 1e-10)


@pytest.mark.parametrize("name", ["inverted_modified_lindley", "hlmoxg", "beta_weibull"])
def test_tables_for_long_arrays_keep_the_accuracy(name):
    rng = np.random.default_rng(0)
    for _ in range(8):
        frozen = getattr(ld, name)(*oracle.draw_shapes(name, rng))
        q = special.expit(rng.uniform(-40, 0, 10_000))
        for inverse, forward in ((frozen.ppf, frozen.logcdf), (frozen.isf, frozen.logsf)):
            x = inverse(q)
            assert_allclose(x[:500], inverse(q[:500]), 1e-10, 1e-300)
            assert_allclose(forward(x)[:500], forward(x[:500]), 1e-11)


@pytest.mark.parametrize(
    ("name", "shapes", "density"),
    [
        ("poisson_half_logistic", (2,), 1 / np.expm1(2)),
        ("quasi_lindley", (0,), 0),
        ("quasi_lindley", (3,), 0.75),
        ("nadarajah_haghighi", (0.3,), 0.3),
        ("inverted_modified_lindley", (1e-12,), 0),
        ("xgamma", (2,), 4 / 3),
        ("mo_xgamma", (2, 1e-200), 4e200 / 3),
        ("hlmoxg", (2, 0.5, 3), 4),
        ("mo_weibull", (4, 1), 0.25),
        ("mo_weibull", (1e-300, 1.2), 0),
        ("mo_weibull", (4, 0.999), np.inf),
        ("new_log_weibull", (1, 2, 0.5), np.e - 1),
        ("new_log_weibull", (0, 128, 1 / 128), 1),
        ("new_log_weibull", (0, 101, 0.01), 0),
        ("new_log_weibull", (2, 0.25, 3), np.inf),
        ("beta_weibull", (2, 3, 0.5), 6),
        ("beta_weibull", (0.5, 3, 1), np.inf),
    ],
)
def test_density_and_hazard_at_zero(name, shapes, density):
    frozen = getattr(ld, name)(*shapes, scale=2)
    assert_allclose([frozen.pdf(0), frozen.hazard(0)], density / 2, 1e-12)


@pytest.mark.parametrize(
    ("name", "shapes", "limit"),
    [
        ("poisson_half_logistic", (-5,), 1),
        ("quasi_lindley", (2,), 1),
        ("nadarajah_haghighi", (0.999,), 0),
        ("nadarajah_haghighi", (1,), 1),
        ("nadarajah_haghighi", (1.001,), np.inf),
        ("inverted_modified_lindley", (2,), 0),
        ("xgamma", (3,), 3),
        ("mo_xgamma", (3, 1e9), 3),
        ("hlmoxg", (3, 0.1, 0.5), 1.5),
        ("mo_weibull", (2, 1), 1),
        ("mo_weibull", (2, 40), np.inf),
        ("new_log_weibull", (3, 2, 1), 1),
        ("new_log_weibull", (3, 2, 0.01), 0),
        ("beta_weibull", (2, 3, 1), 3),
    ],
)
def test_hazard_at_infinity(name, shapes, limit):
    assert_allclose(getattr(ld, name).hazard(np.inf, *shapes), limit, 1e-12)
