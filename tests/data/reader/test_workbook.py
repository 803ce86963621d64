"""Workbooks give the same values as text files."""

import datetime
import io
import sys
import zipfile

import numpy as np
import pytest
from reader_support import FILES, read, shown

from scipy_lifedists._data.reader import read_file
from scipy_lifedists._data.reader.formats.limits import MAX_BYTES

openpyxl = pytest.importorskip("openpyxl")
CLEAN = [["time", "event"], [1.234, 1], [12, 0]]


def workbook(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"Lot {number}")
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def archive(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in members.items():
            packed.writestr(name, content)
    return stream.getvalue()


def edited(content, old, new):
    with zipfile.ZipFile(io.BytesIO(content)) as packed:
        return archive({name: packed.read(name).replace(old, new) for name in packed.namelist()})


FORMULA = workbook([["time", "event"], [1.234, 1], ["=3*4", 0]])
READ = {
    "clean": (workbook(CLEAN), {}),
    "booleans": (workbook([["Time", "Failed"], [1.234, True], [12, False]]), {}),
    "title and margins": (workbook([["Fans"], [], *([None, *row] for row in CLEAN)]), {}),
    "no header": (workbook(CLEAN[1:]), {}),
    "numbers as text": (workbook([CLEAN[0], [1.234, "1"], ["12,0", "0"]]), {}),
    "stored numbers ignore --decimal": (workbook(CLEAN), {"decimal": ","}),
    "cover sheet": (workbook([["Read me"]], CLEAN), {}),
    "sheet by name": (workbook([[5]], CLEAN), {"sheet": "lot 2"}),
    "sheet by number": (workbook([[5]], CLEAN), {"sheet": 2}),
    "a total never calculated": (workbook([*CLEAN, ["=AVERAGE($A$2:$A$3)"]]), {}),
    "wrong stored size": (edited(workbook(CLEAN), b'ref="A1:B3"', b'ref="A1:A1"'), {}),
    "formula": (edited(edited(FORMULA, b"<v></v>", b"<v />"), b"<v />", b"<v>12</v>"), {}),
}


@pytest.mark.parametrize(("content", "options"), READ.values(), ids=READ)
def test_values(content, options):
    data = read_file(io.BytesIO(content), **options).data
    assert data.lower.tolist() == [1.234, 12]
    assert data.upper.tolist() == [1.234, np.inf]


REFUSED = {
    "two sheets": (workbook(CLEAN, CLEAN), "--sheet"),
    "date": (workbook([*CLEAN, [], [datetime.date(2024, 5, 1), 1]]), "line 5, column 1"),
    "formula never calculated": (FORMULA, r"line 3, column 1.*=3\*4"),
    "empty": (workbook([]), "empty"),
    "cut short": (workbook(CLEAN)[:900], "damaged"),
    "broken sheet": (edited(workbook(CLEAN), b"</sheetData>", b""), "damaged"),
    "other archive": (archive({"data.csv": "1"}), "not an .xlsx"),
}


@pytest.mark.parametrize(("content", "message"), REFUSED.values(), ids=REFUSED)
def test_refusals(content, message):
    with pytest.raises(ValueError, match=message):
        read_file(io.BytesIO(content))


def test_limit_applies_to_the_unpacked_size():
    content = archive({"xl/workbook.xml": bytes(MAX_BYTES + 1)})
    with pytest.raises(ValueError, match="unpacked workbook is larger"):
        read_file(io.BytesIO(content))


def test_missing_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ValueError, match=r"\[excel\]"):
        read_file(io.BytesIO(FORMULA))


@pytest.mark.parametrize("name", ["two_sheets.xls", "two_sheets.ods"])
def test_other_formats(name):
    pytest.importorskip("python_calamine")
    reading = read_file(FILES / name, sheet="hours")
    assert shown(reading.data) == "1.234 12+"
    assert shown(read_file(FILES / name, sheet=2, until="2020-03-02").data) == "10 30+ 57"
    with pytest.raises(ValueError, match="--sheet"):
        read_file(FILES / name)
    with pytest.raises(ValueError, match="damaged"):
        read((FILES / name).read_bytes()[:600])


def test_dates():
    day = datetime.date
    rows = [["in", "out"], [day(2020, 1, 2), datetime.datetime(2020, 2, 1, 12)], [day(2020, 2, 1)]]
    assert shown(read(workbook(rows), until="2020-03-02").data) == "30+ 30.5"
