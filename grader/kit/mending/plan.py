"""The code that one task uses, and all its small edits, cheapest first. It runs none of that code.

An edit is known by its position in the plan. The plan depends on the source alone, so every worker that
makes it gets the same positions.
"""

import ast
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from pathlib import Path
from types import CodeType

import numpy as np

from ..running.layout import ModuleLayout
from ..running.protocol import Place, Target
from ..running.sources import compile_guarded, read_source
from ..shortcuts.reach import SourceMap
from ..source_text import source_line
from .displays import display_names, display_statements, is_printing
from .edits import edits_of
from .listing import Change, changes_in, lines_of
from .switches import Nesting
from .trees import COUNTING, Changes, Edit, blocks_of, collector_paused, gap_of, prepared, rewritten, written
from .vocabulary import FileWords, Vocabulary

# A function of 40 lines has about 6000 edits. Past these bounds the dearest edits, and then the largest
# functions, are left out, so that a huge submission cannot make the plan slow.
_MOST_EDITS = 6000
_MOST_NODES = 4000
# Added to the cost of an edit in a helper that another task gets right with. Such an edit more likely
# makes up for the fault than removes it.
_FOR_TRUSTED_CODE = 1.2
_GIVEN = "jpeg/support/"


@dataclass(frozen=True)
class Unit:
    """A function, or a statement outside any function."""

    file: str
    class_name: str | None
    original: ast.stmt
    # The same code, prepared for editing.
    tree: ast.stmt


def _statements(body: list[ast.stmt], class_name: str | None = None) -> Iterator[tuple[str | None, ast.stmt]]:
    """The top statements of a module and of its classes, each with the name of its class."""
    for statement in body:
        if isinstance(statement, ast.ClassDef) and class_name is None:
            yield from _statements(statement.body, statement.name)
        elif isinstance(statement, ast.If | ast.Try):
            for block in blocks_of(statement):
                yield from _statements(block, class_name)
        else:
            yield class_name, statement


def _does_work(units: Sequence[Unit]) -> bool:
    """False for code that only hands back an argument, or makes a constant."""
    nodes = [node for unit in units for node in ast.walk(unit.original)]
    parameters = {node.arg for node in nodes if isinstance(node, ast.arg)} - {"cls", "self"}
    used = {node.id for node in nodes if isinstance(node, ast.Name)} & parameters
    # A method may get its input from the object.
    read = (node for node in nodes if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Load))
    used |= {node.attr for node in read if getattr(node.value, "id", "") == "self"}
    is_branching = any(isinstance(n, ast.For | ast.While | ast.comprehension | ast.If) for n in nodes)
    operations = sum(isinstance(node, ast.Call | ast.BinOp | ast.Compare) for node in nodes)
    return len(used) > 1 or (len(used) == 1 and (is_branching or operations > 2))


def _line_spans(node: ast.AST, span: tuple[int, int]) -> Iterator[tuple[ast.AST, tuple[int, int]]]:
    """Each node, with the first and last line of its statement. A gap gets those of its whole block."""
    if isinstance(node, ast.stmt) and node is not COUNTING and not gap_of(node):
        span = node.lineno, node.end_lineno or node.lineno
    yield node, span
    for child in ast.iter_child_nodes(node):
        if not gap_of(child):
            yield from _line_spans(child, span)
    for block in blocks_of(node) if isinstance(node, ast.stmt) else ():
        own = written(block)
        yield from ((gap, (own[0].lineno, own[-1].end_lineno or 0)) for gap in block if gap_of(gap))


