"""Audit one case, within a limit on its CPU time."""

import signal
import time
import traceback
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from . import checks, intervals
from .cases import Case, draw_case
from .checks import Subject, Violation
from .composite import COMPOSITE
from .laws import LAWS

KNOWN = LAWS | COMPOSITE

# The slowest comes last, so that a case which runs out of time loses the least.
CHECKS = {
    check.__name__: check
    for check in (
        *(checks.loglik, checks.nested, checks.frozen, checks.batch, checks.unit, checks.far_end),
        *(checks.optimum, intervals.intervals),
    )
}


class Report(NamedTuple):
    """What became of one case. `cut_short` names the check that ran out of time."""

    seed: int
    law: str
    description: str
    violations: list[tuple[str, Violation]]
    flags: set[str]
    compared: set[str]
    cut_short: str | None
    seconds: float


class OutOfTime(BaseException):
    """Not an Exception, which the code under audit might catch."""


@contextmanager
def _time_limit(seconds: float | None) -> Iterator[None]:
    def stop(*_: Any) -> None:
        raise OutOfTime

    if not seconds or not hasattr(signal, "setitimer"):
        yield
        return
    before = signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)


def audit(
    seed: int,
    law: str,
    names: Iterable[str] = CHECKS,
    limit: float | None = None,
    case: Case | None = None,
) -> Report:
    """Run the named checks on the case that the seed draws, or on a given one."""
    case, began = case or draw_case(seed, KNOWN[law]), time.process_time()
    found: list[tuple[str, Violation]] = []
    flags, compared, name, cut_short = set[str](), set[str](), "loglik", None
    try:
        with _time_limit(limit), np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            subject = Subject(case, seed)
            flags, compared = subject.flags, subject.compared
            for name in names if subject.result and subject.result.status != "failed" else ():
                for violation in CHECKS[name](subject):
                    found.append((name, violation))
    except OutOfTime:
        cut_short = name
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        found.append(
            (name, Violation("crash", False, f"{error!r} at {place.filename}:{place.lineno}"))
        )
    seconds = time.process_time() - began
    return Report(seed, law, case.description, found, flags, compared, cut_short, seconds)
