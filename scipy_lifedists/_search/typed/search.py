"""The two steps around the search of a typed law, and their notes."""

from collections.abc import Mapping
from functools import partial

from ..._data.samples import Samples
from ..._objectives.model import Model
from ..optima import Optima
from ..record import Note
from .change_point import change_point_notes, scanning_change_point
from .own_unit import Search, in_own_unit, unit_notes


def search_typed(
    model: Model, samples: Samples, guess: Mapping[str, float] | None, search: Search
) -> Optima:
    """`search`, made to suit a typed law. Any other passes through."""
    return scanning_change_point(model, samples, guess, partial(in_own_unit, search=search))


def typed_notes(model: Model, sample: Samples, found: Optima) -> list[Note]:
    """What a reader should know about the fit of a typed law."""
    return [*change_point_notes(model, sample), *unit_notes(model, found)]
