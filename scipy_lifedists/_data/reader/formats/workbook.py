"""Read one sheet of a workbook as rows of text cells."""

import io
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from functools import partial
from importlib import import_module
from itertools import islice
from typing import Any, TypeAlias

from ..cells import SAMPLE, Account, Grid, Question, is_value, listing, plural
from ..layout.margins import COLUMN_FORMULA
from ..numerals import is_number
from ..vocabulary import same_name
from .limits import check_bytes, check_cells

Rows: TypeAlias = Iterator[list[Any]]
Sheets: TypeAlias = dict[str, Callable[[], Rows]]
# The row and column, from 0, of the first and the last of some merged cells.
Merged: TypeAlias = tuple[tuple[int, int], tuple[int, int]]
Book: TypeAlias = tuple[Sheets, Callable[[str], Iterable[Merged]]]
_ZIP, _XLS = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((*_ZIP, _XLS))


def read_sheet(content: bytes, sheet: str | None, mark: str | None, account: Account) -> Grid:
    # calamine reads every format, but only openpyxl shows formulas and cells in error.
    account.hides_errors = not _is_xlsx(content)
    sheets, merged = (_other_sheets if account.hides_errors else _xlsx_sheets)(content)
    title, rows, size = _choose_sheet(sheets, sheet, account.notes), [], 0
    for row in sheets[title]():
        check_cells(size := size + (len(row) or 1))
        rows.append(row)
    with _damage_reported():
        _fill_down(rows, merged(title), account.notes)
    if any(isinstance(value, timedelta) for row in rows for value in row):
        account.notes.append("Read the cells that are formatted as durations in hours.")
    texts = (value.strip() for row in rows for value in row if isinstance(value, str))
    if mark is None and any(is_number(text) and not is_number(text, ".") for text in texts):
        mark = ","
    grid = Grid([], [])
    for line, values in enumerate(rows, 1):
        if any(cells := tuple(_as_text(value, mark or ".") for value in values)):
            grid.rows.append(cells)
            grid.lines.append(line)
    return grid


def _fill_down(rows: list[list[Any]], merged: Iterable[Merged], notes: list[str]) -> None:
    """A merged cell holds for all of its rows of data."""
    count = 0
    for (top, left), (bottom, _) in merged:
        for row in rows[top + 1 : bottom + 1]:
            if left < len(rows[top]) and any(is_value(_as_text(value, ".")) for value in row):
                row.extend([None] * (left + 1 - len(row)))
                row[left], count = rows[top][left], count + 1
    if count:
        notes.append(f"Gave {plural(count, 'row')} the value of a merged cell above.")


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


def _xlsx_sheets(content: bytes) -> Book:
    def merged(title: str) -> Iterator[Merged]:
        # A sheet that is read row by row does not offer its merged cells.
        with formulas[title]._get_source() as source:
            spans = re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', source.read())
        for span in spans:
            left, top, right, bottom = library.utils.range_boundaries(span.decode())
            yield (top - 1, left - 1), (bottom - 1, right - 1)

    library = _library("openpyxl")
    load = partial(library.load_workbook, read_only=True, keep_links=False)
    with _damage_reported():
        formulas, results = (load(io.BytesIO(content), data_only=only) for only in (False, True))
    return {s.title: partial(_xlsx_rows, s, results[s.title]) for s in formulas.worksheets}, merged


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


def _other_sheets(content: bytes) -> Book:
    def merged(title: str) -> list[Merged]:
        return getattr(book.get_sheet_by_name(title), "merged_cell_ranges", None) or []

    def rows(title: str) -> Rows:
        with _damage_reported():
            sheet = book.get_sheet_by_name(title)
        last_row, last_column = sheet.end or (0, 0)
        check_cells((last_row + 1) * (last_column + 1))
        return iter(sheet.to_python(skip_empty_area=False))

    load = _library("python_calamine").load_workbook
    with _damage_reported():
        book = load(io.BytesIO(content))
    return {title: partial(rows, title) for title in book.sheet_names}, merged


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
        answers = ({"sheet": title} for title in found)
        raise Question(f"{problem}; choose among {titles} with `--sheet`", *answers)
    notes.append(f"Read the sheet {found[0]!r}, the only one with numbers among {titles}.")
    return found[0]


def _has_numbers(rows: Rows) -> bool:
    cells = (_as_text(value, ".") for row in islice(rows, SAMPLE) for value in row)
    return any(cell.startswith("=") or is_value(cell) for cell in cells)


def _as_text(value: Any, mark: str) -> str:
    if isinstance(value, timedelta):
        value = value.total_seconds() / 3600
    if not isinstance(value, float):
        return "" if value is None else str(value).strip()
    # A fourth decimal keeps a stored 1.234 from looking like grouped thousands.
    text = re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value).removesuffix(".0"))
    return text.replace(".", mark)
