"""Stored objects open, and say what they said in the version that wrote them."""

import copy
import functools
import gc
import io
import lzma
import pickle
import pickletools
import subprocess
import sys
from pathlib import Path

import joblib
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import interpolate, stats
from stored_objects import NAMED, answers, data_sets

import scipy_lifedists as ld
from scipy_lifedists._laws.registry import law_of
from scipy_lifedists._objectives.model import make_model

STORED = Path(__file__).parents[1] / "reference/stored"


@functools.cache
def entries(version):
    return pickle.loads(lzma.decompress((STORED / f"format_{version}.pickle.xz").read_bytes()))


def assert_same(found, expected):
    if isinstance(expected, dict):
        assert list(found) == list(expected)
        found, expected = list(found.values()), list(expected.values())
    if isinstance(expected, list | tuple):
        for pair in zip(found, expected, strict=True):
            assert_same(*pair)
    elif np.asarray(expected).dtype.kind == "f":
        assert_allclose(found, expected, rtol=1e-8)
    else:
        assert np.array_equal(found, expected)


def addresses(it):
    """The modules and names that a pickle imports. Protocol 3 is the last to spell them out."""
    operations = pickletools.genops(pickle.dumps(it, 3))
    return {tuple(argument.split()) for code, argument, _ in operations if code.name == "GLOBAL"}


# The collections that hold bytecode, by the Python that wrote them.
WRITTEN_BY = {"2_later_features": (3, 11), "2_python_3_12": (3, 12)}
FOREIGN = [
    (version, name)
    for version, python in WRITTEN_BY.items()
    for name in entries("2_python_3_12")
    if python != sys.version_info[:2]
]
ENTRIES = [(version, name) for version in (1, 2, *WRITTEN_BY) for name in entries(version)]


@pytest.mark.parametrize(("version", "name"), [each for each in ENTRIES if each not in FOREIGN])
def test_stored_objects_open_and_are_stored_again_under_public_names(version, name):
    stored, expected = entries(version)[name]
    opened = pickle.loads(stored)
    for module, attribute in addresses(opened):
        if module.startswith("scipy_lifedists"):
            assert module in ("scipy_lifedists", "scipy_lifedists.datasets")
            assert attribute in (*ld.__all__, "DatasetInfo")
    again = pickle.dumps(opened)
    assert_same(answers(opened), expected)
    if version == 1:
        assert_same(answers(pickle.loads(again)), expected)


@pytest.mark.parametrize(("version", "name"), FOREIGN)
def test_bytecode_of_another_python_is_refused_and_the_rest_opens(version, name):
    stored, expected = entries(version)[name]
    opened = pickle.loads(pickle.dumps(pickle.loads(stored)))
    law = getattr(opened, "dist", opened)
    with pytest.raises(RuntimeError, match=r"cannot run here: it is bytecode of another Python"):
        law.cdf(1.0, *[1.5] * law.numargs)
    if isinstance(opened, ld.FitResult):
        assert_same([opened.status, opened.message, opened.method], expected[1:4])
        assert_same([opened.params._asdict(), answers(opened.data)], [expected[7], expected[12]])
        if opened.method == "mle":
            assert_same([opened.loglik, opened.aicc, opened.bic], expected[8:11])
    if isinstance(opened, ld.RegressionResult):
        found = [opened.params._asdict(), opened.coef.to_dict(), opened.loglik, opened.aic]
        assert_same([answers(opened.data), *found], expected[5:10])


def test_a_formula_whose_module_is_gone_is_kept_for_later(tmp_path, monkeypatch):
    (tmp_path / "own_laws.py").write_text("import math\ndef sf(x, a):\n  return math.exp(-a * x)")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.warns(UserWarning, match="cannot be differentiated"):
        law = ld.define("own", sf=__import__("own_laws").sf)
    stored = pickle.dumps(ld.fit(law, [1, 2, 5]))
    with monkeypatch.context() as elsewhere:
        elsewhere.setitem(sys.modules, "own_laws", None)
        opened = pickle.loads(stored)
    assert opened.params.a == pytest.approx(3 / 8)
    with pytest.raises(RuntimeError, match="own_laws"):
        opened.frozen.sf(1.0)
    assert pickle.loads(pickle.dumps(opened)).frozen.sf(8.0) == pytest.approx(np.exp(-3))


