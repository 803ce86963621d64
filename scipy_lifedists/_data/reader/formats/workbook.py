"""Read one sheet of a workbook as rows of text cells."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from itertools import islice
from typing import Any, TypeAlias

from ..cells import SAMPLE, Grid, is_value, listing
from ..layout.margins import COLUMN_FORMULA
from ..numerals import is_number
from ..vocabulary import same_name
from .limits import check_bytes, check_cells

Rows: TypeAlias = Iterator[list[Any]]
Sheets: TypeAlias = dict[str, Callable[[], Rows]]
_ZIP, _XLS = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((*_ZIP, _XLS))


def read_sheet(content: bytes, sheet: str | None, mark: str | None, notes: list[str]) -> Grid:
    # calamine reads every format, but only openpyxl shows formulas and cells in error.
    sheets = _xlsx_sheets(content) if _is_xlsx(content) else _other_sheets(content)
    rows, size = [], 0
    for row in sheets[_choose_sheet(sheets, sheet, notes)]():
        check_cells(size := size + (len(row) or 1))
        rows.append(row)
    texts = (value.strip() for row in rows for value in row if isinstance(value, str))
    if mark is None and any(is_number(text) and not is_number(text, ".") for text in texts):
        mark = ","
    grid = Grid([], [])
    for line, values in enumerate(rows, 1):
        if any(cells := tuple(_as_text(value, mark or ".") for value in values)):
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


def _xlsx_sheets(content: bytes) -> Sheets:
    load = partial(_library("openpyxl").load_workbook, read_only=True, keep_links=False)
    with _damage_reported():
        formulas, results = (load(io.BytesIO(content), data_only=only) for only in (False, True))
    return {s.title: partial(_xlsx_rows, s, results[s.title]) for s in formulas.worksheets}


def _xlsx_rows(formulas: Any, results: Any) -> Rows:
    with _damage_reported():
        # Some programs store a wrong size, which would cut the rows short.
        formulas.reset_dimensions()
        results.reset_dimensions()
        # The results are read only as far as the last formula.
        calculated = enumerate(results.iter_rows())
        for number, row in enumerate(formulas.iter_rows()):
            if any(cell.data_type == "f" for cell in row):
                yield list(map(_result, row, next(r for n, r in calculated if n == number)))
            else:
                yield [cell.value for cell in row]


def _result(formula: Any, result: Any) -> Any:
    """Two formulas stay as text: a summary of the rows above, and one never calculated."""
    if result.value is None and result.data_type != "str":
        return formula.value
    summary = COLUMN_FORMULA.fullmatch(str(formula.value))
    return formula.value if summary and summary["column"] == formula.column_letter else result.value


def _other_sheets(content: bytes) -> Sheets:
    def rows(title: str) -> Rows:
        with _damage_reported():
            sheet = book.get_sheet_by_name(title)
        last_row, last_column = sheet.end or (0, 0)
        check_cells((last_row + 1) * (last_column + 1))
        return iter(sheet.to_python(skip_empty_area=False))

    load = _library("python_calamine").load_workbook
    with _damage_reported():
        book = load(io.BytesIO(content))
    return {title: partial(rows, title) for title in book.sheet_names}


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


def _choose_sheet(sheets: Sheets, wanted: str | None, notes: list[str]) -> str:
    titles = listing([repr(title) for title in sheets])
    if wanted is not None:
        found = [title for title in sheets if same_name(title, wanted)]
        found = found or [title for n, title in enumerate(sheets, 1) if str(n) == wanted]
        if not found:
            raise ValueError(f"`--sheet {wanted}` names no sheet; the workbook has {titles}")
        return found[0]
    if len(sheets) == 1:
        return next(iter(sheets))
    found = [title for title, rows in sheets.items() if _has_numbers(rows())]
    if len(found) != 1:
        problem = "several sheets hold numbers" if found else "no sheet begins with numbers"
        raise ValueError(f"{problem}; choose among {titles} with `--sheet`")
    notes.append(f"Read the sheet {found[0]!r}, the only one with numbers among {titles}.")
    return found[0]


def _has_numbers(rows: Rows) -> bool:
    cells = (_as_text(value, ".") for row in islice(rows, SAMPLE) for value in row)
    return any(cell.startswith("=") or is_value(cell) for cell in cells)


def _as_text(value: Any, mark: str) -> str:
    if not isinstance(value, float):
        return "" if value is None else str(value).strip()
    # A fourth decimal keeps a stored 1.234 from looking like grouped thousands.
    text = re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value).removesuffix(".0"))
    return text.replace(".", mark)
