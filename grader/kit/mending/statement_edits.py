"""The edits of whole statements: changed, dropped, moved or forgotten.

They work on prepared blocks, in which gaps and statements alternate. So for a statement at `block[at]`, the
gaps round it are at `at - 1` and `at + 1`, and its neighbours are at `at - 2` and `at + 2`.
"""

import ast
import sys
from collections.abc import Iterable, Iterator
from itertools import combinations, pairwise, permutations, product

from .displays import is_printing
from .expression_edits import OPERATORS
from .trees import (
    COUNTING,
    LOOPS,
    STEP,
    Edit,
    altered,
    as_statement,
    blocks_of,
    form,
    is_docstring,
    make,
    written,
)
from .vocabulary import Vocabulary

# These are never edited, moved or dropped.
_FIXED = (ast.Global, ast.Nonlocal, ast.Import, ast.ImportFrom, ast.FunctionDef, ast.ClassDef)
# Eight names make 28 pairs.
_MOST_SWAPPED_NAMES = 8


def _with_context(node: ast.expr, context: ast.expr_context) -> ast.expr:
    return altered(node, ctx=context)


def _other_targets(target: ast.expr, words: Vocabulary) -> Iterator[tuple[float, ast.expr]]:
    """Other places to assign to. A target cannot stand behind a switch, so its whole statement is edited."""
    if isinstance(target, ast.Name):
        yield from ((1.7, altered(target, id=name)) for name in words.variables if name != target.id)
    elif isinstance(target, ast.Subscript) and isinstance(inner := target.value, ast.Subscript):
        yield 1.3, altered(target, value=altered(inner, slice=target.slice), slice=inner.slice)
    elif isinstance(target, ast.Tuple):
        for first, second in combinations(range(min(len(target.elts), 4)), 2):
            names = list(target.elts)
            names[first], names[second] = names[second], names[first]
            yield 1.35, altered(target, elts=names)
        if not any(isinstance(name, ast.Starred) for name in target.elts):
            yield 2.5, altered(target, elts=[*target.elts, make(ast.Name, "_", ast.Store())])


def _returns(words: Vocabulary) -> Iterator[tuple[float, str]]:
    """The `return` statements that may have been forgotten, with their costs."""
    yield from ((1.6, f"return {name}") for name in words.variables)
    others = ("0", "True", "False", "[]", *(f"len({name})" for name in words.parameters))
    yield from ((2.4, f"return {other}") for other in others)


def _changed(statement: ast.stmt, words: Vocabulary) -> Iterator[tuple[float, list]]:
    """The statements that may take the place of this one, with their costs."""
    places = (ast.Name, ast.Subscript, ast.Attribute)
    match statement:
        case ast.Assign([target], value):
            yield from ((c, [altered(statement, targets=[t])]) for c, t in _other_targets(target, words))
            if isinstance(target, places):
                yield from ((1.2, [form(f"_0 {sign}= _1", target, value)]) for sign in "+-*")
                yield 2, [as_statement(value)]
                if isinstance(value, ast.Name | ast.Attribute):
                    yield 2.3, [form("_0 = _1.copy()", target, value)]
                yield 2.5, [form("return _0", value)]
        case ast.AugAssign(target, op, value):
            yield 1.2, [form("_0 = _1", target, value)]
            yield from ((1.2, [altered(statement, op=other())]) for other in OPERATORS[type(op)])
            yield from ((c, [altered(statement, target=t)]) for c, t in _other_targets(target, words))
            if isinstance(value, ast.Call):
                yield 2.5, [as_statement(value)]
            # `a += b` keeps an array's type, and changes it for all who hold it. `a = a + b` does not.
            result = make(ast.BinOp, _with_context(target, ast.Load()), op, value)
            yield 2, [form("_0 = _1", target, result)]
        case ast.Expr(ast.Compare(left, [ast.Eq()], [right])) if isinstance(left, places):
            yield 1, [form("_0 = _1", _with_context(left, ast.Store()), right)]
        case ast.Expr(value):
            arguments = getattr(value, "args", [])[:1]
            if isinstance(value, ast.Attribute | ast.Name):
                yield 1, [as_statement(form("_0()", value))]
            for name in dict.fromkeys(n.id for n in ast.walk(value) if isinstance(n, ast.Name)):
                if name in words.variables:
                    yield 1.8, [form(f"{name} = _0", value)]
            results = [value, *(each for each in arguments if not isinstance(each, ast.Starred))]
            yield from ((1.8, [form("return _0", result)]) for result in results)
        case ast.Return(None):
            yield from ((cost - 0.1, [form(text)]) for cost, text in _returns(words))
        case ast.Break():
            yield 1.4, [make(ast.Continue)]
        case ast.Continue():
            yield 1.4, [make(ast.Break)]
        case ast.While(test, body, []) if not _jumps(body):
            yield 2, [make(ast.If, test, body, [])]
        case ast.If(test, body, orelse):
            if not orelse:
                yield 1.8, [make(ast.While, test, [COUNTING, *body], [])]
            else:
                yield 2, [altered(statement, orelse=[]), *orelse]
            match written(orelse):
                case [ast.If() as second]:
                    # Where both conditions can hold, their order matters.
                    yield 1.8, [altered(second, orelse=[altered(statement, orelse=second.orelse)])]
        case ast.For(target, _, body):
            if isinstance(target, ast.Tuple):
                yield from ((c, [altered(statement, target=t)]) for c, t in _other_targets(target, words))
            if len(inner := written(body)) == 1 and isinstance(loop := inner[0], ast.For):
                yield 1.9, [altered(loop, body=[COUNTING, altered(statement, body=loop.body)])]


