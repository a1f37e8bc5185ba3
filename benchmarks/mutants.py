"""Mutants of the reference: its solutions with one slip each. The slips are the repair search's edits."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass

from grader.course.catalog import task_named, track_named
from grader.course.sources import REFERENCE
from grader.demo.samples import reference_files
from grader.examine.exams import target_of
from grader.kit.mending.expression_edits import replacements
from grader.kit.mending.vocabulary import FileWords, Vocabulary
from grader.kit.running.layout import ModuleLayout
from grader.kit.running.protocol import Place
from grader.kit.shortcuts.reach import SourceMap

# The edits up to this cost are the common slips. Rarer ones mostly make code that nobody would write.
_DEAREST_SLIP = 1.75


@dataclass(frozen=True)
class Mutant:
    file: str
    description: str
    source: str
    # The task whose function was changed, or the tasks that use the changed helper.
    owners: frozenset[str]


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


def _slips(unit: ast.stmt, words: Vocabulary, lines: set[int]) -> Iterator[tuple[ast.expr, str]]:
    """Each expression on these lines, with the text of each slip that could stand in its place."""
    statements = unit.body if isinstance(unit, ast.FunctionDef) else [unit]
    for node in (node for statement in statements for node in ast.walk(statement)):
        is_read = isinstance(getattr(node, "ctx", ast.Load()), ast.Load)
        if isinstance(node, ast.expr) and is_read and node.lineno in lines:
            for cost, new in replacements(node, words, is_in_table=False):
                if cost <= _DEAREST_SLIP:
                    yield node, ast.unparse(new)


def mutants_of(track: str) -> list[Mutant]:
    """Every mutant of a built-in track's reference."""
    tasks = track_named(track).tasks
    source_map = SourceMap(ModuleLayout(REFERENCE, {task.file for task in tasks}))
    reaches = {
        task.id: source_map.reach_of(target_of(task), [target_of(task_named(stage)) for stage in task.stages])
        for task in tasks
    }
    mutants = {}
    for file in dict.fromkeys(task.file for task in tasks):
        source = reference_files()[file]
        tree, marked = ast.parse(source), _solution_lines(source)
        file_words = FileWords.of(tree)
        units = [part for top in tree.body for part in (top.body if isinstance(top, ast.ClassDef) else [top])]
        for unit in units:
            place = Place(file, unit.lineno)
            owners = frozenset(task_id for task_id, reach in reaches.items() if place in reach.statements)
            if not owners:
                continue
            for node, text in _slips(unit, Vocabulary(unit, file_words, []), marked):
                description = f"{file}:{node.lineno}:{node.col_offset}  {ast.unparse(node)}  ->  {text}"
                mutated = _replaced(source, node, text)
                mutants[mutated] = Mutant(file, description, mutated, owners)
    return list(mutants.values())
