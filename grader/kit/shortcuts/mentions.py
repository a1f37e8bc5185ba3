"""The dotted names in one function or statement, without those in code that cannot run."""

import ast
from typing import NamedTuple

from .scopes import Scope, chain_of, indexed_chain_of, live_children, local_names

_SELF = ("cls", "self")


class Mention(NamedTuple):
    """One use of a dotted name, such as `np.fft.fft2`, with the scope in which it is looked up."""

    scope: Scope
    chain: tuple[str, ...]
    line: int
    # Whether it is used depends on how it is called or looked up, so only running it can tell.
    is_optional: bool


def is_switched_off(test: ast.expr, scope: Scope) -> bool:
    """True for `if False:`, and for `if DEBUG:` after `DEBUG = False`."""
    if isinstance(test, ast.BoolOp) and isinstance(test.op, ast.And):
        return any(is_switched_off(part, scope) for part in test.values)
    if isinstance(test, ast.Name):
        holder = scope.holder_of(test.id)
        bindings = holder.bindings[test.id] if holder else []
        if len(bindings) == 1 and isinstance(bindings[0], ast.Assign | ast.AnnAssign):
            test = bindings[0].value or test
    return isinstance(test, ast.Constant) and not test.value


def _is_switch(test: ast.expr, parameters: set[str]) -> bool:
    """True for `if check:`, `if not cls.fast:` and `if method == "cv2":`, where the caller chooses."""
    match test:
        case ast.UnaryOp(ast.Not(), operand) | ast.Compare(operand, _, [ast.Constant(str() | bool() | None)]):
            return _is_switch(operand, parameters)
        case ast.BoolOp(_, values):
            return any(_is_switch(value, parameters) for value in values)
    return not parameters.isdisjoint(chain_of(test)[:1])


def scope_of(statement: ast.stmt, outer: Scope) -> Scope:
    """The names that a function or statement sees: its own, and then those of `outer`."""
    scope = outer.child()
    scope.bindings.update({name: [] for name in local_names(statement).difference(_SELF)})
    if isinstance(statement, ast.FunctionDef) and outer.is_class and outer.parent:
        # A method does not see its class's names, except through `cls`.
        scope.parent = outer.parent
        scope.bindings.update(dict.fromkeys(_SELF, outer.bindings["cls"]))
    return scope


def mentions_in(statement: ast.stmt, outer: Scope) -> list[Mention]:
    """Every dotted name that the function or statement can use when it runs."""
    scope = scope_of(statement, outer)
    arguments = statement.args if isinstance(statement, ast.FunctionDef) else None
    parameters = {each.arg for each in (*arguments.args, *arguments.kwonlyargs)} if arguments else set()
    pending: list[ast.AST] = [statement]
    found: list[tuple[list[str], ast.AST]] = []
    inner_functions: dict[str, list[ast.AST]] = {}
    table_entries: set[ast.AST] = set()
    first_switch = float("inf")
    while pending:
        part = pending.pop()
        if chain := indexed_chain_of(part):
            found.append((chain, part))
        elif isinstance(part, (ast.Import, ast.ImportFrom)):
            scope.bind_import(part)
        elif isinstance(part, ast.If) and is_switched_off(part.test, scope):
            pending += part.orelse
        elif isinstance(part, ast.FunctionDef) and part is not statement and part.name not in inner_functions:
            inner_functions[part.name] = [part]
        else:
            if isinstance(part, (ast.If, ast.IfExp)) and _is_switch(part.test, parameters):
                first_switch = min(first_switch, part.lineno)
            elif isinstance(part, ast.Dict):
                lambdas = (value for value in part.values if isinstance(value, ast.Lambda))
                table_entries.update(part.values, *map(ast.walk, lambdas))
            pending += live_children(part)
        # An inner function counts once something names it.
        for name in () if pending else {chain[0] for chain, _ in found} & inner_functions.keys():
            pending += inner_functions[name]
            inner_functions[name] = []
    return [
        Mention(scope, tuple(chain), line, line >= first_switch or part in table_entries)
        for chain, part in found
        for line in [getattr(part, "lineno", 0)]
    ]
