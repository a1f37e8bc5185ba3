"""The additions to one expression: what may have been forgotten round it, such as `+ 1` or `float(...)`.

These cost more than a replacement or a removal, because adding is also how a fault elsewhere is made up for.
"""

import ast
from enum import Enum, auto

from .expression_edits import Proposals
from .trees import form
from .vocabulary import Vocabulary


class Role(Enum):
    """What an expression is to the code round it."""

    POSITION = auto()  # An index, a bound, or a side of a comparison.
    OPERAND = auto()
    VALUE = auto()  # Assigned, returned or passed on.
    SEQUENCE = auto()  # Looped over.
    TEST = auto()
    OTHER = auto()


_CONVERSIONS = ("float(_0)", "int(_0)", "_0.astype(float)", "_0.astype(int)", "_0.T", "abs(_0)")
_PARTS = ("_0[:-1]", "_0[1:]", "_0[::-1]", "list(_0)")
_OF_VALUES = ("round(_0)", "_0.copy()", "_0.tolist()", "_0[0]", "[_0]", "len(_0)", "_0 ** 0.5", "_0()")
_WITH_NUMPY = ("{}.round(_0)", "{}.array(_0)", "{}.clip(_0, 0, 255)", "{}.clip(_0, 1, 255)")
_SCALINGS = ("-_0", "2 * _0", "_0 / 2", "_0 ** 2", "_0 * _0", "_0 + 0.5")


def _guards(test: ast.expr) -> Proposals:
    """A condition turned round, or with a test that its index is in range."""
    yield 2.1, form("not _0", test)
    for part in ast.walk(test):
        if isinstance(part, ast.Subscript) and not isinstance(part.slice, ast.Slice | ast.Tuple):
            for guard in ("len(_1) > 0 and _0", "_2 >= 0 and _0", "_2 < len(_1) and _0"):
                yield 2.9, form(guard, test, part.value, part.slice)


def additions(node: ast.expr, role: Role, words: Vocabulary) -> Proposals:
    """The expression with something added, of the kinds that fit its role."""
    if role is Role.POSITION and isinstance(node, ast.Name):
        yield from ((2.2, position) for position in words.flat_positions.get(node.id, ()))
    if role is Role.TEST:
        yield from _guards(node)
    if role in (Role.TEST, Role.OTHER) or isinstance(node, ast.Constant | ast.Slice | ast.Tuple):
        return
    texts: list[tuple[float, str]] = []
    if role in (Role.SEQUENCE, Role.VALUE):
        texts += [(3.2, text) for text in _PARTS]
    if role is Role.SEQUENCE:
        texts += [(2.5, text) for text in ("range(_0)", "range(len(_0))", "enumerate(_0)", "_0.items()")]
    else:
        texts += [(2.4 if role is Role.POSITION else 3, text) for text in ("_0 + 1", "_0 - 1")]
        texts += [(3.3, text) for text in _SCALINGS]
        texts += [(3.2, text) for text in (("int(_0)", "len(_0)") if role is Role.POSITION else _CONVERSIONS)]
        if isinstance(node, ast.Name | ast.Subscript):
            texts += [(2.6, f"_0[{index}]") for index in words.fixed_indices if role is not Role.OPERAND]
        for name in words.variables:
            texts += [(4 if role is not Role.OPERAND else 4.6, f"_0 {sign} {name}") for sign in ("*", "//")]
            texts += [(4.4 if role is not Role.OPERAND else 5, f"_0 {sign} {name}") for sign in "+-/%"]
    if role is Role.VALUE:
        texts += [(3.2, text) for text in _OF_VALUES]
        if numpy := words.file.numpy:
            texts += [(3.1, text.format(numpy)) for text in (*_WITH_NUMPY, "_0.astype({}.uint8)")]
        texts += [(3.6, f"_0 {sign} {number}") for number in words.numbers for sign in "+-*/"]
        texts += [(3.4, f"_0 + [{text!r}]") for text in words.texts]
    yield from ((cost, form(text, node)) for cost, text in texts)
