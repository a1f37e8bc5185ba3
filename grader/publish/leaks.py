"""Searches a finished handout for the text of a solution, and for solution markers.

Given code often resembles a solution: `dilate` may be given as a model for `erode`. So in running code only a
whole solution counts, or half of one under the task's own function name. Everywhere else (comments,
docstrings, pages and data) one long line is enough, and so is most of a short solution.
"""

import ast
import html
import io
import logging
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from pdfminer.high_level import extract_text

from ..course.catalog import tasks_of
from ..course.solutions import ANY_MARKER, solutions_in
from ..course.sources import marked_sources
from .contents import given_files

# All lengths count the characters that `_squeezed` keeps.
# A shorter line, such as `height, width = image.shape[:2]`, could be anyone's.
_TELLING_LINE = 40
# A shorter solution, such as `return image.T`, could be anyone's too.
_TELLING_SOLUTION = 14
# A text that holds this share of a solution gives it away.
_TELLING_SHARE = 0.6
# Copying, reformatting and Markdown add or remove these, so they are not compared. Without its zero bytes,
# UTF-16 reads as ASCII.
_NOT_COMPARED = bytes([*range(33), *range(127, 256)]) + b"\"'()\\#"
_MARKDOWN_SIGNS = b"*_`"


@dataclass(frozen=True)
class _Secret:
    """The lines of one task's solution, or of one private region."""

    title: str
    lines: frozenset[bytes]
    function: str = ""


def leaks_in(handout: Mapping[str, bytes], tracks: Sequence[str]) -> list[str]:
    """Return a sentence, with file and line, for each place where the handout reveals a solution."""
    # The tools in jpeg/support are the same for every course. The project's own tests search them.
    tools = given_files(tracks)
    texts = {name: _readable(name, data) for name, data in handout.items() if name not in tools}
    running = {name: _running_lines(text) for name, text in texts.items() if name.endswith(".py")}
    given_lines = {line for lines in running.values() for line in lines.values()}
    secrets, found = _secrets(tracks), []
    for name, text in texts.items():
        squeezed = _squeezed(text, _MARKDOWN_SIGNS)
        if marker := ANY_MARKER.search(text.replace("\0", "")):
            line = text.count("\n", 0, marker.start()) + 1
            found.append(f"{_place(name, line)} holds the marker {marker[0]}")
            continue
        for secret in secrets:
            copied = _copied_as_code(secret, text, running.get(name, {}))
            if shown := copied or _quoted(secret, squeezed, given_lines):
                found.append(f"{_place(name, _line_of(shown, text))} holds {secret.title}")
    return found


def _squeezed(text: str, also: bytes = b"") -> bytes:
    return text.encode(errors="ignore").translate(None, _NOT_COMPARED + also)


def _length(lines: frozenset[bytes] | set[bytes]) -> int:
    return sum(map(len, lines))


