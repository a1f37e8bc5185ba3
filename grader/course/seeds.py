"""Draws a task's inputs from a seed."""

import zlib
from collections.abc import Iterable
from itertools import zip_longest

import numpy as np

from ..kit.judging.exam import Case
from ..kit.running.plain import values_in
from .task import Inputs, Task

# Inputs that students see come from a stream of their own, so no course's seed can repeat them.
PUBLIC_SEED = None
_MOST_EXAMPLES = 24


def generator(task: Task, seed: int | None, part: str) -> np.random.Generator:
    """The random generator of one check. It does not change when other checks are added or edited."""
    return np.random.default_rng(zlib.crc32(f"{seed} {task.id} {part}".encode()))


def drawn(inputs: Inputs | Iterable[tuple], rng: np.random.Generator) -> Iterable[tuple]:
    """The argument tuples, whether the track lists them or draws them."""
    return inputs(rng) if callable(inputs) else inputs


def example_inputs(task: Task) -> list[tuple]:
    """The task's own examples, or else some inputs of each check that is not hidden, smallest first."""
    rng = generator(task, PUBLIC_SEED, "examples")
    if task.examples is not None:
        return list(drawn(task.examples, rng))
    visible = [check for check in task.checks if not check.hidden]
    in_turn = zip_longest(*(list(drawn(check.inputs, rng)) for check in visible))
    cases = [Case(arguments, None) for turn in in_turn for arguments in turn if arguments is not None]
    small = [case for case in cases if not case.is_large]
    if not small:
        # The self-tests have this input anyway, so the handout grows by nothing.
        firsts = (next(iter(drawn(c.inputs, generator(task, PUBLIC_SEED, c.title)))) for c in visible)
        return [min(firsts, key=values_in)]
    distinct = list({case.request: case for case in small}.values())[: max(_MOST_EXAMPLES, len(task.checks))]
    return [case.arguments for case in sorted(distinct, key=lambda case: case.bulk)]
