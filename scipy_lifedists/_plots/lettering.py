"""Users' text in a plot: never read as mathematics, short enough to fit, in letters that exist."""

import textwrap
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from .canvas import matplotlib_module

_MISSING: ContextVar[set[str]] = ContextVar("letters that the font lacks")
_DOTS = "\N{HORIZONTAL ELLIPSIS}"
# The letters in a line of a legend.
_WIDTH = 40


def literal(text: Any, width: int | None = None, lines: int = 2) -> str:
    """Text to draw as it is, folded to `width`. A letter that the font lacks becomes its code."""
    text = str(text)
    missing = missing_letters(text)
    _MISSING.get(set()).update(missing)
    text = "".join(ascii(letter)[1:-1] if letter in missing else letter for letter in text)
    if width is not None and len(text) > width:
        # Long labels often differ only at their ends, so it is the middle that goes.
        if len(folded := textwrap.wrap(text, width)) > lines:
            head = "\n".join([*folded[: lines - 1], folded[lines - 1][: (width - 1) // 2]])
            folded = [f"{head}{_DOTS}{text[-(width // 2) :]}"]
        text = "\n".join(folded)
    return text.replace("$", r"\$")


def legend_label(text: Any) -> str:
    """matplotlib would leave a label that begins with an underscore out of the legend."""
    label = literal(text, _WIDTH)
    return f" {label}" if label.startswith("_") else label


def equations(values: Mapping[str, float]) -> str:
    """Names and values, in a few lines that break only between them."""
    lines = [""]
    for name, value in values.items():
        pair = f"{literal(name, 20, lines=1)} = {value:.5g}, "
        if len(lines[-1] + pair) > _WIDTH + 10:
            lines.append("")
        lines[-1] += pair
    if len(lines) > 4:
        lines[3:] = [lines[3] + _DOTS]
    return "\n".join(map(str.rstrip, lines)).removesuffix(",")


def missing_letters(text: str) -> set[str]:
    """Those that the fonts in use cannot draw; matplotlib's own have no Chinese, for one."""
    if text.isascii():
        return set()
    manager = matplotlib_module("font_manager")
    fonts = [
        manager.get_font(manager.findfont(manager.FontProperties(family=[family])))
        for family in manager.FontProperties().get_family()
    ]
    letters = set(text) - {"\n"}
    return {c for c in letters if not any(font.get_char_index(ord(c)) for font in fonts)}


def _warn(text: str) -> None:
    # From here through the context manager, its decorator and `plot` to the user's line.
    warnings.warn(text, stacklevel=6)


@contextmanager
def one_note_on_letters(tell: Callable[[str], None] = _warn) -> Iterator[None]:
    """Give one note for all the missing letters within; matplotlib would warn of each."""
    if _MISSING.get(None) is not None:
        yield
        return
    token = _MISSING.set(missing := set[str]())
    try:
        yield
    finally:
        _MISSING.reset(token)
    if missing:
        first = min(missing)
        tell(
            f"the plot's font lacks some letters, which are drawn as codes ({first} as "
            f"{ascii(first)[1:-1]}); name a font that has them in matplotlib's setting font.family"
        )
