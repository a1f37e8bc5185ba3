"""Finds the lines on which a function only looks at values, and does not use them for its answer.

A student may compare their result with a library's by eye:

    expected = np.fft.fft2(block)
    print(expected - result)

A banned name on such lines is no shortcut. It costs no points, and the staff gets a flag.
"""

import ast
from collections.abc import Iterator
from functools import cache

from .scopes import MUTATORS, chain_of

# Calls that show their arguments, by the last and by the first part of their dotted name.
_SHOWING_FUNCTIONS = {"print", "pprint", "display", "imshow", "matshow", "warn"}
_WINDOW_FUNCTIONS = {"waitKey", "namedWindow", "destroyWindow", "destroyAllWindows"}
_SHOWING_MODULES = {"plt", "pyplot", "logging", "logger"}
# A file that a function writes can be read back, so writing is more than looking.
_WRITING_WORDS = ("write", "save", "dump", "copyto")


def _may_keep_a_value(node: ast.AST) -> bool:
    """Whether a value can leave the expression by another way than as its result."""
    for part in ast.walk(node):
        if isinstance(part, ast.NamedExpr | ast.Yield | ast.YieldFrom):
            return True
        if isinstance(part, ast.keyword) and part.arg in ("out", "file"):
            return True
        if isinstance(part, ast.Attribute) and part.attr in MUTATORS:
            return True
        name = "".join(chain_of(part)[-1:])
        if any(word in name for word in _WRITING_WORDS):
            return True
    return False


def _is_showing_call(node: ast.expr, own_functions: set[str]) -> bool:
    if not isinstance(node, ast.Call) or not (chain := chain_of(node.func)):
        return False
    first, last = chain[0], chain[-1]
    if last in own_functions:
        return False
    return (
        last in _SHOWING_FUNCTIONS
        or last in _WINDOW_FUNCTIONS
        or last.startswith("assert_")
        or first in _SHOWING_MODULES
    )


def _only_shows(statement: ast.stmt, own_functions: set[str]) -> bool:
    if isinstance(statement, ast.Expr):
        shows = _is_showing_call(statement.value, own_functions)
    elif isinstance(statement, ast.If):
        branches = statement.body + statement.orelse
        shows = all(isinstance(part, ast.Raise) or _only_shows(part, own_functions) for part in branches)
    else:
        shows = isinstance(statement, ast.Assert)
    return shows and not _may_keep_a_value(statement)


def _statements_in(node: ast.AST) -> Iterator[ast.stmt]:
    """At any depth. This is much quicker than `ast.walk`, which also visits every expression."""
    for field in ("body", "orelse", "finalbody", "handlers", "cases"):
        for child in getattr(node, field, ()):
            if isinstance(child, ast.stmt):
                yield child
            yield from _statements_in(child)


def _own_parts(statement: ast.stmt) -> Iterator[ast.AST]:
    """The expressions of a statement, without those of the statements inside it."""
    for child in ast.iter_child_nodes(statement):
        if not isinstance(child, ast.stmt | ast.ExceptHandler | ast.match_case):
            yield from ast.walk(child)


def _names_read_by(statements: set[ast.stmt]) -> set[str]:
    names = set()
    for statement in statements:
        if isinstance(statement, ast.Global | ast.Nonlocal):
            names.update(statement.names)  # Other functions may read these.
        for part in _own_parts(statement):
            is_changed_in_place = isinstance(statement, ast.AugAssign)
            if isinstance(part, ast.Name) and (isinstance(part.ctx, ast.Load) or is_changed_in_place):
                names.add(part.id)
    return names


def _assigned_variable(statement: ast.stmt) -> str | None:
    match statement:
        case ast.Assign([ast.Name(name)]) | ast.AnnAssign(ast.Name(name)):
            return None if _may_keep_a_value(statement) else name
    return None


def _lines_of(statements: set[ast.stmt]) -> set[int]:
    parts = [part for statement in statements for part in _own_parts(statement)]
    return {part.lineno for part in parts if isinstance(part, ast.expr)}


def _looking_lines_of(function: ast.FunctionDef, own_functions: set[str]) -> set[int]:
    statements = set(_statements_in(function))
    looking = {statement for statement in statements if _only_shows(statement, own_functions)}
    # An assignment only looks too, if nothing but looking statements read its variable.
    while looking:
        only_shown = _names_read_by(looking) - _names_read_by(statements - looking)
        assignments = {each for each in statements - looking if _assigned_variable(each) in only_shown}
        if not assignments:
            return _lines_of(looking) - _lines_of(statements - looking)
        looking |= assignments
    return set()


def _outermost_functions(node: ast.AST) -> Iterator[ast.FunctionDef]:
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.FunctionDef):
            yield child
        elif isinstance(child, ast.stmt):
            yield from _outermost_functions(child)


@cache
def looking_lines(module: ast.Module) -> frozenset[int]:
    """The lines, inside the module's functions, whose values are only printed, drawn or asserted."""
    own_functions = {node.name for node in _statements_in(module) if isinstance(node, ast.FunctionDef)}
    lines: set[int] = set()
    for function in _outermost_functions(module):
        lines |= _looking_lines_of(function, own_functions)
    return frozenset(lines)
