"""Print each law's worst errors against mpmath, over random shapes and both far tails.

Usage: python benchmarks/accuracy.py [--draws 200] [--seed 0] [--where] [law ...]
"""

import argparse
import runpy
from pathlib import Path

import scipy_lifedists as ld

ORACLE = runpy.run_path(str(Path(__file__).resolve().parents[1] / "tests" / "oracle.py"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("laws", nargs="*", default=list(ORACLE["LAWS"]), help="all by default")
    parser.add_argument("--draws", type=int, default=200, help="sets of shapes for each law")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--where", action="store_true", help="locate errors above the tolerance")
    options = parser.parse_args()
    tolerances = ORACLE["TOLERANCES"]
    rule = "=" * 25 + "  =======" * len(tolerances)
    print(rule, f"{'law':25}" + "".join(f"{name:>9}" for name in tolerances), rule, sep="\n")
    for law in options.laws:
        worst = ORACLE["worst_errors"](getattr(ld, law), options.draws, options.seed)
        print(f"{law:25}" + "".join(f"{error:9.0e}" for error, _, _ in worst.values()), flush=True)
        for name, (error, shapes, x) in worst.items():
            if options.where and error > tolerances[name]:
                print(f"    {name} at x = {float(x)!r}, shapes {shapes}")
    print(f"{'tolerance':25}" + "".join(f"{t:9.0e}" for t in tolerances.values()), rule, sep="\n")


if __name__ == "__main__":
    main()