def _jumps(block: list[ast.stmt]) -> bool:
    """Whether it holds a `break` or `continue` that needs a loop round it."""
    return any(
        isinstance(statement, ast.Break | ast.Continue)
        or any(_jumps(inner) for inner in blocks_of(statement) if inner[0] is not COUNTING)
        for statement in block
    )


def _computes(statement: ast.stmt) -> bool:
    """False for a statement that only jumps, prints, or returns a name or a constant."""
    if isinstance(statement, ast.Return):
        return not isinstance(statement.value, ast.Name | ast.Constant | None)
    return not (isinstance(statement, ast.Break | ast.Continue | ast.Pass) or is_printing(statement))


def _swapped_names(statement: ast.stmt, words: Vocabulary) -> Iterator[Edit]:
    """Two names taken for each other, or for two others, all through one statement."""
    uses: dict[str, list[ast.Name]] = {}
    for node in ast.walk(statement):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load) and node.id in words.variables:
            uses.setdefault(node.id, []).append(node)
    for one, other in combinations(list(uses)[:_MOST_SWAPPED_NAMES], 2):
        yield Edit(1.9, {node: form(b) for a, b in ((one, other), (other, one)) for node in uses[a]})
    for own, meant in permutations(words.couples, 2):
        if all(name in uses for name in own):
            yield Edit(2.4, {node: form(b) for a, b in zip(own, meant, strict=True) for node in uses[a]})


def _moves(block: list[ast.stmt], at: int, outer_gaps: tuple[ast.stmt, ...]) -> Iterator[Edit]:
    """The statement at another indentation, or past its neighbour."""
    statement, own = block[at], written(block)

    def to(cost: float, gap: ast.stmt) -> Edit:
        return Edit(cost, {statement: [], gap: [statement]})

    if outer_gaps and not _jumps([statement]):
        before, after, *further = outer_gaps
        yield to(1.5 if statement is own[-1] else 2.6, after)
        yield to(1.9 if statement is own[0] else 2.6, before)
        if statement is own[-1] and further:
            yield to(1.9, further[1])  # Two levels out, as from an `else` in a loop to after the loop.
    if statement is not own[0]:
        for inner in blocks_of(previous := block[at - 2]):
            yield to(1.5, inner[-1])
        if isinstance(previous, ast.If) and isinstance(statement, ast.If) and not previous.orelse:
            yield Edit(1.9, {previous: [altered(previous, orelse=[statement])], statement: []})
    for later in range(at + 2, len(block), 2):
        if later == at + 2:
            yield to(2.3, block[later + 1])
        if isinstance(loop := block[later], LOOPS) and isinstance(statement, ast.Assign):
            yield to(1.9, loop.body[1])
            yield from (to(2.3, nested.body[1]) for nested in written(loop.body) if isinstance(nested, LOOPS))


def _forgettable(names: Iterable[str], words: Vocabulary, in_loop: bool) -> Iterator[list[ast.stmt]]:
    """Short statements about these variables that a student may have forgotten."""
    texts = ["break"] if in_loop else []
    for name in names:
        if in_loop:
            texts += [f"{name} += 1", f"{name} -= 1", f"{name} = not {name}", f"{name} = 0"]
        texts += [f"{name}.append({text!r})" for text in words.texts] + [f"{name}.pop()", f"{name}.reverse()"]
    return ([as_statement(form(text))] for text in texts)


