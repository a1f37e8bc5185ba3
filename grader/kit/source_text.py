"""Python source as editors save it, turned into UTF-8 with LF and the same line numbers."""

import codecs
import re

# UTF-32 comes first, as its little-endian mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_COOKIE = re.compile(r"\A((?:[ \t\f]*(?:#[^\n]*)?\n)??[ \t\f]*#[^\n]*?coding[:=][ \t]*)([-\w.]+)", re.ASCII)
_PRINTABLE_ASCII = bytes(range(32, 127)) + b"\\n\\u0041\n"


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


def decode_source(data: bytes) -> str:
    """The text of a Python file, however an editor saved it."""
    return _decoded(data).lstrip("\ufeff").rstrip("\x1a\x00").replace("\r\n", "\n").replace("\r", "\n")


def source_line(data: bytes, line: int) -> str:
    """The text of one line, counted from 1. It is "" past the end of the file."""
    return "".join(decode_source(data).split("\n")[line - 1 : line])


def normalised_source(data: bytes) -> bytes:
    """A Python file as UTF-8, however it was saved."""
    # The cookie would make Python read the UTF-8 as something else.
    return _COOKIE.sub(r"\g<1>utf-8", decode_source(data)).encode("utf-8", "replace")


def _decoded(data: bytes) -> str:
    if encoding := unicode_encoding(data):
        return data.decode(encoding, "replace")
    # UTF-8 is first: editors save in it whatever the cookie says, and other bytes rarely pass for it.
    encodings = ["utf-8", *_declared(data), "cp949"]
    # Line by line for a file that was pasted together from two encodings, or has a stray byte.
    return _first_that_fits(data, encodings) or "".join(
        _first_that_fits(line, encodings) or line.decode("utf-8", "replace")
        for line in data.splitlines(keepends=True)
    )


def _first_that_fits(data: bytes, encodings: list[str]) -> str | None:
    for encoding in encodings:
        try:
            return data.decode(encoding)
        except UnicodeError:
            continue
    return None


def _declared(data: bytes) -> list[str]:
    match = _COOKIE.match(data[:400].decode("latin-1").replace("\r\n", "\n").replace("\r", "\n"))
    try:
        if match and _PRINTABLE_ASCII.decode(match[2]) == _PRINTABLE_ASCII.decode("ascii"):
            return [codecs.lookup(match[2]).name]
    except (LookupError, UnicodeError):
        pass
    return []
