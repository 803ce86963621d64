"""Read one sheet of a workbook as rows of text cells."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from functools import partial
from importlib import import_module
from itertools import islice
from typing import Any

from ..cells import SAMPLE, Grid, is_value, listing
from ..layout.margins import COLUMN_FORMULA
from ..numerals import is_number
from ..options import option
from ..vocabulary import same_name
from .limits import check_bytes, check_cells

_ZIP, _XLS = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((*_ZIP, _XLS))


def read_sheet(content: bytes, sheet: str | None, mark: str | None, notes: list[str]) -> Grid:
    # calamine reads every format, but only openpyxl shows formulas and cells in error.
    rows = (_xlsx_rows if _is_xlsx(content) else _other_rows)(content, sheet, notes)
    texts = (value.strip() for row in rows for value in row if isinstance(value, str))
    if mark is None and any(is_number(text) and not is_number(text, ".") for text in texts):
        mark = ","
    grid = Grid([], [])
    for line, values in enumerate(rows, 1):
        cells = tuple(_as_text(value, mark or ".") for value in values)
        if any(cells):
            grid.rows.append(cells)
            grid.lines.append(line)
    return grid


def _is_xlsx(content: bytes) -> bool:
    if content.startswith(_XLS):
        return False
    with _damage_reported(), zipfile.ZipFile(io.BytesIO(content)) as archive:
        sizes = {member.filename: member.file_size for member in archive.infolist()}
    # zipfile never yields more than a member's stated size, so the sum is a true bound.
    check_bytes(sum(sizes.values()), "the unpacked workbook")
    if any(re.fullmatch(r"xl/workbook\d*\.xml", name) for name in sizes):
        return True
    if not sizes.keys() & {"content.xml", "xl/workbook.bin"}:
        raise ValueError("the file is a zip archive but not an .xlsx or .ods workbook; unpack it")
    return False


def _xlsx_rows(content: bytes, wanted: str | None, notes: list[str]) -> list[list[Any]]:
    load = partial(_library("openpyxl").load_workbook, read_only=True, keep_links=False)

    def values(sheet: Any) -> Iterator[list[Any]]:
        return ([cell.value for cell in row] for row in _cells(sheet))

    with _damage_reported():
        book = load(io.BytesIO(content))
    with closing(book):
        sheets = {sheet.title: partial(values, sheet) for sheet in book.worksheets}
        title = _choose_sheet(sheets, wanted, notes)
        rows = _within_limit(sheets[title]())
    if any(_is_formula(value) for row in rows for value in row):
        with closing(load(io.BytesIO(content), data_only=True)) as book:
            _fill_in_results(rows, _cells(book[title]))
    return rows


def _other_rows(content: bytes, wanted: str | None, notes: list[str]) -> list[list[Any]]:
    load = _library("python_calamine").load_workbook

    def values(title: str) -> Iterator[list[Any]]:
        with _damage_reported():
            sheet = book.get_sheet_by_name(title)
        last_row, last_column = sheet.end or (0, 0)
        check_cells((last_row + 1) * (last_column + 1))
        return iter(sheet.to_python(skip_empty_area=False))

    with _damage_reported():
        book = load(io.BytesIO(content))
    with book:
        sheets = {title: partial(values, title) for title in book.sheet_names}
        return list(values(_choose_sheet(sheets, wanted, notes)))


def _library(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise ValueError(
            "reading a workbook needs the excel extra: pip install 'scipy_lifedists[excel]'; "
            "or save the sheet as CSV"
        ) from None


@contextmanager
def _damage_reported() -> Iterator[None]:
    # A damaged file raises nearly anything from zipfile, zlib, the XML parser or the library.
    try:
        yield
    except BaseException as error:
        # A panic in calamine's Rust is no Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise ValueError(
            f"the workbook is damaged or has a password ({error}); save it again as .xlsx or CSV"
        ) from None


def _cells(sheet: Any) -> Iterator[Any]:
    with _damage_reported():
        # Some programs store a wrong size, which would cut the rows short.
        sheet.reset_dimensions()
        yield from sheet.iter_rows()


def _within_limit(rows: Iterator[list[Any]]) -> list[list[Any]]:
    kept, size = [], 0
    for row in rows:
        size += len(row) or 1
        check_cells(size)
        kept.append(row)
    return kept


def _choose_sheet(
    sheets: Mapping[str, Callable[[], Iterator[list[Any]]]], wanted: str | None, notes: list[str]
) -> str:
    titles = listing([repr(title) for title in sheets])
    if wanted is not None:
        found = [title for title in sheets if same_name(title, wanted)]
        found = found or [title for n, title in enumerate(sheets, 1) if str(n) == wanted]
        if not found:
            raise ValueError(f"{option('sheet', wanted)} names no sheet; the workbook has {titles}")
        return found[0]
    if len(sheets) == 1:
        return next(iter(sheets))
    found = [title for title, rows in sheets.items() if _has_numbers(rows())]
    if len(found) != 1:
        problem = "several sheets hold numbers" if found else "no sheet begins with numbers"
        raise ValueError(f"{problem}; choose among {titles} with {option('sheet')}")
    notes.append(f"Read the sheet {found[0]!r}, the only one with numbers among {titles}.")
    return found[0]


def _has_numbers(rows: Iterator[list[Any]]) -> bool:
    values = (value for row in islice(rows, SAMPLE) for value in row)
    return any(_is_formula(value) or is_value(_as_text(value, ".")) for value in values)


def _is_formula(value: Any) -> bool:
    return value.startswith("=") if isinstance(value, str) else "Formula" in type(value).__name__


def _fill_in_results(rows: list[list[Any]], results: Iterator[Any]) -> None:
    """Two formulas stay as text: a summary of the rows above, and one never calculated."""
    for values, cells in zip(rows, results, strict=True):
        for place, cell in enumerate(cells):
            if cell.value is None and cell.data_type != "str":
                continue
            summary = isinstance(values[place], str) and COLUMN_FORMULA.fullmatch(values[place])
            if not (summary and summary["column"] == getattr(cell, "column_letter", None)):
                values[place] = cell.value


def _as_text(value: Any, mark: str) -> str:
    if not isinstance(value, float):
        return "" if value is None else str(value).strip()
    # A fourth decimal keeps a stored 1.234 from looking like grouped thousands.
    text = re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value).removesuffix(".0"))
    return text.replace(".", mark)
