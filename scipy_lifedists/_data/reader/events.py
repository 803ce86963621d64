"""Parse a column that tells failures from censored units."""

import re
from collections import Counter

import numpy as np

from ..._numerics.arrays import Array
from .cells import Column, listing, quote
from .headings import FAILURE_WORDS, SURVIVAL_WORDS, TWO_WAY_WORDS, words

# A flag answers the question that the heading asks; a state speaks for itself.
_FLAGS = dict.fromkeys(("1", "true", "t", "yes", "y", "wahr", "ja", "vrai", "oui"), True)
_FLAGS |= dict.fromkeys(("0", "false", "no", "n", "falsch", "nein", "faux", "non"), False)
_STATES = dict.fromkeys(FAILURE_WORDS, True)
_STATES |= dict.fromkeys(SURVIVAL_WORDS | {"s", "c", "right censored", "right-censored"}, False)
_EXPECTED = "is not an event code: use 1/0, true/false, yes/no, F/S or failed/censored"


def as_code(cell: str) -> str:
    """The cell in lower case, with 1.0 and 1,00 as 1."""
    return re.sub(r"(?<=\d)[.,]0+$", "", cell.casefold())


def is_event_code(cell: str) -> bool:
    code = as_code(cell)
    return code == "f" or code in _FLAGS or code in _STATES


def is_state(cell: str) -> bool:
    """Whether the cell means failed or censored under any heading."""
    return as_code(cell) in _STATES


def parse_events(column: Column, failure: str | None, notes: list[str]) -> Array:
    """True for each failure. `failure` is the code of a failure, if the user gave it."""
    index, distinct = column.factorize()
    codes = [as_code(cell) for cell in distinct]
    tally: Counter[str] = Counter()
    for code, count in zip(codes, np.bincount(index).tolist(), strict=True):
        tally[code] += count
    tally.pop("", None)
    if failure is None:
        meaning, problem = _usual_meaning(column, tally, notes), _EXPECTED
        if unknown := tally.keys() - meaning.keys():
            problem += (
                f". The codes seen are {_seen(tally)}; name the code of a failure with --failure, "
                "or another column with --event"
            )
            if all(code.isdigit() for code in unknown):
                problem += " (--count if these are numbers of units)"
    else:
        meaning = _given_meaning(column, tally, as_code(failure.strip()))
        problem = f"is a third event code; the codes seen are {_seen(tally)}"
    column.refuse(np.array([code not in meaning for code in codes])[index], problem)
    return np.array([meaning[code] for code in codes])[index]


def _seen(tally: Counter[str]) -> str:
    return listing([code if code.isdigit() else quote(code) for code in sorted(tally)])


def _given_meaning(column: Column, tally: Counter[str], failure: str) -> dict[str, bool]:
    others = [code for code, _ in tally.most_common() if code != failure]
    if failure not in tally and len(others) > 1:
        raise ValueError(
            f"--failure {failure} is not in {column.mention}; the codes seen are {_seen(tally)}"
        )
    return {failure: True} | dict.fromkeys(others[:1], False)


def _usual_meaning(column: Column, tally: Counter[str], notes: list[str]) -> dict[str, bool]:
    flags, states = dict(_FLAGS), dict(_STATES)
    if "f" in tally:
        as_false, as_failed = tally["t"] + tally["true"], sum(tally[code] for code in _STATES)
        if as_false > as_failed:
            flags["f"], states = False, {}
        elif as_failed:
            states["f"], flags = True, {}
        elif len(tally) == 1:
            raise ValueError(
                f"{column.mention} holds only F, which may mean failed or false; "
                "give --failure F if every unit failed, or --failure T if none did"
            )
    all_known = tally.keys() <= flags.keys() | states.keys()
    if all_known and tally.keys() & flags.keys() and _flags_survivors(column, tally):
        notes.append(f"In {column.mention}, 1, true or yes was read as censored, not failed.")
        flags = {code: not value for code, value in flags.items()}
    return flags | states


def _flags_survivors(column: Column, tally: Counter[str]) -> bool:
    """Whether the heading makes a true flag mean censored."""
    heading = column.name.casefold()
    for code, word in re.findall(r"\b(\w+) ?(?:=|:| if ) ?([a-z]+)", heading):
        if code in _FLAGS and word in _STATES:
            return _FLAGS[code] != _STATES[word]
    found = set(words(heading)) | set(words(column.name))
    survivors = bool(found & SURVIVAL_WORDS)
    if found & (TWO_WAY_WORDS | {"not", "non"}) or (survivors and found & FAILURE_WORDS):
        raise ValueError(
            f"the heading of {column.mention} does not say which of its codes ({_seen(tally)}) "
            "is a failure; name that code with --failure"
        )
    return survivors
