"""Tells Unicode encodings from a file's first bytes."""

import codecs

# UTF-32 comes first, as its little-endian mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def unicode_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark names, or UTF-16 where every other byte tends to be zero."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > max(len(head) // 10, 1):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
