"""``python -m scipy_lifedists``, the same as the ``lifedists`` command."""

import sys

from ._cli.main import run_as_program

if __name__ == "__main__":
    sys.exit(run_as_program())
