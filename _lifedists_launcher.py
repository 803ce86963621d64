"""The entry point of ``lifedists``. It is outside the package, whose import takes a second."""

import os
import signal


def main() -> int:
    """Make Ctrl-C quiet, as scipy_lifedists._command_start does for ``python -m``, then run."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, lambda number, _: os._exit(128 + number))
    from scipy_lifedists._cli.main import run_as_program

    return run_as_program()
