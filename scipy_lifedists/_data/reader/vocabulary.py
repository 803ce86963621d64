"""What the English words in a heading or a code suggest. The values have the last word."""

import re

_KNOWN: set[str] = set()


def _set(text: str) -> frozenset[str]:
    _KNOWN.update(text.split())
    return frozenset(text.split())


FAILURE_WORDS = _set("event events failed failure failures fail dead death deaths died uncensored")
SURVIVAL_WORDS = _set("censored suspended suspension suspensions alive survived running")
# Published data sets use these both ways round.
TWO_WAY_WORDS = _set("cens censor censoring cnsr susp")
# These can head a covariate too, so they name the events only where no other heading does.
_ALSO_FAILURE = _set("broken fractured")
_ALSO_SURVIVAL = _set(
    "runout runouts inservice working operating surviving survivors intact ok unfailed unbroken "
    "pass passed"
)
WITHDRAWAL_WORDS = TWO_WAY_WORDS | _set("removed removals withdrawn withdrawals lost")
NEGATIONS = _set("not non no never without free")
END_WORDS = _set("stop tstop end exit")
START_WORDS = _set("start tstart begin")
ENTRY_WORDS = _set("entry truncation truncated")
LOWER_WORDS, UPPER_WORDS = _set("lower left l"), _set("upper right u r")
COVARIATE_WORDS = _set("age sex temp temperature voltage humidity dose group batch lot year")
INSPECTION_WORDS = _set("inspection inspected readout found newly")
REMARK_WORDS = _set("remark remarks comment comments note notes")
_UNITS = {
    word: names.split()[0]
    for names in (
        "seconds second sec s",
        "minutes minute min",
        "hours hour hrs hr h",
        "days day d",
        "weeks week wk",
        "months month",
        "years year yrs yr",
        "cycles cycle",
        "miles mileage",
        "km",
    )
    for word in names.split()
}
_TIME_WORDS = {*_UNITS.values(), *END_WORDS} | _set(
    "time times lifetime lifetimes life duration durations ttf tbf futime runtime hrs mileage"
)
_EVENT_WORDS = (
    FAILURE_WORDS | SURVIVAL_WORDS | TWO_WAY_WORDS | _set("status state outcome delta fustat")
)
FILLERS = _set(
    "is has was did still not non or of at to in the right left flag indicator code observed "
    "unit units"
)
_NUMBER_WORDS = _set("n no number num count counts quantity qty")
_ID_WORDS = _set("id index idx serial sn tag asset no nr number unnamed")
FOLLOW_UP_WORDS = _set("followup follow survival")
OUTCOME_WORDS = _EVENT_WORDS | _ALSO_SURVIVAL | _ALSO_FAILURE | {"result"}
# As in Seriennummer, numéro de série, Nº or Part #.
_NUMBERING = re.compile(r"nummer\b|\bn[uú]m[eé]ro\b|\bs[eé]rie\b|\bn[º°]|№|\w ?#$", re.IGNORECASE)
_WHOLE_NAMES = {
    "time": _set("t value values"),
    "count": _set("count counts freq frequency quantity qty"),
    "id": _set("i unit item row obs sample specimen subject patient case rank rownames"),
    "maybe count": _set("n number num units"),
}
_IN_USE = _set("operating service inservice test on study")
_COUNTED = _set("units items parts specimens samples subjects patients cases state group")
FLAGS = dict.fromkeys(("1", "true", "t", "yes", "y", "wahr", "ja", "vrai", "oui"), True)
FLAGS |= dict.fromkeys(("0", "false", "no", "n", "falsch", "nein", "faux", "non"), False)


def _split(text: str) -> list[str]:
    spaced = " ".join(map(_uncamel, re.findall(r"[^\W\d_]+", text[:200]))).casefold()
    return re.sub(r"\b(run|in) (outs?|service)\b", r"\1\2", spaced).split()


