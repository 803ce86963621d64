"""Where a formula in pieces breaks, and which of those breaks end its support."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ...._numerics.arrays import Array, Floats
from ...law import Points
from .algebra import tidy
from .expression import Expression, exp, lifted, log, product, total
from .log_form import plain
from .program import Program

# A relative step from a break that rounding cannot undo.
_BESIDE = 1e-9


class Pieces:
    """The ages at which the comparisons in an expression change their answer."""

    def __init__(self, e: Expression, ends: tuple[float, float]) -> None:
        gaps = [part.parts[0] for part in _within(e) if part.kind == "positive" and part.varies]
        self.ends = ends
        # Jets do not see a corner that moves with a shape.
        self.move = any(part.kind == "shape" for gap in gaps for part in _within(gap))
        self.roots = list(dict.fromkeys(root for gap in gaps for root in _roots(gap, lifted(0.0))))
        self._places = Program(*map(plain, self.roots))

    def breaks(self, shapes: Sequence[Floats]) -> Array:
        """(breaks, ...), with NaN for one that lies outside the range of x."""
        found = np.zeros((len(self.roots), *np.broadcast_shapes(*map(np.shape, shapes))))
        for i, place in enumerate(self._places(Points(np.nan), shapes)):
            found[i] = place
        return np.where((found > self.ends[0]) & (found < self.ends[1]), found, np.nan)

    def support(self, log_rate: Callable[..., Array], shapes: Sequence[Floats]) -> Array:
        """The outermost breaks, where the density or hazard is nil beyond them."""
        breaks = self.breaks(shapes)
        before, after = log_rate(beside(breaks), *shapes) > -np.inf
        found = []
        for side, end, outer, inner in (
            (1, self.ends[0], before, after),
            (-1, self.ends[1], after, before),
        ):
            edge, passed = (
                np.fmin.reduce(np.where(where, side * breaks, np.inf), axis=0, initial=np.inf)
                for where in (inner, outer)
            )
            found.append(np.where(edge < passed, side * edge, end))
        return np.array(found)


def beside(x: Array) -> Array:
    """The points just before and just after."""
    step = _BESIDE * np.abs(x) + 1e-300
    return np.array([x - step, x + step])


def shapes_in(e: Expression) -> set[int]:
    """The positions of the shapes that an expression depends on."""
    return {int(part.numbers[0]) for part in _within(e) if part.kind == "shape"}


def _within(e: Expression) -> list[Expression]:
    """The expression and each distinct part of it, at any depth."""
    found, seen = [e], {e}
    for each in found:
        new = [part for part in dict.fromkeys(each.parts) if part not in seen]
        found += new
        seen.update(new)
    return found


def _roots(e: Expression, target: Expression) -> Iterator[Expression]:
    """The x at which e equals a target, as far as undoing its steps finds them."""
    if e.kind == "x":
        yield target
    elif e.kind == "where":
        for branch in e.parts[1:]:
            yield from _roots(branch, target) if branch.varies else ()
    elif e.kind in ("exp", "log"):
        yield from _roots(e.parts[0], (log if e.kind == "exp" else exp)(target))
    elif e.kind == "sum":
        varying = total((term, c) for term, c in e.terms.items() if term.varies)
        if len((collected := tidy(varying)).terms) == 1:
            [(term, c)] = collected.terms.items()
            yield from _roots(term, (target - (e - varying)) / c)
    elif e.kind == "product":
        powers = [(factor, n) for factor, n in e.factors.items() if factor.varies]
        if len(powers) == 1 or target.number == 0:
            for factor, n in powers:
                yield from _roots(factor, (target * product(powers) / e) ** (1.0 / n))