class Plan:
    """The edits of one task: of its function, and of the helpers and values that it uses."""

    def __init__(
        self,
        layout: ModuleLayout,
        target: Target,
        stages: list[Target],
        right: Sequence[Target] = (),
        every: Collection[Target] = (),
    ) -> None:
        """The `stages` are not edited. `right` are those of `every` task that pass their checks."""
        self._root, source_map = layout.root, SourceMap(layout)
        self._target, self.stages, self._every = target, stages, every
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
        self.does_work = _does_work([unit for unit in self.units if not self._is_shared_constructor(unit)])
        libraries = {file: display_names(tree) for file, tree in self._trees.items()}
        self.displays = [each for u in self.units for each in display_statements(u.tree, libraries[u.file])]
        with collector_paused():
            found = sorted(self._edits(), key=lambda pair: pair[1].cost)[:_MOST_EDITS]
        self._unit_of = [unit for unit, _ in found]
        self.edits = [edit for _, edit in found]

    def path_of(self, file: str) -> Path:
        """Where a file of the submission is, such as "jpeg/dct.py"."""
        return self._root.joinpath(*file.split("/"))

    def _function_names(self) -> list[list[str]]:
        """The names of the functions of each class and file. A student may call one for another."""
        functions: dict[tuple, list[str]] = {}
        for file, tree in self._trees.items():
            for class_name, statement in _statements(tree.body):
                if isinstance(statement, ast.FunctionDef):
                    functions.setdefault((file, class_name), []).append(statement.name)
        for task in self._every:
            class_name, _, name = task.name.rpartition(".")
            functions.setdefault((task.file, class_name or None), []).append(name)
        return list(functions.values())

    def _is_trusted(self, unit: Unit) -> bool:
        """Whether another task is right with this code."""
        return Place(unit.file, unit.original.lineno) in self._serving_right_code

    def _is_shared_constructor(self, unit: Unit) -> bool:
        """Whether this is a constructor that the task needs, but that is no part of it."""
        is_the_task = not {unit.class_name, f"{unit.class_name}.__init__"}.isdisjoint(self._target.names)
        return getattr(unit.original, "name", "") == "__init__" and not is_the_task

    def edits_of_right_code(self) -> list[int]:
        """The edits in code that is probably right: trusted code, and a shared constructor."""
        units = {unit for unit in self.units if self._is_trusted(unit) or self._is_shared_constructor(unit)}
        return [edit for edit, unit in enumerate(self._unit_of) if unit in units]

    def _edits(self) -> Iterator[tuple[Unit, Edit]]:
        words = {file: FileWords.of(tree) for file, tree in self._trees.items()}
        functions = self._function_names()
        # What is only shown needs no edits. A `print` statement keeps its own: it may stand for a `return`.
        only_shown = {
            node
            for statement in self.displays
            if not (self._target.call and is_printing(statement))  # A `call` may take prints as the answer.
            for node in ast.walk(statement)
            if node is not statement
        }
        only_removed = {statement for statement in self.displays if not is_printing(statement)}
        sizes = {unit: sum(1 for _ in ast.walk(unit.original)) for unit in self.units}
        nodes = 0
        for unit in sorted(self.units, key=sizes.__getitem__):
            if (nodes := nodes + sizes[unit]) > _MOST_NODES:
                return
            vocabulary = Vocabulary(unit.original, words[unit.file], functions)
            surcharge = _FOR_TRUSTED_CODE if self._is_trusted(unit) else 0
            for cost, changes in edits_of(unit.tree, vocabulary, bool(unit.class_name), only_shown):
                if not any(new for node, new in changes.items() if node in only_removed):
                    yield unit, Edit(cost + surcharge, changes)

    def place_of(self, edit: int) -> str:
        """The first line that an edit changes, as "file:line"."""
        return f"{self._unit_of[edit].file}:{lines_of(self.edits[edit].changes)[0]}"

    @cached_property
    def _spans(self) -> tuple[list[tuple[str, int, int]], np.ndarray]:
        """Each span of lines that some edit lies in, and for each edit the position of its span."""
        of_nodes = dict(pair for unit in self.units for pair in _line_spans(unit.tree, (0, 0)))
        spans: dict[tuple[str, int, int], int] = {}
        positions = []
        for unit, edit in zip(self._unit_of, self.edits, strict=True):
            own = [of_nodes[node] for node in edit.changes]
            span = unit.file, min(own)[0], max(last for _, last in own)
            positions.append(spans.setdefault(span, len(spans)))
        return list(spans), np.array(positions, int)

    def edits_within(self, lines_run: Mapping[str, set[int]]) -> np.ndarray:
        """For each edit, whether it lies in the lines that ran in its file. No other can change that run."""
        spans, positions = self._spans
        has_run = [not lines_run[file].isdisjoint(range(first, last + 1)) for file, first, last in spans]
        return np.array(has_run, bool)[positions]

    @cached_property
    def _nesting(self) -> Nesting:
        return Nesting(unit.tree for unit in self.units)

    def changes_of(self, edits: Sequence[int]) -> Changes:
        """The changes of several edits, as one."""
        each = [self.edits[edit].changes for edit in edits]
        if len(each) < 2:
            return each[0] if each else {}
        # Outermost first, since an inner edit is made within what the outer one writes.
        return reduce(self._nesting.joined, sorted(each, key=self._nesting.size_of, reverse=True))

    def mended_code(self, edits: Sequence[int]) -> dict[Path, CodeType]:
        """The compiled code of each file that these edits change."""
        changes, units = self.changes_of(edits), {self._unit_of[edit] for edit in edits}
        mended: Changes = {unit.original: rewritten([unit.tree], changes) for unit in units}
        return {
            self.path_of(file): compile_guarded(rewritten(self._trees[file], mended), self.path_of(file))
            for file in {unit.file for unit in units}
        }

    def _is_free(self, file: str, line: int) -> bool:
        """Whether the file has this line, and it holds no code."""
        source = self.path_of(file).read_bytes()
        is_there = line <= len(source.splitlines())
        return is_there and not source_line(source, line).partition("#")[0].strip()

    def listing(self, edits: Sequence[int]) -> list[Change]:
        """The lines that these edits change, each edit's apart, before and after."""
        found: dict[tuple, Change] = {}
        joined = self.changes_of(edits)
        for number, edit in enumerate(edits):
            unit, own = self._unit_of[edit], self.edits[edit].changes
            faulty = {(unit.file, line) for line in lines_of(own)}
            # A line that several edits change is shown once, with all of them made.
            together = {(c.line, c.before): c.after for c in changes_in(unit.file, unit.tree, joined, faulty)}
            for change in changes_in(unit.file, unit.tree, own, faulty):
                after = together.get((change.line, change.before), change.after)
                if change.follows and not self._is_free(change.file, change.line):
                    change = change._replace(line=change.follows)
                key = change.file, change.line, change.before, after
                earlier = found.get(key, change)
                is_faulty = earlier.is_faulty or change.is_faulty
                found[key] = change._replace(after=after, is_faulty=is_faulty, edits=(*earlier.edits, number))
        return sorted(found.values())
