"""Cuts the marked solutions out of one source file."""

import ast
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from .spacing import tidy

PROMPT = "Write your code here, in place of the next line."
_MARKER = re.compile(r"([ \t]*)# (BEGIN|END) SOLUTION\b(.*)")


@dataclass(frozen=True)
class Solution:
    """Two markers and the lines between them. Without tasks, it holds private helpers."""

    lines: range  # Counted from 0.
    indent: str
    tasks: tuple[str, ...]


def solutions_in(source: str) -> list[Solution]:
    solutions = []
    opened: tuple[int, re.Match] | None = None
    for number, line in enumerate(source.split("\n")):
        marker = _MARKER.fullmatch(line)
        # A misspelt marker would leave its solution in the handout.
        if marker is None and re.search(r"#\s*(BEGIN|END)[\s_]*SOLUTION", line, re.IGNORECASE):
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


def strip_solutions(source: str, keep: Collection[str] = (), prompt: str = PROMPT) -> str:
    """`source` with a stub for each solution, but for the tasks in `keep` and the helpers that they use."""
    solutions = solutions_in(source)
    if not solutions:
        return source
    lines = source.split("\n")
    output = [[line] for line in lines]
    kept: set[int] = set()
    for solution in solutions:
        for number in solution.lines:
            output[number] = []
        if any(task in keep for task in solution.tasks):
            kept.update(solution.lines[1:-1])
        elif solution.tasks:
            error = f'raise NotImplementedError("{" ".join(solution.tasks)}")'
            output[solution.lines[0]] = [f"{solution.indent}# {prompt}", solution.indent + error]
    for number in _with_helpers(ast.parse(source), solutions, kept):
        output[number] = [lines[number]]
    return tidy("\n".join(line for group in output for line in group))


def _with_helpers(tree: ast.Module, solutions: list[Solution], kept: set[int]) -> set[int]:
    """`kept`, and the lines of the private helpers that those lines use, directly or not."""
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
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return {statement.name}
    if isinstance(statement, ast.Import | ast.ImportFrom):
        return {(alias.asname or alias.name).split(".")[0] for alias in statement.names}
    return {n.id for n in ast.walk(statement) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}


def lines_of(statement: ast.stmt, text: Sequence[str] = ()) -> range:
    """Given the file's lines, also those of the comment that stands on it."""
    first = min(node.lineno for node in [statement, *getattr(statement, "decorator_list", [])])
    while text and first > 1 and text[first - 2].lstrip().startswith("#"):
        first -= 1
    return range(first - 1, statement.end_lineno or first)
