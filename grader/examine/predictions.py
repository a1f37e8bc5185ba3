"""What code with a task's known mistakes answers, for one mistake alone and for several together."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from ..course.mistakes import mistake_combinations
from ..course.task import Task
from ..kit.judging.exam import Case, options_of
from ..kit.judging.explanation import TOGETHER, Predictions
from .exams import examples_of, output_of

# A class asks for the same answers again and again. Those to larger inputs are not worth their memory.
_LARGEST_KEPT = 20_000
# There are many combinations, so the handout holds their answers to small examples only.
_LARGEST_SHIPPED = 48


def _predict(function: Callable[..., Any], kept: dict[int, tuple[Case, Any]], case: Case) -> Any:
    if id(case) in kept:
        return kept[id(case)][1]
    output = output_of(function, case)
    if max(case.bulk, getattr(output, "size", 0)) <= _LARGEST_KEPT:
        kept[id(case)] = case, output  # The case is kept too, so that its id stays its own.
    return output


@cache
def predictions_of(task: Task) -> Predictions:
    """For each mistake and each combination, a function from a case to the answer. It computes on demand."""
    functions = {(name,): function for name, function in task.mistakes.items()}
    together = dict(mistake_combinations(task.mistakes))
    return {names: partial(_predict, function, {}) for names, function in (functions | together).items()}


def combined_outputs(task: Task) -> dict[str, tuple]:
    """The answers of each combination to the first examples, as the self-tests store them."""
    examples = examples_of(task)
    large = (index for index, case in enumerate(examples) if case.bulk_with_answer > _LARGEST_SHIPPED)
    small = examples[: max(next(large, len(examples)), 1)]
    return {
        TOGETHER.join(names): tuple(options_of(output_of(function, case))[0] for case in small)
        for names, function in mistake_combinations(task.mistakes)
    }
