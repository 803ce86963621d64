"""Read lifetimes from files as people save them.

Bytes become rows of cells (`formats`), then columns (`layout`), which get their roles (`meaning`)
and are parsed into lifetimes (`values`).
"""

from .options import OPTIONS, Option
from .reading import read, read_file
from .stages import Reading

__all__ = ["OPTIONS", "Option", "Reading", "read", "read_file"]
