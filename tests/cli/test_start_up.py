"""Ctrl-C while the package loads."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import scipy_lifedists as ld

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Windows has no SIGINT to send")


@pytest.fixture
def interrupted(tmp_path):
    """Run Python with a NumPy that presses Ctrl-C as it loads."""
    (tmp_path / "numpy.py").write_text("import signal\nsignal.raise_signal(signal.SIGINT)\n")
    (tmp_path / "program").mkdir()
    (tmp_path / "program" / "__init__.py").write_text("import scipy_lifedists\n")
    # A test run in the background inherits an ignored SIGINT.
    (tmp_path / "sitecustomize.py").write_text(
        "import signal\nsignal.signal(signal.SIGINT, signal.default_int_handler)\n"
    )
    path = os.pathsep.join([str(tmp_path), str(Path(ld.__file__).parents[1])])

    def run(*arguments):
        env = os.environ | {"PYTHONPATH": path}
        return subprocess.run([sys.executable, *arguments], env=env, capture_output=True, text=True)

    return run


@pytest.mark.parametrize(
    "command",
    [
        ("-m", "scipy_lifedists", "toy_prices"),
        ("-Bmscipy_lifedists",),
        ("-c", "import _lifedists_launcher as launcher; launcher.main()"),
    ],
)
def test_the_command_stops_quietly(interrupted, command):
    done = interrupted(*command)
    assert (done.returncode, done.stderr) == (130, "")


@pytest.mark.parametrize(
    "command", [("-c", "import scipy_lifedists"), ("-m", "program", "scipy_lifedists")]
)
def test_other_programs_keep_their_handler(interrupted, command):
    assert "KeyboardInterrupt" in interrupted(*command).stderr
