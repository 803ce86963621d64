"""Fetch the bytes of a file or stream, up to the size limit."""

import os
import sys
from typing import BinaryIO, TextIO, TypeAlias

from .limits import check_bytes

Source: TypeAlias = str | os.PathLike[str] | BinaryIO | TextIO
_CHUNK = 1 << 20


def read_bytes(source: Source) -> bytes:
    if source == "-":
        if sys.stdin is None:
            raise ValueError("standard input is closed; name a file instead of -")
        source = sys.stdin.buffer
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "read"):
        raise TypeError(f"expected the path of a file or an open file, not {type(source).__name__}")
    name = str(source) if isinstance(source, str | os.PathLike) else "the input"
    try:
        if not isinstance(source, str | os.PathLike):
            return _drain(source)
        if os.path.isdir(source):
            raise ValueError(f"{name} is a directory, not a file")
        with open(source, "rb") as stream:
            check_bytes(os.fstat(stream.fileno()).st_size)
            return _drain(stream)
    except FileNotFoundError:
        raise ValueError(f"no such file: {name}") from None
    except OSError as error:
        raise ValueError(f"cannot read {name}: {error.strerror or error}") from None


def _drain(stream: BinaryIO | TextIO) -> bytes:
    # A pipe has no size to ask for, and may never end.
    content = bytearray()
    while chunk := stream.read(_CHUNK):
        content += chunk.encode() if isinstance(chunk, str) else chunk
        check_bytes(len(content))
    return bytes(content)
