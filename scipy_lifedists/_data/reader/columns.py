"""Decide which column plays which role, or say which option decides it."""

from collections.abc import Mapping

from .cells import Column, listing
from .events import as_code, is_event_code, is_state
from .headings import COVARIATE_WORDS, END_WORDS, hints_at_events, role_of, same_name, words
from .numerals import is_number

ROLES = ("time", "event", "entry", "count")


def choose_columns(
    columns: list[Column], options: Mapping[str, str], notes: list[str]
) -> dict[str, Column]:
    """The column of each role. `options` has the names and numbers that the user gave."""
    chosen: dict[str, Column] = {}
    for role, wanted in options.items():
        column = _look_up(columns, role, wanted)
        for other in chosen:
            if chosen[other] is column:
                raise ValueError(f"--{other} and --{role} both name {column.mention}")
        if column:
            chosen[role] = column

    def free() -> list[Column]:
        return [column for column in columns if column not in chosen.values()]

    headed = any(column.name for column in columns)
    if len(columns) > 1:
        for role in ("event", "entry", "count"):
            if role not in options and (column := _by_heading(free(), role)):
                chosen[role] = column
    if "time" not in chosen:
        chosen["time"] = _find_time(free(), len(columns) == 1, headed, notes)
    if "event" not in {*options, *chosen} and (column := _event_by_content(free(), headed)):
        notes.append(f"Took {column.mention} as the events, by its codes; --event changes that.")
        chosen["event"] = column
    for role in ("entry", "count"):
        if role not in {*options, *chosen} and (column := _doubtful(free(), role, chosen["time"])):
            chosen[role] = column
    if unused := free():
        notes.append(f"Did not use {_mentions(unused)}.")
    return {role: chosen[role] for role in ROLES if role in chosen}


def _mentions(columns: list[Column]) -> str:
    return listing([column.mention for column in columns])


def _look_up(columns: list[Column], role: str, wanted: str) -> Column | None:
    found = [column for column in columns if column.name and same_name(column.name, wanted)]
    if not found and wanted.casefold() == "none" and role != "time":
        return None
    found = found or [column for column in columns if str(column.number) == wanted]
    found = found or [c for c in columns if c.name and same_name(" ".join(words(c.name)), wanted)]
    if len(found) > 1:
        raise ValueError(f"--{role} {wanted} fits {_mentions(found)}; give the number instead")
    if not found:
        raise ValueError(f"--{role} {wanted} names no column; the file has {_mentions(columns)}")
    return found[0]


def _by_heading(columns: list[Column], role: str) -> Column | None:
    found = [column for column in columns if role_of(column.name) == role]
    if len(found) > 1:
        raise ValueError(f"{_mentions(found)} could each be the {role}; choose one with --{role}")
    if found and role == "entry" and _numbers_rows(found[0]):
        raise _undecided(found[0], role)
    return found[0] if found else None


def _undecided(column: Column, role: str) -> ValueError:
    return ValueError(
        f"{column.mention} may be the {role} column; "
        f"give --{role} {column.number} to use it, or --{role} none to leave it out"
    )


def _find_time(columns: list[Column], alone: bool, headed: bool, notes: list[str]) -> Column:
    if not columns:
        raise ValueError("no column is left for the times; name one with --time")
    named = [column for column in columns if role_of(column.name) == "time"]
    # A plain "time" outranks "repair time", but not "hours".
    plain = [column for column in named if len(words(column.name)) == 1]
    if len(plain) == 1 and words(plain[0].name.casefold()) == ["time"]:
        return plain[0]
    if len(named) == 1:
        return named[0]
    role = role_of(columns[0].name)
    # A lone column headed "failures" may well hold their times.
    if alone and role != "id" and not (role == "event" and _holds_events(columns[0])):
        return columns[0]
    candidates = named or [column for column in columns if _could_be_time(column, headed)]
    if len(candidates) == 1 and not _seems_other_than_time(candidates[0]):
        notes.append(f"Took {candidates[0].mention} as the times; --time changes that.")
        return candidates[0]
    hint = "" if headed else ", or give --time all if every number in the file is a time"
    raise ValueError(
        f"cannot tell which column holds the times among {_mentions(columns)}; "
        f"name it with --time{hint}"
    )


def _seems_other_than_time(column: Column) -> bool:
    return _numbers_rows(column) or bool(COVARIATE_WORDS.intersection(words(column.name)))


def _could_be_time(column: Column, headed: bool) -> bool:
    if role_of(column.name) in ("id", "event") or _holds_events(column):
        return False
    if headed and not column.name and _numbers_rows(column):
        return False
    # Any digit counts, so that times written as "12 h" do not lose to a covariate.
    return any(character.isdigit() for cell in column.sample for character in cell)


def _numbers_rows(column: Column) -> bool:
    first = column.cells[0]
    if len(column.cells) < 3 or not (first.isdecimal() and len(first) < 19):
        return False
    return all(cell == str(number) for number, cell in enumerate(column.cells, int(first)))


def _holds_events(column: Column) -> bool:
    """Whether the cells are event codes, allowing for a few mistyped ones."""
    cells = column.sample
    if all(map(is_number, cells)):
        codes = [as_code(cell) for cell in cells]
        if codes and set(codes) <= {"-1", "0", "1", "2"} and not _numbers_rows(column):
            return True
        return codes.count("0") + codes.count("1") > 0.7 * len(cells)
    return sum(map(is_event_code, cells)) > 0.6 * len(cells) or any(
        len(cell) > 1 and is_state(cell) for cell in cells
    )


def _could_be_events(column: Column) -> bool:
    if role_of(column.name) in ("id", "maybe count"):
        return False
    few_codes = 0 < len(set(column.sample)) <= 5
    return (few_codes and hints_at_events(column.name)) or _holds_events(column)


def _event_by_content(columns: list[Column], headed: bool) -> Column | None:
    found = [column for column in columns if _could_be_events(column)]
    if len(found) > 1:
        raise ValueError(
            f"{_mentions(found)} could each be the event column; "
            "choose one with --event, or give --event none if every unit failed"
        )
    if not found:
        return None
    # Under a heading that we do not know, 1/0 or yes/no could as well be a covariate.
    codes = {as_code(cell) for cell in found[0].sample}
    if headed and not (codes == {"f", "s"} or all(len(c) > 1 and is_state(c) for c in codes)):
        raise _undecided(found[0], "event")
    return found[0]


def _doubtful(columns: list[Column], role: str, time: Column) -> Column | None:
    """Settle a heading such as "start" or "n", which has other meanings too."""
    for column in columns:
        if role_of(column.name) != f"maybe {role}" or not any(map(is_number, column.sample)):
            continue
        if role == "entry" and END_WORDS.intersection(words(time.name)):
            return column
        if not _numbers_rows(column):
            raise _undecided(column, role)
    return None
