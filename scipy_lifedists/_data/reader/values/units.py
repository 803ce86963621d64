"""Numbers that are typed with a unit: 4257:30, 1661 h, or hours and days in one column."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ..cells import Column, Question, listing, quote
from ..numerals import is_missing, is_time, to_float
from ..vocabulary import unit_of

# The length of each unit in hours, or in km. A year has 365.25 days.
_SCALES = (
    {
        "seconds": 1 / 3600,
        "minutes": 1 / 60,
        "hours": 1,
        "days": 24,
        "weeks": 168,
        "months": 730.5,
        "years": 8766,
    },
    {"km": 1, "miles": 1.609344},
)
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?(\+?)")
_WITH_UNIT = re.compile(r"(?P<number>.*\d) ?(?P<unit>\u00b0? ?[^\W\d_]{1,10}|%)\.?(?P<plus> ?\+)?")


def as_cell(value: float) -> str:
    """A number in a form that has no decimal mark, and so suits either."""
    digits, _, power = f"{value:.14e}".replace(".", "").partition("e")
    return f"{value:.0f}" if value % 1 == 0 else f"{digits}e{int(power) - 14}"


def without_units(column: Column, notes: list[str]) -> Column:
    """The column as plain numbers, if all are durations, or all have the same unit."""
    if column.holds_numbers and not any(map(_CLOCK.fullmatch, column.sample)):
        return column
    if any(map(_CLOCK.fullmatch, column.sample)):
        return _from_clock(column, notes)
    found = _split(column)
    if not found or len(units := {unit for _, unit in found.values()}) > 1:
        return column
    notes.append(
        f"Dropped the unit {quote(unit := units.pop())} from the cells of {column.mention}."
    )
    return _rewritten(column, {cell: number for cell, (number, _) in found.items()}, unit)


def _from_clock(column: Column, notes: list[str]) -> Column:
    found = [match for cell in column.factorized[1] if (match := _CLOCK.fullmatch(cell))]
    # Under 24 hours, only the heading tells a duration from a time of day.
    long = any(int(match[1]) >= 24 for match in found)
    if not (long or column.unit or re.search(r"h:m|m:s|duration", column.heading, re.IGNORECASE)):
        return column
    cells = {
        m[0]: as_cell(int(m[1]) + int(m[2]) / 60 + int(m[3] or 0) / 3600) + m[4] for m in found
    }
    first = found[0][0].rstrip("+")
    value = to_float(cells[found[0][0]].rstrip("+"), ".")
    notes.append(f"Read {quote(first)} in {column.mention} as {value:g}, and others alike.")
    return _rewritten(column, cells, "")


def _split(column: Column) -> dict[str, tuple[str, str]]:
    """The number and the unit of each cell; nothing unless every value has both."""
    found = {}
    for cell in column.factorized[1] if all(map(_WITH_UNIT.fullmatch, column.sample)) else ():
        if (match := _WITH_UNIT.fullmatch(cell)) and is_time(match["number"]):
            unit = unit_of(match["unit"]) or match["unit"]
            found[cell] = match["number"] + (match["plus"] or ""), unit
        elif not is_missing(cell):
            return {}
    return found


def _rewritten(column: Column, cells: dict[str, str], unit: str) -> Column:
    subheading = column.subheading or (unit if column.unit is None else "")
    return replace(column, cells=[cells.get(c, c) for c in column.cells], subheading=subheading)


def split_units(column: Column, unused: Sequence[Column]) -> tuple[Column, list[str | None]]:
    """A column of ages without units, and each row's unit if its cells or a neighbour give one."""
    if not column.holds_numbers and (found := _split(column)):
        units = [found[cell][1] if cell in found else None for cell in column.cells]
        return _rewritten(column, {cell: number for cell, (number, _) in found.items()}, ""), units
    for other in unused:
        known = [cell for cell in other.sample if _unit_in(cell)]
        named, all_known = other.words & {"unit", "units", "uom"}, len(known) == len(other.sample)
        # One letter may be a code for anything.
        spelled = any(len(cell) > 1 for cell in known)
        if known and ((named and (spelled or all_known)) or (spelled and all_known)):
            return column, other.map(lambda cell: _unit_in(cell) or cell or None).tolist()
    return column, []


def _unit_in(cell: str) -> str | None:
    word = cell.rstrip(".")
    return unit_of(word) if word.isalpha() else None


def in_one_unit(
    column: Column, units: list[str | None], wanted: str | None, mark: str, notes: list[str]
) -> Column:
    """The ages converted to the unit that is `wanted`; a question if they are mixed and none is."""
    rows = [unit or "" for unit, absent in zip(units, column.missing, strict=False) if not absent]
    present = sorted(set(rows), key=lambda unit: (-rows.count(unit), unit))
    if wanted == "none" or len(present) < 1 + (wanted is None):
        return column
    scale = next((one for one in _SCALES if one.keys() >= set(present)), None)
    mixed = f"{column.mention} mixes {listing([quote(unit) for unit in present])}"
    if scale is None:
        raise ValueError(
            f"{mixed}, which cannot be converted; write its values in one unit, or give "
            "`--unit none` to take them as they are"
        )
    if wanted is None:
        raise Question(
            f"{mixed}; `--unit` converts them, with 24 hours to a day and 365.25 days to a year",
            *({"unit": unit} for unit in present),
        )
    if (target := unit_of(wanted)) not in scale:
        raise ValueError(f"`--unit` must be one of {listing(list(scale))}, or none; got {wanted!r}")

    def converted(cell: str, unit: str | None) -> str:
        def number(match: re.Match[str]) -> str:
            return as_cell(to_float(match[0], mark) * scale[unit or target] / scale[target])

        return re.sub(r"[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?", number, cell) if is_time(cell) else cell

    notes.append(f"Converted {column.mention} to {target}.")
    return replace(column, cells=list(map(converted, column.cells, units)), subheading=target)
