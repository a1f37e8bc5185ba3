"""The replacements of one expression: what the student may have meant to write in its place.

Each proposal comes with its cost (see `Edit`). The costs rank slips by how common they are: about 1 for a
wrong comparison or operator, 2 for a part that is dropped or out of place, and 3 for a rare guess.
"""

import ast
import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from .trees import altered, form, make, rewritten
from .vocabulary import Vocabulary, confused_with, is_narrow_type, near_spellings

# Each is a cost, and the expression to write.
Proposals = Iterator[tuple[float, ast.expr]]

# For each operator, those that it is written in place of.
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
_FORGOTTEN_KEYWORDS = (
    ("dtype", "float"),
    ("dtype", "int"),
    ("reverse", "True"),
    ("axis", "0"),
    ("axis", "1"),
)
_USUAL_ATTRIBUTES = frozenset(name for kind in (list, str, dict, np.ndarray, math) for name in dir(kind))
# Their sides can be swapped for numbers. For lists they cannot, so the swap is still tried, but later.
_COMMUTING = (ast.Add, ast.Mult, ast.BitAnd, ast.BitOr)
# Beginners use these as names of variables, and then forget to define them.
_TAKEN_FOR_VARIABLES = ("list", "tuple", "dict", "str")
# Constants that get typed with too few digits, such as 3.14.
_OFTEN_CUT_SHORT = (math.pi, math.sqrt(2), math.sqrt(0.5), math.sqrt(0.125))
# The keyword that these functions need, to do what a beginner expects of them.
_OPTIONS = {"meshgrid": ("indexing", "'ij'"), "trim_zeros": ("trim", "'b'")}
# Methods that change their object and return None.
_IN_PLACE = ("sort", "reverse", "append", "extend", "insert", "remove", "fill")
_PICKS = ("max", "min")
# Longer lists of arguments or items are not reordered, as they have too many orders.
_MOST_ITEMS = 5


def _reordered(items: list) -> Iterator[list]:
    """The list with each pair of its items swapped in turn."""
    for first, second in combinations(range(len(items)), 2):
        swapped = list(items)
        swapped[first], swapped[second] = items[second], items[first]
        yield swapped


def _shortened(items: list) -> Iterator[list]:
    """The list without each of its items in turn."""
    return (items[:index] + items[index + 1 :] for index in range(len(items)))


def _of_number(value: float, words: Vocabulary, is_in_table: bool) -> Proposals:
    near = (value + 1, value - 1)
    yield from ((2.1 if is_in_table else 1.1, form(repr(other))) for other in near)
    if is_in_table:
        return
    yield from ((1, form(repr(exact))) for exact in _OFTEN_CUT_SHORT if 0 < abs(value - exact) < 0.01)
    for other in dict.fromkeys((0, 1, 2, -1, -value, 2 * value, 0.5, *words.numbers)):
        if other != value and other not in near:
            yield 2.2, form(repr(other))
    if value == 180:  # Degrees, where radians are needed.
        yield 1.6, form(repr(math.pi))
    if type(value) is int:
        yield 2.4, form(repr(float(value)))
    # Any number but 0, 1 and 2 may stand for a size, as 8, 16 and 0.25 do for n, 2 * n and 2 / n.
    may_be_a_size = abs(value) > 2 or value % 1
    for name in words.variables:
        yield 1.6 if may_be_a_size else 3, form(name)
        if may_be_a_size:
            for text in ("{0} - 1", "{0} * {0}", "2 * {0}", "len({0})", "2 / {0}", "1 / {0}"):
                yield 3, form(text.format(name))
    if may_be_a_size:
        yield from ((3, form(f"{name}.shape[-1]")) for name in words.parameters)


def _of_name(node: ast.Name, words: Vocabulary) -> Proposals:
    name = node.id
    if words.is_undefined(name):
        spellings = near_spellings(name, [*words.file.defined, "range", "len", "True", "False"])
        known = [*words.variables, *spellings, *filter(None, [words.owner])]
        yield from ((1, form(other)) for other in [*known, repr(name)])
    elif name in words.variables:
        yield from ((1.5, form(other)) for other in words.variables if other != name)
        yield from ((3.4, form(number)) for number in ("0", "1"))
    if name not in words.variables:
        if name in _TAKEN_FOR_VARIABLES:
            yield from ((2.8, form(other)) for other in words.variables)
        yield from ((1.5, form(other)) for other in (*confused_with(name), *words.functions_beside(name)))
        for holder in filter(None, (words.owner, words.file.numpy)):
            yield 2.5, form(f"{holder}.{name}")


