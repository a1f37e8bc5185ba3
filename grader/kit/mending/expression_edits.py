"""What an expression may have been meant to be. Each proposal comes with its cost: see `Edit`."""

import ast
import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from .trees import altered, form, make, rewritten
from .vocabulary import Vocabulary, confused_with, is_narrow_type, near_spellings

Proposals = Iterator[tuple[float, ast.expr]]

OPERATORS: dict[type, tuple[type, ...]] = {
    ast.Add: (ast.Sub, ast.Mult),
    ast.Sub: (ast.Add, ast.Mult, ast.Mod),
    ast.Mult: (ast.Add, ast.Div, ast.MatMult, ast.FloorDiv, ast.Sub),
    ast.Div: (ast.FloorDiv, ast.Mult, ast.Mod),
    ast.FloorDiv: (ast.Div, ast.Mod, ast.Mult),
    ast.Mod: (ast.FloorDiv, ast.Sub),
    ast.Pow: (ast.Mult,),
    ast.MatMult: (ast.Mult,),
    ast.BitXor: (ast.Pow, ast.BitOr, ast.BitAnd),
    ast.LShift: (ast.RShift,),
    ast.RShift: (ast.LShift,),
    ast.BitAnd: (ast.BitOr,),
    ast.BitOr: (ast.BitAnd,),
}
_ORDERS = (ast.Eq, ast.NotEq, ast.Lt, ast.LtE, ast.Gt, ast.GtE)
_COMPARISONS: dict[type, tuple[type, ...]] = {
    **dict.fromkeys(_ORDERS, _ORDERS),
    **dict.fromkeys((ast.In, ast.NotIn), (ast.In, ast.NotIn, ast.Eq)),
    **dict.fromkeys((ast.Is, ast.IsNot), (ast.Is, ast.IsNot, ast.Eq, ast.NotEq)),
}
_KEYWORDS = (("dtype", "float"), ("dtype", "int"), ("reverse", "True"), ("axis", "0"), ("axis", "1"))
_USUAL_ATTRIBUTES = frozenset(name for kind in (list, str, dict, np.ndarray, math) for name in dir(kind))
# For numbers, if not for lists.
_COMMUTING = (ast.Add, ast.Mult, ast.BitAnd, ast.BitOr)
_TAKEN_FOR_VARIABLES = ("list", "tuple", "dict", "str")
_OFTEN_CUT_SHORT = (math.pi, math.sqrt(2), math.sqrt(0.5), math.sqrt(0.125))
# What these need, to do what a beginner expects of them.
_OPTIONS = {"meshgrid": ("indexing", "'ij'"), "trim_zeros": ("trim", "'b'")}
_PICKS = ("max", "min")
_MOST_ITEMS = 5


def _reordered(items: list) -> Iterator[list]:
    for first, second in combinations(range(len(items)), 2):
        swapped = list(items)
        swapped[first], swapped[second] = items[second], items[first]
        yield swapped


def _shortened(items: list) -> Iterator[list]:
    return (items[:index] + items[index + 1 :] for index in range(len(items)))


def _is_plain(argument: ast.expr) -> bool:
    return not isinstance(argument, ast.Starred | ast.GeneratorExp)


def _of_number(value: float, words: Vocabulary, is_in_table: bool) -> Proposals:
    near = (value + 1, value - 1)
    yield from ((1.1 + is_in_table, form(repr(other))) for other in near)
    if is_in_table:
        return
    yield from ((1, form(repr(exact))) for exact in _OFTEN_CUT_SHORT if 0 < abs(value - exact) < 0.01)
    for other in dict.fromkeys((0, 1, 2, -1, -value, 2 * value, 0.5, *words.numbers)):
        if other != value and other not in near:
            yield 2.2, form(repr(other))
    if type(value) is int:
        yield 2.4, form(repr(float(value)))
    # A number that stands for a size.
    likelihood = 1.6 if abs(value) > 2 or value % 1 else 3
    for name in words.variables:
        yield likelihood, form(name)
        if likelihood < 2:
            for text in ("{0} - 1", "{0} * {0}", "2 * {0}", "len({0})", "2 / {0}", "1 / {0}"):
                yield 3, form(text.format(name))


