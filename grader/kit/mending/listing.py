"""An edit as lines of text."""

import ast
from collections.abc import Container, Iterator
from typing import NamedTuple

from .trees import COUNTING, STEP, Changes, altered, blocks_of, gap_of, rewritten, written


class Change(NamedTuple):
    file: str
    line: int
    before: str
    after: str
    # False for the line that a statement moves to.
    is_faulty: bool


def lines_of(changes: Changes) -> list[int]:
    """Where the fault is. A moved statement is at fault where it stands, a forgotten one where it belongs."""
    own = {node.lineno for node in changes if not gap_of(node)}  # type: ignore[attr-defined]
    return sorted(own or {gap.line for gap in map(gap_of, changes) if gap})


def _outline(statement: ast.stmt) -> str:
    """On one line, without the blocks in it."""
    if not any(blocks_of(statement)):
        return ast.unparse(statement).replace(f" if {STEP}()", "")
    head = ast.unparse(altered(statement, body=[ast.Pass()], orelse=[]))
    text = " ".join(head.partition("\n    pass")[0].split()).replace(f" if {STEP}()", "")
    if rest := written(getattr(statement, "orelse", [])):
        text += f" ... el{_outline(rest[0])}" if isinstance(rest[0], ast.If) else " ... else:"
    return text


def _own_nodes(node: ast.AST) -> Iterator[ast.AST]:
    yield node
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.stmt):
            yield from _own_nodes(child)


def changes_in(
    file: str, unit: ast.stmt, changes: Changes, faulty: Container[tuple[str, int]]
) -> list[Change]:
    found = []
    for statement in ast.walk(unit):
        if not isinstance(statement, ast.stmt) or statement is COUNTING:
            continue
        gap, own = gap_of(statement), list(_own_nodes(statement))
        lines = [gap.line] if gap else sorted({node.lineno for node in own if hasattr(node, "lineno")})
        at_fault = [line for line in lines if (file, line) in faulty and line >= statement.lineno]
        if not any(node in changes for node in own):
            continue
        margin = " " * (gap.column if gap else statement.col_offset)
        after = "; ".join(map(_outline, written(rewritten([statement], changes))))
        for line in at_fault or lines[:1]:
            before = "" if gap else margin + _outline(statement)
            found.append(Change(file, line, before, after and margin + after, bool(at_fault)))
    return sorted(found)
