"""Answers a submission's call of a stage with that stage's solution. The arguments are untrusted."""

from typing import Any

import numpy as np

from ..course.catalog import task_named
from .exams import examples_of

# Far above any graded input, and low enough that no call can fill the grader's memory.
_LARGEST_SIZE = 1024
_MOST_VALUES = 100_000


def _count(value: Any) -> int:
    if isinstance(value, list | tuple):
        # As if each item were as long as the longest, which is what extending with zeros makes of them.
        return len(value) * max(map(_count, value), default=0) + 1
    return len(value) if isinstance(value, str | bytes | dict) else int(np.size(value))


def answer_as_stand_in(task_id: str, arguments: tuple, tracks: tuple[str, ...] = ()) -> Any:
    """Raises ValueError, with a reason for the student, if a right solution could not take the arguments."""
    task = task_named(task_id, tracks)
    usual = examples_of(task)[-1].arguments
    try:
        sizes = [np.max(np.abs(arguments[index])) for index in task.size_arguments if index < len(arguments)]
        if max(sizes, default=0) > _LARGEST_SIZE or sum(map(_count, arguments)) > _MOST_VALUES:
            raise ValueError("they are far too large")
        given = list(arguments)
        for index, (argument, model) in enumerate(zip(arguments, usual, strict=False)):
            if isinstance(model, np.ndarray):
                given[index] = np.asarray(argument)
                if (
                    given[index].dtype.kind not in "biufc"
                    or max(given[index].shape, default=0) > _LARGEST_SIZE
                ):
                    raise ValueError(f"argument {index + 1} is not an array of numbers of a usual size")
        with np.errstate(all="ignore"):
            return task.solution(*given)
    except Exception as error:
        raise ValueError(str(error).partition("\n")[0]) from error
