"""A task's inputs with their answers. Where a task is asked for, a built-in one's id will do."""

import copy
import inspect
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import numpy as np

from ..course.catalog import task_named
from ..course.seeds import PUBLIC_SEED, drawn, example_inputs, generator
from ..course.task import Task
from ..kit.judging.exam import Case, CaseGroup, Exam, Lesson, as_plain
from ..kit.running.protocol import Ban, Target


def as_task(task: Task | str) -> Task:
    return task_named(task) if isinstance(task, str) else task


def _cases(task: Task, inputs: Iterable[tuple], habit: str | None = None) -> list[Case]:
    answer = task.accepted or task.solution
    with np.errstate(all="ignore"):
        return [
            Case(
                arguments,
                as_plain(answer(*copy.deepcopy(arguments))),
                task.size_of(*arguments) if task.size_of else None,
                habit,
            )
            for arguments in inputs
        ]


def target_of(task: Task) -> Target:
    parameters = tuple(inspect.signature(task.solution).parameters)
    return Target(task.file, task.function, parameters, task.script_receiver, task.needs_instance)


def draw_exam(task: Task, seed: int | None, bans: tuple[Ban, ...] = ()) -> Exam:
    groups = []
    for check in task.checks:
        rng = generator(task, seed, check.title)
        cases = _cases(task, drawn(check.inputs, rng))
        for habit, inputs in check.habit_inputs.items():
            cases += _cases(task, inputs(rng), habit)
        groups.append(CaseGroup(f"check.{check.title}", check.weight, tuple(cases)))
    return Exam(task.id, target_of(task), task.comparison, tuple(groups), task.stages, bans, task.habits)


@cache
def examples_of(task_id: Task | str) -> tuple[Case, ...]:
    task = as_task(task_id)
    return tuple(_cases(task, example_inputs(task)))


def output_of(function: Callable[..., Any], case: Case) -> Any:
    """What a solution or a mistake gives for the case's arguments. None stands for an error."""
    try:
        with np.errstate(all="ignore"):
            return as_plain(function(*copy.deepcopy(case.arguments)))
    except Exception:
        return None


def mistaken_outputs(task: Task) -> dict[str, tuple]:
    examples = examples_of(task)
    return {
        name: tuple(output_of(mistaken, case) for case in examples)
        for name, mistaken in task.mistakes.items()
    }


@cache
def lesson_of(task_id: Task | str) -> Lesson:
    task = as_task(task_id)
    return Lesson.of(examples_of(task), draw_exam(task, PUBLIC_SEED), mistaken_outputs(task))
