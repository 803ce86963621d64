"""Decide which column plays which role, or say which option decides it."""

import re

from ..cells import Column, mentions
from ..options import option
from . import evidence
from .choice import PARTNERS, Choice, use_or_leave
from .entry import settle_entry
from .tables import find_at_risk, find_failure_counts, find_split_columns
from .times import find_times
from .unused import account_for_unused, find_events


def choose_columns(choice: Choice) -> None:
    """Fill the roles that the user left open."""
    _check_given(choice)
    if len(choice.columns) - len(choice.kept) > 1:
        find_split_columns(choice)
        find_failure_counts(choice)
        for role in ("entry", "count") if choice.is_split else ("event", "entry", "count"):
            if choice.is_open(role) and (column := _by_heading(choice, role)):
                choice.roles[role] = column
    if not choice.has_times:
        find_times(choice)
    for role in ("censored_count", "at_risk"):
        if role in choice.roles and "count" not in choice.roles:
            raise ValueError(f"{option(role)} needs the numbers failed too ({option('count')})")
    find_at_risk(choice)
    find_events(choice)
    settle_entry(choice)
    account_for_unused(choice)


def _check_given(choice: Choice) -> None:
    roles = choice.roles
    for role, partner in PARTNERS.items():
        if role in roles and partner not in roles:
            raise ValueError(f"{option(role)} needs {option(partner)} too")
    for rivals in (
        ("time", "lower", "start"),
        ("censored_times", "lower", "start"),
        ("event", "censored_times", "censored_count"),
        ("event", "censored_times", "at_risk"),
    ):
        if len(clash := [option(role) for role in rivals if role in roles]) > 1:
            raise ValueError(f"{clash[0]} and {clash[1]} describe different layouts; give one")


def _by_heading(choice: Choice, role: str) -> Column | None:
    found = [column for column in choice.headed_as(role) if not evidence.holds_dates(column)]
    if len(found) > 1:
        raise ValueError(
            f"{mentions(found)} could each be the {role}; choose one with {option(role)}"
        )
    if role == "count" and found and not _is_plain_count(found[0]):
        raise ValueError(
            f"{found[0].mention} has a unit, so it may be no count; {use_or_leave(found[0], role)}"
        )
    return found[0] if found else None


def _is_plain_count(column: Column) -> bool:
    """Fatigue tests have a frequency too, in Hz or per minute."""
    return not re.search(r"hz|rpm|/", column.heading, re.IGNORECASE)
