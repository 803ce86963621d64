"""The records passed between the stages, and messages that point at a cell."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import compress
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np

from ..._numerics.arrays import Array
from .dates import is_date
from .numerals import OTHER_MARK, is_missing, is_number, is_time, plain_floats, to_ends
from .vocabulary import as_code, role_of, unit_of, words

Row: TypeAlias = tuple[str, ...]
# Options of the reader, by their keywords.
Answer: TypeAlias = Mapping[str, Any]
# How many rows are enough to judge a layout by.
SAMPLE = 500
# A column with more values than this holds no codes or levels.
MOST_LEVELS = 20


class Question(ValueError):
    """A refusal that options can settle. Its `answers`, likeliest first, are yet to be tried."""

    def __init__(self, message: str, *answers: Answer) -> None:
        super().__init__(message)
        self.answers = answers


class Grid(NamedTuple):
    """The rows that are not blank, and the line on which each starts."""

    rows: list[Row]
    lines: list[int]
    delimiter: str | None = None
    # Whether the last line begins with a quote, as every line does where R wrote row names.
    quoted: bool = False


@dataclass
class Account:
    """What was skipped or assumed (notes), and what may make the result wrong (warnings)."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # The text of titles and footers, where a legend may stand.
    margins: list[str] = field(default_factory=list)
    # Whether a cell in error, such as #DIV/0!, has been read as a blank.
    hides_errors: bool = False


@dataclass(eq=False)
class Column:
    """The cells under one heading. `places` numbers the items of a list within their lines."""

    number: int
    name: str
    cells: list[str]
    lines: Sequence[int]
    places: Sequence[int] | None = None
    # What a row of units says under the name.
    subheading: str = ""
    likely_mark: str = "."
    _ends: dict[str, tuple[Array, Array]] = field(default_factory=dict, init=False)

    @property
    def label(self) -> str:
        return self.name or f"column {self.number}"

    @property
    def mention(self) -> str:
        return f"column {self.number}" + (f" ({self.name})" if self.name else "")

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.subheading})" if self.subheading else self.name

    @cached_property
    def words(self) -> set[str]:
        return set(words(self.name))

    @cached_property
    def hint(self) -> str | None:
        """The role that the name suggests."""
        return role_of(self.name)

    @cached_property
    def unit(self) -> str | None:
        return unit_of(self.heading)

    @cached_property
    def sample(self) -> list[str]:
        """Cells that hold a value, from the whole length of the column."""
        filled = list(filter(None, self.cells))
        return [cell for cell in filled[:: len(filled) // SAMPLE + 1] if not is_missing(cell)]

    @cached_property
    def factorized(self) -> tuple[Array, list[str]]:
        """Each row's index into the distinct cells, and those cells."""
        import pandas as pd

        index, distinct = pd.factorize(np.array(self.cells, dtype=object))
        return index, distinct.tolist()

    def map(self, function: Callable[[str], Any]) -> Array:
        """The function of every cell, computed once for each distinct one."""
        index, distinct = self.factorized
        return np.array([function(cell) for cell in distinct])[index]

    def share(self, test: Callable[[str], bool]) -> float:
        """The share of the values that pass, judged by a sample."""
        return sum(map(test, self.sample)) / (len(self.sample) or 1)

    @cached_property
    def holds_numbers(self) -> bool:
        return self.share(is_time) > 1 / 2

    @cached_property
    def holds_dates(self) -> bool:
        return self.share(is_date) > 1 / 2

    @cached_property
    def codes(self) -> set[str]:
        """The distinct values; of a column with many, those of the sample."""
        if len(codes := set(map(as_code, self.sample))) > MOST_LEVELS:
            return codes
        return {as_code(cell) for cell in self.factorized[1] if not is_missing(cell)}

    def ends(self, mark: str) -> tuple[Array, Array]:
        """The lower and upper end of each cell: equal for a plain number, and NaN for text."""
        if mark not in self._ends:
            plain = plain_floats(self.cells, mark)
            ends = self.map(partial(to_ends, mark=mark)).T if plain is None else (plain, plain)
            self._ends[mark] = ends[0], ends[1]
        return self._ends[mark]

    @cached_property
    def numbers(self) -> Array:
        """The values as evidence of the column's role, with NaN for text. Nothing is refused."""
        if not any(map(is_time, self.sample)):
            return np.full(len(self.cells), np.nan)
        mark = self.likely_mark
        if any(is_number(cell) and not is_number(cell, mark) for cell in self.sample):
            mark = OTHER_MARK[mark]
        lower, upper = self.ends(mark)
        return np.where(lower == -np.inf, upper, lower)

    @cached_property
    def known(self) -> Array:
        return self.numbers[np.isfinite(self.numbers)]

    @cached_property
    def missing(self) -> Array:
        unread = np.isnan(self.numbers)
        if not unread.any():
            return unread
        # Minitab writes a star for a missing number; with no numbers beside it, it is a tick.
        numeric = not unread.all()
        return self.map(lambda cell: is_missing(cell) or (cell == "*" and numeric))

    def select(self, rows: Array) -> Self:
        """The flagged rows."""
        flags = rows.tolist()
        return replace(
            self,
            cells=list(compress(self.cells, flags)),
            lines=list(compress(self.lines, flags)),
            places=self.places and list(compress(self.places, flags)),
        )

    def locate(self, row: int) -> str:
        where = self.mention if self.places is None else f"column {self.places[row]}"
        return f"line {self.lines[row]}, {where}"

    def refuse(self, bad: Array, problem: str) -> None:
        """Raise at the first flagged cell."""
        if bad.any():
            raise ValueError(self.complaint(bad, problem))

    def complaint(self, bad: Array, problem: str) -> str:
        row, others = int(bad.argmax()), int(bad.sum()) - 1
        cell = quote(self.cells[row]) if self.cells[row] else "the blank cell"
        more = f" ({plural(others, 'more such cell')} below)" if others else ""
        return f"{self.locate(row)}: {cell} {problem}{more}"


def naming(**roles: Column | None) -> dict[str, Any]:
    """The answer that gives columns their roles, or leaves a role without one."""
    return {role: str(column.number) if column else "none" for role, column in roles.items()}


def is_value(cell: str) -> bool:
    """Whether the cell is a time or a date, and so no heading."""
    return is_time(cell) or is_date(cell)


def quote(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:57] + "...")


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def listing(items: Sequence[str]) -> str:
    return ", ".join(items[:12]) + (", ..." if len(items) > 12 else "")


def mentions(columns: Sequence[Column]) -> str:
    return listing([column.mention for column in columns])


def filled(row: Sequence[str]) -> list[str]:
    return [cell for cell in row if cell]


def skipped(kind: str, line: int, row: Sequence[str]) -> str:
    return f"Skipped line {line} as {kind}: {quote(' '.join(filled(row)))}."
