"""Read lifetimes from files as people save them.

Bytes become rows of cells (`formats`), then columns (`layout`), which get their roles (`meaning`)
and are parsed into lifetimes (`values`).
"""

from .options import OPTIONS, Option
from .reading import Reading, read, read_file

__all__ = ["OPTIONS", "Option", "Reading", "read", "read_file"]
