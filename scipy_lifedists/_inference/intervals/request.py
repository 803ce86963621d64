"""What every interval method takes and returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from ..._numerics.arrays import Array
from ..._objectives.model import Model
from ..designs import Design
from ..options import check_choice, check_level

# The direction of the lower and the upper end, against arrays (2, functions, fits).
SIDES = np.array([-1.0, 1.0])[:, None, None]
# The one method for a test without a failure, and for nothing else.
EXACT = "exact"


def default_method(model: Model) -> str:
    """A penalty biases its own profile and its bootstrap, but not the likelihood's profile."""
    return {"mle": "profile", "penalized": "likelihood"}.get(model.method, "bootstrap")


class Tails(NamedTuple):
    """The chances of a true value below and above the interval; 0 where no end is wanted."""

    lower: float
    upper: float

    @classmethod
    def of(cls, level: float, alternative: str = "two-sided") -> "Tails":
        """As in `scipy.stats.bootstrap`: "greater" asks for a lower bound."""
        miss = 1 - check_level(level)
        split = {"two-sided": (miss / 2, miss / 2), "greater": (miss, 0.0), "less": (0.0, miss)}
        return cls(*split[check_choice(alternative, "alternative", list(split))])

    @property
    def z(self) -> Array:
        """How many standard errors each end lies from the estimate, (2, 1, 1)."""
        return -ndtri(np.array(self))[:, None, None]


@dataclass(frozen=True)
class Options:
    """The settings that only some methods read."""

    information: str = "observed"
    # Called only by a method that draws samples, since some data have no design.
    design: Callable[[], Design] | None = None
    n_resamples: int = 999
    # A seed or generator for each fit.
    rngs: Sequence[Any] | Array = (None,)
    n_jobs: int | None = None
    # Inside a study: no progress bar and no workers.
    nested: bool = False


@dataclass
class Intervals:
    """Ends (2, functions, fits) in the estimand's own units, NaN where there is none."""

    ends: Array
    # True for an end that the method could not confirm; by default none.
    unconfirmed: Any = None
    # What the table's `attrs` say about the method's work.
    notes: dict[str, Any] = field(default_factory=dict)
    # For an end that was not found, the farthest value shown to be inside; otherwise NaN.
    last_inside: Any = None
    # True for an adjusted end at which the modified root does not apply.
    approximate: Any = None

    def __post_init__(self) -> None:
        if self.unconfirmed is None:
            self.unconfirmed = np.zeros(self.ends.shape, dtype=bool)
        if self.approximate is None:
            self.approximate = np.zeros(self.ends.shape, dtype=bool)
        if self.last_inside is None:
            self.last_inside = np.full(self.ends.shape, np.nan)

    def mirrored(self) -> "Intervals":
        """With each lower end in the place of the upper."""
        columns = (self.ends, self.unconfirmed, self.last_inside, self.approximate)
        ends, unconfirmed, inside, approximate = (column[::-1] for column in columns)
        return Intervals(ends, unconfirmed, self.notes, inside, approximate)


def caption(notes: Any) -> str:
    """The level and the method, from the `attrs` of a table of intervals."""
    both = "one-sided bounds" if notes["method"] == EXACT else "intervals"
    kind = {"greater": "lower bounds", "less": "upper bounds"}.get(notes["alternative"], both)
    text = f"{100 * notes['level']:g}% {notes['method']} {kind}"
    if "n_resamples" in notes:
        text += f" from {notes['n_resamples']} resamples"
    if "n_boundary" in notes:
        text += f", {notes['n_boundary']} of them on a boundary"
        text += f" and {notes['n_failed']} without an estimate" if notes["n_failed"] else ""
    return text
