"""Text files as people save them give the clean file's values, or a message that helps."""

import io
import subprocess
import sys
from importlib.resources import files

import numpy as np
import pytest
from reader_support import cases, read

from scipy_lifedists import datasets
from scipy_lifedists._data.lifedata import as_life_data
from scipy_lifedists._data.reader import read_file
from scipy_lifedists._data.reader.formats import limits


@pytest.mark.parametrize("name", datasets.names())
def test_bundled_files(name):
    data = read_file(str(files("scipy_lifedists._data") / "bundled" / f"{name}.csv")).data
    expected = as_life_data(datasets.load(name))
    assert data.lower.tolist() == expected.lower.tolist()
    assert data.upper.tolist() == expected.upper.tolist()


COMPLETE = {
    "header": "value\n1.5\n20\n3.25\n4.05\n",
    "unknown header": "Breaking stress (GPa)\n1.5\n20\n3.25\n4.05\n",
    "no header": "1.5\n20\n3.25\n4.05",
    "title and header": "Failure times, lot 7\n\nstress\n1.5\n20\n3.25\n4.05\n",
    "date as title": "2024-05-01\nvalue\n1.5\n20\n3.25\n4.05\n",
    "blank rows": "\n\nvalue\n1.5\n\n20\n \n3.25\n4.05\n\n",
    "old Mac lines": "value\r1.5\r20\r3.25\r4.05\r",
    "decimal commas": "value\n1,5\n20\n3,25\n4,05\n",
    "decimal commas, no header": "1,5\n20\n3,25\n4,05\n",
    "decimal commas, comma in header": "Time, hours\n1,5\n20\n3,25\n4,05\n",
    "quoted decimal commas": 'value\n"1,5"\n20\n"3,25"\n"4,05"\n',
    "trailing semicolons": "value;\n1,5;\n20;\n3,25;\n4,05;\n",
    "exponents": "value\n1.5E+00\n2e1\n+3.25\n405e-2\n",
    "list": "1.5, 20, 3.25, 4.05",
    "tight list": "1.5,20,3.25,4.05\n",
    "sloppy list": "1.5,20, 3.25 ,4.05\n",
    "wrapped list": "1.5, 20,\n3.25, 4.05.\n",
    "wrapped list, all commas": "1.5, 20,\n3.25, 4.05,\n",
    "list with title": "Failure times of 4 items, in weeks\n1.5, 20, 3.25, and 4.05.",
    "list with label": "Data set 1: 1.5, 20, 3.25, 4.05",
    "list down the page": "1.5,\n20,\n3.25,\n4.05\n",
    "spaced list": "1.5 20 3.25 4.05",
    "bracketed list": "[1.5, 20, 3.25, 4.05]",
    "semicolon list": "1,5; 20; 3,25; 4,05",
    "list with decimal commas": "1,5, 20, 3,25, 4,05",
    "pandas index": ",stress\n0,1.5\n1,20\n2,3.25\n3,4.05\n",
    "id first": "ID,stress\n17,1.5\n4,20\n9,3.25\n2,4.05\n",
    "covariate first": "age,time\n61,1.5\n45,20\n70,3.25\n52,4.05\n",
    "total row": "unit,time\na,1.5\nb,20\nc,3.25\nd,4.05\nTotal,28.8\n",
    "source line": "value\n1.5\n20\n3.25\n4.05\nSource: Nelson, 1982\n",
}


@cases(COMPLETE)
def test_complete_samples(case):
    data = read(case).data
    assert data.lower.tolist() == data.upper.tolist() == [1.5, 20, 3.25, 4.05]


def table(header, failed, censored, delimiter=","):
    rows = [header.split(","), ("4.5", failed), ("12", censored), ("30", failed)]
    return "".join(delimiter.join(row) + "\n" for row in rows)


