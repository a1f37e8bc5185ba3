"""Builds and rewrites syntax trees. Nothing is changed in place, so the edits of a tree share its nodes."""

import ast
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple, TypeVar

# Called once for each turn of a loop and each call. Unlike seconds, steps are the same on every machine.
STEP = "__step__"
LOOPS = (ast.For, ast.While)
_BLOCKS = ("body", "orelse", "finalbody")

Node = TypeVar("Node", bound=ast.AST)
# What takes the place of some nodes: an expression for an expression, and a list for a statement.
Changes = dict[ast.AST, Any]


class Edit(NamedTuple):
    # The smaller the edit and the commoner the slip that it mends, the lower. 1 is the least.
    cost: float
    changes: Changes


class Gap(NamedTuple):
    """Marks an empty statement between two of the student's, where an edit may put one."""

    line: int
    column: int


def gap_of(node: ast.AST) -> Gap | None:
    return vars(node).get("gap")


def make(kind: Callable[..., Node], *fields: Any) -> Node:
    return kind(*fields, lineno=1, col_offset=0)


def altered(node: Node, **fields: Any) -> Node:
    copy = type(node).__new__(type(node))
    vars(copy).update(vars(node), **fields)
    return copy


def with_children(node: Node, change: Callable[[Any], Any]) -> Node:
    """`node` with `change(child)` for each child. A list that comes back is spread."""
    fields: dict[str, Any] = {}
    for name in node._fields:
        value = getattr(node, name, None)
        if isinstance(value, ast.AST):
            if value._fields and (new := change(value)) is not value:
                fields[name] = new
        elif type(value) is list:
            items: list = []
            for item in value:
                new = change(item) if isinstance(item, ast.AST) else item
                items += new if type(new) is list else (new,)
            if items != value:
                fields[name] = items
    return altered(node, **fields) if fields else node


def rewritten(node: Any, changes: Mapping[ast.AST, Any]) -> Any:
    """`node` itself if it holds none of the changed nodes."""
    if type(node) is list:
        return with_children(ast.Module(node, []), lambda child: rewritten(child, changes)).body
    return changes[node] if node in changes else with_children(node, lambda child: rewritten(child, changes))


def _builder(node: Any) -> Callable[[tuple], Any] | None:
    if isinstance(node, ast.Name) and node.id[:1] == "_" and node.id[1:].isdigit():
        position = int(node.id[1:])
        return lambda parts: parts[position]
    if type(node) is list:
        items = [(item, _builder(item)) for item in node]
        is_fixed = not any(build for _, build in items)
        return None if is_fixed else lambda parts: [build(parts) if build else item for item, build in items]
    holes = [(name, b) for name in getattr(node, "_fields", ()) if (b := _builder(getattr(node, name, None)))]
    return (lambda parts: altered(node, **{name: build(parts) for name, build in holes})) if holes else None


@cache
def _template(text: str) -> tuple[Any, Callable[[tuple], Any] | None]:
    (statement,) = ast.parse(text).body
    node = statement.value if isinstance(statement, ast.Expr) else statement
    return node, _builder(node)


def form(text: str, *parts: ast.AST) -> Any:
    """The expression or statement `text`, with `parts` in the places of _0, _1 and so on."""
    node, build = _template(text)
    return build(parts) if build else node


def as_statement(node: ast.AST) -> ast.stmt:
    return node if isinstance(node, ast.stmt) else make(ast.Expr, node)


def is_docstring(node: ast.AST) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def blocks_of(statement: ast.AST) -> Iterator[list[ast.stmt]]:
    for holder in (statement, *getattr(statement, "handlers", ()), *getattr(statement, "cases", ())):
        yield from (block for name in _BLOCKS if (block := getattr(holder, name, None)))


def written(block: list[ast.stmt]) -> list[ast.stmt]:
    """The student's own statements of a prepared block."""
    return [statement for statement in block if not gap_of(statement) and statement is not COUNTING]


COUNTING: ast.stmt = make(ast.Expr, form(f"{STEP}()"))


def _with_gaps(block: list[ast.stmt]) -> list[ast.stmt]:
    def gap(line: int, after: int) -> ast.stmt:
        # A forgotten statement belongs on the free line, if there is one.
        return altered(make(ast.Pass), gap=Gap(min(line + 1, after), block[0].col_offset))

    result = [gap(block[0].lineno, block[0].lineno)]
    for statement, following in zip(block, [*block[1:], None], strict=True):
        end = statement.end_lineno or statement.lineno
        result += [statement, gap(end, max(following.lineno - 1, end) if following else end + 1)]
    return result


def prepared(node: Node) -> Node:
    """`node` with a gap round each statement, and with its steps counted."""
    node = with_children(node, prepared)
    if isinstance(node, ast.comprehension):
        return altered(node, ifs=[COUNTING.value, *node.ifs])  # type: ignore[attr-defined]
    blocks = {name: _with_gaps(b) for name in _BLOCKS if type(b := getattr(node, name, None)) is list and b}
    if isinstance(node, (*LOOPS, ast.FunctionDef)):
        blocks["body"].insert(0, COUNTING)
    return altered(node, **blocks) if blocks else node
