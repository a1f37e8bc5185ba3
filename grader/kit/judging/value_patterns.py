"""Recognises answers that are the right ones but for one general change, such as rounding or a factor.

A pattern is claimed only if it holds for every answer. `explanation` looks for several changes at once.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ..comparisons.arrays import as_numbers
from .changes import ARRANGEMENTS, GENERAL_SHARES, NOISE, POINTWISE
from .contents import is_picture
from .exam import Exam, agrees, options_of
from .findings import NOT_NUMBERS, Mistake, Trial, identical, is_idle

_SINGLE_CHANGES: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "general.transposed": ARRANGEMENTS["general.transposed"],
    "general.flattened": np.ravel,
    **POINTWISE,
}
# Their messages speak of pixels.
_FOR_PICTURES = {"general.clipped", "general.clipped_whole", "general.clipped_cut", "general.wrapped"}


def _all_are(exam: Exam, trials: Sequence[Trial], change: Callable[[np.ndarray], np.ndarray]) -> bool:
    """Whether each answer is a right one after this change."""

    def fits(trial: Trial, option: object) -> bool:
        try:
            right, got = as_numbers(option), as_numbers(trial.outcome.value)
            changed = change(right)
            # Float noise decides which way a value on the edge is rounded or cut.
            for other in (change(right - NOISE), change(right + NOISE)):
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
    if _all_are(exam, trials, lambda values: values):  # The numbers are right, so their type is wrong.
        return Mistake("general.other_type")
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


def _idle_pattern(exam: Exam, trials: Sequence[Trial]) -> Mistake | None:
    answers = [trial.outcome.value for trial in trials]
    if all(answer is None for answer in answers):
        return Mistake("general.returns_none")
    if all(t.case.arguments and agrees(identical, t.outcome.value, t.case.arguments[0], ()) for t in trials):
        return Mistake("general.echo")
    if all(isinstance(answer, bool | int | float | str) and answer == answers[0] for answer in answers):
        return Mistake("general.constant")
    return Mistake("general.all_zero") if _all_are(exam, trials, np.zeros_like) else None


def value_pattern(exam: Exam, trials: Sequence[Trial]) -> Mistake | None:
    """The one general change that gives the answers of all these trials, if there is one."""
    if any(trial.outcome.kind != "value" for trial in trials):
        return None
    if idle := _idle_pattern(exam, trials):
        return idle
    if is_idle(trials):  # One value throughout is near enough to many things.
        return None
    are_pictures = all(is_picture(options_of(trial.case.expected)[0]) for trial in trials)
    for name, change in _SINGLE_CHANGES.items():
        if name in _FOR_PICTURES and not are_pictures:
            continue
        if _all_are(exam, trials, change) and any(_alters(change, trial) for trial in trials):
            return Mistake(name)
    return _linear(exam, trials)


def general_fits(exam: Exam, mistake: Mistake, trials: Sequence[Trial]) -> bool:
    """Whether a pattern that keeps a share explains these trials too."""
    if mistake.id not in GENERAL_SHARES or is_idle(trials) or any(t.outcome.kind != "value" for t in trials):
        return False
    with np.errstate(all="ignore"):
        if change := _SINGLE_CHANGES.get(mistake.id):
            return _all_are(exam, trials, change)
        found = _linear(exam, trials)
    return found is not None and found.id == mistake.id
