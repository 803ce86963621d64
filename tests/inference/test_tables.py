"""A table of intervals is three columns of floats, whatever has to be said about them."""

import copy
import pickle
import pickletools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import scipy_lifedists as ld
from scipy_lifedists._results import interval_table

FIT = ld.fit(stats.weibull_min, ld.datasets.load("carbon_fibre"))


@pytest.fixture
def flagged(monkeypatch):
    """A table in which both ends of the first row are in doubt."""
    find_intervals = interval_table.find_intervals

    def doubtful(*arguments):
        found = find_intervals(*arguments)
        found.unconfirmed[:, 0] = True
        return found

    monkeypatch.setattr(interval_table, "find_intervals", doubtful)
    with pytest.warns(ld.FitWarning, match="lower for c, upper for c"):
        return FIT.conf_int(0.9, "profile")


def test_a_flagged_table_is_numbers(flagged):
    assert flagged.dtypes.to_dict() == dict.fromkeys(["estimate", "lower", "upper"], float)
    estimate, lower, upper = (flagged / 1000).to_numpy(float).T
    assert (lower < estimate).all() and (estimate < upper).all()
    assert pd.concat([flagged, flagged]).shape == (4, 3)
    assert flagged[flagged["lower"] > 0].equals(flagged)
    assert np.log(flagged).T.shape == (3, 2)


@pytest.mark.parametrize(
    "derive",
    [lambda t: t, lambda t: t.round(2), copy.deepcopy, lambda t: pickle.loads(pickle.dumps(t))],
)
def test_the_notes_go_with_the_table(flagged, derive):
    table = derive(flagged)
    assert table["note"].to_dict() == {"c": "lower and upper unconfirmed", "scale": ""}
    assert list(table[["lower", "note"]]) == ["lower", "note"]
    for shown in (str(table), table._repr_html_()):
        assert "90% profile intervals" in shown and "could not be confirmed" in shown
    assert list(table) == ["estimate", "lower", "upper"]


def test_programs_that_look_for_a_column_of_notes_still_work(flagged):
    assert "note" in flagged and flagged.note.equals(flagged.get("note"))
    assert flagged.drop(columns="note").equals(flagged)
    assert flagged.assign(note="mine")["note"].tolist() == ["mine", "mine"]
    flagged.attrs["unconfirmed"] = []
    assert "note" not in flagged and flagged["note"].tolist() == ["", ""]


def test_a_table_turned_over_has_no_caption(flagged):
    assert "profile" not in repr(flagged.T)


def test_a_stored_table_names_nothing_private(flagged):
    operations = pickletools.genops(pickle.dumps(flagged, 3))
    named = {argument for code, argument, _ in operations if code.name == "GLOBAL"}
    assert {name for name in named if "lifedists" in name} == {"scipy_lifedists restore"}
