"""Writes submissions that deserve no points, with which `verify` tries a track's checks."""

import ast
import builtins
import pickle
import re
import textwrap
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import zip_longest

from ..course.catalog import supplied_tasks
from ..course.marked_sources import function_in, functions_of
from ..course.settings import CodeSettings
from ..course.solutions import function_of, lines_of, names_bound, solutions_in, strip_solutions
from ..course.sources import marked_sources
from ..course.task import Task
from ..kit.judging.exam import options_of
from .exams import examples_of

# Each value tried costs one grading of the whole track.
_MOST_TRIES = 6


@dataclass(frozen=True)
class WorthlessCode:
    """A submission in which some tasks' functions hold worthless code."""

    texts: Mapping[str, str]
    # By task id, what its code does, such as "returning argument 1".
    described: Mapping[str, str]


# What a function could return: the words for it, and the expression.
Answer = tuple[str, str]
Answers = Callable[[Task, ast.Module], Iterator[Answer]]


def stubs(settings: CodeSettings) -> WorthlessCode:
    """Return the code as students get it."""
    solved = [task.id for task in supplied_tasks(settings.tracks)]
    texts = {name: strip_solutions(text, solved) for name, text in marked_sources(settings.tracks).items()}
    return WorthlessCode(texts, {task.id: "the stub" for task in settings.tasks})


def returning(settings: CodeSettings, answers: Answers) -> Iterator[WorthlessCode]:
    """Yield one attempt in which each task returns its first answer, then one for the second, and so on."""
    texts = stubs(settings).texts
    trees = {task.file: ast.parse(texts[task.file]) for task in settings.tasks}
    choices = [list(answers(task, trees[task.file]))[:_MOST_TRIES] for task in settings.tasks]
    for turn in zip_longest(*choices):
        lines = {name: text.split("\n") for name, text in texts.items()}
        described = {}
        for task, answer in zip(settings.tasks, turn, strict=True):
            if answer:
                described[task.id] = answer[0]
                _fill_stubs(lines, task, trees[task.file], answer[1])
        yield WorthlessCode({name: "\n".join(each) for name, each in lines.items()}, described)


def _fill_stubs(files: dict[str, list[str]], task: Task, tree: ast.Module, value: str) -> None:
    """The task's function returns `value`. Its other stubs, such as a constructor's, do nothing."""
    functions = [each for each in functions_of(tree, task.function) if each.name != "__init__"]
    own_lines = {number + 1 for function in functions for number in lines_of(function)}
    for name, lines in files.items():
        for number, line in enumerate(lines, 1):
            stub = re.fullmatch(r'(\s*)raise NotImplementedError\("(.*)"\)', line)
            if stub and task.id in stub[2].split():
                is_own = name == task.file and number in own_lines
                lines[number - 1] = stub[1] + (f"return {value}" if is_own else "pass")


def _class_of(task: Task, tree: ast.Module) -> ast.ClassDef | None:
    name = task.function.partition(".")[0]
    return next((node for node in tree.body if isinstance(node, ast.ClassDef) and node.name == name), None)


def constants(task: Task, tree: ast.Module) -> Iterator[Answer]:
    """Yield nothing at all, and the answer of the first example that students see."""
    yield "doing nothing", "None"
    answer = options_of(examples_of(task)[0].expected)[0]
    yield "a constant", f"__import__('pickle').loads({pickle.dumps(answer)!r})"


def echoes(task: Task, tree: ast.Module) -> Iterator[Answer]:
    """Yield each argument, and each attribute that the given constructor sets."""
    names = [*dict.fromkeys(a.arg for each in functions_of(tree, task.function) for a in each.args.args)]
    for position, name in enumerate((name for name in names if name not in ("self", "cls")), 1):
        yield f"returning argument {position}", name
    constructor = function_in(tree, f"{task.function.partition('.')[0]}.__init__")
    if constructor and names[:1] == ["self"]:
        for node in ast.walk(constructor):
            if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
                yield f"returning self.{node.attr}", f"self.{node.attr}"


def given_values(task: Task, tree: ast.Module) -> Iterator[Answer]:
    """Yield each table or other value that the task's class or file gives."""
    owner = _class_of(task, tree)
    scopes = [(f"{owner.name}.", owner.body)] if owner else []
    for prefix, body in [*scopes, ("", tree.body)]:
        for statement in body:
            if isinstance(statement, ast.Assign | ast.AnnAssign) and statement.value:
                for name in sorted(names_bound(statement)):
                    yield f"returning {prefix}{name}", prefix + name


def shortcuts(settings: CodeSettings) -> Iterator[WorthlessCode]:
    """Yield the solution with a banned function in each task that has a ban, and with one loop too many."""
    calls, loops = {}, {}
    for task in settings.tasks:
        names = (_a_name_like(pattern) for ban in settings.bans_of(task) for pattern in ban.names)
        banned = (name for name in names if any(ban.covers(name) for ban in settings.bans_of(task)))
        if name := next(banned, None):
            calls[task] = (f"a right answer that uses {name}", _use_of(name))
        if task.loops is not None:
            nested = "".join(f"{'    ' * depth}for _ in ():\n" for depth in range(task.loops + 1))
            loops[task] = (
                "a right answer with a loop too many",
                nested + "    " * (task.loops + 1) + "return",
            )
    for additions in (calls, loops):
        if additions:
            texts = marked_sources(settings.tracks)
            for task, (_, code) in additions.items():
                texts[task.file] = _with_first_lines(texts[task.file], task, code)
            yield WorthlessCode(texts, {task.id: words for task, (words, _) in additions.items()})


def _a_name_like(pattern: str) -> str:
    """The function need not exist: a ban goes by the name, also where the library is not installed."""
    return pattern.replace("*", "function").replace("?", "x")


def _use_of(name: str) -> str:
    """Return code whose answer depends on the function, but which goes on whether or not the call works."""
    owner, _, function = name.rpartition(".")
    if not owner:
        lines = [f"banned_value = {function}([0])"]
    elif hasattr(builtins, owner):
        lines = [f"banned_value = {owner}().{function}()"]
    else:
        lines = [f"from {owner} import {function} as banned_function", "banned_value = banned_function()"]
    lines += ["if banned_value is NotImplemented:", "    return"]
    body = textwrap.indent("\n".join(lines), "    ")
    return f"try:\n{body}\nexcept Exception:\n    pass"


def _with_first_lines(source: str, task: Task, code: str) -> str:
    """Put `code` at the start of each of the task's regions, from the last one up."""
    tree, lines = ast.parse(source), source.split("\n")
    for region in reversed(solutions_in(source)):
        if task.id in region.tasks and function_of(region, tree, lines):
            lines.insert(region.lines[1], textwrap.indent(code, region.indent))
    return "\n".join(lines)
