"""Draws a task's inputs from a seed, and works out their answers."""

import copy
import inspect
import zlib
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import numpy as np

from ..course.catalog import task_named
from ..course.task import Task
from ..kit.judging.exam import Case, CaseGroup, Exam, Lesson
from ..kit.running.protocol import Ban, Target

# Inputs that students see come from a stream of their own, so no course's seed can repeat them.
PUBLIC_SEED = None


def _generator(task: Task, seed: int | None, part: str) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(f"{seed} {task.id} {part}".encode()))


def _cases(task: Task, inputs: Iterable[tuple], habit: str | None = None) -> list[Case]:
    answer = task.accepted or task.solution
    return [
        Case(
            arguments,
            answer(*copy.deepcopy(arguments)),
            task.size_of(*arguments) if task.size_of else None,
            habit,
        )
        for arguments in inputs
    ]


def target_of(task: Task) -> Target:
    return Target(
        task.file, task.function, tuple(inspect.signature(task.solution).parameters), task.script_receiver
    )


def draw_exam(task: Task, seed: int | None, bans: tuple[Ban, ...] = ()) -> Exam:
    groups = []
    for check in task.checks:
        rng = _generator(task, seed, check.title)
        cases = _cases(task, check.inputs(rng))
        for habit, inputs in check.habit_inputs.items():
            cases += _cases(task, inputs(rng), habit)
        groups.append(CaseGroup(f"check.{check.title}", check.weight, tuple(cases)))
    return Exam(task.id, target_of(task), task.comparison, tuple(groups), task.stages, bans, task.habits)


@cache
def examples_of(task_id: str) -> tuple[Case, ...]:
    task = task_named(task_id)
    return tuple(_cases(task, task.examples(_generator(task, PUBLIC_SEED, "examples"))))


def _output_of(mistaken: Callable[..., Any], case: Case) -> Any:
    try:
        with np.errstate(all="ignore"):
            return mistaken(*copy.deepcopy(case.arguments))
    except (ValueError, LookupError, ArithmeticError, TypeError):
        return None


def mistaken_outputs(task: Task) -> dict[str, tuple]:
    examples = examples_of(task.id)
    return {
        name: tuple(_output_of(mistaken, case) for case in examples)
        for name, mistaken in task.mistakes.items()
    }


@cache
def lesson_of(task_id: str) -> Lesson:
    task = task_named(task_id)
    return Lesson.of(examples_of(task_id), draw_exam(task, PUBLIC_SEED), mistaken_outputs(task))
