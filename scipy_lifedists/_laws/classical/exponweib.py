"""The exponentiated Weibull law."""

from ..generators.exponentiated import Exponentiated
from ..registry import register
from .weibull import Weibull


@register
class ExponentiatedWeibull(Exponentiated):
    """F = (1 - exp(-x ** c)) ** a."""

    name = "exponweib"
    limits = {("a", 1): "a Frechet law"}

    def __init__(self) -> None:
        super().__init__(Weibull())
