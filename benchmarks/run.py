"""Run the speed benchmarks on one core: ``python benchmarks/run.py [name ...]``."""

import os
import platform
import sys
import warnings


def main(names: list[str]) -> None:
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"
    # NumPy reads those variables when it is imported.
    import numpy
    import scipy
    from answers import adjusted, command, summaries, surpyval_profile
    from composite import composite
    from defined import defined
    from estimators import estimators
    from fitting import batches, comparison, penalties, single_fits
    from functions import functions
    from growth import growth
    from other_tools import censored_fits, r_loops
    from regression import regression

    import scipy_lifedists as ld

    every = (
        single_fits,
        batches,
        estimators,
        r_loops,
        censored_fits,
        penalties,
        comparison,
        functions,
        growth,
        regression,
        defined,
        composite,
        summaries,
        adjusted,
        surpyval_profile,
        command,
    )
    benchmarks = {benchmark.__name__: benchmark for benchmark in every}
    if unknown := set(names) - set(benchmarks):
        sys.exit(f"no benchmark is named {', '.join(unknown)}; choose from {', '.join(benchmarks)}")
    versions = (
        f"Python {platform.python_version()}, NumPy {numpy.__version__}, SciPy {scipy.__version__}"
    )
    print(f"{platform.machine()}, {versions}")
    warnings.simplefilter("ignore", ld.FitWarning)
    for name in names or benchmarks:
        benchmarks[name]()


if __name__ == "__main__":
    main(sys.argv[1:])
