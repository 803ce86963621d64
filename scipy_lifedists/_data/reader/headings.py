"""What a column's heading says about its role."""

import re


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


FAILURE_WORDS = _set("event events failed failure failures fail dead death died uncensored")
SURVIVAL_WORDS = _set("censored suspended suspension suspensions alive survived running")
# Published data sets use these both ways round.
TWO_WAY_WORDS = _set("cens censor censoring cnsr susp")
END_WORDS = _set("stop tstop end exit")
COVARIATE_WORDS = _set("age sex temp temperature voltage humidity dose group batch lot year")
_TIME_WORDS = END_WORDS | _set(
    "time times lifetime lifetimes life duration durations ttf tbf futime runtime seconds "
    "minutes hours hrs days weeks months years cycles miles mileage km"
)
_EVENT_WORDS = (
    FAILURE_WORDS | SURVIVAL_WORDS | TWO_WAY_WORDS | _set("status state outcome delta fustat")
)
_FILLERS = _set("is has was not non or of at right left flag indicator code observed unit units")
_ID_WORDS = _set("id index idx serial no nr unnamed")
_WHOLE_NAMES = {
    "time": _set("t value values"),
    "count": _set("count counts freq frequency quantity qty"),
    "id": _set("i unit item row obs sample specimen subject patient case rank rownames"),
    "maybe count": _set("n number num units"),
}


def words(heading: str) -> list[str]:
    """The words of a heading in lower case, without any unit or legend in brackets."""
    bare = re.sub(r"[(\[].*", "", heading[:200])
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", bare).casefold())


def role_of(heading: str) -> str | None:
    """One of time, event, entry, count, id, "maybe entry" and "maybe count", or None."""
    # Case is tried both ways: it splits FailureTime, but must not split any other spelling.
    return _role(set(words(heading.casefold()))) or _role(set(words(heading)))


def _role(found: set[str]) -> str | None:
    if not found:
        return None
    if found & {"entry", "truncation", "truncated"}:
        return "entry"
    if found & {"start", "tstart", "begin"}:
        return "maybe entry"
    for role, names in _WHOLE_NAMES.items():
        if found <= names:
            return role
    if found & _TIME_WORDS and not found & {"per", "id", "stamp", "date"}:
        return "time"
    if found == {"observed"} or (found & _EVENT_WORDS and found <= _EVENT_WORDS | _FILLERS):
        return "event"
    if (
        found & {"count", "counts", "quantity"}
        or {"number", "of"} <= found
        or {"no", "of"} <= found
    ):
        return "maybe count"
    return "id" if found & _ID_WORDS or "number" in found else None


def hints_at_events(heading: str) -> bool:
    """Whether a heading such as "failure type" touches on events without plainly naming them."""
    return bool(set(words(heading)) & (_EVENT_WORDS | {"result"}))


def same_name(heading: str, wanted: str) -> bool:
    return heading.casefold().split() == wanted.casefold().split()
