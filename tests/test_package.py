"""The package's shape: what it loads, which way its imports run, and what it documents."""

import ast
import inspect
import subprocess
import sys
from pathlib import Path

import pytest

import scipy_lifedists as ld

LAYERS = [
    "_numerics",
    "_laws",
    "_data",
    "_objectives",
    "_search",
    "_distributions",
    "_inference",
    "_plots",
    "_results",
    "_simulation",
    "_cli",
]
ROOT = Path(ld.__file__).parent


def test_import_and_a_plain_fit_load_only_numpy_and_scipy():
    script = (
        "import sys, scipy_lifedists as ld;"
        "ld.fit(ld.xgamma, [1, 2, 4]);"
        "print({'pandas', 'numdifftools', 'joblib', 'tqdm', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_each_layer_imports_only_from_earlier_ones():
    upward = set()
    for position, layer in enumerate(LAYERS):
        for path in (ROOT / layer).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if (
                    isinstance(node, ast.ImportFrom)
                    and (node.module or "").split(".")[0] in LAYERS[position + 1 :]
                ):
                    upward.add((path.name, node.module))
    # FitResult.plot reaches the plots when it is called.
    assert upward == {("result.py", "_presentation.plots")}


@pytest.mark.parametrize("name", [name for name in ld.__all__ if name != "__version__"])
def test_public_objects_have_an_example(name):
    assert ">>>" in inspect.getdoc(getattr(ld, name))
