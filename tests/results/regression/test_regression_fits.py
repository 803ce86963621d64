"""Regressions against survreg, separate fits, and likelihoods written with scipy alone."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats
from support import boundaries_expected, load, name_of

import scipy_lifedists as ld

WEIBULL = stats.weibull_min
CAPACITORS, LARYNX = load("capacitors"), load("larynx_cancer")
STRESSES, IN_USE = "temperature + voltage", {"temperature": 150, "voltage": 150}
REFERENCE = json.loads((Path(__file__).parents[2] / "reference" / "regression.json").read_text())

_rng = np.random.default_rng(3)
X = np.column_stack([_rng.normal(size=80), _rng.integers(0, 2, 80)])
LIVES = 10 * _rng.weibull(1.7, 80) * np.exp(X @ [0.4, -0.5])
_edges = np.floor(LIVES / 3) * 3
MIXED = ld.LifeData.from_intervals(
    np.where(np.arange(80) % 2, np.minimum(LIVES, 14), np.minimum(_edges, 14)),
    np.where(LIVES > 14, np.inf, np.where(np.arange(80) % 2, LIVES, _edges + 3)),
    entry=np.where(np.arange(80) % 3, 0, 0.5 * np.minimum(_edges, 14)),
    counts=_rng.integers(0, 4, 80),
)


def weibull_loglik(data, c, scale):
    def sf(t):
        return np.exp(-((t / scale) ** c))

    exact = data.lower == data.upper
    each = np.where(exact, WEIBULL.pdf(data.lower, c, scale=scale), sf(data.lower) - sf(data.upper))
    return np.log(each / sf(0 if data.entry is None else data.entry)) @ data.counts


@boundaries_expected
@pytest.mark.parametrize("case", REFERENCE, ids=lambda c: f"{c['dataset']}-{c['distribution']}")
def test_reference_fits(case):
    table, name = load(case["dataset"]), case["distribution"]
    data = ld.LifeData(table["time"], table["event"])
    model = ld.regress(
        getattr(ld, name, None) or getattr(stats, name), data, table, case["formula"]
    )
    assert_allclose(model.loglik, case["loglik"], atol=1e-6)
    assert_allclose(model.coef, case["coef"], rtol=1e-5)
    at_limit = not 1e-9 < abs(case["shape"]) < 1e9
    assert model.status == ("boundary" if at_limit else "converged")
    if "se" in case:
        assert_allclose(model.params, [case["shape"], 0, case["scale"]], rtol=1e-7)
        errors = np.sqrt(np.diag(model.cov().loc[model.coef.index, model.coef.index]))
        assert_allclose(errors, case["se"], rtol=1e-7)


def test_a_shape_by_category_matches_survregs_strata():
    formula = {"c": "C(temperature)", "scale": STRESSES}
    model = ld.regress(WEIBULL, CAPACITORS, CAPACITORS, formula)
    assert_allclose(model.loglik, -244.205136, atol=1e-6)
    shapes = [model.given({"temperature": t, "voltage": 200}).args[0] for t in (170, 180)]
    assert_allclose(shapes, [2.633288, 2.862917], atol=1e-6)
    assert list(model.coef.index) == ["temperature", "voltage", "c: C(temperature)[T.180]"]
    assert_allclose(model.coef.iloc[2], np.log(2.862917 / 2.633288), rtol=1e-5)
    assert model.n_params == 5
    assert_allclose(model.bic, 5 * np.log(64) + 2 * 244.205136)


def test_every_kind_of_row_with_covariates_on_shape_and_scale():
    def cost(p):
        return -weibull_loglik(MIXED, np.exp(p[0] + p[4] * X[:, 0]), np.exp(p[1] + X @ p[2:4]))

    options = {"gtol": 1e-7, "hess_inv0": np.eye(5) / 100}
    best = optimize.minimize(cost, [0.5, 2.3, 0.4, -0.5, 0], jac="3-point", options=options)
    model = ld.regress(WEIBULL, MIXED, X, {"scale": None, "c": "x0"})
    assert_allclose(model.loglik, -best.fun, atol=1e-8)
    found = np.array([np.log(model.params.c), np.log(model.params.scale), *model.coef])
    assert_allclose(found, best.x, atol=1e-5)
    steps = 1e-3 * np.eye(5)
    hessian = [
        [
            cost(found + a + b) - cost(found + a - b) - cost(found - a + b) + cost(found - a - b)
            for a in steps
        ]
        for b in steps
    ]
    slopes = np.array([model.params.c, model.params.scale, 1, 1, 1])
    expected = np.linalg.inv(np.array(hessian) / 4e-6) * np.outer(slopes, slopes)
    assert_allclose(model.cov(), expected, rtol=1e-3, atol=1e-7)


@boundaries_expected
@pytest.mark.parametrize(
    ("dist", "options"),
    [
        (ld.mo_weibull, {}),
        (ld.hlmoxg, {}),
        (ld.xgamma, {"free": "scale"}),
        (ld.poisson_half_logistic, {"fixed": {"alpha": 0.2}}),
        (ld.half_logistic_family(stats.lognorm), {}),
        (stats.invgauss, {}),
        (WEIBULL, {"fixed": {"c": 2, "scale": 9}}),
        (WEIBULL, {"fixed": {"loc": -1}}),
        (stats.gumbel_r, {"formula": {"loc": None, "scale": "x0"}}),
    ],
    ids=name_of,
)
def test_the_reported_law_has_the_reported_likelihood(dist, options):
    data = ld.LifeData(np.minimum(LIVES, 14)[:40], LIVES[:40] < 14)
    model = ld.regress(dist, data, X[:40], **options)
    assert model.status != "failed"
    laws = model._laws(X[:40]).roles.flat()
    each = np.where(
        data.upper < np.inf, dist.logpdf(data.lower, *laws), dist.logsf(data.lower, *laws)
    )
    assert_allclose(model.loglik, each.sum(), atol=1e-6)
    assert_allclose(model.given([0, 0]).ppf(0.3), dist(*model.params).ppf(0.3), rtol=1e-6)
    fewer = {"scale": "x0"} if "formula" not in options else {"loc": "x0"}
    assert ld.regress(dist, data, X[:40], **options | {"formula": fewer}).loglik < model.loglik


def test_a_free_loc_is_common_to_all_units():
    model = ld.regress(stats.lognorm, LIVES + 50, X, free="loc")

    def cost(loc):
        logs, design = np.log(LIVES + 50 - loc), np.column_stack([np.ones(80), X])
        return (
            40 * np.log(2 * np.pi * np.e * np.linalg.lstsq(design, logs, rcond=None)[1][0] / 80)
            + logs.sum()
        )

    best = optimize.minimize_scalar(cost, bounds=(30, 50), options={"xatol": 1e-9})
    assert_allclose([model.params.loc, model.loglik], [best.x, -best.fun], atol=1e-5)


def test_a_normal_law_with_covariates_on_loc_is_least_squares():
    model = ld.regress(stats.norm, 1e9 * LIVES, X, {"loc": None})
    plane, squares = np.linalg.lstsq(np.column_stack([np.ones(80), X]), 1e9 * LIVES, rcond=None)[:2]
    assert_allclose(
        [*model.params, *model.coef], [plane[0], np.sqrt(squares[0] / 80), *plane[1:]], rtol=1e-6
    )


def test_the_uniform_laws_optimum_is_a_corner_of_its_supports():
    design, times = np.column_stack([np.ones(30), X[:30, 0]]), LIVES[:30]
    best = optimize.linprog(design.sum(axis=0), -design, -np.log(times), bounds=(None, None))
    with pytest.warns(ld.FitWarning, match="end of the support lies on an observation"):
        model = ld.regress(stats.uniform, times, X[:30, 0])
    assert_allclose(model.loglik, -best.fun, atol=1e-6)


@pytest.mark.parametrize(("unit", "origin"), [(1e-9, 0), (1e9, 0), (1, 1e9), (-1e-150, 0)])
def test_nothing_depends_on_a_covariates_unit_or_origin(unit, origin):
    table = CAPACITORS.assign(voltage=CAPACITORS["voltage"] * unit + origin)
    model, row = ld.regress(WEIBULL, table, table), IN_USE | {"voltage": 150 * unit + origin}
    assert_allclose(model.loglik, -244.242343346, atol=1e-8)
    assert_allclose(model.coef["voltage"] * unit, -0.00591081950369, rtol=1e-7)
    ends = np.sort(model.conf_int(method="profile").loc["voltage", ["lower", "upper"]] * unit)
    assert_allclose(ends, [-0.00807644, -0.00375941], rtol=1e-5)
    b10 = model.predict("ppf", 0.1, row, method="wald")
    assert_allclose(b10.iloc[0], [1581.2805, 763.5798, 3274.6390], rtol=1e-6)
    assert_allclose(model.given(row).ppf(0.1), 1581.2805, rtol=1e-6)
    assert ("beyond the range of floats" in model.message) == bool(origin)


def test_counts_are_repeated_rows_and_an_empty_row_is_nothing():
    counts, wild = np.arange(80) % 3, np.where(np.arange(80)[:, None] % 3, X, 1e6)
    counted = ld.regress(WEIBULL, ld.LifeData(LIVES, counts=counts), wild)
    repeated = ld.regress(WEIBULL, np.repeat(LIVES, counts), np.repeat(X, counts, axis=0))
    assert_allclose([counted.bic, *counted.coef], [repeated.bic, *repeated.coef], rtol=1e-8)
    options = {"method": "bootstrap", "n_resamples": 20, "rng": 0}
    assert_allclose(counted.conf_int(**options), repeated.conf_int(**options), rtol=1e-5)


@boundaries_expected
@pytest.mark.parametrize("dist", [WEIBULL, ld.quasi_lindley, ld.xgamma], ids=name_of)
def test_without_covariates_it_is_fit(dist):
    fans = load("generator_fans")
    model, plain = ld.regress(dist, fans, np.empty((70, 0))), ld.fit(dist, fans)
    assert (model.params, model.aic, model.message) == (plain.params, plain.aic, plain.message)
    assert model.coef.empty and model.lr_tests().empty
    assert_allclose(model.predict("ppf", 0.1, {}), plain.predict("ppf", 0.1))


@boundaries_expected
@pytest.mark.parametrize("dist", [WEIBULL, ld.quasi_lindley, ld.hlmoxg], ids=name_of)
def test_one_category_on_every_parameter_is_separate_fits(dist):
    samples = {name: load(name) for name in ("repairable_item", "weeks_to_failure")}
    group = np.repeat(list(samples), [len(x) for x in samples.values()])
    names = [*dist.shapes.split(", "), *["scale"] * (dist is not ld.hlmoxg)]
    times = np.concatenate(list(samples.values()))
    fixed = {"scale": 1} if dist is ld.hlmoxg else None
    model = ld.regress(dist, times, {"group": group}, dict.fromkeys(names, "group"), fixed=fixed)
    fits = {name: ld.fit(dist, x) for name, x in samples.items()}
    assert_allclose(model.loglik, sum(fit.loglik for fit in fits.values()), atol=1e-7)
    for name, fit in fits.items():
        assert_allclose(model.given({"group": name}).median(), fit.frozen.median(), rtol=1e-6)
        assert (f"group = {name!r} alone: {fit.message[:60]}" in model.message) == (
            fit.status != "converged"
        )


def test_a_law_without_a_scale_gets_one_unless_it_is_held():
    assert ld.regress(ld.xgamma, LARYNX, LARYNX, "age").n_params == 3
    held = ld.regress(ld.xgamma, LARYNX, LARYNX, "age", fixed={"scale": 1})
    assert held.params.scale == 1 and held.n_params == 2


def test_compare_ranks_regressions():
    table = ld.compare(
        CAPACITORS, ["weibull", "lognormal"], covariates=CAPACITORS, formula=STRESSES
    )
    assert list(table.index) == ["lognorm", "weibull_min"]
    assert_allclose(table["aic"], [8 + 2 * 243.619585125, 8 + 2 * 244.242343346])
    assert list(table["n_params"]) == [4, 4]
    with pytest.raises(ValueError, match="method must be 'mle'"):
        ld.compare(CAPACITORS, method="mps", covariates=CAPACITORS)
    with pytest.raises(ValueError, match="pass covariates too"):
        ld.compare(CAPACITORS, formula=STRESSES)


def test_a_bundled_table_serves_as_lifetimes_too():
    data = ld.LifeData(CAPACITORS["time"], CAPACITORS["event"])
    assert ld.fit(WEIBULL, CAPACITORS).params == ld.fit(WEIBULL, data).params
    assert ld.xgamma.fit(CAPACITORS, floc=0, fscale=1) == ld.xgamma.fit(data, floc=0, fscale=1)
    with pytest.raises(ValueError, match="one-dimensional"):
        ld.fit(WEIBULL, pd.DataFrame(CAPACITORS.to_dict("list")))


def test_a_stored_result_holds_no_library_and_is_not_refitted(monkeypatch):
    table = LARYNX.assign(stage=LARYNX["stage"].map("stage {}".format)).set_axis(range(5, 95))
    model = ld.regress(
        WEIBULL, table, table, {"scale": "stage + bs(age, df=3)", "c": "center(age)"}
    )
    stored, rows = pickle.dumps(model), table.iloc[[3, 70]]
    table["age"] = 0
    assert not any(word in stored for word in (b"formulaic", b"pandas", b"scipy_lifedists._"))
    monkeypatch.setattr("scipy_lifedists._search.estimate.search", None)
    opened = pickle.loads(stored)
    assert (opened.params, opened.formula, repr(opened)) == (
        model.params,
        model.formula,
        repr(model),
    )
    pd.testing.assert_frame_equal(opened.covariates, model.covariates)
    assert_allclose(
        opened.predict("sf", 3, rows, method="wald"), model.predict("sf", 3, rows, method="wald")
    )
