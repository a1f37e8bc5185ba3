"""Draws a task's inputs from a seed."""

import zlib
from collections.abc import Iterable
from itertools import zip_longest

import numpy as np

from ..kit.judging.exam import Case
from .task import Inputs, Task

# Inputs that students see come from a stream of their own, so no course's seed can repeat them.
PUBLIC_SEED = None
_MOST_EXAMPLES = 24


def generator(task: Task, seed: int | None, part: str) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(f"{seed} {task.id} {part}".encode()))


def drawn(inputs: Inputs | Iterable[tuple], rng: np.random.Generator) -> Iterable[tuple]:
    return inputs(rng) if callable(inputs) else inputs


def example_inputs(task: Task) -> list[tuple]:
    """The task's own, or else some of each check's, smallest first."""
    rng = generator(task, PUBLIC_SEED, "examples")
    if task.examples is not None:
        return list(drawn(task.examples, rng))
    in_turn = zip_longest(*(list(drawn(check.inputs, rng)) for check in task.checks if not check.hidden))
    cases = [Case(arguments, None) for turn in in_turn for arguments in turn if arguments is not None]
    distinct = list({case.request: case for case in cases}.values())[: max(_MOST_EXAMPLES, len(task.checks))]
    return [case.arguments for case in sorted(distinct, key=lambda case: case.bulk)]
