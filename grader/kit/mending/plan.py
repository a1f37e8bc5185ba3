"""The code that one task rests on, and its edits, cheapest first. It runs none of that code."""

import ast
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from pathlib import Path
from types import CodeType

from ..running.layout import Layout
from ..running.protocol import Place, Target
from ..running.sources import compile_guarded, read_source
from ..shortcuts.reach import SourceMap
from .edits import edits_of
from .listing import Change, changes_in, lines_of
from .switches import Nesting
from .trees import Changes, Edit, blocks_of, prepared, rewritten
from .vocabulary import FileWords, Vocabulary

_MOST_EDITS = 6000
_MOST_NODES = 4000
# An edit of a helper that another task gets right with is more likely to make up for the fault.
_FOR_TRUSTED_CODE = 1.2
_GIVEN = "jpeg/support/"


@dataclass(frozen=True)
class Unit:
    """A function, or a statement outside any."""

    file: str
    class_name: str | None
    original: ast.stmt
    tree: ast.stmt


def _statements(body: list[ast.stmt], class_name: str | None = None) -> Iterator[tuple[str | None, ast.stmt]]:
    for statement in body:
        if isinstance(statement, ast.ClassDef) and class_name is None:
            yield from _statements(statement.body, statement.name)
        elif isinstance(statement, ast.If | ast.Try):
            for block in blocks_of(statement):
                yield from _statements(block, class_name)
        else:
            yield class_name, statement


def _does_work(units: Sequence[Unit]) -> bool:
    """False for what only hands back an argument, or makes a constant."""
    nodes = [node for unit in units for node in ast.walk(unit.original)]
    parameters = {node.arg for node in nodes if isinstance(node, ast.arg)} - {"cls", "self"}
    used = {node.id for node in nodes if isinstance(node, ast.Name)} & parameters
    is_branching = any(isinstance(n, ast.For | ast.While | ast.comprehension | ast.If) for n in nodes)
    operations = sum(isinstance(node, ast.Call | ast.BinOp | ast.Compare) for node in nodes)
    return len(used) > 1 or (len(used) == 1 and (is_branching or operations > 2))


class Plan:
    def __init__(
        self,
        layout: Layout,
        target: Target,
        stages: list[Target],
        right: Sequence[Target] = (),
        every: Collection[Target] = (),
    ) -> None:
        """`right` are those of `every` task that pass their checks."""
        self._root, source_map = layout.root, SourceMap(layout)
        reached = source_map.reach_of(target, stages).statements
        self._serving_right_code = {
            place
            for other in right
            for place in source_map.reach_of(other, [each for each in every if each != other]).statements
        }
        files = sorted({place.file for place in reached if not place.file.startswith(_GIVEN)})
        self._trees = {file: read_source(self.path_of(file)).tree for file in files}
        self.units = [
            Unit(file, class_name, statement, prepared(statement))
            for file, tree in self._trees.items()
            for class_name, statement in _statements(tree.body)
            if Place(file, statement.lineno) in reached
        ]
        self._every = every
        self.does_work = _does_work(self.units)
        found = sorted(self._edits(), key=lambda pair: pair[1].cost)[:_MOST_EDITS]
        self._unit_of = [unit for unit, _ in found]
        self.edits = [edit for _, edit in found]

    def path_of(self, file: str) -> Path:
        return self._root.joinpath(*file.split("/"))

    def _edits(self) -> Iterator[tuple[Unit, Edit]]:
        words = {file: FileWords.of(tree) for file, tree in self._trees.items()}
        functions: dict[tuple, list[str]] = {}
        for file, tree in self._trees.items():
            for class_name, statement in _statements(tree.body):
                if isinstance(statement, ast.FunctionDef):
                    functions.setdefault((file, class_name), []).append(statement.name)
        for task in self._every:
            class_name, _, name = task.name.rpartition(".")
            functions.setdefault((task.file, class_name or None), []).append(name)
        sizes = {unit: sum(1 for _ in ast.walk(unit.original)) for unit in self.units}
        nodes = 0
        for unit in sorted(self.units, key=sizes.__getitem__):
            if (nodes := nodes + sizes[unit]) <= _MOST_NODES:
                vocabulary = Vocabulary(unit.original, words[unit.file], functions.values())
                is_trusted = Place(unit.file, unit.original.lineno) in self._serving_right_code
                for cost, changes in edits_of(unit.tree, vocabulary, bool(unit.class_name)):
                    yield unit, Edit(cost + _FOR_TRUSTED_CODE * is_trusted, changes)

    def place_of(self, edit: int) -> str:
        return f"{self._unit_of[edit].file}:{lines_of(self.edits[edit].changes)[0]}"

    @cached_property
    def _nesting(self) -> Nesting:
        return Nesting(unit.tree for unit in self.units)

    def changes_of(self, edits: Sequence[int]) -> Changes:
        if len(edits) < 2:
            return self.edits[edits[0]].changes if edits else {}
        return reduce(self._nesting.joined, (self.edits[edit].changes for edit in edits))

    def mended_code(self, edits: Sequence[int]) -> dict[Path, CodeType]:
        changes, units = self.changes_of(edits), {self._unit_of[edit] for edit in edits}
        mended: Changes = {unit.original: rewritten([unit.tree], changes) for unit in units}
        return {
            self.path_of(file): compile_guarded(rewritten(self._trees[file], mended), self.path_of(file))
            for file in {unit.file for unit in units}
        }

    def listing(self, edits: Sequence[int]) -> list[Change]:
        changes = self.changes_of(edits)
        faulty = {(self._unit_of[e].file, line) for e in edits for line in lines_of(self.edits[e].changes)}
        units = dict.fromkeys(self._unit_of[edit] for edit in edits)
        return [change for unit in units for change in changes_in(unit.file, unit.tree, changes, faulty)]
