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
# The share of a task's points that a pattern keeps under [credit], where it explains the whole failure.
GENERAL_SHARES = {
    "general.transposed": 0.6,
    "general.flattened": 0.7,
    "general.rounded": 0.7,
    "general.truncated": 0.6,
    "general.floored": 0.6,
    "general.clipped": 0.7,
    "general.clipped_whole": 0.6,
    "general.wrapped": 0.5,
    "general.negated": 0.6,
    "general.absolute": 0.5,
    "general.factor": 0.5,
    "general.offset": 0.5,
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
    # False if it explains a part of the failure, and something else is wrong too.
    is_whole: bool = True


def is_idle(trials: Sequence[Trial]) -> bool:
    """Whether a stub could have given these answers: always the same, the input, or one value throughout."""

    def is_uniform(value: Any) -> bool:
        try:
            numbers = as_numbers(value)
        except _NOT_NUMBERS:
            return False
        return numbers.ndim > 0 and len(np.unique(numbers)) < 2

    answers = [(t.outcome.value, t.case.arguments) for t in trials if t.outcome.kind == "value"]
    return (
        all(agrees(_identical, got, answers[0][0], ()) for got, _ in answers)
        or all(any(agrees(_identical, got, each, ()) for each in arguments) for got, arguments in answers)
        or all(is_uniform(got) for got, _ in answers)
    )


def _answers_as(exam: Exam, outputs: Sequence[Any], trials: Sequence[Trial]) -> bool:
    """Whether the code answers as the mistake does. `outputs` has None where the mistake raises."""

    def fits(output: Any, trial: Trial) -> bool:
        if output is None:
            return not trial.is_right
        got = trial.outcome.value
        return trial.outcome.kind == "value" and (
            agrees(exam.comparison, got, output, trial.case.arguments) or agrees(_identical, got, output, ())
        )

    pairs = list(zip(outputs, trials, strict=False))
    # Failing where the mistake would fail proves nothing: one wrong answer has to be its very own.
    return all(fits(*pair) for pair in pairs) and any(
        output is not None and not trial.is_right for output, trial in pairs
    )


def named_fits(exam: Exam, outputs: Sequence[Any], trials: Sequence[Trial]) -> bool:
    return _answers_as(exam, outputs, trials) and not is_idle(trials)


def general_fits(exam: Exam, mistake: Mistake, trials: Sequence[Trial]) -> bool:
    """Whether a pattern that keeps a share explains these trials too."""
    if mistake.id not in GENERAL_SHARES or is_idle(trials) or any(t.outcome.kind != "value" for t in trials):
        return False
    with np.errstate(all="ignore"):
        if change := _RESHAPINGS.get(mistake.id.removeprefix("general.")):
            return _all_are(exam, trials, change)
        found = _linear(exam, trials)
    return found is not None and found.id == mistake.id


def _named(exam: Exam, lesson: Lesson, trials: Sequence[Trial]) -> Mistake | None:
    return next(
        (Mistake(i) for i, outputs in lesson.mistakes.items() if _answers_as(exam, outputs, trials)), None
    )


def _identical(got: Any, other: Any, arguments: tuple) -> bool:
    """For answers so malformed that the task's own comparison rejects them on both sides."""
    if isinstance(other, list | tuple | np.ndarray) and not isinstance(got, str | dict):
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
