"""The student's code at the places that the feedback cites."""

import re
import textwrap
from collections.abc import Iterable, Mapping
from itertools import takewhile

from ..course.given_code import GIVEN_FOLDER
from ..kit.console import as_text
from ..kit.running.protocol import Place
from ..kit.source_text import decode_source, source_line
from .results import Citation

_MOST_LINES, _MOST_COLUMNS = 40, 400
_DOCSTRING = re.compile(r'(?s)(:\n\s*""").*?(""")')


def line_at(files: Mapping[str, bytes], place: Place) -> str:
    """Empty for a place that is not in the student's own files."""
    is_given = place.file.startswith(GIVEN_FOLDER)
    return "" if is_given else source_line(files.get(place.file, b""), place.line)[:_MOST_COLUMNS]


def _function_at(files: Mapping[str, bytes], place: Place) -> str:
    """By indentation, since the function may not compile."""
    first, *rest = decode_source(files.get(place.file, b"")).split("\n")[place.line - 1 :] or [""]
    is_inside = re.compile(rf"\s*($|[)#])|\s{{{len(first) - len(first.lstrip()) + 1}}}").match
    text = _DOCSTRING.sub(r"\1...\2", "\n".join([first, *takewhile(is_inside, rest)]), count=1)
    lines = [line[:_MOST_COLUMNS] for line in textwrap.dedent(text).rstrip().split("\n")]
    return "\n".join(lines[:_MOST_LINES] + ["..."] * (len(lines) > _MOST_LINES))


def citations(
    files: Mapping[str, bytes], function: Place | None, lines: Iterable[Place]
) -> tuple[Citation, ...]:
    codes = {(at.file, at.line): line_at(files, at).strip() for at in lines}
    whole = {(function.file, function.line): _function_at(files, function)} if function else {}
    return tuple(
        Citation(file, line, as_text(code)) for (file, line), code in (codes | whole).items() if code
    )
