"""Lists every small edit of one function or statement. The list depends on the source alone."""

import ast
from collections import defaultdict
from collections.abc import Container, Iterator, Set
from typing import Any

from .additions import Role, additions
from .brackets import is_bracketed, rebracketed, with_a_power
from .expression_edits import replacements
from .statement_edits import function_edits
from .trees import COUNTING, Edit, is_docstring
from .vocabulary import Vocabulary

# An expression, the cost of replacing it, and what takes its place.
_Proposal = tuple[ast.expr, float, ast.expr]

# Nothing inside these decides an answer, or can be put behind a switch.
_LEFT_ALONE = (ast.JoinedStr, ast.Raise, ast.pattern, ast.arg)
_UNEDITED_FIELDS = ("decorator_list", "returns", "annotation", "type_params")
# A longer list is a typed-in table. Its many entries get few edits each.
_LONGEST_PLAIN_LIST = 5
# Rarer edits are not tried at several places at once, which would double the length of the list.
_DEAREST_TWIN = 3.3
# Added once for the places of one line, and twice for those of a whole function.
_COST_OF_TWINS = 0.45


def _role(parent: ast.AST, field: str, role: Role) -> Role:
    """The role of the child in `field` of a `parent` that has `role`."""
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
    if is_value and not isinstance(parent, ast.Attribute | ast.Subscript | ast.Expr):
        return Role.VALUE
    return Role.OTHER


def _proposals(
    node: ast.AST,
    words: Vocabulary,
    skipped: Container[ast.AST],
    role: Role = Role.OTHER,
    parent: ast.AST | None = None,
) -> Iterator[_Proposal]:
    """The replacements of this node, if it is an expression, and of every expression in it."""
    if isinstance(node, _LEFT_ALONE) or is_docstring(node) or node in skipped:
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
                yield from _proposals(child, words, skipped, _role(node, field, role), node)


def _shape(node: Any, numbers: dict[str, int], numbers_new_names: bool) -> Any:
    """The tree as nested tuples, with a number for each variable. So `2 * x + 1` is shaped as `2 * y + 1`.

    With `numbers_new_names`, a variable that `numbers` lacks is added to it. Otherwise it keeps its name.
    """
    if type(node) is list:
        return tuple([_shape(item, numbers, numbers_new_names) for item in node])
    if type(node) is ast.Name:
        if numbers_new_names:
            return numbers.setdefault(node.id, len(numbers))
        return numbers.get(node.id, node.id)
    if isinstance(node, ast.AST):
        fields = [_shape(getattr(node, name, None), numbers, numbers_new_names) for name in node._fields]
        return type(node), *fields
    return repr(node)


def _twins(proposals: list[_Proposal]) -> Iterator[Edit]:
    """The same edit at all places of one shape, on a line or in the function. A slip is often copied."""
    shapes: dict[ast.expr, tuple[Any, dict[str, int]]] = {}
    alike = defaultdict(list)
    for node in dict.fromkeys(node for node, _, _ in proposals):
        numbers: dict[str, int] = {}
        # A name alone is like only itself, or all variables would be twins.
        shapes[node] = _shape(node, numbers, not isinstance(node, ast.Name)), numbers
        alike[shapes[node][0]].append(node)
    groups: dict[tuple, dict] = defaultdict(dict)
    for node, cost, new in proposals:
        shape, numbers = shapes[node]
        if cost <= _DEAREST_TWIN and len(alike[shape]) > 1:
            groups[cost, shape, _shape(new, numbers, False)][node] = new
    for (cost, _, _), changes in groups.items():
        by_line = defaultdict[int, dict](dict)
        for node, new in changes.items():
            by_line[node.lineno][node] = new
        yield from (Edit(cost + _COST_OF_TWINS, twins) for twins in by_line.values() if len(twins) > 1)
        if len(by_line) > 1:
            yield Edit(cost + 2 * _COST_OF_TWINS, changes)


def edits_of(
    unit: ast.stmt, words: Vocabulary, is_in_class: bool, left_alone: Set[ast.AST] = frozenset()
) -> list[Edit]:
    """All edits of a unit that has been `prepared`, but for those of the nodes in `left_alone`."""
    proposals = list(_proposals(unit, words, {COUNTING, COUNTING.value, *left_alone}))  # type: ignore[attr-defined]
    edits = [Edit(cost, {node: new}) for node, cost, new in proposals]
    edits += _twins(proposals)
    if isinstance(unit, ast.FunctionDef):
        edits += (e for e in function_edits(unit, words, is_in_class) if left_alone.isdisjoint(e.changes))
    return edits
