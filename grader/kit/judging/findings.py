"""What a diagnosis starts from, and what it ends in."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..comparisons.arrays import as_numbers
from ..running.protocol import Outcome
from .exam import Case, Exam, agrees

NOT_NUMBERS = (ValueError, TypeError, ArithmeticError, LookupError)


@dataclass(frozen=True)
class Trial:
    case: Case
    outcome: Outcome
    is_right: bool


@dataclass(frozen=True)
class Mistake:
    id: str
    # For the fields of its message.
    values: dict[str, str] = field(default_factory=dict)
    # False if it explains a part of the failure, and something else is wrong too.
    is_whole: bool = True


def in_whole_numbers(exam: Exam, trial: Trial, answer: Any) -> Any:
    """`answer` rounded, with ties on the side that the code took; None unless that is right too."""
    try:
        right = as_numbers(answer)
    except NOT_NUMBERS:
        return None
    lean = 0
    with suppress(*NOT_NUMBERS):
        lean = np.sign(np.nan_to_num(as_numbers(trial.outcome.value)).reshape(right.shape) - right)
    whole = np.round(right + 1e-6 * np.real(lean))
    return whole if agrees(exam.comparison, whole, trial.case.expected, trial.case.arguments) else None


def is_idle(trials: Sequence[Trial]) -> bool:
    """Whether a stub could have given these answers: always the same, the input, or one value throughout."""

    def is_uniform(value: Any) -> bool:
        try:
            numbers = as_numbers(value)
        except NOT_NUMBERS:
            return False
        return numbers.ndim > 0 and len(np.unique(numbers)) < 2

    answers = [(t.outcome.value, t.case.arguments) for t in trials if t.outcome.kind == "value"]
    return (
        all(agrees(identical, got, answers[0][0], ()) for got, _ in answers)
        or all(any(agrees(identical, got, each, ()) for each in arguments) for got, arguments in answers)
        or all(is_uniform(got) for got, _ in answers)
    )


def identical(got: Any, other: Any, arguments: tuple) -> bool:
    """For answers so malformed that the task's own comparison rejects them on both sides."""
    if isinstance(other, list | tuple | np.ndarray) and not isinstance(got, str | dict):
        return len(got) == len(other) and all(identical(a, b, ()) for a, b in zip(got, other, strict=True))
    return bool(got == other)
