"""Prints safely on any console: a Korean CP949 one, one without Hangul, or a pipe."""

import errno
import io
import os
import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from .catalogue import Catalogue
from .course import load_course

_COLOURS = {"red": 31, "green": 32, "yellow": 33}
# Control characters but tab and newline, the marks that reverse text, and lone surrogates.
_NOT_TEXT = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def as_text(untrusted: str) -> str:
    """Return `untrusted` with "?" for each character that a terminal would obey. Add colour after it."""
    return _NOT_TEXT.sub("?", untrusted)


def prepare_console() -> Catalogue:
    """Make printing safe. Returns messages in the course's language, or in English if that cannot print."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        "한글".encode(sys.stdout.encoding or "utf-8")
    except UnicodeEncodeError:
        return Catalogue("en")
    return Catalogue(load_course().language)


@contextmanager
def quiet_if_nobody_reads() -> Iterator[None]:
    """End quietly if the output is closed, as under `| head`. Windows calls that an invalid argument."""
    try:
        yield
        print(end="", flush=True)
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL) or error.filename:
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def coloured(text: str, colour: str) -> str:
    """Return `text` in red, green or yellow if the output is a terminal that shows colour."""
    # The old Windows console would print the codes as they are.
    understands_codes = os.name != "nt" or "WT_SESSION" in os.environ or "TERM_PROGRAM" in os.environ
    if sys.stdout.isatty() and understands_codes and not os.environ.get("NO_COLOR"):
        return f"\x1b[{_COLOURS[colour]}m{text}\x1b[0m"
    return text


def display_width(text: str) -> int:
    """Return the number of columns that `text` takes on a terminal, where a Hangul letter takes two."""
    return sum(2 if unicodedata.east_asian_width(character) == "W" else 1 for character in text)


def screen_rows(lines: Iterable[str]) -> int:
    """Return the number of rows that slightly indented lines take on a terminal of 80 columns."""
    return sum(1 + (display_width(line) + 1) // 80 for line in lines)


def has_screen() -> bool:
    """Say whether a window can be opened for the student to see."""
    if sys.platform in ("win32", "darwin"):
        return not ("SSH_CONNECTION" in os.environ or "CI" in os.environ)
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
