"""The headings in a formula's text, replaced by names of our own.

Neither formulaic nor Python then sees a heading, so any punctuation in one is harmless, and one
may have the name of a function.
"""

import ast
import builtins
import keyword
import re
from typing import NamedTuple

_TEXT = r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\""""
_ALIAS = re.compile(r"\b_column_\d+_\b")
# What a bare name may mean in a formula besides a heading, and then only in this very case.
_OTHER_NAMES = {"np", "contr", "Treatment", "Sum", "Diff", "Poly", "Helmert", *keyword.kwlist}


class Mention(NamedTuple):
    """A heading, and how a term's name shows it."""

    heading: str
    shown: str


class Spelling:
    """The aliases of one formula. A heading may be in another case, if only one then matches."""

    def __init__(self, headings: list[str]) -> None:
        self.headings = headings
        self.mentions: dict[str, Mention] = {}

    def aliased(self, text: str) -> str:
        """Headings are found bare, in backticks and in Q("...")."""
        awkward = sorted(filter(self._may_be_bare, self.headings), key=len, reverse=True)
        pieces = (
            rf"`(?P<quoted>[^`]*)`|\bQ\(\s*(?P<asked>{_TEXT})\s*\)|{_TEXT}"
            rf"|(?<![\w.])(?P<awkward>(?i:{'|'.join(map(re.escape, awkward)) or '(?!)'}))(?!\w)"
            r"|(?<![\w.])(?P<name>[^\W\d][\w.]*)(?=(?P<after>\(|\s*=(?!=))?)"
        )
        return re.sub(pieces, self._replacement, text)

    def alias(self, heading: str, form: str = "{}") -> str:
        mention = Mention(heading, form.format(heading))
        known = (alias for alias, other in self.mentions.items() if other == mention)
        alias = next(known, f"_column_{len(self.mentions)}_")
        self.mentions[alias] = mention
        return alias

    def shown(self, text: str) -> str:
        """The inverse of `aliased`."""
        return _ALIAS.sub(lambda found: self.mentions[found[0]].shown, text)

    def read_by(self, text: str) -> dict[str, str]:
        """The heading of each alias in a text."""
        return {alias: self.mentions[alias].heading for alias in _ALIAS.findall(text)}

    def _replacement(self, found: re.Match[str]) -> str:
        if found["asked"]:
            name = ast.literal_eval(found["asked"])
            return f"Q({self.alias(self._heading(name) or name, '{!r}')})"
        if (name := found["quoted"] if found["awkward"] is None else found["awkward"]) is not None:
            return f" {self.alias(self._heading(name) or name, '`{}`')}"
        if not found["name"]:
            return found[0]
        # In ph.ecog.abs() the heading is the longest run of dotted parts, short of the method.
        parts = found["name"].split(".")
        for count in range(len(parts) - bool(found["after"]), 0, -1):
            name = ".".join(parts[:count])
            is_other = name in _OTHER_NAMES or hasattr(builtins, name)
            heading = name if name in self.headings else None if is_other else self._heading(name)
            if heading is not None and not (name == "np" and len(parts) > 1):
                return ".".join([self.alias(heading), *parts[count:]])
        return found[0]

    def _heading(self, name: str) -> str | None:
        alike = [heading for heading in self.headings if heading.casefold() == name.casefold()]
        return name if name in alike else alike[0] if len(alike) == 1 else None

    def _may_be_bare(self, heading: str) -> bool:
        """Whether a heading such as Temp (C) could be taken for nothing else."""
        words = re.findall(r"[^\W\d][\w.]*+(?!\()", heading)
        return words != [heading] and not all(map(self._heading, words))
