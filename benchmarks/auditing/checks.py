"""The checks of one fit. Each yields its violations."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

import scipy_lifedists as ld
from scipy_lifedists._search.record import Kind, Remark

from .arithmetic import EXACT, FLOATS, mp
from .cases import Case, digits_for
from .ends import prediction
from .laws import LAWS
from .region import Region

# Log-likelihoods this close are equal: a hundred times what the package promises at a limit.
TOLERANCE = 1e-4


class Violation(NamedTuple):
    """It is flagged if the package had told the user not to trust that number."""

    kind: str
    flagged: bool
    detail: str


def is_estimate(result: Any) -> bool:
    """Whether the package offers the parameters as an estimate, be it at a limit."""
    return result.status != "failed" and not result.degenerate


def stopped_short(*results: Any) -> bool:
    """Whether a diagnosis says that the search could not reach the highest likelihood."""
    return any(r._diagnosis.has(Kind.BEYOND_FLOATS, Remark.HIGHER_UNFINISHED) for r in results)


def admits_better(result: Any) -> bool:
    """Whether the diagnosis says that the likelihood is higher elsewhere."""
    unbounded = result._diagnosis.has(Remark.HIGHER_UNBOUNDED)
    return not is_estimate(result) or unbounded or stopped_short(result)


class Subject:
    """A case and its fit, with a record of what the package flagged along the way."""

    def __init__(self, case: Case, seed: int) -> None:
        self.case, self.seed, self.flags = case, seed, set[str]()
        # The checks that came as far as a comparison. A refusal leaves nothing to compare.
        self.compared = set[str]()
        self.free = ["loc"] if case.free_loc else []
        self.result = self.fit(case.data)
        if self.result is None or self.result.status != "converged":
            self.flags.add("fit refused" if self.result is None else self.result.status)

    def rng(self, purpose: str) -> Any:
        """A stream for each purpose, so that a check does the same alone as among the others."""
        return np.random.default_rng([self.seed, *purpose.encode()])

    def fit(self, data: Any) -> Any:
        return attempt(ld.fit, self.case.law.dist, data, free=self.free)[0]

    @cached_property
    def params(self) -> Any:
        return np.array(self.result.params)

    @cached_property
    def true_loglik(self) -> float:
        return true_loglik(self.case, self.result)

    def region(self, purpose: str) -> Region:
        return Region(self.case, self.params, self.rng(purpose))


def attempt(function: Callable[..., Any], *args: Any, **options: Any) -> tuple[Any, bool]:
    """The result, or None for a refusal; and whether a FitWarning came with it."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = function(*args, **options)
        except np.linalg.LinAlgError:
            raise
        except ValueError:
            result = None
    return result, any(issubclass(warning.category, ld.FitWarning) for warning in caught)


def true_loglik(case: Case, result: Any) -> float:
    """Two unrelated formulas in floats that agree need no third."""
    quick = case.loglik([result.params])[0]
    return (
        quick if abs(quick - result.loglik) < TOLERANCE / 100 else case.exact_loglik(result.params)
    )


def loglik(subject: Subject) -> Iterator[Violation]:
    result, true = subject.result, subject.true_loglik
    subject.compared.add("loglik")
    if abs(true - result.loglik) > TOLERANCE:
        detail = f"loglik is {result.loglik:.6f}, but {true:.6f} at {result.params}"
        yield Violation("loglik", not is_estimate(result), detail)


def nested(subject: Subject) -> Iterator[Violation]:
    case, result, law = subject.case, subject.result, subject.case.law
    if not is_estimate(result):
        return
    inner, limits = (
        ((law.name,), (law.shifted_limit,)) if case.free_loc else (law.nested, law.limits)
    )
    for entry in (*inner, *limits):
        name, fixed = (entry, None) if isinstance(entry, str) else entry
        other = attempt(ld.fit, LAWS[name].dist, case.data, fixed=fixed)[0]
        if other is None or not is_estimate(other):
            continue
        if name == law.name and case.near_ridge(other.params):
            continue
        subject.compared.add("nested")
        true = true_loglik(replace(case, law=LAWS[name]), other)
        detail = f"{result.status} at {result.loglik:.7f}, and {name} has {true:.7f}"
        if true > result.loglik + TOLERANCE:
            yield Violation("nested", admits_better(result), detail)
        elif entry in limits and result.status == "converged" and true > result.loglik - 1e-8:
            yield Violation("status", False, f"{detail}: it is that limit")


def optimum(subject: Subject) -> Iterator[Violation]:
    """No higher maximum is near, and a converged fit falls away along any extreme shape."""
    case, result = subject.case, subject.result
    if not is_estimate(result) or not abs(subject.true_loglik - result.loglik) < TOLERANCE:
        return
    subject.compared.add("optimum")
    region = subject.region("optimum")
    start = region.coordinates(subject.params)
    u, params, heights = region.walk(start[None], result.loglik - 4, 40)
    distance = np.where(case.near_ridge(params), 0, np.linalg.norm(u - start, axis=1))
    for i in dict.fromkeys([heights.argmax(), distance.argmax()]):
        tried, _, reached = region.maximise(u[i], 0.1 * np.eye(len(start)))
        if reached.max() > result.loglik + 10 * TOLERANCE:
            top, _ = region.summit(tried[reached.argmax()])
            if (
                not case.near_ridge(top)
                and (true := case.exact_loglik(top)) > result.loglik + 10 * TOLERANCE
            ):
                detail = f"{result.status} at {result.loglik:.6f}, but {true:.6f} at {top.tolist()}"
                yield Violation("optimum", stopped_short(result), detail)
                return
    if result.status == "converged":
        for i in np.flatnonzero(abs(np.log(abs(subject.params[:-2]))) > 7):
            further = subject.params[i] * 10 ** np.sign(np.log(abs(subject.params[i])))
            moved = region.coordinates(
                np.where(np.arange(len(subject.params)) == i, further, subject.params)
            )
            axes = 0.1 * np.diag(np.arange(len(start)) != i)
            _, params, heights = region.maximise(np.where(axes.any(0), start, moved), axes)
            best = params[heights.argmax()]
            if case.exact_loglik(best) > subject.true_loglik - 1e-8:
                detail = f"converged at {result.params}, but no lower at {best.tolist()}"
                yield Violation("status", False, detail)
                return


