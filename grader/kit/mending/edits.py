"""Every small edit of one function or statement. The list depends on the source alone."""

import ast
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from .additions import Role, additions
from .brackets import is_bracketed, rebracketed, with_a_power
from .expression_edits import replacements
from .statement_edits import function_edits
from .trees import COUNTING, Edit, is_docstring
from .vocabulary import Vocabulary

_LEFT_ALONE = (ast.JoinedStr, ast.Raise, ast.pattern, ast.arg)
_UNEDITED_FIELDS = ("decorator_list", "returns", "annotation", "type_params")
_LONGEST_PLAIN_LIST = 5
_DEAREST_TWIN = 3.3
_COST_OF_TWINS = 0.45


def _role(parent: ast.AST, field: str, role: Role) -> Role:
    """Of the child in `field` of a `parent` that has `role`."""
    if field in ("slice", "lower", "upper", "step") or isinstance(parent, ast.Compare):
        return Role.POSITION
    if field in ("test", "ifs") or isinstance(parent, ast.BoolOp):
        return Role.TEST
    if field == "iter":
        return Role.SEQUENCE
    if isinstance(parent, ast.BinOp | ast.UnaryOp):
        return Role.OPERAND
    if isinstance(parent, ast.Call) and field == "args":
        return Role.POSITION if getattr(parent.func, "id", "") == "range" else Role.VALUE
    if isinstance(parent, ast.Tuple):
        return Role.POSITION if role is Role.POSITION else Role.VALUE
    if isinstance(parent, ast.Attribute) and parent.attr in ("astype", "tolist"):
        return Role.VALUE
    is_value = field in ("value", "elt", "elts", "body", "orelse")
    return (
        Role.VALUE
        if is_value and not isinstance(parent, ast.Attribute | ast.Subscript | ast.Expr)
        else Role.OTHER
    )


def _proposals(
    node: ast.AST, words: Vocabulary, role: Role = Role.OTHER, parent: ast.AST | None = None
) -> Iterator[tuple[ast.expr, float, ast.expr]]:
    if isinstance(node, _LEFT_ALONE) or is_docstring(node) or node in (COUNTING, COUNTING.value):  # type: ignore[attr-defined]
        return
    if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "print":
        return
    is_read = isinstance(getattr(node, "ctx", ast.Load()), ast.Load)
    if isinstance(node, ast.expr) and is_read and not isinstance(node, ast.Starred):
        is_in_table = len(getattr(parent, "elts", ())) > _LONGEST_PLAIN_LIST
        yield from ((node, cost, new) for cost, new in replacements(node, words, is_in_table))
        if not is_in_table:
            yield from ((node, cost, new) for cost, new in additions(node, role, words))
        if isinstance(node, ast.BinOp) and (not isinstance(parent, ast.BinOp) or is_bracketed(node, parent)):
            yield from ((node, 1.15, new) for new in rebracketed(node))
            yield from ((node, 1.6, new) for new in with_a_power(node))
    for field, value in ast.iter_fields(node):
        for child in value if type(value) is list else (value,):
            if isinstance(child, ast.AST) and child._fields and field not in _UNEDITED_FIELDS:
                yield from _proposals(child, words, _role(node, field, role), node)


def _shape(node: Any, numbers: dict[str, int], is_open: bool) -> Any:
    """The tree with variables as `numbers`, which grows if it `is_open`."""
    if type(node) is list:
        return tuple([_shape(item, numbers, is_open) for item in node])
    if type(node) is ast.Name:
        return numbers.setdefault(node.id, len(numbers)) if is_open else numbers.get(node.id, node.id)
    if isinstance(node, ast.AST):
        return type(node), *[_shape(getattr(node, name, None), numbers, is_open) for name in node._fields]
    return repr(node)


def _twins(proposals: list[tuple[ast.expr, float, ast.expr]]) -> Iterator[Edit]:
    """The same edit at every like place of a line, and of the whole: a slip is often copied and pasted."""
    shapes: dict[ast.expr, tuple[Any, dict[str, int]]] = {}
    alike = defaultdict(list)
    for node in dict.fromkeys(node for node, _, _ in proposals):
        numbers: dict[str, int] = {}
        shapes[node] = _shape(node, numbers, not isinstance(node, ast.Name)), numbers
        alike[shapes[node][0]].append(node)
    groups: dict[tuple, dict] = defaultdict(dict)
    for node, cost, new in proposals:
        shape, numbers = shapes[node]
        if cost <= _DEAREST_TWIN and len(alike[shape]) > 1:
            groups[cost, shape, _shape(new, numbers, False)][node] = new
    for (cost, _, _), changes in groups.items():
        lines = defaultdict[int, dict](dict)
        for node, new in changes.items():
            lines[node.lineno][node] = new
        for twins in (*lines.values(), *[changes] * (len(lines) > 1)):
            if len(twins) > 1:
                yield Edit(cost + _COST_OF_TWINS * (1 + (twins is changes)), twins)


def edits_of(unit: ast.stmt, words: Vocabulary, is_in_class: bool) -> list[Edit]:
    """`unit` has been `prepared`."""
    proposals = list(_proposals(unit, words))
    edits = [Edit(cost, {node: new}) for node, cost, new in proposals]
    edits += _twins(proposals)
    return edits + list(function_edits(unit, words, is_in_class) if isinstance(unit, ast.FunctionDef) else ())
