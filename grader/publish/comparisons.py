"""Copies the comparisons of a course's own track out of track.py, for the self-tests."""

import ast
import inspect
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..course.solutions import names_bound
from ..course.task import Task
from ..course.track_faults import refuse
from ..kit.judging.exam import Comparison
from ..kit.source_text import decode_source

_SHIPPED = ("grader.kit.comparisons.", "grader.tracks.")


def is_shipped(comparison: Comparison) -> bool:
    is_plain = inspect.isfunction(comparison) and comparison.__qualname__.isidentifier()
    return is_plain and comparison.__module__.startswith(_SHIPPED)


def _parsed(file: str) -> ast.Module:
    return ast.parse(decode_source(Path(file).read_bytes()))


def _expression(task: Task) -> tuple[ast.Module, ast.expr]:
    """What stands for the comparison, and the file in which it does."""
    function = task.comparison
    if inspect.isfunction(function) and function.__qualname__.isidentifier():
        return _parsed(function.__code__.co_filename), ast.Name(function.__name__)
    file, line = task.where
    tree = _parsed(file)
    calls = (n for n in ast.walk(tree) if isinstance(n, ast.Call) and n.lineno <= line <= (n.end_lineno or 0))
    given = [each.value for call in calls for each in call.keywords if each.arg == "comparison"]
    if len(given) != 1:
        refuse(task.where, f"Define the comparison of {task.id} with `def`, at the top level of its file.")
    return tree, given[0]


def _names(nodes: Sequence[ast.AST]) -> set[str]:
    return {node.id for top in nodes for node in ast.walk(top) if isinstance(node, ast.Name)}


def _free_names(node: ast.AST) -> set[str]:
    own = {part.arg for part in ast.walk(node) if isinstance(part, ast.arg)}
    if isinstance(node, ast.FunctionDef):
        own |= {n.id for n in ast.walk(node) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    return _names([node]) - own


def comparison_source(task: Task, folder: Path) -> str:
    """A module that defines `compare`, with only the statements that this needs."""
    tree, expression = _expression(task)
    wanted, needed = _free_names(expression), list[ast.stmt]()
    while more := [node for node in tree.body if node not in needed and names_bound(node) & wanted]:
        needed += more
        wanted = wanted.union(*map(_free_names, more))
    text = "\n".join([*(ast.unparse(node) for node in tree.body if node in needed), ""])
    text += f"compare = {ast.unparse(expression)}\n"
    for node in ast.walk(ast.parse(text)):
        modules = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        modules += ["." * node.level + (node.module or "")] if isinstance(node, ast.ImportFrom) else []
        for module in modules:
            top = module.partition(".")[0]
            is_own = (
                top in ("", "grader", "reference")
                or (folder / top).exists()
                or (folder / f"{top}.py").exists()
            )
            if is_own and not module.startswith("grader.kit."):
                problem = f"Students get the comparison of {task.id}, so it cannot use {module}."
                refuse(
                    task.where, f"{problem} To allow several answers, see `accepted` in docs/extending.md."
                )
    names: dict[str, Any] = {}
    try:
        exec(text, names)
    except Exception as error:
        refuse(task.where, f"The comparison of {task.id} does not work apart from its file ({error}).")
    return text.replace("grader.kit.", "jpeg.support.")