def _of_name(node: ast.Name, words: Vocabulary) -> Proposals:
    name = node.id
    if words.is_undefined(name):
        known = [
            *words.variables,
            *near_spellings(name, [*words.file.defined, "range", "len", "True", "False"]),
        ]
        yield from ((1, form(other)) for other in [*known, *filter(None, [words.owner]), repr(name)])
    elif name in words.variables:
        yield from ((1.5, form(other)) for other in words.variables if other != name)
        yield from ((3.4, form(number)) for number in ("0", "1"))
    if name not in words.variables:
        yield from ((2.8, form(other)) for other in words.variables if name in _TAKEN_FOR_VARIABLES)
        yield from ((1.5, form(other)) for other in (*confused_with(name), *words.functions_beside(name)))
        for holder in filter(None, (words.owner, words.file.numpy)):
            yield 2.5, form(f"{holder}.{name}")


def _of_attribute(node: ast.Attribute, words: Vocabulary) -> Proposals:
    name, known = node.attr, _USUAL_ATTRIBUTES | words.file.attributes
    others = [*confused_with(name), *words.functions_beside(name)]
    if is_narrow_type(name) or name == "dtype":
        yield from ((1.3, form(wider)) for wider in ("float", "int"))
        others += ["uint8"] * (name != "uint8")
    if isinstance(node.value, ast.Name) and node.value.id in (words.file.numpy, "math"):
        others += [] if name in vars(np) else near_spellings(name, vars(np))
        yield from ((2, form(f"{module}.{name}")) for module in words.file.modules if module != node.value.id)
    elif name not in _USUAL_ATTRIBUTES:
        others += near_spellings(name, known)
    yield from ((1.5, altered(node, attr=other)) for other in others)
    yield 1.4 if name == "T" else 3, node.value
    if getattr(node.value, "id", "") == words.owner and name.isupper():
        yield from ((3, form(f"{words.owner}.{call}")) for call in words.calls_at_hand())


def _of_call(node: ast.Call, words: Vocabulary) -> Proposals:
    arguments = node.args
    if len(arguments) <= _MOST_ITEMS:
        yield from ((1.4, altered(node, args=order)) for order in _reordered(arguments))
        yield from ((2, altered(node, args=fewer)) for fewer in _shortened(arguments))
    yield from ((1.6, altered(node, keywords=fewer)) for fewer in _shortened(node.keywords))
    if arguments and not isinstance(arguments[0], ast.Starred):
        yield 1.7, arguments[0]
    if arguments and isinstance(whole := arguments[0], ast.BinOp):
        for side in ("left", "right"):
            yield 1.9, altered(whole, **{side: altered(node, args=[getattr(whole, side), *arguments[1:]])})
    if len(arguments) > 1:
        yield 2, altered(node, args=[make(ast.Tuple, arguments, ast.Load())])
    called = ast.unparse(node.func) if isinstance(node.func, ast.Name) else getattr(node.func, "attr", "")
    if isinstance(node.func, ast.Attribute):
        yield 1.7, node.func.value
        yield 2.5, node.func
    if called in _OPTIONS and len(arguments) < 3 and not node.keywords:
        keyword, value = _OPTIONS[called]
        yield 1.1, altered(node, keywords=[make(ast.keyword, keyword, form(value))])
    if called == "remove" and isinstance(node.func, ast.Attribute):
        yield 1, form("_0.pop()", node.func.value)
    if called in _PICKS:
        for at, inner in enumerate(arguments):
            if isinstance(inner, ast.Call) and getattr(inner.func, "id", called) in set(_PICKS) - {called}:
                swapped = [*arguments[:at], altered(inner, func=node.func), *arguments[at + 1 :]]
                yield 1.4, altered(node, func=inner.func, args=swapped)
    if called == "len":
        yield from (
            (3, form(f"{pick}(_0, len({name}))", node)) for pick in _PICKS for name in words.variables
        )
    if called == "range":
        yield from (
            (2.2, altered(node, args=[form(start), *arguments])) for start in ["1"] * (len(arguments) == 1)
        )
        yield from ((2.6, altered(node, args=[*arguments, form(step)])) for step in ("-1", *words.variables))
        yield 3, form("reversed(_0)", node)
    elif called not in ("len", "append"):
        for keyword, value in _KEYWORDS:
            if all(given.arg != keyword for given in node.keywords):
                yield 3.1, altered(node, keywords=[*node.keywords, make(ast.keyword, keyword, form(value))])
        yield from ((3.3, altered(node, args=[*arguments, form(more)])) for more in ("0", *words.parameters))
    if called.endswith("_like") and arguments:
        yield 2, altered(node, keywords=[make(ast.keyword, "dtype", form("float"))])


