"""The parts of ``benchmarks/audit.py``. They use only the public names of the package."""
