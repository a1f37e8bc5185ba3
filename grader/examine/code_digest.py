"""Finds the part of a submission's source that a task can reach, and sums it up without running it.

A TA's decision about a task stays in force while that code stays the same. So the digest must change with
the task's function, its helpers and the values that they use. It must not change with comments, layout,
other tasks or the version of Python.

Names are followed by their spelling alone. Where a name could mean several things, all of them count.
"""

import ast
import hashlib
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import Any

from ..course.given_code import GIVEN_FOLDER
from ..course.task import Task
from ..kit.running.protocol import Place
from ..kit.running.repair import BROKEN, repair
from ..kit.running.sources import is_script_block
from ..kit.source_text import decode_source
from .citations import function_lines

# What the parser raises for text that is no Python, or is nested too deeply.
_UNREADABLE = (SyntaxError, ValueError, RecursionError, MemoryError)
# These parts of a syntax tree do not change what the code does.
_INERT_FIELDS = {"ctx", "kind", "type_comment", "annotation", "returns"}
# The kinds of node that compute something, as opposed to naming or returning a value.
_OPERATIONS = {
    *(ast.Call, ast.BinOp, ast.Compare, ast.Subscript, ast.AugAssign),
    *(ast.For, ast.While, ast.If, ast.IfExp, ast.comprehension),
}
_IMPORT_LINE = re.compile(rb"(?m)^[ \t]*(?:from|import)\s.*$")


@dataclass(frozen=True)
class ReachedCode:
    """A summary of the code that one task can reach."""

    digest: str
    # How many calls, operators, loops and conditions it has.
    operations: int


@dataclass(frozen=True)
class _Summary:
    text: str
    # Each name that is read, after the name that stands before its dot: ("", "n") or ("cls", "helper").
    mentions: frozenset[tuple[str, str]]
    operations: int


@dataclass(eq=False)
class _Statement:
    """A statement of a module, or of the class `owner`."""

    node: ast.stmt
    owner: str
    file: str
    source: bytes

    @cached_property
    def qualified_name(self) -> str:
        return ".".join(filter(None, (self.owner, getattr(self.node, "name", ""))))

    @cached_property
    def names_bound(self) -> set[str]:
        return _names_bound(self.node)

    @cached_property
    def summary(self) -> _Summary:
        words: list[str] = []
        mentions, operations = set(), 0
        waiting: list[Any] = [self.node]
        # This loop sees every node of every submission, so it makes few calls.
        while waiting:
            part = waiting.pop()
            kind: Any = type(part)
            if not isinstance(part, ast.AST):
                # Python refuses to write a huge whole number in decimal.
                words.append(hex(part) if kind is int or kind is bool else ascii(part))
                continue
            words.append(kind.__name__)
            if isinstance(part, ast.Name):
                mentions.add(("", part.id))
            elif isinstance(part, ast.Attribute):
                mentions.add((getattr(part.value, "id", "?"), part.attr))
            elif kind in _OPERATIONS:
                operations += 1
            elif isinstance(part, ast.ImportFrom):
                mentions.update(("?", alias.name) for alias in part.names if alias.asname)
            for field in _live_fields(kind):
                value = getattr(part, field, None)
                # Empty fields are left out, since newer versions of Python add such fields.
                if type(value) is list:
                    if items := [item for item in value if not _is_docstring(item)]:
                        waiting += [f"{field}{len(items)}", *items]
                elif value is not None:
                    waiting.append(value)
        if ("", BROKEN) in mentions:  # The parser's message differs between versions, so the text counts.
            lines = function_lines(self.source, Place(self.file, self.node.lineno))
            words = " ".join(line.partition("#")[0] for line in lines).split()
        return _Summary(" ".join(words), frozenset(mentions), operations)


@cache
def _live_fields(kind: type[ast.AST]) -> tuple[str, ...]:
    return tuple(field for field in kind._fields if field not in _INERT_FIELDS)


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _parsed(source: bytes) -> ast.Module:
    text = decode_source(source)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return ast.parse(text)
        except _UNREADABLE:
            return ast.parse(repair(text))


def _names_bound(node: ast.stmt) -> set[str]:
    """The names to which a statement gives a value, or whose value it may change."""
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return {node.name}
    if isinstance(node, ast.Import | ast.ImportFrom):
        return {(alias.asname or alias.name).partition(".")[0] for alias in node.names}
    if isinstance(node, ast.Assign) and all(isinstance(target, ast.Name) for target in node.targets):
        return {ast.unparse(target) for target in node.targets}  # Its value may be a long table.
    names = set()
    for part in ast.walk(node):
        changed = None
        if isinstance(part, ast.FunctionDef | ast.Import | ast.ImportFrom):
            names |= _names_bound(part)
        elif isinstance(getattr(part, "ctx", None), ast.Store):
            changed = part
        elif isinstance(part, ast.Expr) and isinstance(part.value, ast.Call):
            changed = getattr(part.value.func, "value", None)  # As in `TABLE.append(1)`.
        while isinstance(changed, ast.Subscript):
            changed = changed.value
        if isinstance(changed, ast.Name | ast.Attribute):
            names.add(changed.id if isinstance(changed, ast.Name) else changed.attr)
    return names


