"""Make Ctrl-C quiet under ``python -m scipy_lifedists``, and in no other program.

Python imports the package, and so SciPy, before it runs ``__main__``. Catching KeyboardInterrupt
there would be too late, and an extension module that is interrupted raises ImportError instead.
"""

import os
import re
import signal
import sys


def _is_the_command() -> bool:
    # While Python looks for the module of -m, argv is "-m" and whatever followed the module's name.
    if sys.argv[:1] != ["-m"] or len(sys.orig_argv) < len(sys.argv):
        return False
    return bool(re.fullmatch(rf"(-\w*m)?{__package__}", sys.orig_argv[-len(sys.argv)]))


if _is_the_command() and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
    signal.signal(signal.SIGINT, lambda number, _: os._exit(128 + number))
