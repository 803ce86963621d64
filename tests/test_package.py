"""The package's shape: what it loads, which way its imports run, and what it documents."""

import ast
import inspect
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter
from importlib.util import resolve_name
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


def imports():
    """For each module, the modules of the package that it names in any import statement."""
    paths = {
        ".".join(path.relative_to(ROOT.parent).with_suffix("").parts).removesuffix(
            ".__init__"
        ): path
        for path in ROOT.rglob("*.py")
    }
    graph = {module: set() for module in paths}
    for module, path in paths.items():
        package = ".".join(path.parent.relative_to(ROOT.parent).parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                graph[module] |= {alias.name for alias in node.names} & paths.keys()
            elif isinstance(node, ast.ImportFrom):
                source = resolve_name("." * node.level + (node.module or ""), package)
                names = (f"{source}.{alias.name}" for alias in node.names)
                graph[module] |= {n if n in paths else source for n in names} & paths.keys()
    return graph


def rank(module):
    """The position of a module's layer. What is outside the layers comes after them all."""
    folder = f"{module}.".split(".")[1]
    return LAYERS.index(folder) if folder in LAYERS else len(LAYERS)


def test_each_layer_imports_only_from_earlier_ones():
    assert {path.parent.name for path in ROOT.glob("*/*.py")} == set(LAYERS)
    graph = imports()
    assert "scipy_lifedists._plots.plots" in graph["scipy_lifedists._results.result"]

    def reach(module):
        # A module beside the layers, such as datasets, is as late as what it imports.
        return rank(module) if rank(module) < len(LAYERS) else max([0, *map(reach, graph[module])])

    assert not [(a, b) for a in graph for b in graph[a] if reach(b) > rank(a)]


def test_no_modules_import_each_other_in_a_circle():
    graph = imports()
    assert len(list(TopologicalSorter(graph).static_order())) == len(graph)


def test_no_folder_is_crowded():
    modules = Counter(path.parent for path in ROOT.rglob("[!_]*.py"))
    assert not {folder: count for folder, count in modules.items() if count > 16}


@pytest.mark.parametrize("name", [name for name in ld.__all__ if name != "__version__"])
def test_public_objects_have_an_example(name):
    assert ">>>" in inspect.getdoc(getattr(ld, name))
