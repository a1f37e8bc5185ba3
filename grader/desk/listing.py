"""A student's code as the desk shows it: highlighted, with its faulty lines and comments."""

import ast
import difflib
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from markupsafe import Markup, escape
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers.python import PythonLexer

from ..examine.results import Citation, TaskResult
from ..marking.mark import Comment, Mark
from ..output.review_html import MASK

# In characters. More code than this is a library that was handed in too, and is not highlighted.
_MOST_HIGHLIGHTED = 100_000
# A longer difference is not read line by line. The student's page has the whole code.
_MOST_CHANGED_LINES = 200


@dataclass(frozen=True)
class Line:
    number: int
    html: Markup
    is_faulty: bool
    comments: list[Comment]


def listings_of(files: Mapping[str, str], mark: Mark) -> dict[str, list[Line]]:
    """All the student's files. Those with a wrong task come first, and ones like __init__.py last."""
    faulty = _faulty_places(mark)
    cited_files = {cited.file for task in (mark.code.tasks if mark.code else ()) for cited in task.citations}
    listings, room = {}, _MOST_HIGHLIGHTED
    for name in sorted(files, key=lambda name: (name not in cited_files, "__" in name, name)):
        room -= len(files[name])
        listings[name] = [
            Line(number, html, (name, number) in faulty, _comments_on(f"{name}:{number}", mark))
            for number, html in enumerate(_html_lines(files[name], room > 0), 1)
        ]
    return listings


def _faulty_places(mark: Mark) -> set[tuple[str, int]]:
    places = set()
    for task in mark.code.tasks if mark.code else ():
        if task.mend:
            places |= {(line.file, line.line) for line in task.mend}
        else:
            # A citation of several lines is the whole function, which points at no fault.
            places |= {(cited.file, cited.line) for cited in task.citations if "\n" not in cited.code}
    return places


def _comments_on(place: str, mark: Mark) -> list[Comment]:
    return [comment for comment in mark.comments if comment.place == place]


def _html_lines(code: str, with_colours: bool = True) -> list[Markup]:
    text = MASK.get()(code)
    if with_colours:
        html = highlight(text, PythonLexer(stripnl=False), HtmlFormatter(nowrap=True))
    else:
        html = escape(text)
    return [Markup(line) for line in html.rstrip("\n").split("\n")]


def task_listing(files: Mapping[str, str], task: TaskResult, mark: Mark) -> dict[str, list[Line]]:
    """The task's function and the helpers that it uses in the same file, without their docstrings."""
    function = _function_of(task)
    if function is None or function.file not in files:
        return {}
    # Other tasks are scored by themselves, so they are not shown as helpers.
    others = [_function_of(other) for other in (mark.code.tasks if mark.code else ()) if other.id != task.id]
    skipped = {other.line for other in others if other and other.file == function.file}
    code = files[function.file]
    wanted = _lines_used_by(code, function.line, skipped)
    (lines,) = listings_of({function.file: code}, mark).values()
    return {function.file: [line for line in lines if not wanted or line.number in wanted]}


def _function_of(task: TaskResult) -> Citation | None:
    """The longest citation is the task's function. The others are single lines."""
    return max(task.citations, key=lambda cited: cited.code.count("\n"), default=None)


def _lines_used_by(code: str, start: int, skipped_starts: Collection[int]) -> set[int]:
    """The lines of the definition at `start`, and of those that it names. Empty if that cannot be told."""
    try:
        definitions = list(_definitions_in(ast.parse(code).body))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return set()
    used = [node for _, node in definitions if start in _lines_of(node)]
    for node in used:  # The list grows while it is walked.
        names = {getattr(part, "id", None) or getattr(part, "attr", None) for part in ast.walk(node)}
        for name, other in definitions:
            if name in names and other not in used and other.lineno not in skipped_starts:
                used.append(other)
    lines: set[int] = set()
    for node in used:
        lines.update(_lines_of(node))
        if isinstance(node, ast.FunctionDef) and ast.get_docstring(node):
            lines.difference_update(_lines_of(node.body[0]))
    return lines


def _definitions_in(body: list[ast.stmt]) -> Iterator[tuple[str, ast.stmt]]:
    """The functions, methods and assigned values of a module, each with its name."""
    for node in body:
        if isinstance(node, ast.ClassDef):
            yield from _definitions_in(node.body)
        elif isinstance(node, ast.FunctionDef):
            yield node.name, node
        elif isinstance(node, ast.Assign):
            yield from ((target.id, node) for target in node.targets if isinstance(target, ast.Name))


def _lines_of(node: ast.stmt) -> range:
    first = min(part.lineno for part in (node, *getattr(node, "decorator_list", ())))
    return range(first, (node.end_lineno or node.lineno) + 1)


def changed_lines(before: Mapping[str, str], after: Mapping[str, str]) -> dict[str, list[str]]:
    """A unified diff for each file that differs. Every line starts with "+", "-", " " or "@"."""
    changes = {}
    for name in sorted({*before, *after}):
        old, new = before.get(name, "").splitlines(), after.get(name, "").splitlines()
        # The first two lines of a unified diff only name the files.
        lines = list(difflib.unified_diff(old, new, lineterm="", n=2))[2:]
        if len(lines) > _MOST_CHANGED_LINES:
            lines[_MOST_CHANGED_LINES:] = ["@@ … @@"]
        if lines:
            changes[name] = lines
    return changes
