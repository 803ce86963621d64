"""Turn bytes into text with plain newlines."""

import codecs
import re

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_OTHER_FORMATS = {
    b"\x1f\x8b": "a gzip archive",
    b"%PDF-": "a PDF document",
    b"{\\rtf": "a rich-text document",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")


def decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    for signature, kind in _OTHER_FORMATS.items():
        if content.startswith(signature):
            raise ValueError(f"the file is {kind}; save the data as CSV or as a plain .xlsx")
    encoding = encoding or _evident_encoding(content)
    text = _decode_as(content, encoding) if encoding else _decode_unmarked(content, notes)
    # Old Windows programs end a file with Ctrl-Z.
    text = text.rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    for invisible in "\ufeff\u200b":
        text = text.replace(invisible, "")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise ValueError(
            f"the file is not text or a workbook: line {line} holds binary data; "
            f"if it is text in an unusual encoding, name that with `--encoding`"
        )
    return text


def _evident_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte of digits and Latin letters.
    head = content[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_as(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except LookupError:
        raise ValueError(
            f"`--encoding {encoding}` is unknown; try utf-8, utf-16 or cp1252"
        ) from None
    except UnicodeError:
        raise ValueError(
            f"the file is not valid {encoding} text; name its encoding with `--encoding`"
        ) from None


def _decode_unmarked(content: bytes, notes: list[str]) -> str:
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        # Digits are the same in every Windows code page, so a wrong guess only garbles names.
        notes.append(
            "The file is not UTF-8 and was read as Windows-1252; `--encoding` changes that."
        )
        return content.decode("cp1252", errors="replace")
