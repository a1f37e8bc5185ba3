"""The values that a diagnosis works with: the trials of a student's code, and the mistakes found in them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..comparisons.arrays import as_numbers
from ..running.protocol import Outcome
from .contents import is_numeric_array
from .exam import Case, Exam, agrees

# What numpy raises when an answer is not numbers of the expected form.
NOT_NUMBERS = (ValueError, TypeError, ArithmeticError, LookupError)


@dataclass(frozen=True)
class Trial:
    """One call of the student's code: its input, how it ended, and whether that is right."""

    case: Case
    outcome: Outcome
    is_right: bool


@dataclass(frozen=True)
class Mistake:
    """A mistake that was recognised. Its id is a track's own, or "general.<name>"."""

    id: str
    # For the fields of its message.
    values: dict[str, str] = field(default_factory=dict)
    # False if it explains a part of the failure, and something else is wrong too.
    is_whole: bool = True


def small_enough(trials: Sequence[Trial]) -> list[Trial]:
    """The trials to diagnose. A photograph costs much memory, so at most one is used, and only if needed."""
    small = [trial for trial in trials if not trial.case.is_large]
    if sum(not trial.is_right for trial in small) >= 2:
        return small
    return small + [trial for trial in trials if trial.case.is_large and not trial.is_right][:1]


def in_whole_numbers(exam: Exam, trial: Trial, answer: Any) -> Any:
    """`answer` rounded, with ties on the side that the code took. None unless the task accepts that too."""
    try:
        right = as_numbers(answer)
    except NOT_NUMBERS:
        return None
    lean = 0
    with suppress(*NOT_NUMBERS):
        lean = np.sign(np.nan_to_num(as_numbers(trial.outcome.value)).reshape(right.shape) - right)
    whole = np.round(right + 1e-6 * np.real(lean))
    return whole if agrees(exam.comparison, whole, trial.case.expected, trial.case.arguments) else None


def _is_uniform(value: Any) -> bool:
    try:
        numbers = as_numbers(value)
    except NOT_NUMBERS:
        return False
    if numbers.ndim == 0:
        return False
    return numbers.size == 0 or bool((numbers == numbers.flat[0]).all() or np.isnan(numbers).all())


def is_constant_or_echo(trials: Sequence[Trial]) -> bool:
    """Whether the answer is always the same, always an argument, or always filled with the same value."""
    answers = [(t.outcome.value, t.case.arguments) for t in trials if t.outcome.kind == "value"]
    if all(agrees(identical, got, answers[0][0], ()) for got, _ in answers):
        return True
    if all(any(agrees(identical, got, each, ()) for each in arguments) for got, arguments in answers):
        return True
    is_filled = all(_is_uniform(got) for got, _ in answers)
    return is_filled and _is_uniform(np.concatenate([as_numbers(got).ravel()[:1] for got, _ in answers]))


def is_idle(trials: Sequence[Trial]) -> bool:
    """Whether the answers say nothing of the code: a constant, an echo, or one value throughout each."""
    answers = (trial.outcome.value for trial in trials if trial.outcome.kind == "value")
    return is_constant_or_echo(trials) or all(map(_is_uniform, answers))


def identical(got: Any, other: Any, arguments: tuple) -> bool:
    """A comparison by exact values, for answers that the task's own comparison rejects for their form."""
    if is_numeric_array(got) and is_numeric_array(other):
        return np.array_equal(got, other)
    if isinstance(other, list | tuple | np.ndarray) and not isinstance(got, str | dict):
        return len(got) == len(other) and all(identical(a, b, ()) for a, b in zip(got, other, strict=True))
    return bool(got == other)
