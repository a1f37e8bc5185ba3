"""Python source as editors save it, turned into UTF-8 with LF and the same line numbers."""

import codecs
import re

from .text import unicode_encoding

_COOKIE = re.compile(r"\A((?:[ \t\f]*(?:#[^\n]*)?\n)??[ \t\f]*#[^\n]*?coding[:=][ \t]*)([-\w.]+)", re.ASCII)
_PRINTABLE_ASCII = bytes(range(32, 127)) + b"\\n\\u0041\n"


def normalised_source(data: bytes) -> bytes:
    text = _decoded(data).lstrip("\ufeff").rstrip("\x1a\x00")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    # The cookie would make Python read the UTF-8 as something else.
    return _COOKIE.sub(r"\g<1>utf-8", text).encode("utf-8", "replace")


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
