"""Puts the comparisons and drawings of a course's own track into the handout, for the self-tests."""

from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from ..course.copied_code import copied_source
from ..course.task import Task
from ..kit.judging.exam import Exam

_SHIPPED = ("grader.kit.comparisons.", "grader.tracks.")


def is_shipped(comparison: Any) -> bool:
    """Whether every handout has this comparison or drawing already, so that it needs no copy."""
    definition = comparison if hasattr(comparison, "__qualname__") else type(comparison)
    return definition.__qualname__.isidentifier() and definition.__module__.startswith(_SHIPPED)


def _handout_source(function: Any, name: str, task: Task) -> str:
    return copied_source(function, name, task).replace("from grader.kit.", "from jpeg.support.")


def comparison_source(task: Task, folder: Path) -> str:
    """The source of a module that defines the task's comparison as `compare`."""
    return _handout_source(task.comparison, "comparison", task) + "compare = comparison\n"


def with_copied_functions(exam: Exam, task: Task, prefix: str) -> tuple[Exam, dict[str, str]]:
    """The exam as it is stored, and the modules that it names, by their path within jpeg/support.

    Each function of the track's own goes into a module whose name starts with `prefix`.
    """
    files = {}

    def copied(function: Any, name: str) -> Any:
        if function is None or is_shipped(function):
            return function
        files[f"comparisons/{prefix}_{name}.py"] = _handout_source(function, name, task)
        # The stored examples record only where a function is.
        return SimpleNamespace(__module__=f"{prefix}_{name}", __name__=name)

    habits = tuple(
        replace(habit, comparison=copied(habit.comparison, f"comparison_{number}"))
        for number, habit in enumerate(exam.habits)
    )
    comparison, draw = copied(exam.comparison, "comparison"), copied(exam.draw, "drawing")
    return replace(exam, comparison=comparison, draw=draw, habits=habits), files
