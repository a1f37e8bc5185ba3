"""Builds and rewrites syntax trees. Nothing is changed in place, so the edits of a tree share its nodes."""

import ast
import gc
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple, TypeVar

# The name of a function that edited code calls once for each turn of a loop and each call of a function.
# The search is bounded by these steps. Unlike seconds, they are the same on every machine.
STEP = "__step__"
LOOPS = (ast.For, ast.While)
_BLOCKS = ("body", "orelse", "finalbody")

Node = TypeVar("Node", bound=ast.AST)
# What takes the place of some nodes: an expression for an expression, and a list for a statement.
Changes = dict[ast.AST, Any]
# Makes a template's tree from the parts that fill its holes.
_Builder = Callable[[tuple], Any]


class Edit(NamedTuple):
    """One small change of the code, which may touch several nodes."""

    # How unlikely it is to be the right one: about 1 for the commonest slips, and up to 5 for rare ones.
    cost: float
    changes: Changes


class Gap(NamedTuple):
    """Marks an empty statement between two of the student's, where an edit may put one."""

    # The free line that a new statement could take, if there is one, and its indentation.
    line: int
    column: int
    # The last line of what comes before the gap.
    after: int = 0


@contextmanager
def collector_paused() -> Iterator[None]:
    """For building many trees. They hold no cycles, and Python would search them for some again and again."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def gap_of(node: ast.AST) -> Gap | None:
    """The gap that this node marks. None for a node of the student's own code."""
    return getattr(node, "gap", None)


def make(kind: Callable[..., Node], *fields: Any) -> Node:
    """A new node, with the line number that the compiler asks for."""
    return kind(*fields, lineno=1, col_offset=0)


def altered(node: Node, **fields: Any) -> Node:
    """A copy of the node with these fields changed. It shares its other children with the original."""
    # Several times as fast as `copy.copy`, and a plan makes tens of thousands.
    new = type(node).__new__(type(node))
    new.__dict__ = node.__dict__ | fields
    return new


def with_children(node: Node, change: Callable[[Any], Any]) -> Node:
    """`node` with `change(child)` in place of each child. A list that comes back is spliced in."""
    fields: dict[str, Any] = {}
    for name in node._fields:
        value = getattr(node, name, None)
        if isinstance(value, ast.AST):
            # A node without fields, such as an operator, has nothing to change.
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
    """A node or a block with the changes made. A node that holds none of them comes back as it is."""

    def rewrite(part: ast.AST) -> Any:
        return changes[part] if part in changes else with_children(part, rewrite)

    return with_children(ast.Module(node, []), rewrite).body if type(node) is list else rewrite(node)


def _builder(node: Any) -> _Builder | None:
    """The function that fills the holes in this part of a template. None if it has no hole."""
    if isinstance(node, ast.Name) and node.id[:1] == "_" and node.id[1:].isdigit():
        position = int(node.id[1:])
        return lambda parts: parts[position]
    if type(node) is list:
        items = [(item, _builder(item)) for item in node]
        if not any(build for _, build in items):
            return None
        return lambda parts: [build(parts) if build else item for item, build in items]
    holes = [(name, b) for name in getattr(node, "_fields", ()) if (b := _builder(getattr(node, name, None)))]
    if not holes:
        return None
    return lambda parts: altered(node, **{name: build(parts) for name, build in holes})


@cache
def _template(text: str) -> tuple[Any, _Builder | None]:
    (statement,) = ast.parse(text).body
    node = statement.value if isinstance(statement, ast.Expr) else statement
    return node, _builder(node)


def form(text: str, *parts: ast.AST) -> Any:
    """The expression or statement `text`, with `parts` in the places of _0, _1 and so on.

    For example, `form("_0 + 1", node)` adds one to an expression.
    """
    node, build = _template(text)
    return build(parts) if build else node


def as_statement(node: ast.AST) -> ast.stmt:
    """The node itself if it is a statement, and else a statement that only evaluates it."""
    return node if isinstance(node, ast.stmt) else make(ast.Expr, node)


def is_docstring(node: ast.AST) -> bool:
    """True for any statement that is only a constant. It does nothing, so it needs no edits."""
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def blocks_of(statement: ast.AST) -> Iterator[list[ast.stmt]]:
    """The indented blocks that belong directly to a statement, such as the two branches of an `if`."""
    for holder in (statement, *getattr(statement, "handlers", ()), *getattr(statement, "cases", ())):
        yield from (block for name in _BLOCKS if (block := getattr(holder, name, None)))


def written(block: list[ast.stmt]) -> list[ast.stmt]:
    """The student's own statements of a prepared block."""
    return [statement for statement in block if not gap_of(statement) and statement is not COUNTING]


# The statement that counts one step.
COUNTING: ast.stmt = make(ast.Expr, form(f"{STEP}()"))


def _with_gaps(block: list[ast.stmt]) -> list[ast.stmt]:
    """The block with a gap at its start, and one after each statement."""

    def gap_after(line: int) -> ast.stmt:
        return altered(make(ast.Pass), gap=Gap(line + 1, block[0].col_offset, line))

    result = [gap_after(block[0].lineno - 1)]
    for statement in block:
        result += [statement, gap_after(statement.end_lineno or statement.lineno)]
    return result


def prepared(node: Node) -> Node:
    """The tree made ready for editing: with a gap round each statement, and with its steps counted."""
    node = with_children(node, prepared)
    if isinstance(node, ast.comprehension):
        return altered(node, ifs=[COUNTING.value, *node.ifs])  # type: ignore[attr-defined]
    blocks = {name: _with_gaps(b) for name in _BLOCKS if type(b := getattr(node, name, None)) is list and b}
    if isinstance(node, (*LOOPS, ast.FunctionDef)):
        blocks["body"].insert(0, COUNTING)
    return altered(node, **blocks) if blocks else node