def _of_attribute(node: ast.Attribute, words: Vocabulary) -> Proposals:
    name, holder = node.attr, getattr(node.value, "id", "")
    others = [*confused_with(name), *words.functions_beside(name)]
    if is_narrow_type(name) or name == "dtype":
        yield from ((1.3, form(wider)) for wider in ("float", "int"))
        if name != "uint8":
            others.append("uint8")
    if holder in (words.file.numpy, "math"):
        if name not in vars(np):
            others += near_spellings(name, vars(np))
        yield from ((2, form(f"{module}.{name}")) for module in words.file.modules if module != holder)
    elif name not in _USUAL_ATTRIBUTES:
        others += near_spellings(name, _USUAL_ATTRIBUTES | words.file.attributes)
    if holder == "self":
        others += (other for other in words.file.fields if other != name and name in words.file.fields)
    yield from ((1.5, altered(node, attr=other)) for other in dict.fromkeys(others))
    if name in ("size", "shape"):
        yield 1.6, form("len(_0)", node.value)
    yield 1.4 if name == "T" else 3, node.value
    if holder == words.owner and name.isupper():
        # A constant of the class, used where a method should have adapted it.
        yield from ((3, form(f"{words.owner}.{call}")) for call in words.calls_at_hand())


def _with_keyword(call: ast.Call, keyword: str, value: str) -> ast.Call:
    return altered(call, keywords=[*call.keywords, make(ast.keyword, keyword, form(value))])


def _of_arguments(node: ast.Call, called: str, words: Vocabulary) -> Proposals:
    """The same call with its arguments in another order, or with one more or less."""
    arguments = node.args
    if len(arguments) <= _MOST_ITEMS:
        yield from ((1.4, altered(node, args=order)) for order in _reordered(arguments))
        yield from ((2, altered(node, args=fewer)) for fewer in _shortened(arguments))
    yield from ((1.6, altered(node, keywords=fewer)) for fewer in _shortened(node.keywords))
    if len(arguments) > 1:
        yield 2, altered(node, args=[make(ast.Tuple, arguments, ast.Load())])
    if called in _OPTIONS and len(arguments) < 3 and not node.keywords:
        yield 1.1, _with_keyword(node, *_OPTIONS[called])
    if called == "range":
        if len(arguments) == 1:
            yield 2.2, altered(node, args=[form("1"), *arguments])
        yield from ((2.6, altered(node, args=[*arguments, form(step)])) for step in ("-1", *words.variables))
    elif called in words.file.with_defaults:
        # The default hides that an argument was forgotten, as `n=8` does until the size is another.
        sizes = [*words.variables, *(f"len({name})" for name in words.parameters)]
        yield from ((1.8, altered(node, args=[*arguments, form(more)])) for more in sizes)
    elif called not in ("len", "append"):
        for keyword, value in _FORGOTTEN_KEYWORDS:
            if all(given.arg != keyword for given in node.keywords):
                yield 3.1, _with_keyword(node, keyword, value)
        yield from ((3.3, altered(node, args=[*arguments, form(more)])) for more in ("0", *words.parameters))
    if called.endswith("_like") and arguments:
        yield 2, altered(node, keywords=[make(ast.keyword, "dtype", form("float"))])


