"""A user's function, stored by cloudpickle, and opened only where its bytecode can run.

Python does not check bytecode: that of another version gives nonsense or aborts the interpreter.
"""

import inspect
import io
import opcode
import pickle
import platform
import re
from collections.abc import Callable, Sequence
from types import CodeType
from typing import Any, NoReturn

# The position of the bytecode among the arguments of `CodeType`.
_BYTECODE = 6


class Unopened:
    """Stands for a function that cannot be opened here, and keeps it for where it can."""

    def __init__(self, stored: bytes, law: str, arguments: Sequence[str], reason: str) -> None:
        self.stored, self.law, self.reason = stored, law, reason
        self.__signature__ = inspect.Signature(
            [inspect.Parameter(name, inspect.Parameter.POSITIONAL_ONLY) for name in arguments]
        )

    def __call__(self, *arguments: Any) -> NoReturn:
        # Not a ValueError, which a formula raises at a point where it has no value.
        raise RuntimeError(
            f"the stored formula of {self.law} cannot run here: {self.reason}. A result's "
            "estimates and data are intact. For more, open it where it was stored, or define the "
            "law again and fit the result's `data`."
        )


def dump_function(function: Callable[..., Any]) -> bytes:
    """Plain pickle stores a function by its name, which a lambda lacks."""
    import cloudpickle

    return function.stored if isinstance(function, Unopened) else cloudpickle.dumps(function)


def load_function(stored: bytes, law: str, arguments: Sequence[str]) -> Callable[..., Any]:
    """The function, or a stand-in that says why it cannot be had."""
    try:
        return _CheckingUnpickler(io.BytesIO(stored)).load()
    # It may refer to any module or object of the user's.
    except Exception as error:
        return Unopened(stored, law, arguments, str(error))


class _CheckingUnpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        found = super().find_class(module, name)
        if module.startswith("cloudpickle") and name == "_builtin_type":
            return lambda kind: _checked_code if kind == "CodeType" else found(kind)
        return found


def _checked_code(*fields: Any) -> CodeType:
    if not _is_native(fields[_BYTECODE]):
        raise ValueError(f"it is bytecode of another Python than {platform.python_version()}")
    return CodeType(*fields)


def _is_native(bytecode: bytes) -> bool:
    """Whether each instruction is followed by just the empty cache entries that it has here.

    Format 2 does not name the Python that wrote it, but the instructions' numbers and the sizes of
    their caches (PEP 659) change with each version.
    """
    # A list by number until Python 3.12, and a dict by name since.
    sizes = vars(opcode)["_inline_cache_entries"]
    if not isinstance(sizes, dict):
        sizes = dict(zip(opcode.opname, sizes, strict=False))
    runs = re.findall(rb"[^\0]\0*", bytecode[::2])
    found = {(opcode.opname[run[0]], len(run) - 1) for run in runs}
    return ("RESUME", sizes.get("RESUME", 0)) in found and all(
        size == sizes.get(name, 0) for name, size in found
    )