def _of_subscript(node: ast.Subscript) -> Proposals:
    yield 2, node.value
    if isinstance(inner := node.value, ast.Subscript):
        yield 1.3, altered(node, value=altered(inner, slice=node.slice), slice=inner.slice)
        yield 2.5, altered(inner, slice=make(ast.Tuple, [inner.slice, node.slice], ast.Load()))
    if not isinstance(node.slice, ast.Slice | ast.Tuple):
        yield from ((2.8, form(text, node.value, node.slice)) for text in ("_0[:_1]", "_0[_1:]", "_0(_1)"))


def _of_slice(node: ast.Slice, words: Vocabulary) -> Proposals:
    yield 1.8, altered(node, lower=node.upper, upper=node.lower)
    for end in ("lower", "upper", "step"):
        if getattr(node, end):
            yield 1.8, altered(node, **{end: None})
        else:
            bounds = ("-1",) if end == "step" else ("1", "-1", *words.variables)
            yield from ((2.8, altered(node, **{end: form(bound)})) for bound in bounds)
    if node.lower and node.upper:
        yield 2.5, altered(node, upper=form("_0 + _1", node.lower, node.upper))
    match node.upper:
        case ast.BinOp(_, ast.Add(), length) if isinstance(node.lower, ast.Name):
            # The number of a piece, taken for its start.
            start = form("_0 * _1", node.lower, length)
            yield 2.3, altered(node, lower=start, upper=form("_0 * _1 + _1", node.lower, length))
        case ast.UnaryOp(ast.USub(), ast.Name()):
            yield 2.4, altered(node, upper=form("_0 or None", node.upper))  # `[:-0]` is empty.


def _with_its_twin(node: ast.expr, words: Vocabulary) -> Proposals:
    """A factor for the rows is there, and the like one for the columns is not."""
    names = [part for part in ast.walk(node) if isinstance(part, ast.Name)]
    for couple in words.couples:
        for own, other in (couple, couple[::-1]):
            if (uses := [n for n in names if n.id == own]) and all(n.id != other for n in names):
                yield 3, form("_0 * _1", node, rewritten(node, dict.fromkeys(uses, form(other))))