def _uncamel(word: str) -> str:
    """FailureTime is two words, but no letter case splits a word that is known."""
    return word if word.casefold() in _KNOWN else re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", word)


def words(heading: str) -> list[str]:
    """The words of a heading in lower case, without any unit or legend in brackets."""
    return _split(re.sub(r"[(\[].*", "", heading[:200]))


def role_of(heading: str) -> str | None:
    """One of time, event, entry, count, id, "maybe entry" and "maybe count", or None."""
    sequence = words(heading)
    found = set(sequence)
    if not found:
        return None
    if found & ENTRY_WORDS:
        return "entry"
    if found & START_WORDS:
        return "maybe entry"
    for role, names in _WHOLE_NAMES.items():
        if found <= names:
            return role
    if found & _TIME_WORDS and not found & {"per", "id", "stamp", "date"}:
        return "time"
    plain = _EVENT_WORDS | FILLERS | {"f", "s"}
    if found == {"observed"} or (found & _EVENT_WORDS and found <= plain):
        return "event"
    if sequence[0] in _NUMBER_WORDS and found - _ID_WORDS:
        return "count" if found <= _NUMBER_WORDS | _COUNTED | {"of", "in"} else "maybe count"
    if found & {"count", "counts", "quantity"} or {"number", "of"} <= found:
        return "maybe count"
    return "id" if found & _ID_WORDS or _NUMBERING.search(heading) else None


def names_only_time(heading: str) -> bool:
    """Whether no word turns the time into another, as in "repair time" or "age in years"."""
    found = set(words(heading))
    follow_up = bool(found & FOLLOW_UP_WORDS) and "age" not in found
    return (
        follow_up or found <= _TIME_WORDS | _EVENT_WORDS | FILLERS | _IN_USE | _WHOLE_NAMES["time"]
    )


def qualifiers(heading: str) -> set[str]:
    """The words that say what is measured, apart from time and its units."""
    return set(words(heading)) - _TIME_WORDS - FILLERS - _UNITS.keys() - {"t"}


def unit_of(heading: str) -> str | None:
    return next((_UNITS[word] for word in _split(heading) if word in _UNITS), None)


def hints_at_censoring(text: str) -> bool:
    """Many languages have their words for it from Latin: censuré, zensiert, suspendido."""
    return any(re.match(r"[cz]ens(or|ur|ier)|suspend|sospes", word) for word in words(text))


def speaks_of_failure(text: str) -> bool | None:
    """True for a phrase about failure, False for one about survival, None for both or neither."""
    # "No. of failures" negates nothing.
    text = re.sub(r"\bno(\.| of\b)", "number ", text, flags=re.IGNORECASE)
    found = set(_split(text))
    failure = bool(found & (FAILURE_WORDS | _ALSO_FAILURE))
    if failure == bool(found & (SURVIVAL_WORDS | _ALSO_SURVIVAL)):
        return None
    return failure != bool(found & NEGATIONS)


def state_of(text: str) -> bool | None:
    """As `speaks_of_failure`, for a phrase that says nothing else, such as "still running"."""
    code = text.casefold()
    if code in ("s", "c"):
        return False
    known = FAILURE_WORDS | _ALSO_FAILURE | SURVIVAL_WORDS | _ALSO_SURVIVAL | NEGATIONS
    plain = set(_split(code)) <= known | FILLERS - {"left"} and not re.search(r"\d", code)
    return speaks_of_failure(code) if plain else None


def as_code(cell: str) -> str:
    """The cell in lower case, with 1.0 and 1,00 as 1, and a dash as a blank."""
    return re.sub(r"(?<=\d)[.,]0+$|^[-\u2013\u2014]$", "", cell.casefold())


def is_event_code(cell: str) -> bool:
    code = as_code(cell)
    return code == "f" or code in FLAGS or state_of(code) is not None


def same_name(heading: str, wanted: str) -> bool:
    return heading.casefold().split() == wanted.casefold().split()
