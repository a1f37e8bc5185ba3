"""Small changes, made by machine, to the code between the reference's solution markers."""

import ast
import copy
import re
from collections.abc import Iterator
from dataclasses import dataclass

from grader.course.catalog import task_named, track_named
from grader.course.sources import REFERENCE
from grader.demo.samples import reference_files
from grader.examine.exams import target_of
from grader.kit.running.layout import Layout
from grader.kit.running.protocol import Place
from grader.kit.shortcuts.reach import SourceMap

_OPERATORS: dict[type, tuple[type, ...]] = {
    ast.Add: (ast.Sub, ast.Mult),
    ast.Sub: (ast.Add,),
    ast.Mult: (ast.Add, ast.Div),
    ast.Div: (ast.Mult, ast.FloorDiv),
    ast.FloorDiv: (ast.Mod, ast.Mult),
    ast.Mod: (ast.FloorDiv,),
    ast.Pow: (ast.Mult,),
    ast.MatMult: (ast.Mult,),
    ast.LShift: (ast.RShift,),
    ast.RShift: (ast.LShift,),
    ast.BitAnd: (ast.BitOr,),
    ast.BitOr: (ast.BitAnd,),
    ast.And: (ast.Or,),
    ast.Or: (ast.And,),
    ast.Eq: (ast.NotEq,),
    ast.NotEq: (ast.Eq,),
    ast.Lt: (ast.LtE, ast.GtE),
    ast.LtE: (ast.Lt, ast.Gt),
    ast.Gt: (ast.GtE, ast.LtE),
    ast.GtE: (ast.Gt, ast.Lt),
}
_SIBLINGS = (
    *(("height", "width"), ("row", "column"), ("rows", "columns"), ("own", "other"), ("first", "second")),
    *(("pad_right", "pad_bottom"), ("frequency", "position"), ("cos", "sin"), ("round", "floor")),
    *(("zeros", "ones"), ("min", "max"), ("any", "all"), ("real", "imag"), ("fftshift", "ifftshift")),
)
_SWAPPED = dict(_SIBLINGS) | {second: first for first, second in _SIBLINGS}


@dataclass(frozen=True)
class Mutant:
    file: str
    description: str
    source: str
    # The task whose function was changed, or the tasks that use the changed helper.
    owners: frozenset[str]


def _with(node: ast.expr, **changes: object) -> ast.expr:
    changed = copy.copy(node)
    vars(changed).update(changes)
    return changed


def _changes(node: ast.expr) -> Iterator[ast.expr]:
    match node:
        case ast.BinOp(left, op, right):
            yield from (_with(node, op=other()) for other in _OPERATORS.get(type(op), ()))
            yield from (left, right)
            if not isinstance(op, ast.Add | ast.Mult | ast.BitAnd | ast.BitOr):
                yield _with(node, left=right, right=left)
        case ast.BoolOp(op):
            yield from (_with(node, op=other()) for other in _OPERATORS[type(op)])
        case ast.Compare(_, ops):
            for index, comparison in enumerate(ops):
                for other in _OPERATORS.get(type(comparison), ()):
                    yield _with(node, ops=[*ops[:index], other(), *ops[index + 1 :]])
        case ast.UnaryOp(_, operand):
            yield operand
        case ast.IfExp(_, body, orelse):
            yield from (body, orelse)
        case ast.Constant(bool() as value):
            yield ast.Constant(not value)
        case ast.Constant(int() | float() as value):
            yield from (ast.Constant(value + 1), ast.Constant(value - 1))
        case ast.Constant("EOB"):
            yield ast.Constant("END")
        case ast.Name(name, ast.Load()) if name in _SWAPPED:
            yield _with(node, id=_SWAPPED[name])
        case ast.Name("size" | "block_size", ast.Load()):
            yield ast.Constant(8)
        case ast.Attribute(value, "T"):
            yield value
        case ast.Attribute(_, name) if name in _SWAPPED:
            yield _with(node, attr=_SWAPPED[name])
        case ast.Call(function, arguments):
            yield from (argument for argument in arguments[:1] if not isinstance(argument, ast.Starred))
            if isinstance(function, ast.Attribute) and isinstance(function.value, ast.Call | ast.Subscript):
                yield function.value
            if len(arguments) > 1:
                yield _with(node, args=[*arguments[:-2], arguments[-1], arguments[-2]])


def _solution_lines(source: str) -> set[int]:
    lines, is_inside = set(), False
    for number, line in enumerate(source.split("\n"), 1):
        if marker := re.match(r"\s*# (BEGIN|END) SOLUTION", line):
            is_inside = marker[1] == "BEGIN"
        elif is_inside:
            lines.add(number)
    return lines


def _replaced(source: str, node: ast.expr, text: str) -> str:
    lines = source.encode().split(b"\n")
    assert node.end_lineno
    changed = (
        lines[node.lineno - 1][: node.col_offset]
        + f"({text})".encode()
        + lines[node.end_lineno - 1][node.end_col_offset :]
    )
    return b"\n".join([*lines[: node.lineno - 1], changed, *lines[node.end_lineno :]]).decode()


def mutants_of(track: str) -> list[Mutant]:
    tasks = track_named(track).tasks
    source_map = SourceMap(Layout(REFERENCE, {task.file for task in tasks}))
    reaches = {
        task.id: source_map.reach_of(target_of(task), [target_of(task_named(stage)) for stage in task.stages])
        for task in tasks
    }
    mutants = {}
    for file in dict.fromkeys(task.file for task in tasks):
        source = reference_files()[file]
        marked = _solution_lines(source)
        top = ast.parse(source).body
        for unit in (
            part for node in top for part in (node.body if isinstance(node, ast.ClassDef) else [node])
        ):
            owners = frozenset(
                i for i, reach in reaches.items() if Place(file, unit.lineno) in reach.statements
            )
            statements = unit.body if isinstance(unit, ast.FunctionDef) else [unit]
            for node in (node for statement in statements for node in ast.walk(statement)):
                if owners and isinstance(node, ast.expr) and node.lineno in marked:
                    for text in map(ast.unparse, _changes(node)):
                        description = (
                            f"{file}:{node.lineno}:{node.col_offset}  {ast.unparse(node)}  ->  {text}"
                        )
                        mutated = _replaced(source, node, text)
                        mutants[mutated] = Mutant(file, description, mutated, owners)
    return list(mutants.values())
