"""Tell the title, header and footer of a table from its data."""

import re
from collections.abc import Sequence

from ..cells import SAMPLE, Row, filled, is_value
from ..numerals import is_missing, is_number, is_time, resembles_number
from ..vocabulary import is_event_code, role_of, same_name, unit_of, words

_SUMMARY = re.compile(
    r"((grand |sub-?)?totals?|sum|mean|average|median|mt[bt]f)( \(?[^\W\d]+[.)]?)*\s*([:=].*)?",
    re.IGNORECASE,
)
_REMARK = re.compile(
    r"(sources?|notes?|end|generated|exported|printed|page|count|min|max|sd|std)\b"
    r"|n ?=|[#*]+ *[^\W\d]{2}\w* |# |\(?\d+ (rows?|records?)\b|[-=_`]{3,}$",
    re.IGNORECASE,
)
# A spreadsheet's formula over a stretch of one column, such as =SUM(A2:A7) or =SUM(A2:A7)/4.
COLUMN_FORMULA = re.compile(
    r"=(?:[\w.]+\()+(?:\d+,)?\$?(?P<column>[A-Z]+)\$?\d+:\$?(?P=column)\$?\d+[,)][^+]*"
)
_UNIT = re.compile(
    r"[(\[].*[)\]]|[-\u2013\u2014=_:+#%]+|\u00b0\w|[^\W\d]+/[^\W\d]+|[01]/[01]|.*=.*"
)


def is_summary(cell: str) -> bool:
    return _SUMMARY.fullmatch(cell) is not None


def is_footer(row: Sequence[str]) -> bool:
    """Only what declares itself is a footer: any other text may be a bad cell."""
    cells = filled(row)
    if not cells or is_summary(cells[0]) or any(map(COLUMN_FORMULA.fullmatch, cells)):
        return True
    if not _REMARK.match(cells[0]):
        return False
    # "Page 3" or "Max" beside a number could be the name of a unit.
    return cells[0].endswith(":") or not any(map(is_number, cells[1:]))


def is_sentence(row: Row) -> bool:
    return not any(map(is_value, row)) and len(words(" ".join(row))) >= 3


def is_units_row(row: Row, below: Row) -> bool:
    """Whether a row under the header has units, legends or a rule, and is no row of bad cells."""
    cells = filled(row)
    if any(map(is_value, cells)):
        return False
    if all(map(_UNIT.fullmatch, cells)) and not any(c.casefold() == "n/a" for c in cells):
        # In a single column, one dash stands for a missing time.
        return len(row) > 1 or len(row[0]) > 2
    # An "s" may be seconds or a suspension; any other code shows a row of data.
    if any(is_event_code(cell) and cell != "s" for cell in cells):
        return False
    over_numbers = [cell for cell, value in zip(row, below, strict=False) if is_value(value)]
    # A name beside blanks is a row without data.
    if all(map(is_missing, over_numbers)):
        return False
    named = any(cell.isalpha() and unit_of(cell) for cell in over_numbers)
    return named or "" in row or any(map(_UNIT.fullmatch, cells))


def is_all_words(row: Row) -> bool:
    """Whether no cell could be data, as in a second row of headings in any language."""
    data = (resembles_number(cell) or is_value(cell) or is_event_code(cell) for cell in row)
    return len(row) > 1 and all(row) and not any(data)


def heads_a_chart(row: Row, below: Row) -> bool:
    """Whether words over a number are followed by periods, which are dates or count from 1."""
    named = next((place for place, cell in enumerate(row) if is_value(cell)), 0)
    periods = [cell for cell in row[named:] if is_value(cell)]
    numbered = periods == [str(n) for n in range(1, len(periods) + 1)]
    over_number = 0 < named <= len(below) and row[named - 1] and is_number(below[named - 1])
    return bool(over_number) and len(periods) > 2 and (numbered or not any(map(is_time, periods)))


def find_header(rows: list[Row], wanted: list[str]) -> tuple[int | None, int]:
    """The index of the header, if there is one, and of the first row of data."""
    head = rows[:SAMPLE]
    widths = sorted(len(filled(row)) for row in head if any(map(is_value, row)))
    several = bool(widths) and widths[len(widths) // 2] > 1
    start = next((i for i, row in enumerate(head) if _is_data(row, several)), len(head))
    best, header = 0, None
    for index, row in enumerate(head):
        cells = filled(row)
        if is_time(cells[0]) and (len(cells) > 1 or not several):
            break
        # Past a row with numbers, such as "Units tested, 70", only a time heading is proof.
        proven = index < start or any(_names_time(cell, wanted) for cell in cells)
        score = _header_score(cells, wanted, several)
        if proven and score >= max(best, 1):
            best, header = score, index
    if start and (header is None or (header < start - 1 and best < 2)):
        above = head[start - 1]
        if not several:
            header = _single_header(head[:start])
        # A header may leave the first column unnamed, as pandas does for its index.
        elif len(filled(above)) > 1 or not above[0]:
            header = start - 1
    if header and several and head[header + 1 :] and _has_units(*head[header - 1 : header + 2]):
        header -= 1
    return header, start if header is None else header + 1


def _has_units(above: Row, row: Row, below: Row) -> bool:
    """Whether a row such as "hours, -", which passes for a header, belongs to the one above."""
    if any(map(is_value, above)) or len(filled(above)) < max(len(row), 2):
        return False
    return is_units_row(row, below) and all(role_of(cell) in (None, "time") for cell in row)


def _single_header(leading: list[Row]) -> int:
    """The last line of text, unless it looks more like a bad cell under the line before."""
    texts = [" ".join(filled(row)) for row in leading[-2:]]
    if len(texts) == 2 and not role_of(texts[1]):
        one_word = re.fullmatch(r"[^\W\d]+( ?\(.*\))?", texts[0])
        if one_word or any(map(is_number, texts[1].split())):
            return len(leading) - 2
    return len(leading) - 1


def _is_data(row: Row, several: bool) -> bool:
    cells = filled(row)
    if several and len(cells) == 1:
        return is_time(cells[0])
    if any(map(is_time, cells)) or (several and any(map(is_value, cells))):
        return True
    if any(map(role_of, cells)):
        return False
    return resembles_number(cells[0]) or (several and any(map(is_event_code, cells[1:])))


def _names_time(cell: str, wanted: list[str]) -> bool:
    return role_of(cell) == "time" or any(same_name(cell, name) for name in wanted)


def _header_score(cells: list[str], wanted: list[str], several: bool) -> int:
    """Two for a sure heading, and one for a phrase that may as well be a title."""
    if any(map(is_value, cells)) or (several and len(cells) == 1):
        return 0
    score = 0
    for cell in cells:
        if any(same_name(cell, name) for name in wanted):
            score += 4
        elif role_of(cell):
            score += 2 if len(cell.split("(")[0].split()) == 1 else 1
    return score
