"""Checks the declarations of a track from outside the grader, and fills in the stages that it leaves out."""

import ast
import inspect
import math
import re
from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from numbers import Real
from operator import attrgetter
from pathlib import Path
from typing import Any

from ..kit.running.layout import module_name
from .copied_code import copied_source
from .marked_sources import functions_of, marked, parsed_sources
from .stages import with_parts, with_stages
from .task import Check, Task, Track
from .track_faults import blaming, refuse
from .track_modules import package_for

_NAME = re.compile(r"\w[\w-]*")
_ID = re.compile(r"\w[\w-]*(\.[\w-]+)*")
# `python -m jpeg` takes a task's id, a track's name or one of these.
_COMMANDS = ("pack", "run", "explore", "help")


def completed(track: Track, folder: Path) -> Track:
    """Return the track with its tasks' parts and stages. Raises InputError for a wrong declaration."""
    if not (isinstance(track.name, str) and _NAME.fullmatch(track.name)) or track.name in _COMMANDS:
        refuse(track.where, f'{track.name!r} cannot name a track. Use one word, such as "week4".')
    _require_all(track, "tasks", Task)
    track = replace(track, tasks=tuple(_with_solution(task, folder) for task in track.tasks))
    trees = parsed_sources(folder, track)
    for index, task in enumerate(track.tasks):
        _check_task(task, folder, trees)
        if any(task.id == other.id for other in track.tasks[:index]):
            refuse(task.where, f'Two tasks have the id "{task.id}".')
    for file in trees:
        marked(folder, file, track.tasks)
    track = replace(track, tasks=tuple(with_parts(task, track, folder) for task in track.tasks))
    return replace(track, tasks=tuple(with_stages(task, track, trees) for task in track.tasks))


def _with_solution(task: Task, folder: Path) -> Task:
    """Find the solution by `file` and `function`, for a file like [HW]edges.py that `import` refuses."""
    if task.solution is not None or not (task.file and task.function):
        return task
    if "." in task.file.removesuffix(".py") or not (folder / "reference" / task.file).is_file():
        refuse(
            task.where,
            f'file="{task.file}" must name a .py file in {folder / "reference"}, with no other dot.',
        )
    with blaming(folder, task.where):
        module = import_module(f"{package_for(folder)}.reference.{module_name(task.file)}")
        return replace(task, solution=attrgetter(task.function)(module))


def _require_all(holder: Track | Task, field: str, kind: type) -> None:
    items = getattr(holder, field)
    if not items or not all(isinstance(item, kind) for item in items):
        refuse(holder.where, f"`{field}` must hold at least one {kind.__name__}(...), and nothing else.")


def _is_amount(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and 0 <= float(value) < math.inf


def _check_task(task: Task, folder: Path, trees: Mapping[str, ast.Module]) -> None:
    if not (isinstance(task.id, str) and _ID.fullmatch(task.id)) or task.id in _COMMANDS:
        refuse(task.where, f'{task.id!r} cannot be a task\'s id. Use words and dots, such as "tone.gamma".')
    if not _is_amount(task.points):
        refuse(task.where, f"The points of {task.id} must be a number from 0 on, not {task.points!r}.")
    if task.file not in trees or not functions_of(trees[task.file], task.function):
        found = f" It is not {task.function} in {task.file}." if task.file else ""
        refuse(
            task.where,
            f"{task.id} needs solution=, a function, method or class in {folder / 'reference'}.{found}",
        )
    if not _takes(task.solution, None):
        refuse(task.where, f"{task.id} needs solution=, the function itself.")
    if not _takes(task.comparison, 3):
        refuse(task.where, f"The comparison of {task.id} must be a function (got, expected, arguments).")
    _check_calling(task, trees[task.file])
    if not isinstance(task.mistakes, Mapping) or not all(
        isinstance(name, str) and callable(function) for name, function in task.mistakes.items()
    ):
        refuse(task.where, f'The mistakes of {task.id} must be a dict such as {{"name": function}}.')
    for name in task.mistakes:
        if not (_is_amount(task.share_of(name)) and task.share_of(name) < 1):
            refuse(task.where, f'The mistake "{name}" must keep a share from 0 to below 1.')
    if not all(isinstance(name, str) for name in (*task.bans, *task.stages)):
        refuse(task.where, f"The bans and stages of {task.id} must be text between quotes.")
    _require_all(task, "checks", Check)
    for index, check in enumerate(task.checks):
        if not (isinstance(check.title, str) and check.title.strip()):
            refuse(check.where, 'A check begins with its title: Check("title", weight, inputs).')
        if any(check.title == other.title for other in task.checks[:index]):
            refuse(check.where, f'Two checks of {task.id} have the title "{check.title}".')
        if not (_is_amount(check.weight) and check.weight):
            refuse(check.where, f"A check's weight must be a number above 0, not {check.weight!r}.")
        if not isinstance(check.hidden, bool):
            refuse(check.where, f"`hidden` must be True or False, not {check.hidden!r}.")
    if all(check.hidden for check in task.checks) and not task.examples:
        problem = f"All checks of {task.id} are hidden, so its self-test would have nothing to try."
        refuse(task.where, f"{problem} Add a check that is not hidden, or give examples=.")


def _check_calling(task: Task, tree: ast.Module) -> None:
    """Checks the fields that say how the task is called, drawn and limited."""
    example = "such as `def made(module, size): return module.Box(size).area()`"
    if task.call is not None and not _takes_a_module(task.call):
        refuse(task.where, f"The call of {task.id} must be a function (module, *arguments), {example}.")
    if task.call is not None:
        copied_source(task.call, "call", task)
    if task.call is None and not _can_be_called_plainly(task):
        problem = f"{task.function} cannot be checked by calling it with an input alone."
        refuse(task.where, f"{problem} Give {task.id} a call=, {example}.")
    if task.draw is not None and not _takes(task.draw, 3):
        refuse(task.where, f"The draw of {task.id} must be a function (got, expected, arguments).")
    if task.loops is not None and not (type(task.loops) is int and task.loops >= 0):
        refuse(task.where, f"The loops of {task.id} must be a whole number from 0 on, not {task.loops!r}.")
    for part in task.parts:
        if not (isinstance(part, str) and functions_of(tree, part)):
            refuse(task.where, f"The part {part!r} of {task.id} is no function in {task.file}.")


def _takes_a_module(call: Any) -> bool:
    return _takes(call, None) and len(inspect.signature(call).parameters) > 0


def _can_be_called_plainly(task: Task) -> bool:
    """False for a class, a constructor, a property, and a method whose constructor needs arguments."""
    if not task.needs_instance:
        return not inspect.isclass(task.solution)
    class_name, _, name = task.function.rpartition(".")
    owner = getattr(task.module, class_name)
    return name != "__init__" and callable(getattr(owner, name)) and _takes(owner, 0)


def _takes(function: Any, count: int | None) -> bool:
    """Whether it is a function that can be called with so many arguments. None stands for any number."""
    try:
        signature = inspect.signature(function)
        if count is not None:
            signature.bind(*range(count))
    except (TypeError, ValueError):
        return False
    return True
