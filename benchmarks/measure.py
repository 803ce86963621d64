"""Timing, and the tables that the benchmarks print."""

import time
from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd


def race(*calls: Callable[[], Any], rounds: int = 5) -> tuple[list[float], list[Any]]:
    """The best time in seconds of each call, taken in turns, and what each returned."""
    best, results = [float("inf")] * len(calls), [None] * len(calls)
    for _ in range(rounds):
        for i, call in enumerate(calls):
            start = time.perf_counter()
            results[i] = call()
            best[i] = min(best[i], time.perf_counter() - start)
    return best, results


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def show(title: str, rows: Sequence[dict[str, Any]]) -> None:
    """Print rows under a title, with three significant digits."""
    table = pd.DataFrame(rows).to_string(
        index=False, float_format=lambda v: f"{float(f'{v:.3g}'):g}"
    )
    print(f"\n{title}\n{table}", flush=True)
