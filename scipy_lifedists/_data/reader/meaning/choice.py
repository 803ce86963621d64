"""The roles given to columns so far, and the look-up of a column that the user names."""

from collections.abc import Mapping, Sequence

from ..cells import Account, Answer, Column, Question, mentions, naming
from ..vocabulary import same_name, words
from .evidence import on_one_schedule

# The roles that come in pairs, and those that belong to different layouts.
_PARTNERS = {"lower": "upper", "upper": "lower", "start": "end", "end": "start"}
_RIVALS = (
    ("time", "lower", "start", "shipped"),
    ("censored_times", "lower", "start"),
    ("event", "censored_times", "censored_count"),
    ("event", "censored_times", "at_risk", "remaining", "tested", "shipped"),
    ("shipped", "count"),
    ("shipped", "entry"),
)
# The roles that show the survivors in place of event codes.
SURVIVOR_ROLES = frozenset({"censored_times", "censored_count", "at_risk", "remaining", "tested"})


class Choice:
    """Columns by role. A role is settled once it has a column, or the user gave "none".

    `settings` has the other options. On `trial`, any doubt is a question.
    """

    def __init__(
        self,
        columns: list[Column],
        given: Mapping[str, str],
        kept: Sequence[Column],
        account: Account,
        settings: Answer,
        *,
        trial: bool,
    ) -> None:
        self.trial, self.kept, self.inspections = trial, kept, settings.get("inspections")
        self.failure_is_named, self.is_cumulative = (
            bool(settings.get("failure")),
            "cumulative" in settings,
        )
        self.columns = [column for column in columns if column not in kept]
        self.given, self.notes, self.warnings = given, account.notes, account.warnings
        self.headed = any(column.name for column in columns)
        self.roles: dict[str, Column] = {}
        for role, wanted in given.items():
            optional = role != "time" and role not in _PARTNERS
            if optional and wanted.casefold() == "none" and not matching(columns, wanted):
                continue
            column = look_up(columns, wanted, f"`--{role} {wanted}`")
            if other := next((other for other in self.roles if self.roles[other] is column), None):
                raise ValueError(f"`--{other}` and `--{role}` both name {column.mention}")
            if column in kept:
                raise ValueError(
                    f"`--{role}` names {column.mention}, which is also a group or a covariate"
                )
            self.roles[role] = column
        for role, partner in _PARTNERS.items():
            if role in self.roles and partner not in self.roles:
                raise ValueError(f"`--{role}` needs `--{partner}` too")
        for rivals in _RIVALS:
            if len(clash := [role for role in rivals if role in self.roles]) > 1:
                raise ValueError(
                    f"`--{clash[0]}` and `--{clash[1]}` describe different layouts; give one"
                )

    @property
    def free(self) -> list[Column]:
        return [column for column in self.columns if column not in self.roles.values()]

    @property
    def lacks_events(self) -> bool:
        """Whether neither event codes nor a column of their own show the suspensions."""
        return self.is_open("event") and not self.roles.keys() & SURVIVOR_ROLES

    @property
    def labels(self) -> list[Column]:
        """The columns that may tell one series of rows from the next."""
        return [*self.kept, *self.free]

    def is_open(self, *roles: str) -> bool:
        return all(role not in self.given and role not in self.roles for role in roles)

    def headed_as(self, hint: str) -> list[Column]:
        return [column for column in self.free if column.hint == hint and not column.holds_dates]

    def doubt(self, message: str, *answers: Answer, likely: bool) -> None:
        """Ask about another reading of the file where it is likely, and otherwise warn of it."""
        if likely or self.trial:
            raise Question(message, *answers)
        self.warnings.append(f"{message[0].upper()}{message[1:]}.")


def matching(columns: list[Column], wanted: str) -> list[Column]:
    """The columns that a heading or a number names, by the closest kind of match that has any."""
    named = [column for column in columns if column.name]
    return (
        [column for column in columns if column.label == wanted]
        or [column for column in named if same_name(column.name, wanted)]
        or [column for column in columns if str(column.number) == wanted]
        or [column for column in named if same_name(" ".join(words(column.name)), wanted)]
    )


def look_up(columns: list[Column], wanted: str, asker: str) -> Column:
    found = matching(columns, wanted)
    if len(found) > 1:
        raise ValueError(f"{asker} fits {mentions(found)}; give the number instead")
    if not found:
        raise ValueError(f"{asker} names no column; the file has {mentions(columns)}")
    return found[0]


def may_be(column: Column, meaning: str, role: str, more: str = "", *others: Answer) -> Question:
    """Whether a column has a role; or, as `more` goes on to say, one of some `others`."""
    return Question(
        f"{column.mention} may be {meaning}; give `--{role} {column.number}` to use it, "
        f"or `--{role} none` to leave it out{more}",
        naming(**{role: column}),
        *others,
        {role: "none"},
    )


def as_interval(lower: Column, upper: Column) -> str:
    return f"give `--lower {lower.number}` and `--upper {upper.number}`"


def as_ends(lower: Column, upper: Column, choice: Choice) -> list[Answer]:
    """Two ages in each row. Intervals need no event codes, so those speak for a late entry."""
    ways = [naming(lower=lower, upper=upper), naming(time=upper, entry=lower)]
    late = "event" in choice.roles and not on_one_schedule(lower, upper)
    return [*ways[:: -1 if late else 1]]
