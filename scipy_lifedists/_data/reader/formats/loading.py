"""From a file of any format to its columns."""

import os
import re
import sys
from collections.abc import Mapping
from contextlib import nullcontext
from itertools import islice
from typing import BinaryIO, TextIO, TypeAlias

from ..cells import SAMPLE, Account, Column
from ..layout.margins import heads_a_chart
from ..layout.table import cut_columns
from .decoding import decode
from .delimiters import find_delimiter, split_line, split_rows
from .limits import check_bytes, check_cells
from .lists import as_column, is_list, read_list
from .workbook import is_workbook, read_sheet

Source: TypeAlias = str | os.PathLike[str] | BinaryIO | TextIO
_CHUNK = 1 << 20
_LONGEST_SAMPLE = 5000


def load_columns(
    content: bytes,
    given: Mapping[str, str],
    mark: str | None,
    sheet: str | None,
    encoding: str | None,
    account: Account,
) -> list[Column]:
    """`given` has the column that the user named for each role, which shows the header too."""
    notes, wanted = account.notes, list(given.values())
    if is_workbook(content):
        return cut_columns(read_sheet(content, sheet, mark, account), wanted, mark or ".", account)
    if sheet is not None:
        raise ValueError("`--sheet` applies to .xlsx, .xls and .ods workbooks, not to text")
    text = decode(content, encoding, notes)
    check_cells(text.count("\n"))
    # Excel may declare the delimiter in a first line, sep=;
    if declared := re.match(r'"?sep=([,;|\t ])"?(?=\n)', text, re.IGNORECASE):
        text = text[declared.end() :]
    filled = (line[0] for line in re.finditer(r".+", text) if line[0].strip(" \t,;|\u00a0"))
    lines = [line[:_LONGEST_SAMPLE] for line in islice(filled, SAMPLE)]
    several = implies_several_columns(given)
    delimiter = declared[1] if declared else find_delimiter(lines, mark, several, notes)
    likely_mark = mark or ("," if delimiter == ";" else ".")
    top = [tuple(split_line(line, delimiter)) for line in lines[:2]]
    if not several and is_list(lines, delimiter) and not (top[1:] and heads_a_chart(*top)):
        return [as_column(read_list(text, delimiter, mark, notes), likely_mark)]
    return cut_columns(split_rows(text, delimiter), wanted, likely_mark, account)


def implies_several_columns(given: Mapping[str, str]) -> bool:
    return any(
        value.casefold() != "none" if role != "time" else value.isdecimal() and value != "1"
        for role, value in given.items()
    )


def pooled(columns: list[Column], notes: list[str]) -> Column:
    """Every filled cell, row by row, as one column."""
    if len(columns) == 1:
        return columns[0]
    notes.append(f"Read all {len(columns)} columns as one list of times.")
    rows = enumerate(columns[0].lines)
    items = [(c.cells[row], line, c.number) for row, line in rows for c in columns if c.cells[row]]
    return as_column(items, columns[0].likely_mark)


def read_bytes(source: Source) -> bytes:
    if isinstance(source, str) and source == "-":
        if sys.stdin is None:
            raise ValueError("standard input is closed; name a file instead of -")
        source = sys.stdin.buffer
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "read"):
        raise TypeError(f"expected the path of a file or an open file, not {type(source).__name__}")
    name = str(source) if isinstance(source, str | os.PathLike) else "the input"
    content = bytearray()
    try:
        with (
            open(source, "rb")
            if isinstance(source, str | os.PathLike)
            else nullcontext(source) as stream
        ):
            # A pipe has no size to ask for, and may never end.
            while chunk := stream.read(_CHUNK):
                content += chunk.encode() if isinstance(chunk, str) else chunk
                check_bytes(len(content))
    except FileNotFoundError:
        raise ValueError(f"no such file: {name}") from None
    except OSError as error:
        reason = "it is a directory" if os.path.isdir(name) else error.strerror or error
        raise ValueError(f"cannot read {name}: {reason}") from None
    return bytes(content)
