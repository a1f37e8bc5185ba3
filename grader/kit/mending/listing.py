"""Writes edits as lines of text, before and after, for the staff to read."""

import ast
from collections.abc import Container, Iterator
from typing import NamedTuple

from .trees import COUNTING, STEP, Changes, altered, blocks_of, gap_of, rewritten, written


class Change(NamedTuple):
    """One line that a mend changes. `before` is empty for a new statement, and `after` for a removed one."""

    file: str
    line: int
    before: str
    after: str
    # False for the line that a statement moves to.
    is_faulty: bool
    # For a new statement, the line that it comes after. Otherwise 0.
    follows: int = 0
    # The mend's edits that touch this line, numbered from 0.
    edits: tuple[int, ...] = ()


def lines_of(changes: Changes) -> list[int]:
    """Where the fault is. A moved statement is at fault where it stands, a forgotten one where it belongs."""
    own = {node.lineno for node in changes if not gap_of(node)}  # type: ignore[attr-defined]
    return sorted(own or {gap.line for gap in map(gap_of, changes) if gap})


def _outline(statement: ast.stmt) -> str:
    """The statement on one line. Of its blocks only a single statement is shown, as in `if done: break`."""
    if not any(blocks_of(statement)):
        return ast.unparse(statement).replace(f" if {STEP}()", "")
    head = ast.unparse(altered(statement, body=[ast.Pass()], orelse=[]))
    text = " ".join(head.partition("\n    pass")[0].split()).replace(f" if {STEP}()", "")
    if len(body := getattr(statement, "body", [])) == 1:
        text += f" {_outline(body[0])}"
    if rest := written(getattr(statement, "orelse", [])):
        text += f" ... el{_outline(rest[0])}" if isinstance(rest[0], ast.If) else " ... else:"
    return text


def _own_nodes(node: ast.AST) -> Iterator[ast.AST]:
    """A statement and its expressions, without the statements of its blocks."""
    yield node
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.stmt):
            yield from _own_nodes(child)


def changes_in(
    file: str, unit: ast.stmt, changes: Changes, faulty: Container[tuple[str, int]]
) -> list[Change]:
    """The lines of a prepared `unit` that `changes` alter. `faulty` holds each file and line at fault."""
    found = []
    for statement in ast.walk(unit):
        if not isinstance(statement, ast.stmt) or statement is COUNTING:
            continue
        gap, own = gap_of(statement), list(_own_nodes(statement))
        if not any(node in changes for node in own):
            continue
        lines = [gap.line] if gap else sorted({node.lineno for node in own if hasattr(node, "lineno")})
        at_fault = [line for line in lines if (file, line) in faulty and line >= statement.lineno]
        if gap and not all(map(gap_of, changes)):
            at_fault = []  # A statement only moves here.
        margin = " " * (gap.column if gap else statement.col_offset)
        before = "" if gap else margin + _outline(statement)
        after = "; ".join(map(_outline, written(rewritten([statement], changes))))
        for line in at_fault or lines[:1]:
            follows = gap.after if gap else 0
            found.append(Change(file, line, before, after and margin + after, bool(at_fault), follows))
    return sorted(found)
