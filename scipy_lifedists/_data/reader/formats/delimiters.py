"""Work out what separates the cells of a text file, and split it into rows."""

import csv
import io
import re

from ..cells import Grid, Row, is_value, quote
from ..dates import is_date
from ..numerals import is_number
from ..vocabulary import is_event_code, role_of
from .limits import check_cells

# Decoding refuses this character, so splitting at it leaves each line whole.
ONE_COLUMN = "\x1f"
_SPACED_THOUSANDS = re.compile(r"[1-9]\d{0,2} \d{3}([.,]\d+)?")
# With this many rows, fractions that are all ,0 or ,1 are no coincidence.
_ENOUGH_FLAGS = 10


def split_line(line: str, delimiter: str) -> list[str]:
    cells = next(csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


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


def find_delimiter(lines: list[str], mark: str | None, several: bool, notes: list[str]) -> str:
    """Judge by the first lines that are not blank. `several`: the options ask for two columns."""
    support = {
        delimiter: sum(_is_record(split_line(line, delimiter)) for line in lines)
        for delimiter in "\t;|,"
    }
    support[" "] = sum(_is_spaced_record(line) for line in lines)
    # Commas come last, since they also occur inside numbers.
    best = max(support.values())
    delimiter = next((d for d in "\t;| ," if support[d] > best / 2), ONE_COLUMN)
    start = next(
        (i for i, line in enumerate(lines) if re.match(r"\s*[-+<>,]?\d[\d.,;+<> ]*$", line)), 0
    )
    heading = lines[start - 1] if start else ""
    data = [line.strip() for line in lines[start:] if re.match(r"\s*[-+.,<>]?\d", line)]
    if delimiter == "," and not _commas_separate(heading, data, mark, several, notes):
        return ONE_COLUMN
    if delimiter == " " and not several and _is_one_spaced_column(heading, data):
        return ONE_COLUMN
    return _heading_delimiter(lines) if delimiter == ONE_COLUMN else delimiter


def _is_record(cells: list[str]) -> bool:
    return len(cells) > 1 and any(map(is_value, cells))


def _is_spaced_record(line: str) -> bool:
    if " " not in line or any(" " in cell and is_date(cell) for cell in re.split("[,;\t|]", line)):
        return False
    cells = split_line(line, " ")
    # Stricter than for other delimiters, or any title with a number in it would count.
    quoted = line.count('"') // 2 if line.startswith('"') and '" ' in line else 0
    values = quoted + sum(is_value(cell) or is_event_code(cell) or cell == "NA" for cell in cells)
    punctuated = any(
        cell[:1] == "," or (set(cell) & {",", ";"} and not is_number(cell)) for cell in cells
    )
    return _is_record(cells) and values > len(cells) / 2 and not punctuated


def _heading_delimiter(lines: list[str]) -> str:
    """When no row of numbers is split, a header may still show that there are columns."""
    for delimiter in "\t;|,":
        for line in lines[:10]:
            roles = {role_of(cell) for cell in split_line(line, delimiter)}
            if {"time", "event"} <= roles:
                return delimiter
    return ONE_COLUMN


def _is_one_spaced_column(heading: str, data: list[str]) -> bool:
    """Whether the spaces only group thousands, or stray into a few cells."""
    spaced = [line for line in data if " " in line]
    if len(spaced) < len(data) / 2:
        return True
    if not all(_SPACED_THOUSANDS.fullmatch(line) for line in spaced):
        return False
    return len(heading.split()) == 1 or any(" " not in line for line in data[:-1])


def _commas_separate(
    heading: str, data: list[str], mark: str | None, several: bool, notes: list[str]
) -> bool:
    """Whether lines such as 450,1 are two cells rather than one number."""
    if _names_columns(heading):
        return True
    with_comma = [line for line in data if "," in line]
    if not with_comma:
        # Commas occur in titles only, or in rows that begin with text.
        return not data
    numbers = [line for line in with_comma if is_number(line.strip("<>+"))]
    if several:
        return True
    if len(numbers) <= len(with_comma) / 2:
        # A few stray commas are bad cells in a single column.
        return len(with_comma) >= len(data) / 2
    if mark == ",":
        return False
    if mark == ".":
        return len(data) == 1 or not all(is_number(line, ".") for line in numbers)
    if any(re.fullmatch(r"\d*\.\d+,[\d.]+", line) and not is_number(line) for line in with_comma):
        return True
    return _are_pairs(numbers, heading, data, notes)


def _names_columns(heading: str) -> bool:
    """Whether a comma parts two headings, and not a quantity from its unit as in "Time, h"."""
    roles = [role_of(name) for name in split_line(heading, ",")]
    if len(roles) < 2:
        return False
    return not re.search(r", |\([^)]*,", heading) or bool(set(roles) - {"time", None})


def _are_pairs(numbers: list[str], heading: str, data: list[str], notes: list[str]) -> bool:
    """Weigh the lines that make sense both as one number and as two."""
    example = quote(numbers[0])
    tails = {line.rpartition(",")[2] for line in numbers}
    ragged = any("," not in line for line in data)
    if tails <= {"0", "1", "2"}:
        if tails != {"0"} and len(numbers) >= _ENOUGH_FLAGS:
            notes.append(
                f"Read lines such as {example} as two columns; "
                f"if they are numbers with a decimal comma, give `--decimal comma`."
            )
            return True
    elif len(data) == 1 and numbers[0].count(",") > 1:
        return True
    elif ragged or (heading and "," not in heading) or any(re.match(r"0\d", t) for t in tails):
        notes.append(f"Read lines such as {example} as one number each, not as two columns.")
        return False
    raise ValueError(
        f"lines such as {example} may be one number or two columns; give "
        f"`--decimal comma` if the comma is a decimal mark, "
        f"or `--decimal point` if it is not"
    )
