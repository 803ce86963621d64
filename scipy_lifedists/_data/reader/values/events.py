"""Parse a column that tells failures from censored units."""

import re
from collections.abc import Iterable, Sequence

from ...._numerics.arrays import Array
from ..cells import MOST_LEVELS, Account, Answer, Column, Question, listing, quote
from ..legends import read_legend
from ..numerals import is_missing
from ..vocabulary import (
    FLAGS,
    NEGATIONS,
    TWO_WAY_WORDS,
    as_code,
    is_event_code,
    same_name,
    speaks_of_failure,
    state_of,
    words,
)

_BLANK = "blank"
NO_FAILURE = ["none"]
_TICKS = frozenset("x*+\u2713\u2714\u00d7")
_NOT_RIGHT_CENSORED = re.compile(r"(left|interval)([-_ ]?cens\w*)?")


def blank_is_code(column: Column, failure: Sequence[str]) -> bool:
    """Whether the column has a mark and blanks, so that a blank is no missing value."""
    if failure:
        wanted = _wanted(column, failure)
        # Modes of failure have no code for a survivor.
        modes = not any(map(is_event_code, column.codes)) and not column.holds_numbers
        return "" in wanted or column.codes <= wanted or modes
    # Among failures alone, written as 1 or F, a blank may as well have been forgotten.
    if column.codes == {"1"}:
        return speaks_of_failure(column.name) is False
    return len(column.codes) == 1 and not column.codes & {"0", "f"}


def parse_events(
    column: Column, failure: Sequence[str], account: Account
) -> tuple[Array, tuple[str, ...]]:
    """True for each failure, and the codes so read. `failure` has any that the user gave."""
    spelled = {as_code(cell): cell or _BLANK for cell in reversed(column.factorized[1])}
    codes = set(spelled)
    if failure:
        meaning = _given_meaning(column, codes, _wanted(column, failure))
    else:
        meaning = _from_legend(column, codes, account) or _usual_meaning(column, codes, account)
    if unknown := codes - meaning.keys():
        counts = " (`--count` if these are numbers of units)" * all(map(str.isdigit, unknown))
        complaint = column.complaint(
            column.map(lambda cell: as_code(cell) in unknown),
            "is not an event code: use 1/0, true/false, yes/no, F/S or failed/censored. The codes "
            f"seen are {_shown(codes)}; name the code of a failure with `--failure`, or another "
            f"column with `--event`{counts}",
        )
        raise Question(complaint, *_failure_codes(column))
    failed = [spelled[code] for code in sorted(codes) if meaning[code]]
    censored = [spelled[code] for code in codes if not meaning[code]]
    account.notes.append(
        f"In {column.mention}, read {_shown(failed)} as a failure and {_shown(censored)} as "
        "censored; `--failure` changes that."
    )
    return column.map(lambda cell: meaning[as_code(cell)]), tuple(failed)


def _shown(codes: Iterable[str]) -> str:
    named = sorted(code or _BLANK for code in codes)
    return listing([c if c.isdigit() or c == _BLANK else quote(c) for c in named]) or "no code"


def _wanted(column: Column, failure: Sequence[str]) -> set[str]:
    """The codes given, where "1,2" is two unless the column has just that code."""
    wanted = set()
    for given in failure:
        parts = [given] if as_code(given.strip()) in column.codes else given.split(",")
        wanted |= {as_code(part.strip()) for part in parts}
    return {"" if code == _BLANK and code not in column.codes else code for code in wanted}


def _given_meaning(column: Column, codes: set[str], failure: set[str]) -> dict[str, bool]:
    # With one code in the column, an absent one says that no unit failed.
    if (absent := failure - codes) and len(codes) > 1:
        raise ValueError(
            f"`--failure {min(absent) or _BLANK}` is not in {column.mention}; "
            f"the codes seen are {_shown(codes)}"
        )
    others = set(filter(_NOT_RIGHT_CENSORED.fullmatch, codes - failure))
    column.refuse(
        column.map(lambda cell: as_code(cell) in others),
        "is not right censoring; give intervals instead (`--lower`, `--upper`)",
    )
    return {code: code in failure for code in codes}


