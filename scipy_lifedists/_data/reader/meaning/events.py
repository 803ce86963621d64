"""Parse a column that tells failures from censored units."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ...._numerics.arrays import Array
from ..cells import Account, Column, listing, quote
from ..numerals import is_missing
from ..options import option
from ..vocabulary import (
    FLAGS,
    NEGATIONS,
    TWO_WAY_WORDS,
    as_code,
    role_of,
    same_name,
    speaks_of_failure,
    state_of,
    word_set,
    words,
)
from .evidence import codes_of
from .legends import read_legend

BLANK = "blank"
_TICKS = frozenset("x*+\u2713\u2714\u00d7")
_EXPECTED = "is not an event code: use 1/0, true/false, yes/no, F/S or failed/censored"


def blank_is_code(column: Column, failure: Sequence[str]) -> bool:
    """Whether the column has a mark and blanks, so that a blank is no missing value."""
    codes = codes_of(column)
    if failure:
        wanted = _wanted(column, failure)
        return "" in wanted or codes <= wanted
    if len(codes) != 1:
        return False
    (mark,) = codes
    # Among failures alone, written as 1 or F, a blank may as well have been forgotten.
    return mark not in ("1", "0", "f") or (mark == "1" and speaks_of_failure(column.name) is False)


def parse_events(
    column: Column, failure: Sequence[str], account: Account
) -> tuple[Array, tuple[str, ...]]:
    """True for each failure, and the codes so read. `failure` has any that the user gave."""
    index, distinct = column.factorized
    codes = [as_code(cell) for cell in distinct]
    tally: Counter[str] = Counter()
    for code, count in zip(codes, np.bincount(index).tolist(), strict=True):
        tally[code] += count
    if failure:
        meaning = _given_meaning(column, tally, _wanted(column, failure))
    else:
        meaning = _from_legend(column, tally, account) or _usual_meaning(column, tally, account)
    if unknown := tally.keys() - meaning.keys():
        problem = (
            f"{_EXPECTED}. The codes seen are {_seen(tally)}; name the code of a failure with "
            f"{option('failure')}, or another column with {option('event')}"
        )
        if all(code.isdigit() for code in unknown):
            problem += f" ({option('count')} if these are numbers of units)"
        column.refuse(np.array([code in unknown for code in codes])[index], problem)
    spelled = dict(zip(reversed(codes), reversed(distinct), strict=True))
    failed, censored = (
        [spelled[code] or BLANK for code in sorted(tally) if meaning[code] is side]
        for side in (True, False)
    )
    account.notes.append(
        f"In {column.mention}, read {_shown(failed)} as a failure and {_shown(censored)} as "
        f"censored; {option('failure')} changes that."
    )
    return np.array([meaning[code] for code in codes])[index], tuple(failed)


def _shown(codes: Sequence[str]) -> str:
    plain = [code if code.isdigit() or code == BLANK else quote(code) for code in codes]
    return listing(plain) or "no code"


def _seen(tally: Counter[str]) -> str:
    return _shown([code or BLANK for code in sorted(tally)])


def _wanted(column: Column, failure: Sequence[str]) -> set[str]:
    """The codes given, where "1,2" is two unless the column has just that code."""
    present, wanted = codes_of(column), set()
    for given in failure:
        parts = [given] if as_code(given.strip()) in present else given.split(",")
        wanted |= {as_code(part.strip()) for part in parts}
    return {"" if code == BLANK and code not in present else code for code in wanted}


def _given_meaning(column: Column, tally: Counter[str], failure: set[str]) -> dict[str, bool]:
    # With one code in the column, an absent one says that no unit failed.
    if (absent := failure - tally.keys()) and len(tally) > 1:
        raise ValueError(
            f"{option('failure', min(absent) or BLANK)} is not in {column.mention}; "
            f"the codes seen are {_seen(tally)}"
        )
    column.refuse(
        column.map(lambda cell: as_code(cell) not in failure and _is_not_right_censored(cell)),
        f"is not right censoring; give intervals instead ({option('lower')}, {option('upper')})",
    )
    return {code: code in failure for code in tally}


def _is_not_right_censored(cell: str) -> bool:
    return re.fullmatch(r"(left|interval)([-_ ]?cens\w*)?", cell, re.IGNORECASE) is not None


def _from_legend(column: Column, tally: Counter[str], account: Account) -> dict[str, bool] | None:
    legend = read_legend(column.heading, tally)
    for text in account.margins:
        # Away from its heading, only what is understood can be known to concern this column.
        found = read_legend(text, tally) if re.search(r"[=:]", text) else {}
        if not legend and any(meaning is not None for meaning in found.values()):
            legend = found
    if not legend:
        return None
    meaning = {code: value for code, value in legend.items() if value is not None}
    rest = tally.keys() - meaning.keys()
    if not rest:
        return meaning
    # A legend that explains one of two codes explains the other too.
    if len(rest) == 1 and len(set(meaning.values())) == 1 and len(tally) <= 2:
        return meaning | {rest.pop(): not next(iter(meaning.values()))}
    raise _which_code("the legend", column, tally)


def _usual_meaning(column: Column, tally: Counter[str], account: Account) -> dict[str, bool]:
    flags = {code: FLAGS[code] for code in tally if code in FLAGS}
    states = {code: state for code in tally if (state := state_of(code)) is not None}
    if "f" in tally:
        as_false, as_failed = tally["t"] + tally["true"], sum(tally[code] for code in states)
        if as_false > as_failed:
            flags["f"], states = False, {}
        elif as_failed:
            states["f"], flags = True, {}
        elif len(tally) == 1:
            raise ValueError(
                f"{column.mention} holds only F, which may mean failed or false; give "
                f"{option('failure', 'F')} if every unit failed, or {option('failure', 'T')} if "
                "none did"
            )
    if "" in tally and not flags and not states:
        mark = max(tally)
        if mark in _TICKS or same_name(column.name, mark):
            if speaks_of_failure(column.name) is None:
                raise _which_code("the heading", column, tally)
            flags[mark] = True
    all_known = tally.keys() - {""} <= flags.keys() | states.keys()
    if flags and all_known and not _true_is_failure(column, tally, account):
        flags = {code: not value for code, value in flags.items()}
    meaning = flags | states
    if "" in tally and len(meaning) == 1 and not is_missing(max(tally)):
        meaning[""] = not meaning[max(tally)]
    return meaning


def _true_is_failure(column: Column, tally: Counter[str], account: Account) -> bool:
    """Whether 1, true or yes answers the heading with a failure."""
    found = word_set(column.name)
    spoken = speaks_of_failure(" ".join(found))
    if spoken is None and role_of(column.name) != "event":
        spoken = speaks_of_failure(column.heading)
    both = len({speaks_of_failure(word) for word in found} - {None}) == 2
    # A bracket that speaks of the outcome, and was not understood as a legend, may reverse it.
    aside = "".join(re.split(r"([(\[])", column.heading, maxsplit=1)[1:])
    said = {speaks_of_failure(word) for word in words(aside[1:])} - {None}
    coded = re.search(r"[\d=]", aside) and not re.fullmatch(r"\W*[01]/[01]\W*", aside)
    both |= bool(said) and (said != {spoken is not False} or bool(coded))
    if both or found & (TWO_WAY_WORDS | NEGATIONS - {"no"}):
        raise _which_code("the heading", column, tally)
    if spoken is None and column.name and role_of(column.name) != "event":
        other = next((code for code in tally if code in FLAGS and not FLAGS[code]), "0")
        account.warnings.append(
            f"The heading of {column.mention} does not say which code is a failure, so 1, true or "
            f"yes was taken; if it is the other way round, give {option('failure', other)}."
        )
    return spoken is not False


def _which_code(source: str, column: Column, tally: Counter[str]) -> ValueError:
    return ValueError(
        f"{source} of {column.mention} does not say which of its codes ({_seen(tally)}) is a "
        f"failure; name that code with {option('failure')}"
    )