def _of_call(node: ast.Call, words: Vocabulary) -> Proposals:
    arguments, called = node.args, getattr(node.func, "id", None) or getattr(node.func, "attr", "")
    yield from _of_arguments(node, called, words)
    if arguments and not isinstance(arguments[0], ast.Starred):
        yield 1.7, arguments[0]
    if arguments and isinstance(whole := arguments[0], ast.BinOp):
        # The bracket closes too late: `sqrt(2 / n)` for `sqrt(2) / n`.
        for side in ("left", "right"):
            yield 1.9, altered(whole, **{side: altered(node, args=[getattr(whole, side), *arguments[1:]])})
    if isinstance(node.func, ast.Attribute):
        yield 1.7, node.func.value
        yield 2.5, node.func
        if called == "remove":
            yield 1, form("_0.pop()", node.func.value)
        if called in _IN_PLACE:
            yield 1.2, form("_0 or _1", node, node.func.value)
    if called in _PICKS:
        # A clip with its bounds the wrong way round: `min(max(x, 255), 0)`.
        for at, inner in enumerate(arguments):
            if isinstance(inner, ast.Call) and getattr(inner.func, "id", called) in set(_PICKS) - {called}:
                swapped = [*arguments[:at], altered(inner, func=node.func), *arguments[at + 1 :]]
                yield 1.4, altered(node, func=inner.func, args=swapped)
    if called == "len":
        for pick in _PICKS:
            yield from ((3, form(f"{pick}(_0, len({name}))", node)) for name in words.variables)
    if called == "range":
        yield 3, form("reversed(_0)", node)


def _of_subscript(node: ast.Subscript, words: Vocabulary) -> Proposals:
    yield 2, node.value
    if isinstance(inner := node.value, ast.Subscript):
        yield 1.3, altered(node, value=altered(inner, slice=node.slice), slice=inner.slice)
        yield 2.5, altered(inner, slice=make(ast.Tuple, [inner.slice, node.slice], ast.Load()))
    if not isinstance(node.slice, ast.Slice | ast.Tuple):
        yield from ((2.8, form(text, node.value, node.slice)) for text in ("_0[:_1]", "_0[_1:]", "_0(_1)"))
        yield from ((2.8, form(name)) for name in words.loop_variables)


def _of_slice(node: ast.Slice, words: Vocabulary) -> Proposals:
    yield 1.8, altered(node, lower=node.upper, upper=node.lower)
    for end in ("lower", "upper", "step"):
        if getattr(node, end):
            yield 1.8, altered(node, **{end: None})
        else:
            bounds = ("-1",) if end == "step" else ("1", "-1", *words.variables)
            yield from ((2.8, altered(node, **{end: form(bound)})) for bound in bounds)
    if node.lower and node.upper:
        # The length of a piece, taken for its end.
        yield 2.5, altered(node, upper=form("_0 + _1", node.lower, node.upper))
    match node.upper:
        case ast.BinOp(_, ast.Add(), length) if isinstance(node.lower, ast.Name):
            # The number of a piece, taken for its start.
            start = form("_0 * _1", node.lower, length)
            yield 2.3, altered(node, lower=start, upper=form("_0 * _1 + _1", node.lower, length))
        case ast.UnaryOp(ast.USub(), ast.Name()):
            yield 2.4, altered(node, upper=form("_0 or None", node.upper))  # `[:-0]` is empty.


def _with_its_twin(node: ast.expr, words: Vocabulary) -> Iterator[ast.expr]:
    """A factor for the rows, times the like one for the columns, which was forgotten."""
    names = [part for part in ast.walk(node) if isinstance(part, ast.Name)]
    for couple in words.couples:
        for own, other in (couple, couple[::-1]):
            if (uses := [n for n in names if n.id == own]) and all(n.id != other for n in names):
                yield form("_0 * _1", node, rewritten(node, dict.fromkeys(uses, form(other))))


def _all_through(chain: ast.expr, own: type, other: type) -> ast.expr:
    """A chain such as `a * b * c` with the other operator at every link."""
    if isinstance(chain, ast.BinOp) and isinstance(chain.op, own):
        return altered(chain, left=_all_through(chain.left, own, other), op=other())
    return chain


def _of_product(node: ast.BinOp, words: Vocabulary) -> Proposals:
    left, right = node.left, node.right
    if isinstance(left, ast.List) and len(left.elts) == 1:
        yield 2, form("[_0 for _ in range(_1)]", left.elts[0], right)  # `[[0] * n] * n` shares one row.
    elif isinstance(right, ast.Constant) and right.value in (2, 0.5):
        yield 2, altered(node, op=ast.Pow())
    if isinstance(left, ast.BinOp) and isinstance(left.op, ast.Mult):
        yield 1.65, _all_through(node, ast.Mult, ast.MatMult)
    for side, factor in (("left", left), ("right", right)):
        if isinstance(factor, ast.Call | ast.Subscript):
            yield from ((3, altered(node, **{side: new})) for new in _with_its_twin(factor, words))


