"""Mends the blank lines of a file from which statements were cut. An installed grader has no formatter."""

import ast
import sys
from itertools import pairwise


def tidy(source: str) -> str:
    """Return `source` with the usual number of blank lines between its imports, functions and classes."""
    tree, lines = ast.parse(source), source.split("\n")
    scopes: list[ast.Module | ast.ClassDef] = [tree, *(n for n in tree.body if isinstance(n, ast.ClassDef))]
    neighbours = [(a, b, scope is tree) for scope in scopes for a, b in pairwise(scope.body)]
    # From the bottom, so that the line numbers above stay true.
    for above, below, top_level in sorted(neighbours, key=lambda pair: -pair[1].lineno):
        if above.end_lineno == below.lineno:
            continue
        start = end = above.end_lineno or above.lineno
        while not lines[end].strip():
            end += 1
        lines[start:end] = [""] * _blank_lines(above, below, top_level, end - start)
    return "\n".join(lines).rstrip("\n") + "\n"


def _blank_lines(above: ast.stmt, below: ast.stmt, top_level: bool, present: int) -> int:
    if any(isinstance(node, ast.FunctionDef | ast.ClassDef) for node in (above, below)):
        return 2 if top_level else 1
    if _import_section(above):
        return 0 if _import_section(above) == _import_section(below) else 1
    return min(present, 1)


def _import_section(statement: ast.stmt) -> str | None:
    if isinstance(statement, ast.ImportFrom):
        module = "" if statement.level else statement.module or ""
    elif isinstance(statement, ast.Import):
        module = statement.names[0].name
    else:
        return None
    package = module.split(".")[0]
    if package in ("", "jpeg", "__future__"):
        return package or "relative"
    return "standard" if package in sys.stdlib_module_names else "installed"