def compare_with_frozen(
    subject: Subject, quantity: str, at: Any, table: Any
) -> Iterator[Violation]:
    frozen, predicted = subject.result.frozen, table["estimate"].iloc[0]
    if quantity == "hazard":
        own = np.exp(frozen.logpdf(at) - frozen.logsf(at))
    else:
        own = frozen.mean() if quantity == "mean" else getattr(frozen, quantity)(at)
    if not np.isclose(own, predicted, rtol=1e-5, atol=0):
        detail = f"{quantity}({at}) is {predicted:.8g} by predict and {own:.8g} by frozen"
        yield Violation("frozen", False, detail)


def frozen(subject: Subject) -> Iterator[Violation]:
    """`frozen` against the formulas, and against `predict` wherever that is quick."""
    case, result = subject.case, subject.result
    if not is_estimate(result):
        return
    subject.compared.add("frozen")
    for share in (0.1, 0.9):
        age, above = float(result.frozen.ppf(share)), prediction(case, "ppf", share).above
        if not _is_quantile(subject, above, age):
            yield Violation("frozen", False, f"frozen.ppf({share}) is {age:.8g} at {result.params}")
            return
    if result.status == "converged":
        for quantity, at in (("ppf", 0.1), ("sf", case.quartiles[2]), ("mean", None)):
            if (table := attempt(result.predict, quantity, at, method="wald")[0]) is not None:
                yield from compare_with_frozen(subject, quantity, at, table)


def _is_quantile(subject: Subject, above: Any, age: float) -> bool:
    """Whether the true quantile is within 1e-5 of `age`, or beyond the floats with it."""
    edges = np.clip([age - 1e-5 * abs(age) - 1e-300, age + 1e-5 * abs(age) + 1e-300], -1e300, 1e300)
    for arithmetic in (FLOATS, EXACT):
        with mp.workdps(digits_for(subject.params)):
            if age == np.inf:
                if above([subject.params], 1e300, arithmetic)[0] > 0:
                    return True
            elif (
                above([subject.params], edges[0], arithmetic)[0]
                >= 0
                >= above([subject.params], edges[1], arithmetic)[0]
            ):
                return True
    return False


def _disagreement(
    kind: str, subject: Subject, status: str, value: float, how: str, excused: bool
) -> Iterator[Violation]:
    result = subject.result
    subject.compared.add(kind)
    if status != result.status or not abs(value - result.loglik) < TOLERANCE:
        detail = f"{result.status} at {result.loglik:.6f}, but {status} at {value:.6f} {how}"
        yield Violation(kind, excused or status == "failed" or not is_estimate(result), detail)


def _remade(data: Any, factor: float = 1.0, upper: Any = None, rows: Any = slice(None)) -> Any:
    entry = None if data.entry is None else factor * data.entry[rows]
    upper = data.upper if upper is None else upper
    return ld.LifeData.from_intervals(
        factor * data.lower[rows], factor * upper[rows], entry, data.counts[rows]
    )


def batch(subject: Subject) -> Iterator[Violation]:
    """The sample, after one that is a row longer and in another unit."""
    data, result = subject.case.data, subject.result
    samples = [_remade(data, 1.6, rows=np.append(np.arange(len(data)), 0)), data]
    many = ld.fit_many(subject.case.law.dist, samples, free=subject.free, progress=False)
    how, excused = "in a batch", stopped_short(result)
    yield from _disagreement("batch", subject, many.status[1], many.loglik[1], how, excused)


def unit(subject: Subject) -> Iterator[Violation]:
    data, result = subject.case.data, subject.result
    if not subject.case.law.has_scale:
        return
    factor = 10.0 ** subject.rng("unit").choice([-9, -4, 4, 9])
    other, how = subject.fit(_remade(data, factor)), f"with the times multiplied by {factor:g}"
    if other is None:
        yield Violation("unit", True, f"refused {how}")
        return
    value = other.loglik + np.log(factor) * data.counts[data.lower == data.upper].sum()
    excused = not is_estimate(other) or stopped_short(result, other)
    yield from _disagreement("unit", subject, other.status, value, how, excused)


def far_end(subject: Subject) -> Iterator[Violation]:
    """A heavy tail has mass beyond any far end, so only a fit without such mass is compared."""
    case, result, data = subject.case, subject.result, subject.case.data
    if not (data.upper == np.inf).any() or not is_estimate(result):
        return
    far = data.lower.max() * 10.0 ** subject.rng("far").choice([3, 6])
    closed = replace(
        case, data=_remade(data, upper=np.where(data.upper == np.inf, far, data.upper))
    )
    other, how = subject.fit(closed.data), f"with {far:.6g} for inf"
    if other is None:
        yield Violation("far_end", True, f"refused {how}")
    elif closed.loglik([subject.params])[0] > subject.true_loglik - 1e-9:
        excused = not is_estimate(other) or stopped_short(result, other)
        yield from _disagreement("far_end", subject, other.status, other.loglik, how, excused)
