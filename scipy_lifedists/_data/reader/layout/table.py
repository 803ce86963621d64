"""Cut the columns of data out of a grid of cells."""

from ..cells import SAMPLE, Account, Column, Grid, Row, filled, is_value, plural, quote, skipped
from ..formats.limits import check_cells
from ..numerals import is_number
from .margins import find_header, heads_a_chart, is_all_words, is_footer, is_sentence, is_units_row


def cut_columns(grid: Grid, wanted: list[str], mark: str, account: Account) -> list[Column]:
    """The columns that hold anything. `wanted` has the headings that the options name."""
    rows, lines, notes = grid.rows, grid.lines, account.notes
    if not rows:
        raise ValueError("the file is empty")
    header, start = find_header(rows, wanted)
    if header is None and start == 1 and grid.quoted and len(rows[0]) == 1:
        # R's table of one column, whose header looks like a title.
        header = 0
    if header is None and start + 1 < len(rows) and heads_a_chart(*rows[start : start + 2]):
        header, start = start, start + 1
    names: Row = () if header is None else rows[header]
    units: Row = ()
    titles = range(start - bool(names))
    notes += [skipped("a title", lines[i], rows[i]) for i in titles]
    plain = bool(names) and start + 1 < len(rows) and is_units_row(rows[start], rows[start + 1])
    if plain or (names and start + 2 < len(rows) and is_all_words(rows[start])):
        told = notes if plain else account.warnings
        told.append(skipped("part of the header", lines[start], rows[start]))
        units, start = rows[start], start + 1
    end = _end_of_data(grid, start)
    footers = range(end, len(rows))
    notes += [skipped("a footer", lines[i], rows[i]) for i in footers]
    account.margins += [", ".join(filled(rows[i])) for i in (*titles, *footers)]
    rows, lines = rows[start:end], lines[start:end]
    if not rows:
        raise ValueError("the file holds no rows of numbers")
    if gaps := lines[-1] - lines[0] + 1 - len(lines) - _line_breaks(rows, grid):
        notes.append(f"Skipped {plural(gaps, 'blank row')} among the data.")
    if row_names := bool(names) and _has_row_names(rows, len(names), grid):
        notes.append("The header is one cell short, so column 1 holds row names, as R writes them.")
        names = ("", *names)
    width = max(len(names), max(map(len, rows)))
    check_cells(width * len(rows))
    if names and grid.delimiter in (",", " "):
        _refuse_overflow(rows, lines, len(names))
    columns = []
    for place in range(row_names, width):
        name, unit = (" ".join(row[place].split()) if row[place:] else "" for row in (names, units))
        cells = [row[place] if place < len(row) else "" for row in rows]
        if name or any(cells):
            unit = unit.strip("()[]") if any(map(str.isalnum, unit)) else ""
            columns.append(Column(place + 1, name, cells, lines, subheading=unit, likely_mark=mark))
    return columns


def _end_of_data(grid: Grid, start: int) -> int:
    end = len(grid.rows)
    for index in range(end - 1, start, -1):
        row = grid.rows[index]
        set_apart = grid.lines[index] > grid.lines[index - 1] + 1
        if is_footer(row) or (set_apart and is_sentence(row)):
            end = index
        elif not is_sentence(row):
            break
    return end


def _has_row_names(rows: list[Row], headings: int, grid: Grid) -> bool:
    """Whether the cell that the header lacks is the first, and not a last one without a name."""
    if grid.delimiter is None or any(len(row) != headings + 1 for row in rows):
        return False
    names, last = [row[0] for row in rows], filled([row[-1] for row in rows[:SAMPLE]])
    if not last or len(set(names)) < len(names):
        return False
    if len(rows) > 1 and all(name == str(number) for number, name in enumerate(names, 1)):
        return True
    if grid.quoted and all(map(str.isdecimal, names)):
        return True
    # Between commas, a whole number and one cell too many is more likely a decimal comma.
    labels = not any(map(is_value, names[:SAMPLE]))
    whole = grid.delimiter != "," and all(map(str.isdecimal, names))
    return (labels and grid.quoted) or ((labels or whole) and all(map(is_number, last)))


def _line_breaks(rows: list[Row], grid: Grid) -> int:
    """The lines taken up by quoted cells that span several, which are not blank rows."""
    if grid.delimiter is None or grid.lines[-1] == len(grid.lines):
        return 0
    return "".join(map("".join, rows[:-1])).count("\n")


def _refuse_overflow(rows: list[Row], lines: list[int], width: int) -> None:
    # A delimiter inside a cell moves every later cell under the wrong heading.
    for row, line in zip(rows, lines, strict=True):
        if len(row) > width and any(row[width:]):
            place = next(place for place in range(width, len(row)) if row[place])
            raise ValueError(
                f"line {line}, column {place + 1}: {quote(row[place])} lies beyond the "
                f"{plural(width, 'column')} of the header; put quotes round any cell that holds "
                "the delimiter, or save the file with semicolons"
            )
