"""How much the reader accepts."""

MAX_BYTES = 50_000_000
MAX_CELLS = 10_000_000
_ADVICE = "keep only the columns needed, or merge equal rows and count them (`--count`)"


def check_bytes(size: int, what: str = "the file") -> None:
    if size > MAX_BYTES:
        raise ValueError(f"{what} is larger than the limit of {MAX_BYTES / 1e6:g} MB; {_ADVICE}")


def check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise ValueError(f"the file has more than the limit of {MAX_CELLS:,} cells; {_ADVICE}")