CLEAN = table("time,event", "1", "0")
CENSORED = {
    "clean": CLEAN,
    **{code: CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")},
    "code page": ("Durée \u2013 essai\n" + CLEAN).encode("cp1252"),
    "tabs": table("time,event", "1", "0", "\t"),
    "spaces": table("time,event", "1", "0", "   "),
    "padded": table("time,event", "1", "0", " , "),
    "semicolons": "time;event\n4,5;1\n12;0\n30;1\n",
    "declared delimiter": "sep=;\ntime;event\n4,5;1\n12;0\n30;1\n",
    "no header": "4.5,1\n12,0\n30,1\n",
    "no header, title": "Fan data\n4.5,F\n12,S\n30,F\n",
    "facts above": "Fans,,\nUnits tested,3,\n,,\n" + CLEAN,
    "units row": "time,event\n(h),\n4.5,1\n12,0\n30,1\n",
    "event first": "Status,Hours\n1,4.5\n0,12\n1,30\n",
    "upper case": table("TIME,EVENT", "TRUE", "FALSE"),
    "yes/no": table("FailureTime,Failed?", "Yes", "no"),
    "F/S": table("time,state", "F", "s"),
    "T/F": table("time,event", "T", "F"),
    "words": table("time,x", "Failed", "censored"),
    "floats": table("time,event", "1.0", "0.0"),
    "censored flag": table("time,censored", "0", "1"),
    "suspended flag": table("time,Is suspended", "no", "yes"),
    "censored heading, F/S": table("time,censored", "F", "S"),
    "censored heading, T/F": table("time,censored", "F", "T"),
    "legend": table("time,status (1 = censored)", "0", "1"),
    "remarks": 'time,event,remark\n4.5,1,"worn;\nreplaced"\n12,0\n30,1,\n',
    "numbers in remarks": "time,event,remark\n4.5,1,a 1 2\n12,0,b 3 4\n30,1,c 5 6\n",
    "footer": CLEAN + "\nAll fans ran at full load.\n",
}


@cases(CENSORED)
def test_censored_samples(case):
    data = read(case).data
    assert data.lower.tolist() == [4.5, 12, 30]
    assert data.upper.tolist() == [4.5, np.inf, 30]


# The file, the option that its refusal names, a setting of it, and the upper ends then read.
AMBIGUOUS = {
    "thousands": ("value\n1,234\n980\n", "decimal", "point", [1234, 980]),
    "three decimals": ("value\n1,234\n980\n", "decimal", "comma", [1.234, 980]),
    "points among semicolons": ("time;event\n1.234;1\n", "decimal", ",", [1234]),
    "two columns": ("450,1\n460,0\n", "decimal", ".", [450, np.inf]),
    "one column": ("450,1\n460,0\n", "decimal", ",", [450.1, 460]),
    "unit after a comma": ("time, h\n1,5\n2,25\n", "decimal", ",", [1.5, 2.25]),
    "missing space in a list": ("12,15, 18, 20", "decimal", ".", [12, 15, 18, 20]),
    "codes 1/2": ("time,status\n5,2\n6,1\n", "failure", 2, [5, np.inf]),
    "cens": ("time,cens\n5,1\n6,0\n", "failure", 1, [5, np.inf]),
    "only F": ("time,event\n5,F\n6,F\n", "failure", "f", [5, 6]),
    "unknown flag, used": ("time,relapse\n5,1\n6,0\n", "event", "RELAPSE", [5, np.inf]),
    "unknown flag, left": ("time,sex\n5,1\n6,0\n", "event", "none", [5, 6]),
    "two event columns": ("time,status,event\n5,1,0\n6,0,1\n", "event", 2, [5, np.inf]),
    "two measures": ("load,stress\n5,7\n6,8\n", "time", "Stress", [7, 8]),
    "only a covariate": ("temperature,status\n50,1\n60,0\n", "time", 1, [50, np.inf]),
    "unknown 1/2": ("time,arm\n5,1\n6,2\n", "event", "none", [5, 6]),
    "event-like heading": ("time,result\n5,broke\n6,ok\n", "event", "none", [5, 6]),
    "heading or bad cell": ("Fibres\nstress\n5\n6\n", "time", "stress", [5, 6]),
    "two times": ("hours,cycles\n5,7\n6,8\n", "time", 1, [5, 6]),
    "only an id": ("id,event\n5,1\n9,1\n", "time", 1, [5, 9]),
    "headerless index": ("1;7\n2;8\n3;5\n", "time", 2, [7, 8, 5]),
    "block of times": ("1.5 2.5 3.5\n4.5 5.5 6.5\n", "time", "all", [1.5, 2.5, 3.5, 4.5, 5.5, 6.5]),
    "n": ("time,n\n5,7\n6,3\n", "count", "n", [5, 6]),
    "start": ("start,duration\n50,7\n60,3\n", "entry", "none", [7, 3]),
}


@cases(AMBIGUOUS)
def test_the_named_option_settles_an_ambiguity(case):
    text, option, setting, upper = case
    with pytest.raises(ValueError, match=f"--{option}"):
        read(text)
    assert read(text, **{option: setting}).data.upper.tolist() == upper


GROUPED = {
    "commas": "value\n1,234.5\n980\n",
    "points": "value\n1.234,5\n980\n",
    "spaces": "value\n1 234,5\n980\n",
    "no-break spaces": "time;event\n1\u00a0234,5;1\n980;1\n",
    "quoted": 'time,event\n"1,234.5",1\n980,1\n',
}


@cases(GROUPED)
def test_grouped_thousands(case):
    assert read(case).data.lower.tolist() == [1234.5, 980]


REFUSED = {
    "text": ("value\n1\n\nabc\n2\n", r"line 4, column 1 \(value\): 'abc' is not a number"),
    "text first": ("value\nabc\n1\n2\n", "line 2, column 1"),
    "text last": ("value\n1\n2\nabc\n", "line 4, column 1"),
    "typo first, no header": ("1.2x\n3\n4\n", "line 1, column 1"),
    "typo first under any header": ("stress\nl.2\n3\n4\n", "line 2, column 1"),
    "NA first, no header": ("NA\n3\n4\n", "line 1, column 1"),
    "bad first row, no header": ("abc,F\n3,S\n4,F\n", "line 1, column 1"),
    "bad first row": ("time,event\nabc,x\n3,1\n", "line 2, column 1"),
    "blank time": ("time,event\n3,1\n,0\n", "line 3, column 1.*blank"),
    "blank event": ("time,event\n3,1\n4\n", "line 3, column 2.*blank"),
    "no events at all": ("time,event\n3\n4\n", "line 2, column 2.*blank"),
    "negative": ("value\n1\n-2\n", "line 3, column 1.*negative"),
    "NaN": ("value\n1\nNaN\n", "line 3, column 1.*finite"),
    "inf": ("value\n1\ninf\n", "line 3, column 1.*finite"),
    "overflow": ("value\n1\n1e999\n", "line 3, column 1.*finite"),
    "underscore": ("value\n1\n1_0\n", "line 3, column 1"),
    "mixed marks": ("time;event\n1,5;1\n2.5;1\n3,5;0\n", "line 3, column 1.*--decimal"),
    "stray comma": ("value\n1.5\n2,5\n3.5\n", "line 3, column 1"),
    "stray comma, no header": ("1.5\n2.5,3\n4.5\n", "line 2, column 1"),
    "phrase first": ("failure time\nabout 2\n3\n", "line 2, column 1"),
    "stray space": ("1.5\n2 5\n3.5\n", "line 2, column 1"),
    "bad list item": ("1.5, 2, 7,\n3, 4x, 5.", "line 2, column 2: '4x'"),
    "gap in a list": ("1.5, 2, , 3", "line 1, column 3.*blank"),
    "bad event": ("time,event\n3,1\n4,maybe\n", "line 3, column 2.*'maybe'"),
    "T among F/S": ("time,event\n3,F\n4,S\n5,S\n6,T\n", "line 5, column 2"),
    "codes 1/2": ("time,event\n3,1\n4,2\n", "codes seen are 1, 2"),
    "late entry": ("time,entry\n3,1\n4,5\n", "line 3, column 2.*later"),
    "fractional count": ("time,count\n3,1\n4,2.5\n", "line 3, column 2.*whole"),
    "extra cell": ("time,event\n3,1\n4,1,0\n", "line 3, column 3"),
    "open quote": ('time,remark\n3,"a\n4,b\n5,c\n', "line 2, column 2.*quote"),
    "subtotal": ("unit,time\na,1\nSubtotal,1\nb,2\n", "line 3, column 1.*summary"),
    "empty": ("", "empty"),
    "only blanks": ("\n ,\n", "empty|no rows"),
    "only a header": ("time,event\n", "no rows"),
    "binary": (bytes(range(256)), "not text"),
}


@cases(REFUSED)
def test_refusals(case):
    with pytest.raises(ValueError, match=case[1]):
        read(case[0])


BAD_OPTIONS = {
    "unknown name": ({"time": "age"}, r"--time age names no column.*column 2 \(event\)"),
    "number too high": ({"event": 3}, "--event 3 names no column"),
    "one column twice": ({"time": 1, "count": "time"}, "--time and --count both"),
    "decimal": ({"decimal": ";"}, "--decimal must be"),
    "encoding": ({"encoding": "klingon"}, "--encoding klingon is unknown"),
    "absent failure code": ({"failure": "x"}, "codes seen are 0, 1"),
    "sheet of a text file": ({"sheet": 1}, "--sheet applies"),
}


@cases(BAD_OPTIONS)
def test_bad_options(case):
    with pytest.raises(ValueError, match=case[1]):
        read(CLEAN, **case[0])


def test_reports_all_that_it_did():
    reading = read("Lot 7 fans\nid,Hours,Censored,Entry,Qty\n1,5,no,2,3\n\n2,9,yes,0,4\nTotal,14\n")
    assert reading.columns == {
        "time": "Hours",
        "event": "Censored",
        "entry": "Entry",
        "count": "Qty",
    }
    assert reading.data.entry.tolist() == [2, 0]
    assert reading.describe().endswith("3 failures, 4 censored.")
    assert reading.notes == (
        "Skipped line 1 as a title: 'Lot 7 fans'.",
        "Skipped line 6 as a footer: 'Total 14'.",
        "Skipped 1 blank row among the data.",
        "Did not use column 1 (id).",
        "In column 3 (Censored), read 'no' as a failure and 'yes' as censored; "
        "--failure changes that.",
    )
    assert reading.failure_codes == ("no",) and not reading.warnings


def test_many_flags_after_a_comma_are_events():
    reading = read("450,1\n460,0\n" * 5)
    assert reading.data.upper.tolist() == [450, np.inf] * 5
    assert "--decimal comma" in reading.notes[0]


def test_named_code_page():
    content = "вес;срок\n1;5\n4;7\n".encode("cp1251")
    assert read(content, time="срок", encoding="cp1251").data.lower.tolist() == [5, 7]


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode("utf-16"))))
    assert read_file("-").data.lower.tolist() == [4.5, 12, 30]


def test_paths_that_are_not_files(tmp_path):
    with pytest.raises(ValueError, match="no such file"):
        read_file(tmp_path / "absent.csv")
    with pytest.raises(ValueError, match="directory"):
        read_file(tmp_path)


def test_size_limits(tmp_path, monkeypatch):
    class Endless:
        def read(self, size):
            return b"1\n" * (size // 2)

    with (tmp_path / "large.csv").open("wb") as stream:
        stream.truncate(limits.MAX_BYTES + 1)
    for source in (tmp_path / "large.csv", Endless()):
        with pytest.raises(ValueError, match="limit of 50 MB"):
            read_file(source)
    monkeypatch.setattr(limits, "MAX_CELLS", 5)
    with pytest.raises(ValueError, match="limit of 5 cells"):
        read(CLEAN)


def test_import_loads_neither_pandas_nor_openpyxl():
    code = (
        "import sys, scipy_lifedists._data.reader; print({'pandas', 'openpyxl'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
