"""Run chunks of replicates, through joblib, with a progress bar and repeatable random numbers."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")

# Values in one chunk: enough to hide the optimiser's overhead, and only a few megabytes.
_CHUNK = 300_000


def chunk_sizes(replicates: int, n: int, free: int) -> list[int]:
    """How to split replicates of n values. It never depends on n_jobs, so neither do results."""
    most = max(1, min(_CHUNK // n, 3000 if free < 3 else 250))
    return [min(most, replicates - done) for done in range(0, replicates, most)]


def seeds(rng: Any) -> Iterator[np.random.SeedSequence]:
    """Independent seeds, one for each chunk, from whatever scipy accepts as `rng`."""
    source = rng if isinstance(rng, np.random.RandomState) else np.random.default_rng(rng)
    root = np.random.SeedSequence(int.from_bytes(source.bytes(16)))
    while True:
        yield root.spawn(1)[0]


def run_chunks(
    function: Callable[..., T],
    tasks: Sequence[tuple[Any, ...]],
    sizes: Sequence[int],
    n_jobs: int | None,
    progress: bool | None,
    label: str,
) -> list[T]:
    """`function(*task)` for each task, in order. Ctrl-C closes the bar and stops the workers."""
    if progress is None:
        progress = _is_watched()
    with closing(_results(function, tasks, n_jobs)) as results:
        if not progress or len(tasks) < 2:
            return list(results)
        from tqdm import tqdm

        collected = []
        with tqdm(total=sum(sizes), desc=label, unit=" samples", leave=False, delay=0.5) as bar:
            try:
                for result, size in zip(results, sizes, strict=True):
                    collected.append(result)
                    bar.update(size)
            except KeyboardInterrupt as interrupt:
                # Merely closed, joblib would warn about the tasks that it cancels.
                results.throw(interrupt)
        return collected


def with_progress(items: Sequence[T], label: str) -> Iterable[T]:
    """The items, behind a progress bar if they take long and someone may be waiting."""
    if len(items) < 2 or not _is_watched():
        return items
    from tqdm import tqdm

    return tqdm(items, desc=label, unit=" parts", leave=False, delay=1.0)


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or getattr(sys.stderr, "isatty", bool)()


def _results(
    function: Callable[..., T], tasks: Sequence[tuple[Any, ...]], n_jobs: int | None
) -> Any:
    # Until joblib is imported, nobody can have chosen a backend such as Dask.
    if n_jobs is None and "joblib" not in sys.modules:
        yield from (function(*task) for task in tasks)
        return
    import joblib

    calls = (joblib.delayed(function)(*task) for task in tasks)
    backend, _ = joblib.parallel.get_active_backend()
    streams = getattr(backend, "supports_return_generator", False)
    yield from joblib.Parallel(n_jobs=n_jobs, return_as="generator" if streams else "list")(calls)
