"""Cuts the marked solutions out of one source file, and leaves stubs in their place.

A solution is the lines between `# BEGIN SOLUTION` and `# END SOLUTION`. The first marker may name tasks.
"""

import ast
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from .spacing import tidy

PROMPT = "Write your code here, in place of the next line."
# nbgrader writes three signs: ### BEGIN SOLUTION.
_MARKER = re.compile(r"([ \t]*)#+ (BEGIN|END) SOLUTION\b(.*)")
# Also what was meant as a marker, but is misspelt.
ANY_MARKER = re.compile(r"#\s*(BEGIN|END)[\s_]*SOLUTION", re.IGNORECASE)


@dataclass(frozen=True)
class Solution:
    """Two markers and the lines between them. Without tasks, it holds private helpers."""

    lines: range  # Counted from 0.
    indent: str
    tasks: tuple[str, ...]


def solutions_in(source: str) -> list[Solution]:
    """Return the marked regions. Raises ValueError, with the line, for a misspelt or unpaired marker."""
    solutions = []
    opened: tuple[int, re.Match] | None = None
    for number, line in enumerate(source.split("\n")):
        marker = _MARKER.fullmatch(line)
        # A misspelt marker would leave its solution in the handout.
        if marker is None and ANY_MARKER.search(line):
            raise ValueError(f"line {number + 1}: write the marker as '# BEGIN SOLUTION', alone on its line")
        if marker is None:
            continue
        if (marker[2] == "BEGIN") != (opened is None):
            raise ValueError(f"line {number + 1}: unexpected {marker[2]} SOLUTION")
        if opened is None:
            opened = number, marker
        else:
            first, begin = opened
            solutions.append(Solution(range(first, number + 1), begin[1], tuple(begin[3].split())))
            opened = None
    if opened:
        raise ValueError(f"line {opened[0] + 1}: BEGIN SOLUTION is never ended")
    return solutions


def is_wholly_marked(source: str) -> bool:
    """Whether the file is one marked region that names no task, so that nothing of it is for students."""
    lines = source.strip().split("\n")
    ends = [lines[0].strip("# "), lines[-1].strip("# ")]
    return ends == ["BEGIN SOLUTION", "END SOLUTION"] and len(ANY_MARKER.findall(source)) == 2


def function_around(tree: ast.Module, line: int) -> ast.FunctionDef | None:
    """Return the function or method whose body holds `line`, counted from 1. A nested one does not count."""
    for node in ast.walk(tree):  # It visits outer nodes first.
        if isinstance(node, ast.FunctionDef) and node.lineno < line <= (node.end_lineno or 0):
            return node
    return None


def code_lines(solution: Solution, lines: Sequence[str]) -> list[int]:
    """Return the numbers, counted from 1, of the region's lines that are neither blank nor comments."""
    return [number + 1 for number in solution.lines if lines[number].strip()[:1] not in ("", "#")]


def function_of(solution: Solution, tree: ast.Module, lines: Sequence[str]) -> ast.FunctionDef | None:
    """Return the function that the region lies in. None means the top level of the file or of a class."""
    code = code_lines(solution, lines)
    return function_around(tree, code[0] if code else solution.lines[0])


def stub_of(solution: Solution, tree: ast.Module, lines: Sequence[str]) -> str:
    """Return the statement that stands in place of a region that names tasks."""
    tasks = " ".join(solution.tasks)
    # Outside a function, `raise` would stop the whole file from being imported.
    return (
        f'raise NotImplementedError("{tasks}")' if function_of(solution, tree, lines) else f"pass  # {tasks}"
    )


def strip_solutions(source: str, keep: Collection[str] = (), prompt: str = PROMPT) -> str:
    """Return `source` with a stub for each region that names tasks, and without the other regions.

    The tasks in `keep` stay solved, and so do the private helpers that they use. `prompt` is the comment
    above each stub.
    """
    solutions = solutions_in(source)
    if not solutions:
        return source
    tree, lines = ast.parse(source), source.split("\n")
    output = [[line] for line in lines]
    kept: set[int] = set()
    for solution in solutions:
        for number in solution.lines:
            output[number] = []
        if any(task in keep for task in solution.tasks):
            kept.update(solution.lines[1:-1])
        elif solution.tasks:
            stub = stub_of(solution, tree, lines)
            output[solution.lines[0]] = [f"{solution.indent}# {prompt}", solution.indent + stub]
    for number in _with_helpers(tree, solutions, kept):
        output[number] = [lines[number]]
    return tidy("\n".join(line for group in output for line in group))


def _with_helpers(tree: ast.Module, solutions: list[Solution], kept: set[int]) -> set[int]:
    """Return `kept` with the lines of the private helpers that those lines use, directly or not."""
    private = {number for solution in solutions if not solution.tasks for number in solution.lines}
    scopes: list[ast.Module | ast.ClassDef] = [tree, *(n for n in tree.body if isinstance(n, ast.ClassDef))]
    helpers = [node for scope in scopes for node in scope.body if node.lineno - 1 in private]
    while True:
        used = {
            node.id if isinstance(node, ast.Name) else node.attr
            for node in ast.walk(tree)
            if isinstance(node, ast.Name | ast.Attribute) and node.lineno - 1 in kept
        }
        needed = {number for node in helpers if names_bound(node) & used for number in lines_of(node)}
        if needed <= kept:
            return kept
        kept = kept | needed


def names_bound(statement: ast.stmt) -> set[str]:
    """Return the names that a statement defines, imports or assigns."""
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return {statement.name}
    if isinstance(statement, ast.Import | ast.ImportFrom):
        return {(alias.asname or alias.name).split(".")[0] for alias in statement.names}
    return {n.id for n in ast.walk(statement) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}


def lines_of(statement: ast.stmt, text: Sequence[str] = ()) -> range:
    """Return a statement's lines, counted from 0. Given the file's lines, also the comment above it."""
    first = min(node.lineno for node in [statement, *getattr(statement, "decorator_list", [])])
    while text and first > 1 and text[first - 2].lstrip().startswith("#"):
        first -= 1
    return range(first - 1, statement.end_lineno or first)
