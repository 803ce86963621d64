"""The diagnosis of one fit as a record. Each finding carries its own sentence."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Any, NamedTuple

from .._wording import estimator_option, interval_option

_CLOSING_IN = "an end of the support, or a spike of the density, closes in on an observation"


class Kind(Enum):
    """What a fit ended at."""

    INTERIOR = "The {objective} has an interior optimum."
    RANGE_END = "The {objective} is best at {at_end}, the end of its range{where_it_is}."
    LIMIT = (
        "The {objective} has no finite optimum: it keeps improving as {running}{with_at_end}, "
        "where {law} tends to {limit}. The parameters returned stand for that limit."
    )
    BEYOND_FLOATS = (
        "The {objective} has no finite optimum that floats can hold: it keeps improving as "
        "{running}{with_at_end}, where {law} tends to {limit}. The parameters returned go as far "
        "as floats allow."
    )
    FLAT = (
        "The {objective} is flat along a ridge, so the data do not determine the parameters. "
        "Fix one of them, or choose a law with fewer."
    )
    SUPPORT_END = "The {objective} is best where an end of the support lies on an observation."
    LOC_AT_FAILURE = (
        "The {objective} is best where loc, the start of the support, meets the first failure."
    )
    PENALTY_POLE = (
        "The penalized likelihood has no interior maximum, only the penalty's own slow rise "
        "towards {at_end}, so the estimate is taken there{where_it_is}."
    )
    NO_SPREAD = (
        "The {objective} has no finite optimum, because the data show no spread: every unit may "
        "have failed between {last:g} and {first:g}, and any law that lies there fits perfectly. "
        "The parameters are not an estimate."
    )
    POINT_MASS = (
        "The {objective} has no finite optimum, because every failure is at {first:g} and the data "
        "show no spread: {law} tends to a point mass there{as_running}. The parameters are not an "
        "estimate."
    )
    UNBOUNDED = (
        "The {objective} has no regular optimum: it keeps improving along a degenerate ridge on "
        f"which {_CLOSING_IN}{{as_running}}. The parameters are a point of that ridge, not an "
        "estimate; try a law with fewer parameters, or fix one."
    )
    UNBOUNDED_PENALTY = (
        "The penalized likelihood has no interior maximum: it keeps rising, with the penalty or "
        "along a degenerate ridge{as_running}. The parameters are a point on the way, not an "
        "estimate; try a smaller eta, or fewer parameters."
    )
    UNBOUNDED_IN_LOC = (
        "With loc free, the search found no regular optimum that improves on a fixed loc: the "
        "objective rises without one as loc closes in on the first failure. The parameters are "
        "the best with loc held at {loc:g}. Fix loc at 0 for the usual model."
    )
    UNFINISHED = (
        "The search for the optimum of the {objective} stopped while it was still improving, so "
        "the parameters are not an estimate. Try fixing a parameter, or another method."
    )
    NOT_FOUND = (
        "No parameters of {law} were found at which the {objective} is finite. The data may lie "
        "outside every support that the fixed parameters allow."
    )
    # A result that was stored, or whose message was set, has only its words.
    TEXT = "{text}"


class Remark(Enum):
    """What else a reader should know."""

    HIGHER_UNBOUNDED = (
        f"The {{objective}} is better still along a degenerate ridge, on which {_CLOSING_IN}; "
        "that is not an estimate."
    )
    HIGHER_UNFINISHED = (
        "The {objective} is better still at extreme parameters, where the search could not be "
        "finished; do not rely on this fit, and try a law with fewer parameters."
    )
    BELOW_START = (
        "The {objective} is {gain:.3g} better at the start that was given, but no regular optimum "
        "was found from there."
    )
    TRY_PENALTY = "{penalized} usually gives a finite estimate."
    SINGULAR_PENALTY = (
        "Or the information is singular, as it is when one parameter can stand in for another: "
        "fix one of them."
    )


class Note(NamedTuple):
    """A member of any enumeration of sentences, and the values of its own fields."""

    kind: Enum
    facts: Mapping[str, Any] = {}


@dataclass(frozen=True)
class Diagnosis:
    """What became of a fit. A regression has kinds of its own."""

    kind: Enum
    law: str = ""
    method: str = "mle"
    # Parameters by name, with the end that each runs to, or has reached.
    running: Mapping[str, str] = field(default_factory=dict)
    at_end: Mapping[str, str] = field(default_factory=dict)
    # The law that is approached or reached, if it has a name.
    limit: str | None = None
    notes: tuple[Note, ...] = ()
    # The values of any other fields in the kind's sentence.
    facts: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of_text(cls, text: str, method: str = "mle") -> "Diagnosis":
        """The record whose words these are."""
        ordinary = cls(Kind.INTERIOR, method=method)
        return ordinary if text == ordinary.words() else cls(Kind.TEXT, facts={"text": text})

    @property
    def is_ordinary(self) -> bool:
        """Whether there is nothing to say beyond "converged"."""
        return self.kind is Kind.INTERIOR and not self.notes

    def has(self, *kinds: Enum) -> bool:
        """Whether the kind, or that of a note, is among these."""
        return self.kind in kinds or any(note.kind in kinds for note in self.notes)

    def noting(self, *notes: Note) -> "Diagnosis":
        return replace(self, notes=(*self.notes, *notes))

    def without(self, *kinds: Enum) -> "Diagnosis":
        """Less some notes."""
        return replace(self, notes=tuple(note for note in self.notes if note.kind not in kinds))

    def words(self) -> str:
        """The message, for a user of Python or of the command. A fact may be a diagnosis."""
        running = " and ".join(f"{name} -> {end}" for name, end in self.running.items())
        at_end = " and ".join(f"{name} = {end}" for name, end in self.at_end.items())
        objectives = {"mle": "likelihood", "penalized": "penalized likelihood"}
        common = {
            "penalized": estimator_option("penalized"),
            "profile": interval_option("profile"),
            "law": self.law,
            "objective": objectives.get(self.method, f"{self.method!r} objective"),
            "running": running,
            "as_running": running and f", as {running}",
            "at_end": at_end,
            "with_at_end": at_end and f" with {at_end}",
            "limit": self.limit or "a limit outside its family",
            "where_it_is": f", where {self.law} is {self.limit}" if self.limit else "",
        }
        notes = (Note(self.kind, self.facts), *self.notes)
        return " ".join(kind.value.format(**common | dict(facts)) for kind, facts in notes)

    def __str__(self) -> str:
        return self.words()
