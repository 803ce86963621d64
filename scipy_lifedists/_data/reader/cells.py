"""The records passed between the stages, and messages that point at a cell."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from ..._numerics.arrays import Array

Row: TypeAlias = tuple[str, ...]
# How many rows are enough to judge a layout by.
SAMPLE = 500


class Grid(NamedTuple):
    """The rows that are not blank, and the line on which each starts."""

    rows: list[Row]
    lines: list[int]
    delimiter: str | None = None


@dataclass(eq=False)
class Column:
    """The cells under one heading. `places` numbers the items of a list within their lines."""

    number: int
    name: str
    cells: list[str]
    lines: Sequence[int]
    places: Sequence[int] | None = None

    @property
    def label(self) -> str:
        return self.name or f"column {self.number}"

    @property
    def mention(self) -> str:
        return f"column {self.number}" + (f" ({self.name})" if self.name else "")

    @cached_property
    def sample(self) -> list[str]:
        """Filled cells from the whole length of the column."""
        filled = list(filter(None, self.cells))
        return filled[:: len(filled) // SAMPLE + 1]

    def factorize(self) -> tuple[Array, list[str]]:
        """Each row's index into the distinct cells, and those cells: each is parsed only once."""
        import pandas as pd

        index, distinct = pd.factorize(np.array(self.cells, dtype=object))
        return index, distinct.tolist()

    def locate(self, row: int) -> str:
        where = self.mention if self.places is None else f"column {self.places[row]}"
        return f"line {self.lines[row]}, {where}"

    def refuse(self, bad: Array, problem: str) -> None:
        """Raise at the first flagged cell."""
        if not bad.any():
            return
        row, others = int(bad.argmax()), int(bad.sum()) - 1
        cell = self.cells[row]
        found = f"{quote(cell)} {problem}" if cell else "the cell is blank; fill it or drop the row"
        more = f" ({plural(others, 'more bad cell')} below)" if others else ""
        raise ValueError(f"{self.locate(row)}: {found}{more}")


def quote(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:57] + "...")


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def listing(items: Sequence[str]) -> str:
    return ", ".join(items[:12]) + (", ..." if len(items) > 12 else "")


def filled(row: Sequence[str]) -> list[str]:
    return [cell for cell in row if cell]


def skipped(kind: str, line: int, row: Sequence[str]) -> str:
    return f"Skipped line {line} as {kind}: {quote(' '.join(filled(row)))}."