def _forgotten_steps(loop: ast.While, words: Vocabulary) -> Iterator[Edit]:
    """A step for a counter that the loop tests and never changes. It is tried first: other edits hang too."""
    changed = {n.id for n in ast.walk(loop) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    tested = dict.fromkeys(n.id for n in ast.walk(loop.test) if isinstance(n, ast.Name))
    if changed.isdisjoint(tested):
        for name in (name for name in tested if name in words.variables):
            for step in ("+= 1", "-= 1", *(f"+= {size}" for size in words.parameters)):
                yield Edit(0.95, {loop.body[-1]: [form(f"{name} {step}")]})


def _forgotten_stops(block: list[ast.stmt], words: Vocabulary) -> Iterator[Edit]:
    """A test for an end marker, such as "EOB", before a statement of a loop uses the value."""
    for statement in written(block):
        head = getattr(statement, "test", None) or getattr(statement, "value", None)
        if not isinstance(head, ast.expr):
            continue
        values = dict.fromkeys(
            ast.unparse(node)
            for node in ast.walk(head)
            if (isinstance(node, ast.Subscript) and getattr(node.value, "id", "") in words.parameters)
            or getattr(node, "id", "") in words.loop_variables
        )
        gap = block[block.index(statement) - 1]
        for text, value in product(words.texts[:2], values):
            for stop in ("break", *(f"return {name}" for name in words.results)):
                yield Edit(2.9, {gap: [form(f"if {value} == {text!r}: {stop}")]})


def _forgotten(block: list[ast.stmt], words: Vocabulary, is_outermost: bool, in_loop: bool) -> Iterator[Edit]:
    """A forgotten statement: at the block's end, and wherever the student left an empty line or a `pass`."""
    own = written(block)
    for statement, following in pairwise(own):
        if isinstance(statement, ast.Pass) or following.lineno > (statement.end_lineno or 0) + 1:
            room = statement if isinstance(statement, ast.Pass) else block[block.index(statement) + 1]
            near = {getattr(node, "id", "") for each in (statement, following) for node in ast.walk(each)}
            names = (name for name in words.variables if name in near or room is statement)
            yield from (Edit(3.3, {room: new}) for new in _forgettable(names, words, in_loop))
    end = own[-1] if isinstance(own[-1], ast.Pass) else block[-1]
    if isinstance(own[-1], ast.Return | ast.Break | ast.Continue | ast.Raise):
        end = block[-3]
    elif is_outermost:
        yield from (Edit(cost, {end: [form(text)]}) for cost, text in _returns(words))
        return
    yield from (Edit(3.5, {end: new}) for new in _forgettable(words.variables, words, in_loop))


def block_edits(
    block: list[ast.stmt], words: Vocabulary, outer_gaps: tuple[ast.stmt, ...] = (), in_loop: bool = False
) -> Iterator[Edit]:
    """The edits of a block, and of the blocks in it.

    `outer_gaps` holds the gaps before and after each statement that encloses the block, innermost first.
    """
    yield from _forgotten(block, words, not outer_gaps, in_loop)
    if in_loop:
        yield from _forgotten_stops(block, words)
    for statement in written(block):
        at = block.index(statement)
        if isinstance(statement, ast.FunctionDef):
            yield from block_edits(statement.body, words)
        if isinstance(statement, _FIXED) or is_docstring(statement):
            continue
        # A new `return` before other work would skip the fault there, and so blame a line that is right.
        may_return = not any(map(_computes, written(block[at + 1 :])))
        for cost, new in _changed(statement, words):
            if may_return or not isinstance(new[0], ast.Return):
                yield Edit(cost, {statement: new})
        yield from _moves(block, at, outer_gaps)
        if isinstance(statement, ast.While):
            yield from _forgotten_steps(statement, words)
        inner_blocks = list(blocks_of(statement))
        yield Edit(3.4 if inner_blocks else 2.1, {statement: []})
        if not inner_blocks:
            yield from _swapped_names(statement, words)
        for inner in inner_blocks:
            gaps = block[at - 1], block[at + 1], *outer_gaps
            yield from block_edits(inner, words, gaps, in_loop or inner[0] is COUNTING)


def function_edits(function: ast.FunctionDef, words: Vocabulary, is_method: bool) -> Iterator[Edit]:
    """The statement edits of a prepared function, and what may be missing at its start."""
    yield from block_edits(function.body, words)
    if is_method and words.owner:
        yield Edit(1, {function: [altered(function, decorator_list=[form("classmethod")])]})
    # The first gap, or the one after the docstring. Position 0 counts the step.
    start = function.body[3 if is_docstring(function.body[2]) else 1]
    for name in words.parameters:
        for result in ("0", "[]", "False"):
            yield Edit(3.4, {start: [form(f"if len({name}) == 0: return {result}")]})
    used = {node.id for node in ast.walk(function) if isinstance(node, ast.Name)}
    for name in sorted(filter(words.is_undefined, used - {STEP})):
        if name in sys.stdlib_module_names or name == "np":
            module = "numpy as np" if name == "np" else name
            yield Edit(0.9, {start: [form(f"import {module}")]})
        yield from (Edit(2.15, {start: [form(f"{name} = {first}")]}) for first in ("[]", "0", "{}"))
