"""Read a list of times written across the page, as pasted from a paper."""

import re
from typing import TypeAlias

from ..cells import SAMPLE, Column, filled, plural, quote, skipped
from ..layout.margins import is_footer
from ..numerals import is_number, is_time, resembles_number
from ..vocabulary import is_event_code, role_of
from .delimiters import ONE_COLUMN, split_line
from .limits import check_cells

# A cell, its line and its place in that line.
Item: TypeAlias = tuple[str, int, int]
_BRACKETS = re.compile(r"^(?:[^\W\d][^:=]{0,80}[:=] *)?(?:c?[(\[{])?|[)\]}]?\.?$")
_GAP = r"\s*[,;|]?\s+and\s+|\s*[;|]\s*|"
_BETWEEN_ITEMS = {
    "every comma": re.compile(_GAP + r"\s*,\s*|\s+"),
    "comma and space": re.compile(_GAP + r"\s*,(?:\s+|$)|\s+"),
}
# Narrower rows of unequal length are more likely a table with cells missing.
_WRAPPED_WIDTH = 4


def is_list(lines: list[str], delimiter: str) -> bool:
    """Whether these first lines of a file run on from each other, rather than form a table."""
    start = _first_data_line(lines)
    data = [line.strip() for line in lines[start:] if not is_footer([line.strip()])]
    if delimiter == ONE_COLUMN or not data:
        return False
    rows = [
        filled(_items(line, "every comma" if delimiter == "," else "comma and space"))
        for line in data
    ]
    items = [item for row in rows for item in row]
    if sum(map(is_time, items)) < len(items) * 2 / 3:
        return False
    if start and _is_header(lines[start - 1], delimiter, max(map(len, rows))):
        return False
    if len(rows) == 1:
        return not (len(items) == 2 and is_event_code(items[1]))
    if _has_table_column(rows):
        return False
    runs_on = all(line[-1] in ",;" for line in data[:-1]) and data[-1][-1] not in ",;"
    widths = [len(row) for row in rows]
    ragged = len(set(widths)) > 1 and min(widths[:-1]) >= _WRAPPED_WIDTH
    prose = ", " in data[0] and (data[0][-1] == "," or widths[0] > _WRAPPED_WIDTH)
    return runs_on or ragged or prose or data[-1][-1] in ".)]}"


def read_list(text: str, delimiter: str, mark: str | None, notes: list[str]) -> list[Item]:
    check_cells(sum(map(text.count, ",;\t\n")) or text.count(" "))
    numbered = [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    start, end = _first_data_line([line for _, line in numbered[:SAMPLE]]), len(numbered)
    while end > start + 1 and is_footer([numbered[end - 1][1]]):
        end -= 1
    notes += [skipped("a title", number, [line]) for number, line in numbered[:start]]
    notes += [skipped("a footer", number, [line]) for number, line in numbered[end:]]
    data = numbered[start:end]
    rule = _comma_rule(data, mark) if delimiter == "," else "comma and space"
    items: list[Item] = []
    for number, line in data:
        if label := re.match(r"[^\W\d][^:=]{0,80}[:=]", line):
            notes.append(f"Skipped the label {quote(label[0])} on line {number}.")
        items += [(cell, number, place) for place, cell in enumerate(_items(line, rule), 1)]
    if not items:
        raise ValueError("the file holds no numbers")
    notes.append(f"Read the file as one list of {plural(len(items), 'time')}.")
    return items


def as_column(items: list[Item], mark: str) -> Column:
    cells, lines, places = map(list, zip(*items, strict=True))
    return Column(1, "", cells, lines, places, likely_mark=mark)


def _items(line: str, rule: str) -> list[str]:
    bare = re.sub(r"^and\s+|\s+and$", "", _BRACKETS.sub("", line.strip()).strip())
    items = [item.strip('"') for item in _BETWEEN_ITEMS[rule].split(bare)]
    while items and not items[-1]:
        items.pop()
    return items


def _first_data_line(lines: list[str]) -> int:
    for index, line in enumerate(lines):
        items = filled(_items(line[:1000], "every comma"))
        if items and sum(map(resembles_number, items)) >= len(items) / 2 + (len(items) == 2):
            return index
    return len(lines)


def _is_header(line: str, delimiter: str, width: int) -> bool:
    names = filled(split_line(line, delimiter))
    if delimiter == " ":
        return len(names) == width > 1 and any(map(role_of, names))
    return len(names) > 1 and (len(names) >= width or len(set(map(role_of, names)) - {None}) > 1)


def _has_table_column(rows: list[list[str]]) -> bool:
    """Whether some position holds event codes or row numbers all the way down."""
    for place in range(min(max(map(len, rows)), SAMPLE)):
        cells = [row[place] for row in rows if place < len(row)]
        numbering = cells == [str(n) for n in range(1, len(cells) + 1)]
        if len(cells) > 2 and (numbering or all(map(is_event_code, cells))):
            return True
    return False


def _comma_rule(data: list[tuple[int, str]], mark: str | None) -> str:
    """In "1,5, 2,25" only a comma before a space separates; in "1.5,2.25, 3" every one does."""
    if not any(", " in line for _, line in data):
        return "every comma"
    items = [(n, item) for n, line in data for item in _items(line, "comma and space")]
    joined = [(n, item) for n, item in items if "," in item]
    if not all(is_number(item, mark) for _, item in joined):
        return "comma and space" if mark == "," else "every comma"
    if mark is None and 0 < len(joined) <= len(items) / 2:
        line, item = joined[0]
        raise ValueError(
            f"line {line}: {quote(item)} may be one number or two; add a space if it is two, "
            f"or give `--decimal comma` (a decimal mark) "
            f"or `--decimal point` (thousands)"
        )
    return "comma and space"
