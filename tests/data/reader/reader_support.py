"""Files written in one line, and data written as their rows."""

import io
from pathlib import Path

import numpy as np
import pytest

from scipy_lifedists._data.reader import read_file

FILES = Path(__file__).parents[2] / "reference" / "files"


def read(content, **options):
    raw = content.encode() if isinstance(content, str) else content
    return read_file(io.BytesIO(raw), **options)


def cases(table):
    return pytest.mark.parametrize("case", table.values(), ids=table)


def lines(text):
    """A file from its rows, parted by " | "."""
    return text.replace(" | ", "\n") + "\n"


def spellings(text):
    """The file as it is, in upper and in lower case, and with its columns reversed."""
    content = lines(text)
    yield from (content, content.upper(), content.lower())
    if '"' not in content:
        yield "".join(",".join(row.split(",")[::-1]) + "\n" for row in content.splitlines())


def shown(data):
    """The rows in order, as 5 (failed), 5+ (working), 3-5 (between), 5*2 (count), 1<5 (entry)."""
    rows = []
    for row in np.lexsort((data.upper, data.lower)):
        lower, upper, count = data.lower[row], data.upper[row], data.counts[row]
        end = "" if lower == upper else "+" if upper == np.inf else f"-{upper:g}"
        entry = f"{data.entry[row]:g}<" if data.entry is not None and data.entry[row] else ""
        rows.append(f"{entry}{lower:g}{end}" + (f"*{count:g}" if count != 1 else ""))
    return " ".join(rows)
