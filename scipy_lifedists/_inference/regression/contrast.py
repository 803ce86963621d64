"""The difference or ratio of a prediction between two rows, or two averages over rows."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._numerics.arrays import BLOCK, Array
from ..._objectives.model import Model
from ..estimands import Estimand
from ..fits import Fits
from ..options import check_choice
from .estimands import Prediction

# An expectation evaluates its law at so many ages that fewer rows fit in one block.
_NODES = 200


class Contrast(Estimand):
    """The link is the log of a ratio. A difference is its own, or has an arctanh if it is bounded.

    The rows are taken as given, so an interval has no part for how they were sampled.
    """

    def __init__(
        self, fits: Fits, name: str, at: Any, given: Any, designs: Sequence[Array], kind: str
    ) -> None:
        self.model, self.kind = fits.model, check_choice(kind, "kind", ("difference", "ratio"))
        self.on_link = kind == "ratio"
        rows, place = np.unique(np.vstack(designs), axis=0, return_inverse=True)
        sides = np.split(place.ravel(), [len(designs[0])])
        # For each distinct row, its share of either table.
        self.shares = np.array([np.bincount(one, minlength=len(rows)) / len(one) for one in sides])
        self.inner = Prediction(self.model, name, at, given, rows, range(len(rows)))
        self.count = len(self.inner.at) // len(rows)
        self.labels = [name] if at is None else self.inner.at[: self.count]
        self.heading = None if at is None else "at"
        with np.errstate(all="ignore"):
            a, b = self._estimated(fits)[..., 0]
            low, high = self.inner.range[:, : self.count, 0]
        if not np.isfinite([a, b]).all() or (self.on_link and min(*a, *b) <= 0):
            j = np.argmax(~np.isfinite(a + b) | (self.on_link & (np.minimum(a, b) <= 0)))
            raise ValueError(
                f"there is no {kind} of {name!r}{'' if at is None else f' at {self.labels[j]:g}'}: "
                f"it is {a[j]:g} for a and {b[j]:g} for b"
            )
        self.bound = high - low
        # The distance from the nearer end of the range sets the size of a difference.
        size = np.max([*np.minimum([a, b] - low, high - [a, b]), np.abs(a - b)], axis=0)
        size = np.where(size < np.inf, size, np.maximum(np.abs(a), np.abs(b)))
        self.size = np.where(size > 0, size, 1.0)

    def under(self, model: Model) -> Estimand:
        other: Any = super().under(model)
        other.inner = self.inner.under(model)
        return other

    def link(self, params: Sequence[Any] | Array, which: Array) -> Array:
        each, total = [np.asarray(value)[..., None] for value in params], np.zeros(1)
        work = np.broadcast(which, *params[:30]).size * (_NODES if "mean" in self.inner.name else 1)
        rows, step = np.arange(self.shares.shape[1]), max(1, 4 * BLOCK // max(work, 1))
        for some in np.split(rows, rows[step::step]):
            inner = which[..., None] + self.count * some
            values = self.inner.unlink(self.inner.link(each, inner), inner)
            total = total + _averages(values, self.shares[:, some])
        return self._linked(total[0], total[1], which)

    def unlink(self, linked: Array, which: Array) -> Array:
        if self.on_link:
            return np.exp(linked)
        bound, value = self.bound[which], linked * self.size[which]
        return np.where((bound > 0) & (bound < np.inf), bound * np.tanh(value / bound), value)

    def estimates(self, fits: Fits) -> Array:
        a, b = self._estimated(fits)
        return a / b if self.on_link else a - b

    def slopes(self, values: Array) -> Array:
        return self.size[:, None] * (1.0 - np.nan_to_num(values / self.bound[:, None]) ** 2)

    def amended(self, ends: Array, estimates: Array) -> Array:
        return np.clip(ends, *self.range)

    def _linked(self, a: Array, b: Array, which: Array) -> Array:
        if self.on_link:
            return np.log(a) - np.log(b)
        bound = self.bound[which]
        bounded = (bound > 0) & (bound < np.inf)
        return np.where(bounded, bound * np.arctanh((a - b) / bound), a - b) / self.size[which]

    def _estimated(self, fits: Fits) -> Array:
        """The two averages, (2, functions, fits)."""
        values = self.inner.estimates(fits).reshape(-1, self.count, len(fits.samples))
        return _averages(np.moveaxis(values, 0, -1), self.shares)


def _averages(values: Array, shares: Array) -> Array:
    """Over the last axis. An infinite value counts only for the side that has its row."""
    return np.array([values[..., share > 0] @ share[share > 0] for share in shares])