def _from_legend(column: Column, codes: set[str], account: Account) -> dict[str, bool] | None:
    # Away from its heading, only what is understood can be known to concern this column.
    elsewhere = (read_legend(text, codes) for text in account.margins if re.search("[=:]", text))
    understood = (legend for legend in elsewhere if set(legend.values()) - {None})
    if not (legend := read_legend(column.heading, codes) or next(understood, {})):
        return None
    meaning = {code: value for code, value in legend.items() if value is not None}
    rest = codes - meaning.keys()
    # A legend that explains one of two codes explains the other too.
    if len(rest) == 1 and len(set(meaning.values())) == 1 and len(codes) <= 2:
        meaning[rest.pop()] = not any(meaning.values())
    if rest:
        raise _which_code("the legend", column, codes)
    return meaning


def _usual_meaning(column: Column, codes: set[str], account: Account) -> dict[str, bool]:
    """A flag answers the question that the heading asks; a state speaks for itself."""
    flags = {code: FLAGS[code] for code in codes if code in FLAGS}
    states = {code: state for code in codes if (state := state_of(code)) is not None}
    if codes == {"f"}:
        raise Question(
            f"{column.mention} holds only F, which may mean failed or false; give `--failure F` "
            "if every unit failed, or `--failure T` if none did",
            *_failure_codes(column),
        )
    if "f" in codes and states:
        states["f"], flags = True, {}
    elif "f" in codes and codes & {"t", "true"}:
        flags["f"] = False
    mark = max(codes)
    if "" in codes and not flags | states and (mark in _TICKS or same_name(column.name, mark)):
        if speaks_of_failure(column.name) is None:
            raise _which_code("the heading", column, codes)
        flags[mark] = True
    all_known = codes - {""} <= flags.keys() | states.keys()
    if flags and all_known and not _true_is_failure(column, codes, account):
        flags = {code: not value for code, value in flags.items()}
    meaning = flags | states
    # Beside N, an S is "sí" and no suspension.
    if flags and states and len(set(meaning.values())) == 1:
        raise _which_code("the heading", column, codes)
    if "" in codes and meaning.keys() == {mark}:
        meaning[""] = not meaning[mark]
    return meaning


def _true_is_failure(column: Column, codes: set[str], account: Account) -> bool:
    """Whether 1, true or yes answers the heading with a failure."""
    spoken = speaks_of_failure(" ".join(words(column.name)))
    if spoken is None and column.hint != "event":
        spoken = speaks_of_failure(column.heading)
    two_way = set(map(speaks_of_failure, column.words)) >= {True, False}
    doubtful = column.words & (TWO_WAY_WORDS | NEGATIONS - {"no"})
    if two_way or doubtful or _bracket_may_reverse(column.heading, spoken is not False):
        raise _which_code("the heading", column, codes)
    if spoken is None and column.name and column.hint != "event":
        other = min((code for code in codes if FLAGS.get(code) is False), default="0")
        account.warnings.append(
            f"The heading of {column.mention} does not say which code is a failure, so 1, true or "
            f"yes was taken; if it is the other way round, give `--failure {other}`."
        )
    return spoken is not False


def _bracket_may_reverse(heading: str, true_is_failure: bool) -> bool:
    """Whether a bracket speaks of the outcome, though it was not understood as a legend."""
    aside = "".join(re.split(r"[(\[]", heading, maxsplit=1)[1:])
    said = set(map(speaks_of_failure, words(aside))) - {None}
    return bool(said and (said != {true_is_failure} or re.search(r"[\d=]", aside)))


def _failure_codes(column: Column) -> list[Answer]:
    """The codes that may be those of a failure: all that name no survivor, and then each alone."""
    spelled = {as_code(cell): cell or _BLANK for cell in reversed(column.factorized[1])}
    codes = sorted(
        spelled, key=lambda code: (_is_survival(code), FLAGS.get(code) is not True, code)
    )
    failures = [spelled[code] for code in codes if not _is_survival(code)]
    sets = [failures] * (len(failures) < len(codes)) + [[spelled[code]] for code in codes]
    # A code that the column lacks says that no unit failed.
    sets += [NO_FAILURE] * (len(codes) == 1)
    return [{"failure": one} for one in sets if one and len(codes) <= MOST_LEVELS]


def _is_survival(code: str) -> bool:
    return code in ("", "none") or FLAGS.get(code) is False or state_of(code) is False


def causes_of_failure(column: Column) -> list[str]:
    """The cells of a column of causes that are not those of a survivor."""
    return [
        cell
        for cell in column.factorized[1]
        if not (is_missing(cell) or _is_survival(as_code(cell)))
    ]


def _which_code(source: str, column: Column, codes: set[str]) -> Question:
    return Question(
        f"{source} of {column.mention} does not say which of its codes ({_shown(codes)}) is a "
        "failure; name that code with `--failure`",
        *_failure_codes(column),
    )
