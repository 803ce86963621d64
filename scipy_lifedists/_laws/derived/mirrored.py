"""The law of -X, which turns a question about the lower tail into one about the upper."""

from ..._numerics.arrays import Array, Floats
from ..law import Law, Values


class Mirrored(Law):
    """Its hazard is the reversed hazard, f / F, of the original."""

    analytic = False

    def __init__(self, original: Law) -> None:
        self.original, self.shapes = original, original.shapes
        self.name = f"mirrored_{original.name}"

    def log_odds(self, at: Values, *shapes: Array) -> Array:
        return -self.original.at(-at.x, *shapes).log_odds

    def log_pdf(self, at: Values, *shapes: Array) -> Array:
        return self.original.at(-at.x, *shapes).log_pdf

    def quantile(self, y: Array, *shapes: Array) -> Array:
        return -self.original.quantile(-y, *shapes)

    def support(self, *shapes: Floats) -> tuple[Floats, Floats]:
        low, high = self.original.support(*shapes)
        return -high, -low

    def valid(self, *shapes: Floats) -> Array:
        return self.original.valid(*shapes)
