"""`ld.read`: the reader for Python users."""

import datetime
import inspect
import io
import pickle
import re

import pytest
from reader_support import FILES, shown

import scipy_lifedists as ld
from scipy_lifedists._data.reader import OPTIONS, read_file


def test_every_option_is_a_documented_keyword():
    names = {option.name for option in OPTIONS}
    assert set(inspect.signature(ld.read).parameters) == {"path", *names}
    documented = " ".join(re.findall(r"^([\w, ]+) : ", inspect.getdoc(ld.read), re.MULTILINE))
    assert set(re.findall(r"\w+", documented)) == {"path", *names}


def test_the_data_carry_their_notes_and_heading():
    data = ld.read(FILES / "mtbf_footer.csv")
    assert shown(data) == "450 1150 1600 2070" and data._time_label == "Hours"
    assert any("MTBF" in note for note in data.notes)
    assert pickle.loads(pickle.dumps(data)).notes == data.notes
    assert ld.read(str(FILES / "units_row.csv"), "time", "status")._time_label == "Time (h)"
    assert ld.LifeData([1]).notes == () and ld.LifeData([1])._time_label is None


def test_options_take_python_values():
    assert shown(ld.read(FILES / "three_codes.csv", failure=(1, 2))).count("+") == 2
    for until in (datetime.date(2021, 3, 2), datetime.datetime(2021, 3, 2)):
        assert shown(ld.read(FILES / "dates.csv", until=until)) == "317 377+ 422"


def test_advice_is_worded_for_whoever_reads_it():
    with pytest.raises(ValueError, match=r"give entry=1 to use it, or entry='none'"):
        ld.read(FILES / "age_at_entry.csv")
    with pytest.raises(ValueError, match=r"give --entry 1 to use it, or --entry none"):
        read_file(FILES / "age_at_entry.csv")
    with pytest.raises(ValueError, match="'--time' is not a number"):
        ld.read(io.StringIO("hours\n1\n--time\n2\n"))


def test_a_doubt_is_a_warning_at_the_callers_line():
    with pytest.warns(UserWarning, match=r"\(Typ\).*event=") as caught:
        ld.read(io.StringIO("hours,Typ\n45,a\n115,b\n160,a\n"))
    assert caught[0].filename == __file__


def test_data_that_are_no_file():
    with pytest.raises(TypeError, match="path of a file"):
        ld.read([1, 2, 3])


def test_false_is_a_code_and_zero_is_no_switch():
    content = "hours,ok\n4,True\n5,False\n"
    assert list(ld.read(io.StringIO(content), event="ok", failure=False).upper) == [float("inf"), 5]
    with pytest.raises(ValueError, match="gives no value"):
        ld.read(io.StringIO(content + ",False\n"), event="ok", drop_incomplete=0)
