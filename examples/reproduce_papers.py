"""Recompute the real-data tables and the simulation studies of the five papers."""

import argparse
import warnings

import hlmoxg
import inverted_modified_lindley
import new_logarithmic_family
import penalized_likelihood
import poisson_half_logistic
from monte_carlo import LEGEND, QUICK_REPLICATES, Effort

import scipy_lifedists as ld

PAPERS = {
    module.__name__: module
    for module in (
        poisson_half_logistic,
        penalized_likelihood,
        new_logarithmic_family,
        inverted_modified_lindley,
        hlmoxg,
    )
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "papers", nargs="*", metavar="paper", help=f"any of {', '.join(PAPERS)}; by default all"
    )
    parser.add_argument(
        "--quick", action="store_true", help=f"run each design with {QUICK_REPLICATES} replicates"
    )
    parser.add_argument(
        "--jobs", type=int, metavar="N", help="worker processes; the results do not depend on it"
    )
    arguments = parser.parse_intermixed_args()
    # Python 3.11 refuses an empty list when a positional argument has `choices`.
    if unknown := [name for name in arguments.papers if name not in PAPERS]:
        parser.error(f"no paper is named {unknown[0]!r}; choose from {', '.join(PAPERS)}")
    if arguments.jobs == 0:
        parser.error("--jobs must be a positive number, or -1 for every core")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    effort = Effort(arguments.quick, arguments.jobs)
    # The tables show each fit's status instead.
    warnings.simplefilter("ignore", ld.FitWarning)
    print(LEGEND)
    if effort.quick:
        print("Quick mode: the simulations have too few replicates to compare with the papers.")
    for name in arguments.papers or PAPERS:
        paper = PAPERS[name]
        print(f"\n{'=' * 100}\n{paper.CITATION}\n{'=' * 100}")
        paper.real_data()
        paper.simulations(effort)


if __name__ == "__main__":
    main()