def _running_lines(source: str) -> dict[int, bytes]:
    """Return the code of each line by its number, without comments, docstrings and imports."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return {}
    lines = {number: re.sub(r"(^|\s)#.*", "", line) for number, line in enumerate(source.split("\n"), 1)}
    for node in ast.walk(tree):
        is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
        if isinstance(node, ast.Import | ast.ImportFrom) or (isinstance(node, ast.Expr) and is_docstring):
            for number in range(node.lineno, (node.end_lineno or node.lineno) + 1):
                lines[number] = ""
        elif isinstance(node, ast.Constant):  # The inner lines of a long string are text too.
            for number in range(node.lineno + 1, node.end_lineno or 0):
                lines[number] = ""
    return {number: _squeezed(line) for number, line in lines.items() if _squeezed(line)}


def _secrets(tracks: Sequence[str]) -> list[_Secret]:
    """Tasks that the handout supplies solved, and their helpers, are no secret."""
    tasks = {task.id: task for task in tasks_of(tuple(tracks))}
    lines_of_task: dict[str, set[bytes]] = {task_id: set() for task_id in tasks}
    private = []
    for file, source in marked_sources(tracks).items():
        code, regions = _running_lines(source), solutions_in(source)
        is_partly_supplied = any(region.tasks and tasks.keys().isdisjoint(region.tasks) for region in regions)
        for region in regions:
            lines = frozenset(code[number + 1] for number in region.lines if number + 1 in code)
            for task_id in tasks.keys() & region.tasks:
                lines_of_task[task_id] |= lines
            if not region.tasks and not is_partly_supplied:
                private.append(_Secret(f"private code of {file}", lines))
    of_tasks = [
        _Secret(f"the solution of {task_id}", frozenset(lines), tasks[task_id].function.rpartition(".")[2])
        for task_id, lines in lines_of_task.items()
    ]
    return [secret for secret in (*of_tasks, *private) if _length(secret.lines) >= _TELLING_SOLUTION]


def _copied_as_code(secret: _Secret, source: str, running: Mapping[int, bytes]) -> set[bytes]:
    """Return the secret's lines that give it away as running code of this file."""
    if secret.lines.isdisjoint(running.values()):
        return set()
    tree = ast.parse(source)
    functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    for function in functions:
        inside = {line for at, line in running.items() if function.lineno <= at <= (function.end_lineno or 0)}
        shared = inside & secret.lines
        is_namesake = function.name == secret.function and not _has_stub(function)
        if is_namesake and 2 * _length(shared) >= _length(secret.lines):
            return shared
        # A solution of one short line may well be a line of a longer given function.
        if shared == secret.lines and (len(inside) <= len(shared) + 1 or _length(shared) >= _TELLING_LINE):
            return shared
    is_whole = secret.lines <= set(running.values()) and _length(secret.lines) >= _TELLING_LINE
    is_outside_functions = not secret.function or not functions
    return set(secret.lines) if is_whole and is_outside_functions else set()


def _has_stub(function: ast.FunctionDef) -> bool:
    return any(isinstance(node, ast.Name) and node.id == "NotImplementedError" for node in ast.walk(function))


def _quoted(secret: _Secret, squeezed: bytes, given_lines: set[bytes]) -> set[bytes]:
    """Return the secret's lines that give it away as text. A line that given code has too tells nothing."""
    own = secret.lines - given_lines
    shown = {line for line in own if line.translate(None, _MARKDOWN_SIGNS) in squeezed}
    is_most = _length(shown) >= max(_TELLING_SHARE * _length(own), _TELLING_SOLUTION)
    return shown if is_most or any(len(line) >= _TELLING_LINE for line in shown) else set()


def _line_of(shown: set[bytes], text: str) -> int:
    longest = max(sorted(shown), key=len).translate(None, _MARKDOWN_SIGNS)
    lines = enumerate(text.split("\n"), 1)
    return next((number for number, line in lines if longest in _squeezed(line, _MARKDOWN_SIGNS)), 1)


def _place(name: str, line: int) -> str:
    if re.fullmatch(r"assignment\.\w+\.html", name):
        return f"{name} (made from the track's .md text and docstrings)"
    return name if name.lower().endswith((".pdf", ".zip", ".docx")) else f"{name}:{line}"


def _readable(name: str, data: bytes) -> str:
    """Return the text that a student could get out of a file."""
    if data.startswith(b"%PDF"):
        return _text_of_pdf(data)
    if data.startswith(b"PK\3\4"):  # Also Word's and PowerPoint's files.
        return "\n".join(_texts_in_zip(data))
    text = data.decode(errors="ignore")
    if name.lower().endswith((".html", ".htm", ".xml", ".svg")):
        # Highlighting puts tags between the words of code. Comments stay, since "view source" shows them.
        return html.unescape(re.sub(r"</?[a-zA-Z][\w:]*(\s[^<>]*)?/?>", "", text))
    if name.lower().endswith((".json", ".ipynb")):
        return text.replace("\\n", " ")
    return text


def _texts_in_zip(data: bytes) -> Iterator[str]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for member in archive.namelist():
                yield _readable(member, archive.read(member))
    except (zipfile.BadZipFile, RuntimeError):  # What cannot be opened here, students cannot open either.
        return


def _text_of_pdf(data: bytes) -> str:
    logging.getLogger("pdfminer").setLevel(logging.ERROR)
    try:
        return extract_text(io.BytesIO(data))
    except Exception:  # pdfminer raises many kinds of error for a damaged file.
        return data.decode(errors="ignore")
