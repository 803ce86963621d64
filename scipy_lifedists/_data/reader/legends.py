"""Read a legend such as "1 = censored, 0 = failed" in a heading, a title or a footer."""

import re
from collections.abc import Collection

from .vocabulary import FILLERS, FLAGS, speaks_of_failure, state_of, words

_LINK = r"(?:[-=]+>|[=:\u2192]|\b(?:if|is|means|for)\b)"


def read_legend(text: str, codes: Collection[str]) -> dict[str, bool | None]:
    """For each code that the text explains: True for a failure, or None if it is not understood."""
    text = text[:500].casefold().replace("_", " ")
    # A code that the column happens to lack still ends the phrase before it.
    named = {*codes, *(("0", "1", "2") if any(map(str.isdigit, codes)) else ())} - {""}
    if not named:
        return {}
    code = "(?<![\\w.])(" + "|".join(map(re.escape, sorted(named, key=len)[::-1])) + r")(?!\w)"
    parts = re.split(code, text)
    before, found, after = parts[:-1:2], parts[1::2], parts[2::2]
    code_first = any(re.match(rf"['\"]? *{_LINK}", phrase) for phrase in after)
    code_last = any(re.search(r"[=:] *['\"]?$", phrase) for phrase in before) and not code_first
    if code_last:
        phrases = [re.split(r"[,;(\[]", phrase)[-1] for phrase in before]
    else:
        phrases = [re.split(r"[,;)\]]", phrase)[0] for phrase in after]
    explained = [bool(set(words(phrase)) - FILLERS) for phrase in phrases]
    meanings = [_meaning(phrase, text) for phrase in phrases]
    if not (code_first or code_last):
        # Without an equals sign, as in "(1 failed, 0 running)", only a bracket shows a legend.
        bracket = re.search(rf"[(\[][^)\]]*{code}", text)
        if not any(explained) or not (bracket or any(map(str.isdigit, found))):
            return {}
        if not bracket and all(meaning is None for meaning in meanings):
            return {}
    if not all(explained):
        # In "failed/censored = 0/1", the nearest words belong to the other code.
        return dict.fromkeys(found) if any(map(_speaks, phrases)) else {}
    return dict(zip(found, meanings, strict=True))


def _speaks(phrase: str) -> bool:
    return any(speaks_of_failure(word) is not None for word in words(phrase))


def _meaning(phrase: str, text: str) -> bool | None:
    """What a phrase says; "yes" and "no" answer the heading that the legend follows."""
    bare = " ".join(words(re.sub(_LINK, " ", phrase)))
    if bare in FLAGS:
        question = " ".join(words(re.split(r"[\d:=]", text)[0]))
        # As without a legend, a status of yes is a failure.
        asked = question == "status" or state_of(question)
        return None if asked is None else asked == FLAGS[bare]
    if {"left", "interval"} & set(bare.split()):
        return None
    return speaks_of_failure(bare)
