"""Edits of a formula's brackets: one pair more or less, as `pi / (2 * n)` for `pi / 2 * n`."""

import ast
from collections.abc import Iterator

from .trees import make

# How tightly each operator binds, as in Python's grammar.
_BINDING: dict[type, int] = {
    ast.BitOr: 0,
    ast.BitXor: 1,
    ast.BitAnd: 2,
    **dict.fromkeys((ast.LShift, ast.RShift), 3),
    **dict.fromkeys((ast.Add, ast.Sub), 4),
    **dict.fromkeys((ast.Mult, ast.Div, ast.FloorDiv, ast.Mod, ast.MatMult), 5),
    ast.Pow: 6,
}
# In operands and operators. The ways to set brackets grow with the square of the length.
_LONGEST_FORMULA = 21


def is_bracketed(operand: ast.AST, whole: ast.BinOp) -> bool:
    """Whether this operand of `whole` has to be written in brackets."""
    if not isinstance(operand, ast.BinOp):
        return False
    inner, outer = _BINDING[type(operand.op)], _BINDING[type(whole.op)]
    return inner < outer or (inner == outer and operand is whole.right)


def _spelled(node: ast.BinOp) -> list:
    """Operands and operators in turn. What stands in brackets is one operand."""
    left, right = (
        _spelled(side) if isinstance(side, ast.BinOp) and not is_bracketed(side, node) else [side]
        for side in (node.left, node.right)
    )
    return [*left, node.op, *right]


def _parsed(items: list) -> ast.expr:
    """The tree of operands and operators in turn. Its root is the last of the loosest operators."""
    if len(items) == 1:
        return items[0]
    at = min(range(len(items) - 2, 0, -2), key=lambda index: _BINDING[type(items[index])])
    return make(ast.BinOp, _parsed(items[:at]), items[at], _parsed(items[at + 1 :]))


def rebracketed(formula: ast.BinOp) -> Iterator[ast.expr]:
    """The formula without each pair of its brackets, and with each pair that could be added."""
    items = _spelled(formula)
    if len(items) > _LONGEST_FORMULA:
        return
    for start in range(0, len(items), 2):
        if isinstance(items[start], ast.BinOp):
            yield _parsed([*items[:start], *_spelled(items[start]), *items[start + 1 :]])
        for end in range(start + 3, len(items) + 1, 2):
            if end - start < len(items):
                yield _parsed([*items[:start], _parsed(items[start:end]), *items[end:]])


def with_a_power(formula: ast.BinOp) -> Iterator[ast.expr]:
    """The formula with `**` for a `*` or `^`. It binds more tightly, so the formula is read anew."""
    items = _spelled(formula)
    if len(items) > _LONGEST_FORMULA:
        return
    for at in range(1, len(items), 2):
        if isinstance(items[at], ast.Mult | ast.BitXor):
            yield _parsed([*items[:at], ast.Pow(), *items[at + 1 :]])
