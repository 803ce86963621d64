"""Answer the reader's own question in every way that it suggests, and list those that work."""

import heapq
from collections.abc import Callable, Iterator, Mapping
from itertools import count
from typing import Any, TypeAlias

import numpy as np

from ..lifedata import LifeData
from .cells import Answer, Question, plural
from .values.events import NO_FAILURE

MOST_LINES = 4
Attempt: TypeAlias = Callable[[Answer], tuple[LifeData, Mapping[str, str]]]
_FATES = {
    "failures": "failed",
    "interval-censored": "failed between inspections",
    "left-censored": "failed before an inspection",
    "right-censored": "survived",
    "left-truncated": "entered late",
}


def readings_that_work(
    question: Question, given: Answer, attempt: Attempt, trials: int
) -> Iterator[tuple[Answer, str]]:
    """Complete sets of options, the likeliest first, each with what it yields.

    An answer may lead to a further question. The ranks of the answers along the way add up.
    """
    order, tried, seen = count(), [dict(given)], list[Any]()
    queue: list[tuple[int, int, dict[str, Any]]] = []

    def add(rank: int, options: Answer, answers: tuple[Answer, ...]) -> None:
        for place, answer in enumerate(answers):
            # What has been said stands.
            if all(options.get(name, value) == value for name, value in answer.items()):
                heapq.heappush(queue, (rank + place, next(order), {**options, **answer}))

    add(0, given, question.answers)
    while queue and len(tried) <= trials and len(seen) < MOST_LINES:
        rank, _, options = heapq.heappop(queue)
        if options in tried:
            continue
        tried.append(options)
        try:
            data, columns = attempt(options)
        except ValueError as further:
            add(rank, options, getattr(further, "answers", ()))
            continue
        units = [a.tobytes() for a in (data.lower, data.upper, data.counts)], data._tally()
        present = data.counts > 0
        some_fail = not data._right[present].all() or options.get("failure") == NO_FAILURE
        if (data.upper[present] == 0).any() and (data.upper[data.upper < np.inf] > 0).any():
            add(rank + 1, options, ({"zero_before": f"{data.upper[data.upper > 0].min():g}"},))
        elif units not in seen and some_fail and (data.lower[present] > 0).any():
            seen.append(units)
            yield options, _yield(data, columns)


def _yield(data: LifeData, columns: Mapping[str, str]) -> str:
    tally = data._tally()
    if "interval-censored" in tally:
        # The first interval begins at 0.
        tally["interval-censored"] += tally.pop("left-censored", 0)
    fates = ", ".join(f"{tally[kind]} {fate}" for kind, fate in _FATES.items() if kind in tally)
    oldest = np.where(data.upper < np.inf, data.upper, data.lower).max()
    ages = " to ".join(
        columns[r] for r in ("time", "lower", "upper", "start", "end") if r in columns
    )
    return f"{plural(data.n, 'unit')}: {fates}; {ages or 'ages'} up to {oldest:g}"
