"""A program that was written against either release keeps working.

The files in reference/interface were written by those releases, and are never written again.
"""

import functools
import json
from pathlib import Path

import numpy as np
import pytest
from released_interface import holders, layout, members, run, tables
from support import boundaries_expected

pytestmark = boundaries_expected
RELEASES = [
    json.loads(path.read_text())
    for path in sorted((Path(__file__).parent / "reference/interface").glob("*.json"))
]
# After a penalty the first release resampled, and `simulate` used Wald's interval. The manual's
# "Upgrading" says how to ask for either.
CHANGED_DEFAULTS = {("simulate", "interval")}
CHANGED_ATTRS = {"conf_int, penalized": {"n_resamples", "n_boundary", "n_failed"}}


def released(section):
    """Each probe, with what every release that had it gave."""
    names = dict.fromkeys(name for release in RELEASES for name in release[section])
    return [
        pytest.param(n, [r[section][n] for r in RELEASES if n in r[section]], id=n) for n in names
    ]


@pytest.mark.parametrize(("holder", "releases"), released("members"))
def test_names_and_signatures(holder, releases):
    today = members(holders()[holder]())
    for release in releases:
        assert set(release) <= set(today)
        for name, parameters in release.items():
            assert_callable_as_before(today[name] or [], parameters or [], name)


def assert_callable_as_before(now, before, name):
    positional = [each for each in before if "POSITIONAL" in each[1]]
    assert [each[:2] for each in now[: len(positional)]] == [each[:2] for each in positional], name
    defaults, required = {each[0]: each[2] for each in now}, "<class 'inspect._empty'>"
    for parameter, _, default in before:
        kept = defaults.pop(parameter) == default or default == required
        assert kept or (name, parameter) in CHANGED_DEFAULTS, (name, parameter)
    added = [each for each in now if each[0] in defaults and "VAR" not in each[1]]
    assert required not in [default for _, _, default in added], name


@functools.cache
def table(name):
    return tables()[name]()


@pytest.mark.parametrize(("name", "releases"), released("tables"))
def test_columns_dtypes_and_attrs(name, releases):
    today = layout(table(name))
    for release in releases:
        columns = dict(release["columns"])
        if columns.pop("note", None):
            assert len(table(name)["note"]) == len(table(name))
        assert columns.items() <= today["columns"].items()
        assert [column for column in today["columns"] if column in columns] == list(columns)
        assert today["index"] == release["index"]
        assert set(release["attrs"]) - CHANGED_ATTRS.get(name, set()) <= set(today["attrs"])


@pytest.mark.parametrize("name", [name for name in tables() if name.startswith(("conf", "pred"))])
def test_intervals_are_three_columns_of_floats(name):
    assert list(table(name)) == ["estimate", "lower", "upper"]
    assert table(name).to_numpy().dtype == np.float64


@pytest.mark.parametrize(("command", "releases"), released("commands"))
def test_flags_json_keys_and_exit_codes(command, releases):
    today = run(command)
    for release in releases:
        assert today["status"] == release["status"]
        assert set(release["names"]) <= set(today["names"])
