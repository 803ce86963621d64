"""Cut the columns of data out of a grid of cells."""

from .cells import Column, Grid, Row, plural, quote, skipped
from .limits import check_cells
from .margins import find_header, is_footer, is_sentence, is_summary, is_units_row


def cut_columns(grid: Grid, wanted: list[str], notes: list[str]) -> list[Column]:
    """The columns that hold anything. `wanted` has the headings that the options name."""
    rows, lines = grid.rows, grid.lines
    if not rows:
        raise ValueError("the file is empty")
    header, start = find_header(rows, wanted)
    names = () if header is None else rows[header]
    notes += [skipped("a title", lines[i], rows[i]) for i in range(start - bool(names))]
    if names and start < len(rows) and is_units_row(rows[start]):
        notes.append(skipped("part of the header", lines[start], rows[start]))
        start += 1
    end = _end_of_data(grid, start)
    notes += [skipped("a footer", lines[i], rows[i]) for i in range(end, len(rows))]
    rows, lines = rows[start:end], lines[start:end]
    if not rows:
        raise ValueError("the file holds no rows of numbers")
    if gaps := lines[-1] - lines[0] + 1 - len(lines) - _line_breaks(rows, grid):
        notes.append(f"Skipped {plural(gaps, 'blank row')} among the data.")
    width = max(len(names), max(map(len, rows)))
    check_cells(width * len(rows))
    if names and grid.delimiter in (",", " "):
        _refuse_overflow(rows, lines, len(names))
    columns = []
    for place in range(width):
        name = " ".join(names[place].split()) if place < len(names) else ""
        cells = [row[place] if place < len(row) else "" for row in rows]
        if name or any(cells):
            columns.append(Column(place + 1, name, cells, lines))
    _refuse_summaries(columns[0])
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


def _refuse_summaries(first: Column) -> None:
    # A subtotal labelled in a column of names would otherwise pass for a lifetime.
    for row, cell in enumerate(first.cells):
        if cell[:1].isalpha() and is_summary(cell):
            raise ValueError(f"{first.locate(row)}: {quote(cell)} starts a summary row; remove it")
