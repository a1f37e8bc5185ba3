"""Reads from an own track's solved files which functions belong to each task, and which tasks it runs."""

import ast
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ..kit.running.calling import names_in_call
from .copied_code import copied_source
from .marked_sources import marked, reached_from
from .solutions import function_of, solutions_in
from .task import Task, Track
from .track_faults import refuse


def with_parts(task: Task, track: Track, folder: Path) -> Task:
    """Adds to the task's parts each function in its file that holds one of its marked regions."""
    source = marked(folder, task.file, track.tasks)
    tree, lines = ast.parse(source), source.split("\n")
    classes = [node for node in tree.body if isinstance(node, ast.ClassDef)]
    prefixes = {member: f"{holder.name}." for holder in classes for member in holder.body}
    regions = [region for region in solutions_in(source) if task.id in region.tasks]
    functions = filter(None, (function_of(region, tree, lines) for region in regions))
    names = [prefixes.get(function, "") + function.name for function in functions]
    return replace(task, parts=tuple(n for n in dict.fromkeys([*task.parts, *names]) if n != task.function))


def _short(name: str) -> str:
    return name.rpartition(".")[2]


def _short_names(task: Task) -> set[str]:
    return {_short(name) for name in (task.function, *task.parts)}


def _class_of(task: Task) -> str:
    return task.function.partition(".")[0]


def _is_run_by_the_call(other: Task, task: Task) -> bool:
    """Whether the task's `call`, or the making of its object, can run the other task directly."""
    of_module: frozenset[str] = frozenset()
    mentioned: frozenset[str] = frozenset()
    if task.call:
        of_module, mentioned = names_in_call(copied_source(task.call, "call", task))
    if other.file != task.file:
        return False
    if (task.call or task.needs_instance) and _class_of(other) in {_class_of(task), *of_module}:
        # Python calls a special method, such as `__init__` or `__len__`, without anybody naming it.
        is_special = any(name.startswith("__") for name in _short_names(other) - _short_names(task))
        if is_special or "getattr" in mentioned:
            return True
    return not mentioned.isdisjoint(_short_names(other) - _short_names(task))


def with_stages(task: Task, track: Track, trees: Mapping[str, ast.Module]) -> Task:
    """Adds to the task's stages the tasks that its solution or its `call` runs.

    A `call` may use a later task to look at the object, as the check of `push` uses `pop`. Such an observer
    stands in only for the call. Otherwise two tasks could each hand their work to the other's solution.
    """
    position = [other.id for other in track.tasks].index(task.id)
    # As its own stage, a function would be answered by its solution.
    same = {other.id for other in track.tasks if (other.file, other.function) == (task.file, task.function)}
    if not same.isdisjoint(task.stages):
        refuse(task.where, f"{task.id} names its own function among its stages.")
    own_names = _short_names(task)
    used = set().union(*(reached_from(name, trees.values()) for name in own_names)) - own_names
    by_constructor = reached_from("__init__", [trees[task.file]]) if task.call or task.needs_instance else ()
    stages, observers = list(task.stages), list(task.observers)
    for index, other in enumerate(track.tasks):
        if other.id in same or other.id in stages:
            continue
        if _short(other.function) in used:
            stages.append(other.id)
        elif _is_run_by_the_call(other, task) or (
            index < position and _short(other.function) in by_constructor
        ):
            stages.append(other.id)
            if index > position:
                observers.append(other.id)
    return replace(task, stages=tuple(dict.fromkeys([*stages, *observers])), observers=tuple(observers))