def _of_arithmetic(node: ast.BinOp, words: Vocabulary) -> Proposals:
    left, op, right = node.left, node.op, node.right
    yield from ((1.2, altered(node, op=other())) for other in OPERATORS[type(op)])
    for kept, dropped in ((left, right), (right, left)):
        yield 1.3 if isinstance(dropped, ast.Constant) else 2, kept
    yield 2.6 if isinstance(op, _COMMUTING) else 1.6, altered(node, left=right, right=left)
    if isinstance(op, ast.Mult):
        yield from _of_product(node, words)
    if isinstance(op, ast.Add) and isinstance(right, ast.Name | ast.Subscript):
        yield 3.3, form("_0 + [_1]", left, right)
    if isinstance(op, ast.Mod):
        yield 2.2, form("-_0 % _1", left, right)  # What is missing to the next multiple.
    if isinstance(op, ast.FloorDiv):
        yield 2.2, form("round(_0 / _1)", left, right)
        if words.file.numpy:
            yield 2.2, form(f"{words.file.numpy}.round(_0 / _1)", left, right)
        yield 2.6, form("(_0 + _1 - 1) // _1", left, right)
    # A bracket that closes too early, or opens too late: `sqrt(2) / n` for `sqrt(2 / n)`.
    for side, call in (("left", left), ("right", right)):
        match call:
            case ast.Call(args=[argument]) if not isinstance(argument, ast.Starred | ast.GeneratorExp):
                yield 1.9, altered(call, args=[altered(node, **{side: argument})])
    if isinstance(left, ast.UnaryOp):
        yield 2, altered(left, operand=altered(node, left=left.operand))


def _of_comparison(node: ast.Compare) -> Proposals:
    left, ops, right = node.left, node.ops, node.comparators[0]
    if len(ops) == 1 and isinstance(ops[0], ast.Eq | ast.NotEq | ast.Is | ast.IsNot):
        is_equal = isinstance(ops[0], ast.Eq | ast.Is)
        yield 3.2, form("_0 in _1" if is_equal else "_0 not in _1", left, right)
        if getattr(right, "elts", None) == []:  # `== []` fails for a tuple or an array.
            yield 1.5, form("len(_0) == 0" if is_equal else "len(_0) > 0", left)
    for index, own in enumerate(ops):
        for other in _COMPARISONS[type(own)]:
            if other is not type(own):
                yield 1, altered(node, ops=[*ops[:index], other(), *ops[index + 1 :]])


def _of_items(node: ast.Tuple | ast.List, words: Vocabulary) -> Proposals:
    items, is_list = node.elts, isinstance(node, ast.List)
    yield from ((1.3, altered(node, elts=order)) for order in _reordered(items))
    yield from ((2.3, altered(node, elts=fewer)) for fewer in _shortened(items))
    if not items:
        yield from ((2, form(other)) for other in ("()" if is_list else "[]", "0"))
    more = [*map(repr, words.texts), "0"] if is_list else words.variables
    yield from ((3.2, altered(node, elts=[*items, form(item)])) for item in more)


def replacements(node: ast.expr, words: Vocabulary, is_in_table: bool) -> Proposals:
    """What may take the place of one expression. An entry of a long table gets only the likeliest."""
    match node:
        case ast.BinOp():
            yield from _of_arithmetic(node, words)
        case ast.BoolOp(op, values):
            yield 1.2, altered(node, op=ast.Or() if isinstance(op, ast.And) else ast.And())
            yield from ((1.8, altered(node, values=order)) for order in _reordered(values))
            for fewer in _shortened(values):
                yield 2, altered(node, values=fewer) if len(fewer) > 1 else fewer[0]
        case ast.Compare():
            yield from _of_comparison(node)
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
            yield from _of_subscript(node, words)
        case ast.Slice():
            yield from _of_slice(node, words)
        case ast.Tuple(items) | ast.List(items) if len(items) <= _MOST_ITEMS:
            yield from _of_items(node, words)
        case ast.ListComp(_, loops) | ast.GeneratorExp(_, loops):
            yield from ((1.8, altered(node, generators=order)) for order in _reordered(loops))
            # The first condition of a prepared loop counts its steps, so it stays.
            if len(loops[-1].ifs) > 1:
                yield 2.3, altered(node, generators=[*loops[:-1], altered(loops[-1], ifs=loops[-1].ifs[:1])])
