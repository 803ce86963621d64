"""Hold each end of a profile interval against the likelihood region."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import stats

from . import ends
from .checks import TOLERANCE, Subject, Violation, attempt, compare_with_frozen, is_estimate
from .region import WALKERS, axes_of

# An end is right if the profile there is this near the cutoff: 0.5% of a regular half-width.
SLACK = 0.02
# A point counts as beyond an end from this share of the half-width on.
MARGIN = 1e-3


class Survey:
    """The points met inside the likelihood region, which all ends share."""

    def __init__(self, subject: Subject, level: float) -> None:
        result, self.case = subject.result, subject.case
        self.region, self.cutoff = (
            subject.region("walk"),
            result.loglik - stats.chi2.ppf(level, 1) / 2,
        )
        others = result.other_optima
        others = others[(others["kind"] != "degenerate") & (others["loglik"] > self.cutoff)]
        starts = [subject.params, *others[list(result.params._fields)].to_numpy()[:2]]
        walks = [
            self.region.walk(self.region.coordinates(start)[None], self.cutoff, 50)
            for start in starts
        ]
        self.points = _joined(*walks)

    def judge(self, end: ends.End) -> tuple[str, str] | None:
        """The kind of violation at this end, if any, and its evidence."""
        u, params, loglik = self.points
        # The mean is an integral for each point, so a few hundred must do.
        some = np.flatnonzero(loglik >= self.cutoff)
        some = some[:: max(1, len(some) // 400)]
        if not len(some):
            return None
        found = u[some], params[some], loglik[some]
        for thorough in (False, True):
            found = self._approach(end, found, thorough)
            u, params, loglik = found
            excess = end.excess(params)
            if not end.is_open and (evidence := self._escape(end, found, excess)):
                return "walk", evidence
            reached = loglik[excess > -2 * MARGIN].max(initial=-np.inf)
            if reached > self.cutoff - SLACK:
                inside = loglik >= self.cutoff
                self.points = _joined(self.points, [column[inside][-3:] for column in found])
                return None
        if self._is_beyond_reach(end, found):
            return None
        where = f"at {end.value:.6g}" if end.is_open else "there"
        detail = f"the best found {where} is {reached:.4f}; the cutoff is {self.cutoff:.4f}"
        return "open end" if end.is_open else "cutoff", detail

    def _approach(self, end: ends.End, found: Any, thorough: bool) -> Any:
        """More points: from those nearest the end, the way to the best one on it."""
        region, floor = self.region, self.cutoff - SLACK / 2

        def nearest(count: int) -> Any:
            u, params, loglik = found
            excess = np.where(
                loglik >= floor, np.nan_to_num(end.excess(params), nan=-np.inf), -np.inf
            )
            return u[np.argsort(-excess)[: min(count, int((loglik >= floor).sum()))]]

        def penalised(params: Any, loglik: Any) -> Any:
            # A regular profile falls by 4 for each half-width at its end; this is well above that.
            return loglik + 20 * np.minimum(end.excess(params), 0)

        if not thorough:
            if end.is_open and (end.excess(found[1]) > 0).any():
                return found
            near = nearest(60)
            return _joined(found, region.maximise(near[0], axes_of(near), end.excess, 2 * MARGIN))
        # Before an end is called wrong: wider walks, from each quarter of them a push towards it.
        for _ in range(4):
            inside = found[0][found[2] >= floor]
            spread = region.walk(inside[region.rng.integers(len(inside), size=WALKERS)], floor, 60)
            pushed = region.walk(spread[0][-WALKERS:], floor, 200, lambda p, _: end.excess(p))
            found = _joined(found, [column[-10 * WALKERS :] for column in pushed])
            # The region may have a piece that no walk has met, so others start from anywhere.
            u, params, loglik = region.walk(region.scattered(), -np.inf, 60, penalised)
            best = np.argsort(-np.nan_to_num(penalised(params, loglik), nan=-np.inf))
            for start in (nearest(1)[0], u[best[0]], *region.scattered()[:4]):
                found = _joined(
                    found, region.maximise(start, 0.05 * np.eye(len(start)), end.excess, -MARGIN)
                )
            reached = (end.excess(found[1]) > -2 * MARGIN) & (found[2] > self.cutoff - SLACK)
            if reached.any() or self._is_beyond_reach(end, found):
                break
        return found

    def _is_beyond_reach(self, end: ends.End, found: Any) -> bool:
        """Whether the way to the end leads up a ridge or out of the floats, so cannot be judged."""
        params = found[1][found[2] >= self.cutoff - SLACK]
        last = params[np.nan_to_num(end.excess(params), nan=-np.inf).argmax()]
        return bool(self.case.near_ridge(last) or abs(np.log10(abs(last[last != 0]))).max() > 250)

    def _escape(self, end: ends.End, found: Any, excess: Any) -> str | None:
        """A point beyond the end and well inside the region, which leads up no degenerate ridge."""
        (u, params, loglik), case = found, self.case
        beyond = np.flatnonzero(
            (excess > MARGIN) & (loglik > self.cutoff + SLACK) & ~case.near_ridge(params)
        )
        if not len(beyond):
            return None
        # Rounding can flatter the highest, so the nearest is tried as well.
        for i in dict.fromkeys([beyond[loglik[beyond].argmax()], beyond[excess[beyond].argmin()]]):
            true = case.exact_loglik(params[i])
            if true > self.cutoff + SLACK and end.exact_excess(params[i]) > MARGIN / 2:
                if (case.free_loc or case.law.near_ridge) and case.near_ridge(
                    self.region.summit(u[i])[0]
                ):
                    continue
                return f"{params[i].tolist()} beyond it has {true:.4f}; cutoff {self.cutoff:.4f}"
        return None


def _joined(*clouds: Any) -> Any:
    return tuple(map(np.concatenate, zip(*clouds, strict=True)))


def intervals(subject: Subject) -> Iterator[Violation]:
    """The parameters, in either form, and one prediction, at a level of 0.9 or 0.95."""
    case, result, rng = subject.case, subject.result, subject.rng("intervals")
    if not is_estimate(result) or not abs(subject.true_loglik - result.loglik) < TOLERANCE:
        return
    level = float(rng.choice([0.9, 0.95, 0.95]))
    form = "published" if case.law.published and rng.random() < 0.5 else "scipy"
    early, middle, late = case.quartiles.tolist()
    asked = [
        ("ppf", 0.1),
        ("ppf", 0.9),
        ("sf", early),
        ("sf", 1.2 * late),
        ("hazard", middle),
        ("mean", None),
    ]
    quantity, at = asked[rng.integers(len(asked))]
    survey = Survey(subject, level)

    table, warned = attempt(result.conf_int, level, "profile", form=form)
    names = case.law.published if form == "published" else {}
    call = f"conf_int({level}, form={form!r})"
    yield from _table(
        subject,
        survey,
        call,
        table,
        warned,
        lambda label: ends.parameter(case, names.get(label, label)),
    )

    table, warned = attempt(result.predict, quantity, at, level, method="profile")
    call = f"predict({quantity!r}, {at}, {level}, method='profile')"
    yield from _table(
        subject, survey, call, table, warned, lambda _: ends.prediction(case, quantity, at)
    )
    if table is not None:
        yield from compare_with_frozen(subject, quantity, at, table)


def _table(
    subject: Subject, survey: Survey, call: str, table: Any, warned: bool, function_of: Any
) -> Iterator[Violation]:
    if table is None:
        subject.flags.add("interval refused")
        return
    marked = [tuple(mark) for mark in table.attrs.get("unconfirmed", ())]
    if marked or warned:
        subject.flags.add("end unconfirmed" if marked else "interval warned of")
    first = subject.case.data.upper.min()
    for label, row in table.iterrows():
        function, estimate = function_of(label), row["estimate"]
        for side, sign in (("lower", -1), ("upper", 1)):
            # A warning that comes with marks speaks of the marked ends only.
            flagged, value = (label, side) in marked if marked else warned, row[side]
            said = f"{call}: the {side} end of {label} is {value:.8g}"
            if not sign * (value - estimate) >= -1e-9 * abs(estimate) and value != estimate:
                yield Violation("walk", flagged, f"{said}, and the estimate {estimate:.8g}")
                continue
            # The likelihood has no bound as a free loc nears a failure, so its set may end there.
            if label == "loc" and subject.case.free_loc and np.isclose(value, first, 1e-9, 0):
                continue
            end = ends.End.of(function, sign, value, estimate, subject.params)
            # An estimate that has run away is itself the evidence for its open end.
            ran_away = subject.result.status == "boundary" and call.startswith("conf_int")
            if end.is_open and (ran_away or not np.isfinite(function.link(end.value))):
                continue
            if verdict := survey.judge(end):
                yield Violation(verdict[0], flagged, f"{said}, but {verdict[1]}")