def test_format_1_outlives_a_collection_and_leaves_scipy_as_it_was():
    gc.collect()
    before = dict(vars(interpolate.PPoly))
    stored, expected = entries(1)["fit: penalized family"]
    opened = pickle.loads(stored)
    gc.collect()
    assert_same(answers(opened), expected)
    assert opened.dist.sf(1.0, 1.0) == pytest.approx(np.exp(-1))
    assert dict(vars(interpolate.PPoly)) == before


@pytest.mark.parametrize("name", NAMED)
def test_the_class_of_a_law_makes_another_like_it(name):
    dist = getattr(ld, name)
    shapes, made = [1.5] * dist.numargs, type(dist)(name="z", a=0.0)
    for each in (made, pickle.loads(pickle.dumps(made)), made(*shapes).dist):
        assert (type(each), each.name) == (type(dist), "z")
        assert each.cdf(1.0, *shapes) == dist.cdf(1.0, *shapes)
    assert pickle.loads(pickle.dumps(type(dist))) is type(dist)


def test_format_1_opens_before_the_package_is_imported():
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer).dist.name)"
    stored = entries(1)["residual life"][0]
    printed = subprocess.check_output([sys.executable, "-c", script], input=stored)
    assert printed.split() == [b"residual_life_hlmoxg"]


def test_an_opened_result_gives_intervals():
    stored = pickle.loads((STORED / "format_1_one_result.pickle").read_bytes())
    assert stored.loglik == pytest.approx(-135.134736, abs=1e-6)
    fresh = ld.fit(ld.nadarajah_haghighi, stored.data)
    assert_allclose(stored.conf_int(method="profile"), fresh.conf_int(method="profile"), rtol=1e-5)


def test_a_result_keeps_its_stored_estimates():
    restore, (version, kind, fields) = pickle.dispatch_table[ld.FitResult](
        ld.fit(ld.xgamma, [1, 2, 4])
    )
    fields["optimum"]["params"] = np.array([[0.125], [0], [1]])
    assert restore(version, kind, fields).params == (0.125, 0, 1)


@pytest.mark.parametrize("stored", [(3, "life_data", {}, "more"), (2, "unheard_of", {})])
def test_later_formats_are_refused(stored):
    with pytest.raises(ValueError, match="stored by a later scipy_lifedists; upgrade"):
        ld.restore(*stored)


def through_joblib(it):
    joblib.dump(it, file := io.BytesIO())
    file.seek(0)
    return joblib.load(file)


@pytest.mark.parametrize("clone", [copy.copy, copy.deepcopy, through_joblib])
def test_data_keep_every_attribute(clone):
    for data in data_sets().values():
        data._time_label, data.note = "hours", "batch 7"
        assert_same(dict(sorted(vars(clone(data)).items())), dict(sorted(vars(data).items())))
        assert not clone(data).lower.flags.writeable


def test_laws_that_shared_a_random_state_do_not_repeat_each_other():
    first, second = pickle.loads(pickle.dumps([ld.xgamma(1.0), ld.xgamma(1.0)]))
    assert first.rvs() != second.rvs()


@pytest.mark.parametrize("dist", [ld.hlmoxg, stats.weibull_min, stats.burr12])
def test_workers_get_the_law_of_their_own_registry(dist):
    law, family = law_of(dist), law_of(ld.new_log_family(dist))
    assert pickle.loads(pickle.dumps(make_model(law))).law is law
    assert pickle.loads(pickle.dumps(make_model(family))).law.baseline is law
