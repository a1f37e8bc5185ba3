"""A task's inputs with their answers. Where a task is asked for, a built-in one's id will do."""

import copy
import inspect
from collections.abc import Callable, Iterable, Set
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from ..course.catalog import task_named
from ..course.copied_code import copied_source
from ..course.seeds import PUBLIC_SEED, drawn, example_inputs, generator
from ..course.solution_runs import as_in_a_submission
from ..course.task import Check, Task
from ..kit.comparisons.values import FLOAT64_NOISE, by_value, largest_float
from ..kit.judging.exam import Case, CaseGroup, Exam, Lesson, as_plain
from ..kit.running.plain import pack
from ..kit.running.protocol import Ban, Target

# For a call that takes `*arguments`.
_MOST_ARGUMENTS_SHOWN = 10
# An answer above this is never taken for noise, however large the task's other answers are.
_LARGEST_NOISE = 1e-11


def as_task(task: Task | str) -> Task:
    """The task itself, or the built-in task with this id."""
    return task_named(task) if isinstance(task, str) else task


def _case(task: Task, arguments: tuple, habit: str | None) -> Case:
    with np.errstate(all="ignore"):
        expected = as_plain(task.expected(*copy.deepcopy(arguments)))
    return Case(arguments, expected, task.size_of(*arguments) if task.size_of else None, habit)


def _cases(task: Task, inputs: Iterable[tuple], habit: str | None = None) -> list[Case]:
    return [_case(task, arguments, habit) for arguments in inputs]


def _zeroed(answer: Any) -> Any:
    if isinstance(answer, dict):
        return {key: _zeroed(value) for key, value in answer.items()}
    if isinstance(answer, list | tuple):
        return type(answer)(map(_zeroed, answer))
    return answer - answer if largest_float(answer) > 0 and not isinstance(answer, Set) else answer


def _without_noise(task: Task, groups: list[list[Case]]) -> list[tuple[Case, ...]]:
    """The cases, with 0 for an answer that is only float noise, as `sin(pi)` is.

    The default tolerance follows the size of the answer, and would ask students for the very same noise.
    Only the task's other answers can tell such noise from an answer that is really that small.
    """
    if task.comparison is not by_value:
        return [tuple(cases) for cases in groups]
    largest = max((largest_float(case.expected) for cases in groups for case in cases), default=0)
    noise = min(FLOAT64_NOISE * largest, _LARGEST_NOISE)

    def cleaned(case: Case) -> Case:
        is_noise = 0 < largest_float(case.expected) < noise
        return replace(case, expected=_zeroed(case.expected)) if is_noise else case

    return [tuple(map(cleaned, cases)) for cases in groups]


@cache
def target_of(task: Task) -> Target:
    """What a worker must know to call the task. It holds no solution."""
    parameters = () if inspect.isclass(task.solution) else tuple(inspect.signature(task.solution).parameters)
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
        task.observers,
        task.loops is not None,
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


def _cases_of(task: Task, check: Check, seed: int | None) -> list[Case]:
    if check.hidden and seed is PUBLIC_SEED:
        return []
    rng = generator(task, seed, check.title)
    cases = _cases(task, drawn(check.inputs, rng))
    if seed is PUBLIC_SEED:
        # One photograph a check is enough to try code at home, and keeps the handout small.
        surplus = {id(case) for case in [case for case in cases if case.is_large][1:]}
        cases = [case for case in cases if id(case) not in surplus]
    for habit, inputs in check.habit_inputs.items():
        cases += _cases(task, drawn(inputs, rng), habit)
    return cases


def draw_exam(task: Task, seed: int | None, bans: tuple[Ban, ...] = ()) -> Exam:
    """The task's inputs under this seed, with their right answers.

    PUBLIC_SEED gives the exam that students may see, in which a hidden check has no cases.
    """
    cases = _without_noise(task, [_cases_of(task, check, seed) for check in task.checks])
    groups = tuple(
        CaseGroup(f"check.{check.title}", check.weight, own, check.hidden)
        for check, own in zip(task.checks, cases, strict=True)
    )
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
        _may_change_arguments(task),
    )


@cache
def _may_change_arguments(task: Task) -> bool:
    """True if the task has a `call`, or if its solution changes the arguments of an example."""
    if task.call:
        return True
    if task.solution.__module__.startswith("reference."):
        return False  # No built-in solution does, and trying each would slow the start of every run.
    for case in examples_of(task):
        arguments = copy.deepcopy(case.arguments)
        with np.errstate(all="ignore"):
            task.solve(*arguments)
        if pack(arguments) != case.request:
            return True
    return False


@cache
def _draw_cases(task: Task) -> tuple[Case, ...]:
    return tuple(_cases(task, drawn(task.draw_inputs, generator(task, PUBLIC_SEED, "drawing"))))


@cache
def examples_of(task_id: Task | str) -> tuple[Case, ...]:
    """The small cases that students see first, and on which named mistakes are recognised."""
    task = as_task(task_id)
    (examples,) = _without_noise(task, [_cases(task, example_inputs(task))])
    if task.examples is not None:
        return examples
    # A small input may have a large answer.
    return tuple(case for case in examples if not case.is_large) or examples[:1]


def _defined_as(function: Any) -> Any:
    return _defined_as(function.func) if isinstance(function, partial) else function


def output_of(function: Callable[..., Any], case: Case) -> Any:
    """What a solution or a mistake gives for the case's arguments. None stands for an error."""
    try:
        with np.errstate(all="ignore"), as_in_a_submission(_defined_as(function)):
            return as_plain(function(*copy.deepcopy(case.arguments)))
    except Exception:
        return None


def mistaken_outputs(task: Task) -> dict[str, tuple]:
    """Each named mistake's answers to the examples."""
    examples = examples_of(task)
    return {
        name: tuple(output_of(mistaken, case) for case in examples)
        for name, mistaken in task.mistakes.items()
    }


@cache
def lesson_of(task_id: Task | str) -> Lesson:
    """All of the task that a student may see. Feedback is made from this alone."""
    task = as_task(task_id)
    return Lesson.of(examples_of(task), draw_exam(task, PUBLIC_SEED), mistaken_outputs(task))
