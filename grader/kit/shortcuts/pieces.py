"""Cuts a statement that makes several values into one for each, so that a ban follows only the one used."""

import ast
import copy

_BLOCKS = (ast.For, ast.While, ast.With)
_RECORDS = ("dict", "SimpleNamespace", "types.SimpleNamespace")


def _assignment(target: ast.expr, value: ast.expr, whole: ast.stmt) -> ast.Assign:
    return ast.copy_location(ast.Assign([target], value), whole)


def _items(node: ast.AST) -> list[ast.expr] | None:
    is_plain = isinstance(node, ast.Tuple | ast.List) and ast.Starred not in map(type, node.elts)
    return node.elts if is_plain else None  # type: ignore[attr-defined]


def pieces_of(statement: ast.stmt) -> list[ast.stmt]:
    """Each has the line of the whole."""
    if isinstance(statement, ast.Assign) and len(statement.targets) == 1:
        targets, values = _items(statement.targets[0]), _items(statement.value)
        if targets and values and len(targets) == len(values):
            pairs = zip(targets, values, strict=True)
            return [piece for pair in pairs for piece in pieces_of(_assignment(*pair, statement))]
    if isinstance(statement, _BLOCKS):
        header = copy.copy(statement)
        vars(header).update(body=[], orelse=[])
        inner = [*statement.body, *getattr(statement, "orelse", ())]
        return [header, *(ast.copy_location(copy.copy(p), statement) for s in inner for p in pieces_of(s))]
    return [statement]


def key_of(node: ast.AST | None) -> str | None:
    """A constant index, as a link of a chain of names: `[0]` or `['two']`."""
    return f"[{node.value!r}]" if isinstance(node, ast.Constant) else None


def _entries(value: ast.expr) -> dict[str | None, ast.expr]:
    if isinstance(value, ast.Dict):
        return {key_of(key): item for key, item in zip(value.keys, value.values, strict=True)}
    if isinstance(value, ast.Call) and not value.args and ast.unparse(value.func) in _RECORDS:
        named = {keyword.arg: keyword.value for keyword in value.keywords}
        return {**named, **{f"[{name!r}]": item for name, item in named.items()}}
    return {f"[{index}]": item for index, item in enumerate(_items(value) or ())}


def piece_for(statement: ast.stmt, key: str) -> ast.stmt | None:
    """What of `statement` goes into that entry of the table which it makes or changes."""
    match statement:
        case ast.Assign([ast.Name() as name], value) | ast.AnnAssign(
            ast.Name() as name, _, ast.expr() as value
        ):
            entries = _entries(value)
            if key in entries and None not in entries:
                return _assignment(name, entries[key], statement)
        case ast.Assign([ast.Subscript(ast.Name(), ast.Constant(str()) as index)]):
            if key.startswith("['") and key != key_of(index):
                return None
    return statement
