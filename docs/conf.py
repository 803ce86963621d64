"""Sphinx configuration."""

import doctest

import scipy_lifedists

project = "scipy_lifedists"
release = scipy_lifedists.__version__
extensions = [
    "matplotlib.sphinxext.plot_directive",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.doctest",
]
exclude_patterns = ["_build"]
default_role = "literal"
html_show_copyright = False
html_theme_options = {"page_width": "1100px"}

autodoc_typehints = "none"
numpydoc_show_class_members = False
doctest_default_flags = doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS
doctest_global_setup = """
import matplotlib
import pandas
matplotlib.use("Agg")
pandas.set_option("display.width", 100, "display.max_columns", 20)
"""
plot_formats = ["png"]
plot_html_show_formats = False
plot_html_show_source_link = False
