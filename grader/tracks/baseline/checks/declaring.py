"""What all the track's tasks share: the prefix of their ids, check titles and mistakes."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from typing import Any

from grader import Check, Comparison, Inputs, Task


def check(title: str, weight: int, inputs: Inputs) -> Check:
    return Check(f"baseline.{title}", weight, inputs)


def fixed(*calls: tuple) -> Inputs:
    return lambda rng: deepcopy(calls)


def coded(inputs: Inputs, encode: Callable) -> Inputs:
    """A decoder's inputs: the first argument encoded, the others as they are."""
    return lambda rng: [(encode(*arguments), *arguments[1:]) for arguments in inputs(rng)]


def task(
    name: str,
    points: int,
    solution: Callable[..., Any],
    comparison: Comparison,
    *checks: Check,
    examples: Inputs,
    mistakes: Mapping[str, Any],
    **rest: Any,
) -> Task:
    """The file and function that a submission must have are those of `solution`."""
    return Task(
        f"baseline.{name}",
        points,
        solution=solution,
        comparison=comparison,
        checks=checks,
        examples=examples,
        mistakes={f"baseline.{mistake}": function for mistake, function in mistakes.items()},
        **rest,
    )


def built_on(*tasks: Task) -> tuple[str, ...]:
    """The ids of `tasks` and of all that they may call in turn."""
    return tuple(dict.fromkeys(stage for each in tasks for stage in (*each.stages, each.id)))
