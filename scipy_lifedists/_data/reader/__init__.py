"""Read lifetimes from files as people save them.

Bytes (`source`) become rows of cells (`decoding` and `splitting`, or `workbook`), then a table
(`table`), whose columns get roles (`columns`) and are parsed (`numerals`, `events`).
"""

from .limits import MAX_BYTES, MAX_CELLS
from .reading import Reading, read_file

__all__ = ["MAX_BYTES", "MAX_CELLS", "Reading", "read_file"]
