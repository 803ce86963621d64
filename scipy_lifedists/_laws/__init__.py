"""Each law's mathematics in standard form, and the registry that finds it."""

from importlib import import_module
from pkgutil import iter_modules

from . import classical, named

# A law registers itself, so a new one needs no entry in any list.
for _folder in (classical, named):
    for _module in iter_modules(_folder.__path__):
        import_module(f"{_folder.__name__}.{_module.name}")
