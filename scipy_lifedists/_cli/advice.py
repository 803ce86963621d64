"""The library's advice in the command's terms: options, never Python calls."""

import re
import textwrap
from typing import Any

from .._inference.intervals.methods import INTERVALS
from .._objectives.model import METHODS

_WIDTH = 88
# As in method="penalized", method 'ad' and use 'bootstrap'.
_NAMES = "|".join([*METHODS, *INTERVALS])
_CHOICE = re.compile(
    rf"""(?:\bmethod=|(?:\bmethod\s|(?<=use\s)|(?<=or\s))(?=.(?:{_NAMES})['"]))['"]([\w-]+)['"]"""
)
_PHRASES: dict[str, Any] = {
    r"enter it as left-censored, with LifeData\.from_intervals and the": (
        "write it in the file as left-censored, such as <0.5, with the"
    ),
    r""": free="scale" is the intercept""": "",
    r"\bdata: (?=.*, the first at position)": "",
    r"the first at position (\d+)": lambda at: f"the first in row {int(at[1]) + 1} of those fitted",
}


def in_command_terms(text: str) -> str:
    for pattern, replacement in _PHRASES.items():
        text = re.sub(pattern, replacement, text)
    return _CHOICE.sub(_as_option, text)


def _as_option(found: re.Match[str]) -> str:
    return f"--{'method' if found[1] in METHODS else 'interval'} {found[1]}"


def paragraph(text: str) -> str:
    """Advice that fits a terminal."""
    return textwrap.fill(
        in_command_terms(text), _WIDTH, subsequent_indent="  ", break_on_hyphens=False
    )
