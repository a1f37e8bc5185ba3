"""Quotes the student's code at the places that the feedback points to, for the staff's pages."""

import re
import textwrap
from collections.abc import Iterable, Mapping
from itertools import takewhile

from ..course.given_code import GIVEN_FOLDER
from ..kit.console import as_text
from ..kit.running.protocol import Place
from ..kit.source_text import decode_source, source_line
from .results import Citation

# Enough for a task's function. The limits keep a page small when a file holds a huge table.
_MOST_LINES, _MOST_COLUMNS = 40, 400
_DOCSTRING = re.compile(r'(?s)(:\n\s*""").*?(""")')


def line_at(files: Mapping[str, bytes], place: Place) -> str:
    """The text of one line. It is empty for a place that is not in the student's own files."""
    is_given = place.file.startswith(GIVEN_FOLDER)
    return "" if is_given else source_line(files.get(place.file, b""), place.line)[:_MOST_COLUMNS]


def function_lines(source: bytes, place: Place) -> list[str]:
    """The lines of the function that starts at `place`. Indentation decides, since it may not compile."""
    first, *rest = decode_source(source).split("\n")[place.line - 1 :] or [""]
    is_inside = re.compile(rf"\s*($|[)#])|\s{{{len(first) - len(first.lstrip()) + 1}}}").match
    return [first, *takewhile(is_inside, rest)]


def _function_at(files: Mapping[str, bytes], place: Place) -> str:
    text = "\n".join(function_lines(files.get(place.file, b""), place))
    text = _DOCSTRING.sub(r"\1...\2", text, count=1)
    lines = [line[:_MOST_COLUMNS] for line in textwrap.dedent(text).rstrip().split("\n")]
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES:] = ["..."]
    return "\n".join(lines)


def citations(
    files: Mapping[str, bytes], function: Place | None, lines: Iterable[Place]
) -> tuple[Citation, ...]:
    """Each of the `lines`, and the whole `function` without its docstring."""
    codes = {(at.file, at.line): line_at(files, at).strip() for at in lines}
    whole = {(function.file, function.line): _function_at(files, function)} if function else {}
    return tuple(
        Citation(file, line, as_text(code)) for (file, line), code in (codes | whole).items() if code
    )
