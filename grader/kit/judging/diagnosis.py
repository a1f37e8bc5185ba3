"""Recognises a mistake from what the code does on the examples. It says nothing rather than guess."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..comparisons.arrays import as_numbers
from ..running.protocol import Outcome
from .exam import Case, Exam, Lesson, agrees, options_of

_RESHAPINGS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "transposed": lambda right: right.swapaxes(-1, -2),
    "flattened": np.ravel,
    "rounded": np.round,
    "truncated": np.trunc,
    "floored": np.floor,
    "clipped": lambda right: np.clip(right, 0, 255),
    "clipped_whole": lambda right: np.clip(np.round(right), 0, 255),
    "wrapped": lambda right: np.trunc(right) % 256,
    "negated": np.negative,
    "absolute": np.abs,
}
_NOISE = 1e-4
_NOT_NUMBERS = (ValueError, TypeError, ArithmeticError, LookupError)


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


def _named(exam: Exam, lesson: Lesson, trials: Sequence[Trial]) -> Mistake | None:
    by_case = {id(trial.case): trial for trial in trials}

    def fits(case: Case, output: Any) -> bool:
        trial = by_case.get(id(case))
        if trial is None or output is None:
            return trial is not None and not trial.is_right
        got = trial.outcome.value
        return trial.outcome.kind == "value" and (
            agrees(exam.comparison, got, output, case.arguments) or agrees(_identical, got, output, ())
        )

    for mistake_id, outputs in lesson.mistakes.items():
        pairs = list(zip(lesson.cases, outputs, strict=False))
        # Failing where the mistake would fail proves nothing: one wrong answer has to be its very own.
        if all(fits(*pair) for pair in pairs) and any(
            output is not None and not by_case[id(case)].is_right for case, output in pairs
        ):
            return Mistake(mistake_id)
    return None


def _identical(got: Any, other: Any, arguments: tuple) -> bool:
    """For answers so malformed that the task's own comparison rejects them on both sides."""
    if isinstance(other, list | tuple | np.ndarray) and not isinstance(got, str):
        return len(got) == len(other) and all(_identical(a, b, ()) for a, b in zip(got, other, strict=True))
    return bool(got == other)


def _all_are(exam: Exam, trials: Sequence[Trial], change: Callable[[np.ndarray], np.ndarray]) -> bool:
    def fits(trial: Trial, option: Any) -> bool:
        try:
            right, got = as_numbers(option), as_numbers(trial.outcome.value)
            changed = change(right)
            # Float noise decides which way a value on the edge is rounded or cut.
            for other in (change(right - _NOISE), change(right + _NOISE)):
                is_nearer = np.abs(other - got) < np.abs(changed - got) - 0.5
                changed = np.where(is_nearer, other, changed) if got.shape == changed.shape else changed
        except _NOT_NUMBERS:
            return False
        return agrees(exam.comparison, trial.outcome.value, changed, trial.case.arguments)

    return all(any(fits(trial, option) for option in options_of(trial.case.expected)) for trial in trials)


def _linear(exam: Exam, trials: Sequence[Trial]) -> Mistake | None:
    """Off by one factor, or by one amount, in every value of every example."""
    try:
        right = np.concatenate([as_numbers(options_of(t.case.expected)[0]).ravel() for t in trials])
        got = np.concatenate([as_numbers(t.outcome.value).ravel() for t in trials])
        factor, offset = (np.vdot(right, got) / np.vdot(right, right)).real, np.mean(got - right).real
    except _NOT_NUMBERS:
        return None
    if _all_are(exam, trials, np.zeros_like):
        return Mistake("general.all_zero")
    if _all_are(exam, trials, lambda values: values * factor):
        return Mistake("general.factor", {"factor": f"{factor:.4g}"})
    if _all_are(exam, trials, lambda values: values + offset):
        return Mistake("general.offset", {"offset": f"{offset:+.4g}"})
    return None


def _of_values(exam: Exam, trials: Sequence[Trial]) -> Mistake | None:
    if any(trial.outcome.kind != "value" for trial in trials):
        return None
    if all(trial.outcome.value is None for trial in trials):
        return Mistake("general.returns_none")
    if all(agrees(_identical, t.outcome.value, t.case.arguments[0], ()) for t in trials if t.case.arguments):
        return Mistake("general.echo")
    for name, change in _RESHAPINGS.items():
        if _all_are(exam, trials, change):
            return Mistake(f"general.{name}")
    return _linear(exam, trials)


def _of_sizes(trials: Sequence[Trial]) -> Mistake | None:
    right = {trial.case.size for trial in trials if trial.is_right} - {None, 1}
    wrong = {trial.case.size for trial in trials if not trial.is_right} - {None, 1}
    right_sizes, wrong_sizes = (sorted(size for size in sizes if size) for sizes in (right, wrong))
    if not right or len(wrong) < 2 or right & wrong:
        return None
    if len(right) == 1 and len(wrong) >= 3:
        return Mistake("general.one_size", {"size": str(right_sizes[0])})
    if len(right) >= 2 and all(n % 2 == 0 for n in right_sizes) and all(n % 2 for n in wrong_sizes):
        return Mistake("general.even_sizes")
    if len(right) >= 2 and right_sizes[-1] < wrong_sizes[0]:
        return Mistake("general.small_sizes", {"size": str(right_sizes[-1])})
    return None


def _is_square(case: Case) -> bool | None:
    sizes = [each for each in case.arguments if isinstance(each, tuple) and len(each) == 2]
    shapes = sizes or [np.shape(each) for each in case.arguments[:1] if isinstance(each, np.ndarray)]
    return shapes[0][0] == shapes[0][1] if shapes and len(shapes[0]) > 1 else None


def _of_shapes(trials: Sequence[Trial]) -> Mistake | None:
    square, oblong = (
        [t.is_right for t in trials if _is_square(t.case) is wanted] for wanted in (True, False)
    )
    # A few oblong inputs come out right by luck, such as a single row of blocks.
    is_only_square = len(square) >= 3 and all(square) and oblong.count(False) >= max(3, len(oblong) / 2)
    return Mistake("general.only_square") if is_only_square else None


def recognise(exam: Exam, lesson: Lesson, trials: Sequence[Trial]) -> Mistake | None:
    if all(trial.is_right for trial in trials) or len(trials) < 2:
        return None
    with np.errstate(all="ignore"):
        return (
            _named(exam, lesson, trials)
            or _of_values(exam, trials)
            or _of_shapes(trials)
            or _of_sizes(trials)
        )