def replacements(node: ast.expr, words: Vocabulary, is_in_table: bool) -> Proposals:
    match node:
        case ast.BinOp(left, op, right):
            yield from ((1.2, altered(node, op=other())) for other in OPERATORS[type(op)])
            yield from (
                (1.3 if isinstance(drop, ast.Constant) else 2, keep)
                for keep, drop in ((left, right), (right, left))
            )
            yield 2.6 if isinstance(op, _COMMUTING) else 1.6, altered(node, left=right, right=left)
            if isinstance(op, ast.Mult) and isinstance(left, ast.List) and len(left.elts) == 1:
                yield 2, form("[_0 for _ in range(_1)]", left.elts[0], right)
            elif isinstance(op, ast.Mult) and isinstance(right, ast.Constant) and right.value in (2, 0.5):
                yield 2, altered(node, op=ast.Pow())
            if isinstance(op, ast.Add) and isinstance(right, ast.Name | ast.Subscript):
                yield 3.3, form("_0 + [_1]", left, right)
            if isinstance(op, ast.Mult):
                for side, factor in (("left", left), ("right", right)):
                    if isinstance(factor, ast.Call | ast.Subscript):
                        yield from (
                            (c, altered(node, **{side: new})) for c, new in _with_its_twin(factor, words)
                        )
            if isinstance(op, ast.FloorDiv):
                roundings = ("round", *[f"{words.file.numpy}.round"] * bool(words.file.numpy))
                yield from ((2.2, form(f"{name}(_0 / _1)", left, right)) for name in roundings)
                yield 2.6, form("(_0 + _1 - 1) // _1", left, right)
            # A call that closes too early, or opens too late.
            for side, call in (("left", left), ("right", right)):
                if isinstance(call, ast.Call) and len(call.args) == 1:
                    inside = altered(node, **{side: call.args[0]})
                    yield from [(1.9, altered(call, args=[inside]))] * _is_plain(call.args[0])
            if isinstance(left, ast.UnaryOp):
                yield 2, altered(left, operand=altered(node, left=left.operand))
        case ast.BoolOp(op, values):
            yield 1.2, altered(node, op=ast.Or() if isinstance(op, ast.And) else ast.And())
            yield from ((1.8, altered(node, values=order)) for order in _reordered(values))
            for fewer in _shortened(values):
                yield 2, altered(node, values=fewer) if fewer[1:] else fewer[0]
        case ast.Compare(left, ops, [right, *_]):
            if ops[1:] == [] and isinstance(ops[0], ast.Eq | ast.NotEq | ast.Is | ast.IsNot):
                is_equal = isinstance(ops[0], ast.Eq | ast.Is)
                yield 3.2, form("_0 in _1" if is_equal else "_0 not in _1", left, right)
                # `== []` fails for a tuple or an array.
                if getattr(right, "elts", None) == []:
                    yield 1.5, form("len(_0) == 0" if is_equal else "len(_0) > 0", left)
            for index, own in enumerate(ops):
                for other in _COMPARISONS[type(own)]:
                    if other is not type(own):
                        yield 1, altered(node, ops=[*ops[:index], other(), *ops[index + 1 :]])
        case ast.UnaryOp(op, operand):
            yield 1.3, operand
            if isinstance(operand, ast.BinOp):
                yield 2, altered(operand, left=altered(node, operand=operand.left))
            if isinstance(op, ast.Invert):
                yield 2, form("1 - _0", operand)
        case ast.IfExp(_, body, orelse):
            yield from ((1.5, altered(node, body=orelse, orelse=body)), (2.5, body), (2.5, orelse))
        case ast.Constant(bool() as value):
            yield 1.1, form(repr(not value))
        case ast.Constant(int() | float() as value) if abs(value) < 1e15:
            yield from _of_number(value, words, is_in_table)
        case ast.Constant(str() as value) if "\n" not in value:
            others = dict.fromkeys((*words.texts, value.upper(), value.lower(), "", "0", "1"))
            yield from ((1.3, form(repr(other))) for other in others if other != value)
            yield 2.6, form(repr([value]))
        case ast.Constant(None):
            yield from ((2.5, form(other)) for other in ("0", "[]", *words.variables))
        case ast.Name():
            yield from _of_name(node, words)
        case ast.Attribute():
            yield from _of_attribute(node, words)
        case ast.Call():
            yield from _of_call(node, words)
        case ast.Subscript():
            yield from _of_subscript(node)
        case ast.Slice():
            yield from _of_slice(node, words)
        case ast.Tuple(items) | ast.List(items) if len(items) <= _MOST_ITEMS:
            yield from ((1.3, altered(node, elts=order)) for order in _reordered(items))
            yield from ((2.3, altered(node, elts=fewer)) for fewer in _shortened(items))
            if not items:
                yield from ((2, form(other)) for other in ("()" if isinstance(node, ast.List) else "[]", "0"))
            more = [*map(repr, words.texts), "0"] if isinstance(node, ast.List) else words.variables
            yield from ((3.2, altered(node, elts=[*items, form(item)])) for item in more)
        case ast.ListComp(_, loops) | ast.GeneratorExp(_, loops):
            yield from ((1.8, altered(node, generators=order)) for order in _reordered(loops))
            if loops[-1].ifs[1:]:
                yield 2.3, altered(node, generators=[*loops[:-1], altered(loops[-1], ifs=loops[-1].ifs[:1])])
