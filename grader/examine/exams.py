"""A task's inputs with their answers. Where a task is asked for, a built-in one's id will do."""

import copy
import inspect
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import numpy as np

from ..course.catalog import task_named
from ..course.copied_code import copied_source
from ..course.seeds import PUBLIC_SEED, drawn, example_inputs, generator
from ..course.task import Check, Task
from ..kit.judging.exam import Case, CaseGroup, Exam, Lesson, as_plain
from ..kit.running.protocol import Ban, Target

_MOST_ARGUMENTS_SHOWN = 10


def as_task(task: Task | str) -> Task:
    return task_named(task) if isinstance(task, str) else task


def _cases(task: Task, inputs: Iterable[tuple], habit: str | None = None) -> list[Case]:
    answer = task.accepted or task.solve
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


@cache
def target_of(task: Task) -> Target:
    """What a worker must know to call the task. It holds no solution."""
    parameters = tuple(inspect.signature(task.solution).parameters)
    if task.needs_instance and not inspect.ismethod(task.solution):
        parameters = parameters[1:]
    return Target(
        task.file,
        task.function,
        parameters,
        task.script_receiver,
        task.needs_instance,
        copied_source(task.call, "call", task) if task.call else "",
        _call_parameters(task),
        task.parts,
    )


def _call_parameters(task: Task) -> tuple[str, ...]:
    if task.call is None:
        return ()
    names: list[str] = []
    for parameter in list(inspect.signature(task.call).parameters.values())[1:]:
        if parameter.kind is parameter.VAR_POSITIONAL:
            names += [f"{parameter.name}[{index}]" for index in range(_MOST_ARGUMENTS_SHOWN)]
        else:
            names.append(parameter.name)
    return tuple(names)


def _group(task: Task, check: Check, seed: int | None) -> CaseGroup:
    cases: list[Case] = []
    if not (check.hidden and seed is PUBLIC_SEED):
        rng = generator(task, seed, check.title)
        cases = _cases(task, drawn(check.inputs, rng))
        for habit, inputs in check.habit_inputs.items():
            cases += _cases(task, drawn(inputs, rng), habit)
    return CaseGroup(f"check.{check.title}", check.weight, tuple(cases), check.hidden)


def draw_exam(task: Task, seed: int | None, bans: tuple[Ban, ...] = ()) -> Exam:
    """The task's inputs under this seed, with their right answers.

    PUBLIC_SEED gives the exam that students may see, in which a hidden check has no cases.
    """
    groups = tuple(_group(task, check, seed) for check in task.checks)
    return Exam(
        task.id,
        target_of(task),
        task.comparison,
        groups,
        task.stages,
        bans,
        task.habits,
        task.loops,
        task.draw,
        _draw_cases(task),
    )


@cache
def _draw_cases(task: Task) -> tuple[Case, ...]:
    return tuple(_cases(task, drawn(task.draw_inputs, generator(task, PUBLIC_SEED, "drawing"))))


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
