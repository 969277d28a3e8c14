"""Reading a cell from a file, however it was saved."""

from __future__ import annotations

import codecs
import re

from opsem.errors import OpsemError

# UTF-32 first, because its little-endian mark begins with UTF-16's.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8-sig"),
)
_UTF8_SIGN = re.compile(rb"[\xe1-\xef][\x80-\xbf]{2}")


def decode(data: bytes) -> str:
    encoding = next((name for marks, name in _MARKS if data.startswith(marks)), _unmarked(data))
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        message = f"Line {line}: this is not UTF-8, UTF-16 or Windows-1252 text. Save it as UTF-8."
        raise OpsemError(message, line) from None


def _unmarked(data: bytes) -> str:
    if data.count(0) > len(data) // 4:  # the high bytes of ASCII
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        data.decode()
    except UnicodeDecodeError:
        # A file that has ≤ or ↦ in UTF-8 is damaged, not in another code.
        return "utf-8" if _UTF8_SIGN.search(data) else "cp1252"
    return "utf-8"
