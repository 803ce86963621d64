"""Distributions by name, such as "weibull" or "mixture:weibull,lognormal"."""

from typing import Any

from scipy import stats

from .composite import competing_risks, mixture
from .families import cure_family
from .named import NAMED

# The names that engineers and other tools use.
ALIASES = {
    "weibull": "weibull_min",
    "lognormal": "lognorm",
    "exponential": "expon",
    "loglogistic": "fisk",
}
_OF_SEVERAL = {"mixture": mixture, "competing": competing_risks, "competing_risks": competing_risks}
_FORMS = "competing:weibull,weibull, mixture:weibull,lognormal or cure:weibull"


def as_distribution(dist: Any) -> Any:
    """The distribution that a name stands for; anything but a string is returned as it is."""
    if not isinstance(dist, str):
        return dist
    kind, colon, rest = (text.strip() for text in dist.lower().partition(":"))
    if not colon:
        return _single(dist)
    if kind == "cure":
        if "," not in rest or ":" in rest:
            return cure_family(as_distribution(rest))
    elif kind in _OF_SEVERAL and "," in rest:
        return _OF_SEVERAL[kind](*map(as_distribution, rest.split(",")))
    raise ValueError(f"cannot read the distribution {dist!r}; write it like {_FORMS}")


def _single(name: str) -> Any:
    known = name.strip().lower()
    known = ALIASES.get(known, known)
    dist = NAMED.get(known) or getattr(stats, known, None)
    if not isinstance(dist, stats.rv_continuous):
        raise ValueError(
            f"no continuous distribution is named {name!r}; choose from "
            f"{', '.join([*ALIASES, *NAMED])}, or any name from scipy.stats, such as gamma; "
            f"or combine them, as in {_FORMS}"
        )
    return dist
