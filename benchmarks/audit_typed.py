"""Audit laws that are typed in from the literature: ``python benchmarks/audit_typed.py [law ...]``.

Each fit must have its formula's likelihood, be no worse than a search from many starts, and be the
same in any unit of time if its family allows. The exit status is 1 if any violation is silent.
"""

import sys
from itertools import product

from auditing.literature import SURVIVAL
from auditing.typed import DATA, violations

if __name__ == "__main__":
    pairs, silent, flagged = list(product(sys.argv[1:] or SURVIVAL, DATA)), set(), set()
    for pair in pairs:
        for text, known in violations(*pair):
            print(f"{'flagged' if known else 'SILENT'} {' on '.join(pair)}: {text}", flush=True)
            (flagged if known else silent).add(pair)
    print(
        f"{len(pairs)} pairs of law and data: {len(silent)} silent, {len(flagged - silent)} flagged"
    )
    sys.exit(bool(silent))
