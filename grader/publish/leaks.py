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
from functools import lru_cache

from pdfminer.high_level import extract_text

from ..course.catalog import tasks_of
from ..course.marked_sources import functions_of
from ..course.solutions import ANY_MARKER, lines_of, solutions_in
from ..course.sources import marked_sources
from ..kit.source_text import unicode_encoding
from .contents import given_files

# All lengths count the characters that `_squeezed` keeps.
# A shorter line, such as `height, width = image.shape[:2]`, could be anyone's.
_TELLING_LINE = 40
# A shorter solution, such as `return image.T`, could be anyone's too.
_TELLING_SOLUTION = 14
# A text that holds this share of a solution gives it away.
_TELLING_SHARE = 0.6
# Copying, reformatting and Markdown add or remove these, so they are not compared.
_NOT_COMPARED = bytes([*range(33), *range(127, 256)]) + b"\"'(),\\#"
_MARKDOWN_SIGNS = b"*_`"
# A larger binary file is a picture, a video or an array. Searching it would only take time.
_LARGEST_BINARY = 1 << 20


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
        squeezed = _squeezed(_comments_and_strings(text) if running.get(name) else text, _MARKDOWN_SIGNS)
        if marker := ANY_MARKER.search(text):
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


@lru_cache(maxsize=1)  # Each file is compared with all the secrets in turn.
def _parsed(source: str) -> ast.Module:
    return ast.parse(source)


def _running_lines(source: str) -> dict[int, bytes]:
    """Return the code of each line by its number, without comments, docstrings and imports."""
    try:
        tree = _parsed(source)
    except (SyntaxError, ValueError):
        return {}
    lines = {number: re.sub(r"(^|\s)#.*", "", line) for number, line in enumerate(source.split("\n"), 1)}
    for node in ast.walk(tree):
        match node:
            case ast.Import() | ast.ImportFrom() | ast.Expr(ast.Constant()):
                lines.update((number + 1, "") for number in lines_of(node))
            case ast.Constant():  # The inner lines of a long string are text too.
                lines.update((number, "") for number in range(node.lineno + 1, node.end_lineno or 0))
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
            inside = (code.get(number + 1, b"") for number in region.lines)
            # The rows of a kernel or table are no secret: the assignment has to state them.
            lines = frozenset(line for line in inside if re.search(rb"[A-Za-z]", line))
            for task_id in tasks.keys() & region.tasks:
                lines_of_task[task_id] |= lines
            if not region.tasks and not is_partly_supplied:
                private.append(_Secret(f"private code of {file}", lines))
    of_tasks = [
        _Secret(f"the solution of {task_id}", frozenset(lines), tasks[task_id].function)
        for task_id, lines in lines_of_task.items()
    ]
    return [secret for secret in (*of_tasks, *private) if _length(secret.lines) >= _TELLING_SOLUTION]


def _copied_as_code(secret: _Secret, source: str, running: Mapping[int, bytes]) -> set[bytes]:
    """Return the secret's lines that give it away as running code of this file."""
    if not running:
        return set()
    tree = _parsed(source)

    def lines_in(nodes: Sequence[ast.stmt]) -> list[bytes]:
        return [running[at + 1] for node in nodes for at in lines_of(node) if at + 1 in running]

    namesakes = [function for function in functions_of(tree, secret.function) if not _has_stub(function)]
    shared = set(secret.lines.intersection(lines_in(namesakes)))
    if 2 * _length(shared) >= _length(secret.lines):
        return shared
    definitions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef | ast.ClassDef)]
    script = [node for node in tree.body if node not in definitions]
    for lines in (lines_in(script), *(lines_in([node]) for node in definitions)):
        if _length(secret.lines) >= _TELLING_LINE:
            code = b"".join(lines)  # A copy may break its lines in other places.
            is_copy = all(line in code for line in secret.lines)
        else:  # A short solution may well be a line of a longer given function.
            is_copy = secret.lines == set(lines[1:])
        if is_copy:
            return set(secret.lines)
    return set()


def _has_stub(function: ast.FunctionDef) -> bool:
    return any(isinstance(node, ast.Name) and node.id == "NotImplementedError" for node in ast.walk(function))


def _comments_and_strings(source: str) -> str:
    constants = [node.value for node in ast.walk(_parsed(source)) if isinstance(node, ast.Constant)]
    return "\n".join([*re.findall("#.*", source), *(value for value in constants if isinstance(value, str))])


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
    if len(data) > _LARGEST_BINARY and b"\0" in data and not unicode_encoding(data):
        return ""
    text = data.decode(errors="ignore").replace("\0", "")  # Without its zero bytes, UTF-16 reads as ASCII.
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
