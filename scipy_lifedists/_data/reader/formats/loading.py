"""From a file of any format to its columns."""

from collections.abc import Mapping

from ..cells import Account, Column
from ..layout.table import cut_columns
from ..options import option
from .decoding import decode
from .delimiters import find_delimiter
from .limits import check_cells
from .lists import is_list, read_list
from .source import Source, read_bytes
from .splitting import declared_delimiter, first_lines, split_rows
from .workbook import is_workbook, read_sheet


def load_columns(
    source: Source,
    given: Mapping[str, str],
    mark: str | None,
    sheet: str | None,
    encoding: str | None,
    account: Account,
) -> list[Column]:
    """`given` has the column that the user named for each role, which shows the header too."""
    content, notes, wanted = read_bytes(source), account.notes, list(given.values())
    if is_workbook(content):
        return cut_columns(read_sheet(content, sheet, mark, notes), wanted, mark or ".", account)
    if sheet is not None:
        raise ValueError(
            f"{option('sheet')} applies to .xlsx, .xls and .ods workbooks, not to text"
        )
    text = decode(content, encoding, notes)
    check_cells(text.count("\n"))
    delimiter, text = declared_delimiter(text)
    lines = first_lines(text)
    several = any(
        value.casefold() != "none" if role != "time" else value.isdecimal() and value != "1"
        for role, value in given.items()
    )
    delimiter = delimiter or find_delimiter(lines, mark, several, notes)
    likely_mark = mark or ("," if delimiter == ";" else ".")
    if not several and is_list(lines, delimiter):
        column = read_list(text, delimiter, mark, notes)
        column.likely_mark = likely_mark
        return [column]
    return cut_columns(split_rows(text, delimiter), wanted, likely_mark, account)


def pooled(columns: list[Column], notes: list[str]) -> Column:
    """Every filled cell, row by row, as one column."""
    if len(columns) == 1:
        return columns[0]
    cells, lines, places = [], [], []
    for row, line in enumerate(columns[0].lines):
        for column in columns:
            if column.cells[row]:
                cells.append(column.cells[row])
                lines.append(line)
                places.append(column.number)
    notes.append(f"Read all {len(columns)} columns as one list of times.")
    return Column(1, "", cells, lines, places, likely_mark=columns[0].likely_mark)
