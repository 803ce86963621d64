"""Read one sheet of an xlsx workbook as rows of text cells."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from typing import Any

from .cells import SAMPLE, Grid, listing
from .headings import same_name
from .limits import check_bytes, check_cells
from .numerals import is_number


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def read_sheet(content: bytes, sheet: str | None, mark: str | None, notes: list[str]) -> Grid:
    _check_archive(content)
    # openpyxl warns of styles and extensions that it drops; none of them touches the values.
    with warnings.catch_warnings(action="ignore"), closing(_open(content, values=False)) as book:
        chosen = _choose_sheet(book.worksheets, sheet, notes)
        rows, size = [], 0
        for row in _rows(chosen):
            size += len(row) or 1
            check_cells(size)
            rows.append([cell.value for cell in row])
        if any(_is_formula(value) for row in rows for value in row):
            _fill_in_results(rows, content, chosen.title)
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


@contextmanager
def _damage_reported() -> Iterator[None]:
    # A damaged file raises nearly anything from zipfile, zlib, the XML parser or openpyxl.
    try:
        yield
    except Exception as error:
        raise ValueError(
            f"the workbook is damaged ({error}); save it again as .xlsx or CSV"
        ) from None


def _check_archive(content: bytes) -> None:
    with _damage_reported(), zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
    # zipfile never yields more than a member's stated size, so the sum is a true bound.
    check_bytes(sum(member.file_size for member in members), "the unpacked workbook")
    if not any(re.fullmatch(r"xl/workbook\d*\.xml", member.filename) for member in members):
        raise ValueError(
            "the file is a zip archive but not an .xlsx workbook; save as .xlsx or CSV"
        )


def _open(content: bytes, values: bool) -> Any:
    try:
        from openpyxl import load_workbook
    except ImportError:
        raise ValueError(
            "reading .xlsx needs the excel extra: pip install 'scipy_lifedists[excel]'; "
            "or save the sheet as CSV"
        ) from None
    with _damage_reported():
        return load_workbook(
            io.BytesIO(content), read_only=True, data_only=values, keep_links=False
        )


def _rows(sheet: Any) -> Iterator[Any]:
    with _damage_reported():
        # Some programs store a wrong size, which would cut the rows short.
        sheet.reset_dimensions()
        yield from sheet.iter_rows()


def _choose_sheet(sheets: list[Any], wanted: str | None, notes: list[str]) -> Any:
    titles = listing([repr(sheet.title) for sheet in sheets])
    if wanted is not None:
        found = [sheet for sheet in sheets if same_name(sheet.title, wanted)]
        found = found or [sheet for n, sheet in enumerate(sheets, 1) if str(n) == wanted]
        if not found:
            raise ValueError(f"--sheet {wanted} names no sheet; the workbook has {titles}")
        return found[0]
    if len(sheets) == 1:
        return sheets[0]
    found = [sheet for sheet in sheets if _has_numbers(sheet)]
    if not found:
        raise ValueError(f"no sheet begins with numbers; choose among {titles} with --sheet")
    if len(found) > 1:
        raise ValueError(f"several sheets hold numbers; choose among {titles} with --sheet")
    notes.append(f"Read the sheet {found[0].title!r}, the only one with numbers among {titles}.")
    return found[0]


def _has_numbers(sheet: Any) -> bool:
    values = (cell.value for row in islice(_rows(sheet), SAMPLE) for cell in row)
    return any(_is_formula(value) or is_number(_as_text(value, ".")) for value in values)


def _is_formula(value: Any) -> bool:
    return value.startswith("=") if isinstance(value, str) else "Formula" in type(value).__name__


def _fill_in_results(rows: list[list[Any]], content: bytes, title: str) -> None:
    """A formula that was never calculated stays, to be named as a bad cell and not as a blank."""
    with closing(_open(content, values=True)) as book:
        for values, cells in zip(rows, _rows(book[title]), strict=True):
            for place, cell in enumerate(cells):
                if cell.value is not None or cell.data_type == "str":
                    values[place] = cell.value


def _as_text(value: Any, mark: str) -> str:
    if not isinstance(value, float):
        return "" if value is None else str(value).strip()
    # A fourth decimal keeps a stored 1.234 from looking like grouped thousands.
    text = re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value).removesuffix(".0"))
    return text.replace(".", mark)
