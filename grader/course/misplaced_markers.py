"""Refuses solution markers that would give students a broken file, and says where they are."""

import ast
from collections.abc import Collection, Sequence
from pathlib import Path

from .solutions import Solution, code_lines, function_around, function_of, stub_of
from .track_faults import refuse


def check_place(
    solution: Solution,
    tree: ast.Module,
    lines: Sequence[str],
    task_functions: Collection[ast.FunctionDef],
    path: Path,
) -> None:
    """Raise InputError unless the region can be cut out of the file, of which `tree` is the parsed form."""
    where = (str(path), solution.lines[0] + 1)
    function, code = function_of(solution, tree, lines), code_lines(solution, lines)
    for task_function in task_functions:
        if task_function.lineno in code:
            refuse(where, f"These markers would cut out all of {task_function.name}. Put them inside it.")
    if function and code and function_around(tree, code[-1]) is not function:
        refuse(where, f"These markers begin in {function.name} and end outside it.")
    if (
        code
        and len(solution.indent) < _indent_of(lines[code[0] - 1])
        and not _can_be_cut(solution, tree, lines)
    ):
        refuse(where, "Indent this marker as far as the code below it.")
    if function and not solution.tasks and _holds_the_result(function, code):
        refuse(
            where,
            f"{function.name} is no task. If students write it, name its task: # BEGIN SOLUTION task.id. "
            "If they should not see it, put the markers round the whole function.",
        )
    if not _can_be_cut(solution, tree, lines):
        refuse(
            where,
            "Without the lines between these markers, the file does not work. Put the markers round whole "
            "statements, and indent them as far as those.",
        )


def _indent_of(line: str) -> int:
    return len(line) - len(line.lstrip())


def _holds_the_result(function: ast.FunctionDef, code: Collection[int]) -> bool:
    """Whether the function would be useless without these lines: they are all its code, or they return."""
    body = function.body if ast.get_docstring(function) is None else function.body[1:]
    returns = [node for node in ast.walk(function) if isinstance(node, ast.Return)]
    return all(node.lineno in code for node in body) or any(node.lineno in code for node in returns)


def _can_be_cut(solution: Solution, tree: ast.Module, lines: Sequence[str]) -> bool:
    """Try it: the rest must be valid Python, with the stub in the function that the solution was in."""
    first, last = solution.lines[0], solution.lines[-1]
    stub = solution.indent + stub_of(solution, tree, lines) if solution.tasks else ""
    try:
        rest = ast.parse("\n".join([*lines[:first], stub, *lines[last + 1 :]]))
    except SyntaxError:
        return False
    if not solution.tasks:
        return True
    is_statement = any(isinstance(node, ast.stmt) and node.lineno == first + 1 for node in ast.walk(rest))
    before, after = function_of(solution, tree, lines), function_around(rest, first + 1)
    return is_statement and (before and before.lineno) == (after and after.lineno)
