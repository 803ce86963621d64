"""Look for wrong fits and profile intervals on random cases, without a reference for any.

Each case fits one law to a sample from another, under some kind of censoring. The fit is held
against the audit's own formulas, and against other fits that must agree with it:

loglik    ``loglik`` is the log-likelihood at ``params``
nested    it is at least that of each nested or limiting law, and "converged" is not at a limit
frozen    ``frozen`` agrees with the formulas and with ``predict``
batch     ``fit_many`` gives the same status and log-likelihood
unit      so does another unit of time
far_end   so does a far upper end in place of inf
optimum   a search finds no higher maximum, and "converged" is not on a plateau
intervals no point of the likelihood region is beyond a profile interval ("walk"), each finite end
          is on the cutoff ("cutoff"), and the region reaches far towards an open one ("open end")

"cutoff" and "open end" say that a long search found no such point; mpmath confirms the
points behind "loglik", "optimum" and "walk". Points on degenerate ridges count against nothing.
A violation is flagged if the package had said not to trust that number, and otherwise silent.
The exit status is 1 if any is silent.
"""

import argparse
import os
import sys
from collections import Counter
from typing import Any


def main() -> int:
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"
    # NumPy reads those variables when it is imported.
    import joblib
    from auditing.laws import AUDITED
    from auditing.run import CHECKS, KNOWN, audit

    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--cases", type=int, default=100, help="how many; 100 by default")
    add("--seed", type=int, default=0, help="of the first case; the others count up from it")
    add("--laws", nargs="+", choices=KNOWN, default=AUDITED, metavar="LAW", help="taken in turn")
    add("--checks", nargs="+", choices=CHECKS, default=list(CHECKS), metavar="CHECK")
    add("--workers", type=int, default=1)
    add(
        "--limit",
        type=float,
        default=20.0,
        help="CPU seconds for a case; 20 by default, 0 for none",
    )
    add("--flagged", action="store_true", help="print the flagged violations too")
    options = parser.parse_args()

    seeds, laws = range(options.seed, options.seed + options.cases), options.laws
    calls = (
        joblib.delayed(audit)(seed, laws[seed % len(laws)], options.checks, options.limit)
        for seed in seeds
    )
    reports = []
    for report in joblib.Parallel(options.workers, return_as="generator")(calls):
        reports.append(report)
        _print_case(report, options.flagged)
    _print_totals(reports)
    return int(any(not found.flagged for report in reports for _, found in report.violations))


def _print_case(report: Any, flagged_too: bool) -> None:
    lines = [
        (check, f"{'flagged' if found.flagged else 'SILENT'} {found.kind}: {found.detail}")
        for check, found in report.violations
        if flagged_too or not found.flagged
    ]
    if report.cut_short:
        lines.append((report.cut_short, f"out of time in {report.cut_short}"))
    if lines:
        checks = " ".join(dict.fromkeys(check for check, _ in lines))
        which = f"--seed {report.seed} --laws {report.law} --checks {checks}"
        print(f"python benchmarks/audit.py --cases 1 {which}")
        print(
            *(f"    {text}" for text in (report.description, *(text for _, text in lines))),
            sep="\n",
            flush=True,
        )


def _print_totals(reports: list[Any]) -> None:
    def share(count: int) -> str:
        return f"{count} ({count / len(reports):.1%})"

    kinds = [
        {(found.kind, report.law, found.flagged) for _, found in report.violations}
        for report in reports
    ]
    tally = Counter(entry for case in kinds for entry in case)
    print(f"\n{'cases by kind':14}{'law':28}{'silent':>7}{'flagged':>9}")
    for kind, law in sorted({entry[:2] for entry in tally}):
        print(f"{kind:14}{law:28}{tally[kind, law, False]:7}{tally[kind, law, True]:9}")
    silent = sum(any(not flagged for *_, flagged in case) for case in kinds)
    seconds = sum(report.seconds for report in reports) / len(reports)
    print(f"\n{len(reports)} cases, {seconds:.2f} CPU seconds each")
    print(f"with a silent violation: {share(silent)}")
    print(f"with flagged violations only: {share(sum(map(bool, kinds)) - silent)}")
    print(f"out of time: {share(sum(bool(report.cut_short) for report in reports))}")
    compared = Counter(check for report in reports for check in report.compared)
    print("compared:", ", ".join(f"{check} {count}" for check, count in compared.most_common()))
    print(f"flagged by the package, rightly or not: {share(sum(bool(r.flags) for r in reports))}")
    for flag, count in Counter(flag for report in reports for flag in report.flags).most_common():
        print(f"    {flag}: {share(count)}")


if __name__ == "__main__":
    sys.exit(main())
