"""Answers that are the right ones but for one change, such as rounding or a factor."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..comparisons.arrays import as_numbers
from .exam import Exam, agrees, options_of
from .findings import NOT_NUMBERS, Mistake, Trial, identical, is_idle

_RESHAPINGS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "transposed": lambda right: right.swapaxes(-1, -2),
    "flattened": np.ravel,
    "rounded": np.round,
    "truncated": np.trunc,
    "floored": np.floor,
    "clipped": lambda right: np.clip(right, 0, 255),
    "clipped_whole": lambda right: np.clip(np.round(right), 0, 255),
    "clipped_cut": lambda right: np.trunc(np.clip(right, 0, 255)),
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
    "general.clipped_cut": 0.5,
    "general.wrapped": 0.5,
    "general.negated": 0.6,
    "general.absolute": 0.5,
    "general.factor": 0.5,
    "general.offset": 0.5,
    "general.scaled": 0.5,
}
_NOISE = 1e-4


def _all_are(exam: Exam, trials: Sequence[Trial], change: Callable[[np.ndarray], np.ndarray]) -> bool:
    def fits(trial: Trial, option: Any) -> bool:
        try:
            right, got = as_numbers(option), as_numbers(trial.outcome.value)
            changed = change(right)
            # Float noise decides which way a value on the edge is rounded or cut.
            for other in (change(right - _NOISE), change(right + _NOISE)):
                is_nearer = np.abs(other - got) < np.abs(changed - got) - 0.5
                changed = np.where(is_nearer, other, changed) if got.shape == changed.shape else changed
        except NOT_NUMBERS:
            return False
        return agrees(exam.comparison, trial.outcome.value, changed, trial.case.arguments)

    return all(any(fits(trial, option) for option in options_of(trial.case.expected)) for trial in trials)


def _alters(change: Callable[[np.ndarray], np.ndarray], trial: Trial) -> bool:
    """Cutting off fractions explains nothing where the right answers have none."""
    right = as_numbers(options_of(trial.case.expected)[0]).round(3)
    return not np.array_equal(change(right), right)


def _linear(exam: Exam, trials: Sequence[Trial]) -> Mistake | None:
    """Off by one factor, or by one amount, in every value of every example."""
    try:
        right = np.concatenate([as_numbers(options_of(t.case.expected)[0]).ravel() for t in trials])
        got = np.concatenate([as_numbers(t.outcome.value).ravel() for t in trials])
        factor, offset = (np.vdot(right, got) / np.vdot(right, right)).real, np.mean(got - right).real
    except NOT_NUMBERS:
        return None
    if _all_are(exam, trials, lambda values: values * factor):
        return Mistake("general.factor", {"factor": f"{factor:.4g}"})
    if _all_are(exam, trials, lambda values: values + offset):
        return Mistake("general.offset", {"offset": f"{offset:+.4g}"})
    return Mistake("general.scaled") if _is_each_scaled(trials) else None


def _is_each_scaled(trials: Sequence[Trial]) -> bool:
    """By a factor of its own. One or two values can always be scaled into each other, or nearly."""
    telling = 0
    for trial in trials:
        right, got = as_numbers(options_of(trial.case.expected)[0]), as_numbers(trial.outcome.value)
        if right.shape != got.shape or right.any() != got.any():
            return False
        # The smaller is scaled up, or the comparison's tolerance would let anything pass.
        larger, smaller = sorted((right, got), key=lambda values: -np.abs(values).max(initial=0))
        factor = np.nan_to_num((np.vdot(smaller, larger) / np.vdot(smaller, smaller)).real)
        if not np.allclose(smaller * factor, larger, 0, 1e-4 * np.abs(larger).max(initial=0)):
            return False
        telling += not trial.is_right and len(np.unique(np.abs(right).round(2))) > 3
    return telling >= 2


def value_pattern(exam: Exam, trials: Sequence[Trial]) -> Mistake | None:
    if any(trial.outcome.kind != "value" for trial in trials):
        return None
    if all(trial.outcome.value is None for trial in trials):
        return Mistake("general.returns_none")
    if all(agrees(identical, t.outcome.value, t.case.arguments[0], ()) for t in trials if t.case.arguments):
        return Mistake("general.echo")
    if _all_are(exam, trials, np.zeros_like):
        return Mistake("general.all_zero")
    if is_idle(trials):  # One value throughout is near enough to many things.
        return None
    for name, change in _RESHAPINGS.items():
        if _all_are(exam, trials, change) and any(_alters(change, trial) for trial in trials):
            return Mistake(f"general.{name}")
    return _linear(exam, trials)


def general_fits(exam: Exam, mistake: Mistake, trials: Sequence[Trial]) -> bool:
    """Whether a pattern that keeps a share explains these trials too."""
    if mistake.id not in GENERAL_SHARES or is_idle(trials) or any(t.outcome.kind != "value" for t in trials):
        return False
    with np.errstate(all="ignore"):
        if change := _RESHAPINGS.get(mistake.id.removeprefix("general.")):
            return _all_are(exam, trials, change)
        found = _linear(exam, trials)
    return found is not None and found.id == mistake.id
