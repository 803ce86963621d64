"""The roles given to columns so far, and the look-up of a column that the user names."""

from collections.abc import Mapping, Sequence

from ..cells import Account, Column, mentions
from ..options import option
from ..vocabulary import role_of, same_name, words

# The roles that can say how long a unit lived, and each one's partner.
PARTNERS = {"lower": "upper", "upper": "lower", "start": "end", "end": "start"}


class Choice:
    """Columns by role. A role is settled once it has a column, or the user gave "none"."""

    def __init__(
        self,
        columns: list[Column],
        given: Mapping[str, str],
        kept: Sequence[Column],
        account: Account,
    ) -> None:
        self.columns, self.given, self.kept, self.account = columns, given, kept, account
        self.roles: dict[str, Column] = {}
        for role, wanted in given.items():
            optional = role != "time" and role not in PARTNERS
            if optional and wanted.casefold() == "none" and not matching(columns, wanted):
                continue
            column = look_up(columns, wanted, option(role, wanted))
            for other in self.roles:
                if self.roles[other] is column:
                    raise ValueError(
                        f"{option(other)} and {option(role)} both name {column.mention}"
                    )
            if column in kept:
                raise ValueError(
                    f"{option(role)} names {column.mention}, which is also a group or a covariate"
                )
            self.roles[role] = column

    @property
    def free(self) -> list[Column]:
        used = [*self.roles.values(), *self.kept]
        return [column for column in self.columns if column not in used]

    @property
    def headed(self) -> bool:
        return any(column.name for column in self.columns)

    @property
    def has_times(self) -> bool:
        return bool(self.roles.keys() & {"time", *PARTNERS})

    @property
    def is_split(self) -> bool:
        """Whether the suspensions have a column of their own, in place of event codes."""
        return bool(self.roles.keys() & {"censored_times", "censored_count", "at_risk"})

    def is_open(self, role: str) -> bool:
        return role not in self.given and role not in self.roles

    def headed_as(self, role: str) -> list[Column]:
        return [column for column in self.free if role_of(column.name) == role]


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


def use_or_leave(column: Column, role: str) -> str:
    return (
        f"give {option(role, column.number)} to use it, or {option(role, 'none')} to leave it out"
    )
