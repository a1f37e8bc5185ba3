"""Finds the statements that only print, draw or wait, so that the search can leave them out.

One forgotten `plt.imshow` takes longer than a thousand runs of a small task, and changes no answer.
"""

import ast
from collections.abc import Iterable

_DISPLAY_LIBRARIES = ("matplotlib", "pylab", "seaborn", "logging", "IPython")
_DISPLAY_FUNCTIONS = {"imshow", "waitKey", "namedWindow", "destroyAllWindows", "imwrite", "sleep"}
_PRINTING_FUNCTIONS = {"print", "pprint"}
# An argument that calls one of these changes something, so its statement has to run.
_CHANGING_FUNCTIONS = {"pop", "popleft", "heappop", "next", "sort", "append", "remove", "reverse"}


def _called_name(call: ast.Call) -> str:
    return getattr(call.func, "id", None) or getattr(call.func, "attr", "")


def _first_name(node: ast.AST) -> str:
    """The name that an expression starts with: `axes` for `axes[0].imshow(block)`."""
    while isinstance(node, ast.Call | ast.Attribute | ast.Subscript):
        node = node.func if isinstance(node, ast.Call) else node.value
    return getattr(node, "id", "")


def _names_in(nodes: Iterable[ast.AST], context: type) -> set[str]:
    parts = (part for node in nodes for part in ast.walk(node))
    return {part.id for part in parts if isinstance(part, ast.Name) and isinstance(part.ctx, context)}


def display_names(module: ast.Module) -> set[str]:
    """The names under which a file imports libraries for drawing and logging, such as `plt`."""
    names = set()
    for node in ast.walk(module):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                library = getattr(node, "module", None) or alias.name
                if library.partition(".")[0] in _DISPLAY_LIBRARIES:
                    names.add(alias.asname or alias.name.partition(".")[0])
    return names


def _is_call_of(statement: ast.stmt, functions: set[str]) -> bool:
    if isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Call):
        return _called_name(statement.value) in functions
    return False


def is_printing(statement: ast.stmt) -> bool:
    """Whether the statement is a call of `print`."""
    return _is_call_of(statement, _PRINTING_FUNCTIONS)


def display_statements(unit: ast.stmt, libraries: set[str]) -> list[ast.stmt]:
    """The statements of a function that only print, draw or wait. `libraries` is from `display_names`."""
    # With variables that hold a figure or its axes, as after `figure, axes = plt.subplots()`.
    names, found = set(libraries), list[ast.stmt]()
    statements = sorted((n for n in ast.walk(unit) if isinstance(n, ast.stmt)), key=lambda n: n.lineno)
    for statement in statements:
        if not isinstance(statement, ast.Expr | ast.Assign):
            continue
        called = [_called_name(node) for node in ast.walk(statement.value) if isinstance(node, ast.Call)]
        if _CHANGING_FUNCTIONS.intersection(called):
            continue
        if _first_name(statement.value) in names:
            names |= _names_in(getattr(statement, "targets", ()), ast.Store)
            found.append(statement)
        elif _is_call_of(statement, _DISPLAY_FUNCTIONS | _PRINTING_FUNCTIONS):
            found.append(statement)
    # A loop over the axes goes too.
    for loop in (node for node in statements if isinstance(node, ast.For)):
        if names & _names_in([loop.iter], ast.Load):
            found.append(loop)
    return found
