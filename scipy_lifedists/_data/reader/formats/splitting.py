"""Split text into rows of cells."""

import csv
import io
import re
from itertools import islice

from ..cells import SAMPLE, Grid, Row
from ..numerals import is_number
from .delimiters import split_line
from .limits import check_cells

_LONGEST_SAMPLE = 5000


def declared_delimiter(text: str) -> tuple[str | None, str]:
    """The delimiter in Excel's first line `sep=;`, and the text with that line blank."""
    declared = re.match(r'"?sep=([,;|\t ])"?(?=\n)', text, re.IGNORECASE)
    return (declared[1], text[declared.end() :]) if declared else (None, text)


def first_lines(text: str) -> list[str]:
    """Enough lines that are not blank to judge the layout by."""
    lines = (match[0] for match in re.finditer(r".+", text) if match[0].strip(" \t,;|\u00a0"))
    return [line[:_LONGEST_SAMPLE] for line in islice(lines, SAMPLE)]


def split_rows(text: str, delimiter: str) -> Grid:
    check_cells(text.count("\n") + (0 if delimiter == " " else text.count(delimiter)))
    source = io.StringIO(text)
    reader = csv.reader(
        map(str.lstrip, source) if delimiter == " " else source,
        delimiter=delimiter,
        skipinitialspace=True,
    )
    rows: list[Row] = []
    lines: list[int] = []
    line = 1
    try:
        for cells in reader:
            row = tuple(map(str.strip, cells))
            if reader.line_num > line:
                _refuse_open_quote(row, line, delimiter)
            if any(row):
                rows.append(row)
                lines.append(line)
            line = reader.line_num + 1
    except csv.Error:
        raise ValueError(f"line {line}: a cell is too long, or a quote is never closed") from None
    return Grid(rows, lines, delimiter, text.rstrip().rpartition("\n")[2].startswith('"'))


def _refuse_open_quote(row: Row, line: int, delimiter: str) -> None:
    """A quoted cell may span lines, but not lines of data: those would be lost unseen."""
    for number, cell in enumerate(row, 1):
        for later in cell.split("\n")[1:]:
            if any(map(is_number, split_line(later.replace('"', ""), delimiter))):
                raise ValueError(
                    f"line {line}, column {number}: a quote opens here and takes in the rows below"
                )