# Given files, and files that a student has not touched, are the same throughout a class.
@lru_cache(maxsize=16)
def _statements_of(file: str, source: bytes) -> tuple[_Statement, ...]:
    def statements(body: Sequence[ast.stmt], owner: str) -> Iterator[_Statement]:
        for node in body:
            if isinstance(node, ast.ClassDef):
                yield from statements(node.body, node.name)
            else:
                yield _Statement(node, owner, file, source)

    return tuple(statements(_parsed(source).body, ""))


def _files_in_use(files: Mapping[str, bytes], tasks: Sequence[Task]) -> list[str]:
    """The tasks' own files, other files that define a task's function, and all that those import."""
    own = sorted(name for name in files if name.endswith(".py") and not name.startswith(GIVEN_FOLDER))
    headers = {f"def {task.function.rpartition('.')[2]}(".encode() for task in tasks}
    expected = {task.file for task in tasks}
    used = [
        name
        for name in own
        if name in expected or ("/" not in name and any(header in files[name] for header in headers))
    ]
    modules = {name: name.removesuffix(".py").removesuffix("/__init__").rpartition("/")[2] for name in own}
    for name in used:  # The list grows while it is read.
        import_lines = b" ".join(_IMPORT_LINE.findall(files[name])).decode(errors="replace")
        imported = set(re.findall(r"\w+", import_lines))
        used += [other for other in own if modules[other] in imported and other not in used]
    return used


class _Source:
    """The statements of a submission, by the names that they bind."""

    def __init__(self, files: Mapping[str, bytes], tasks: Sequence[Task]) -> None:
        self._binding: dict[str, list[_Statement]] = defaultdict(list)
        self._classes: set[str] = set()
        self._scripts: list[_Statement] = []
        self._functions = {task.id: task.function for task in tasks}
        for file in _files_in_use(files, tasks):
            for statement in _statements_of(file, files[file]):
                self._classes.add(statement.owner)
                if is_script_block(statement.node):
                    self._scripts.append(statement)
                else:
                    for name in statement.names_bound:
                        self._binding[name].append(statement)
        self._classes.discard("")
        self._special = [
            each for name, found in self._binding.items() if name.startswith("__") for each in found
        ]

    def _meanings(self, reader: _Statement, before_dot: str, name: str) -> list[_Statement]:
        """The statements that may give its value to a name which `reader` reads."""
        found = self._binding.get(name, [])
        if not before_dot:
            own = [each for each in found if each.file == reader.file and not each.owner]
            is_imported = not own or any(isinstance(each.node, ast.ImportFrom) for each in own)
            if is_imported:
                own += [each for each in found if not isinstance(each.node, ast.Import | ast.ImportFrom)]
            return own
        owner = reader.owner if before_dot in ("cls", "self") else before_dot
        members = [each for each in found if each.owner == owner or not each.owner]
        return members if owner in self._classes and members else found

    def _starts(self, task: Task) -> list[_Statement]:
        owner, _, name = task.function.rpartition(".")
        starts = [each for each in self._binding.get(name, []) if each.owner in (owner, "")]
        if task.script_receiver and not starts:
            starts += [each for each in self._scripts if each.file == task.file]
        call_code = getattr(getattr(task, "call", None), "__code__", None)
        for called in call_code.co_names if call_code else ():
            starts += self._binding.get(called, [])
        return starts

    def _special_methods(self, owner: str) -> list[_Statement]:
        """Such as `__init__`, which run without being named."""
        return [each for each in self._special if each.owner == owner]

    def reached_by(self, task: Task) -> ReachedCode:
        stages = {self._functions.get(stage) for stage in task.stages} - {task.function}
        reached = list(dict.fromkeys(self._starts(task)))
        for statement in reached:  # The list grows while it is read.
            found = self._special_methods(statement.owner) if statement.owner else []
            for before_dot, name in statement.summary.mentions:
                found += self._meanings(statement, before_dot, name)
                if name in self._classes:
                    found += self._special_methods(name)
            reached += [
                s for s in dict.fromkeys(found) if s not in reached and s.qualified_name not in stages
            ]
        text = "\n".join(sorted({f"{each.owner} {each.summary.text}" for each in reached}))
        functions = [each for each in reached if isinstance(each.node, ast.FunctionDef)]
        return ReachedCode(
            _digest(text.encode(errors="replace")), sum(f.summary.operations for f in functions)
        )


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def reached_code(files: Mapping[str, bytes], tasks: Sequence[Task]) -> dict[str, ReachedCode]:
    """By task id, a summary of the code that the task can reach. Its stages are not part of that code."""
    try:
        source = _Source(files, tasks)
        return {task.id: source.reached_by(task) for task in tasks}
    except _UNREADABLE:
        return {task.id: ReachedCode(_digest(files.get(task.file, b"")), 0) for task in tasks}


def code_digests(files: Mapping[str, bytes], tasks: Sequence[Task]) -> dict[str, str]:
    """By task id, a digest that changes when the code which the task can reach changes."""
    return {task_id: code.digest for task_id, code in reached_code(files, tasks).items()}
