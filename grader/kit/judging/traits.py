"""What is certain about wrong answers that no one mistake explains. Each holds for every answer seen."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ..comparisons.arrays import as_numbers
from .exam import Exam, agrees, options_of
from .findings import NOT_NUMBERS, Mistake, Trial, in_whole_numbers, is_idle
from .showing import inline

# Rows and columns, and what they are called.
_REGIONS: dict[str, Any] = {
    "first_value": (0, 0),
    "last_value": (-1, -1),
    "first_row": (0, slice(None)),
    "first_column": (slice(None), 0),
    "last_row": (-1, slice(None)),
    "last_column": (slice(None), -1),
}


def _leaves(value: Any) -> list:
    value = value.tolist() if isinstance(value, np.ndarray) else value
    return [leaf for item in value for leaf in _leaves(item)] if isinstance(value, list | tuple) else [value]


def _numbers(answers: Sequence[list]) -> np.ndarray:
    found = [leaf for leaves in answers for leaf in leaves if isinstance(leaf, int | float)]
    return np.array([leaf for leaf in found if not abs(leaf) > 1e300 or isinstance(leaf, float)], float)


def _traits(right: Sequence[list], got: Sequence[list]) -> Iterator[tuple[str, dict[str, str]]]:
    ours, theirs = _numbers(right), _numbers(got)
    texts = [leaf for leaves in got for leaf in leaves if isinstance(leaf, str)]
    if ours.size and not theirs.size and any(text.lstrip("-")[:1].isdigit() for text in texts):
        yield "as_text", {}
    endings = {leaves[-1] if leaves and isinstance(leaves[-1], str) else None for leaves in right}
    if len(endings) == 1 and (ending := endings.pop()) and ending not in texts and theirs.size:
        yield "no_ending", {"ending": inline(ending)}
    if np.isfinite(ours).all() and not np.isfinite(theirs).all():
        yield "not_finite", {}
    if len(np.unique(theirs)) < 8:
        return
    if (ours < -1).sum() > 3 and 0 <= theirs.min() <= theirs.max() <= 255 and (ours > 256).sum() > 3:
        yield "in_bytes", {}
    if (ours < -1).sum() > 3 and theirs.min() >= 0:
        yield "never_negative", {}
    if (np.abs(ours - ours.round()) > 0.1).sum() > 7 and (theirs == theirs.round()).all():
        yield "no_fractions", {}
    rounded = [np.sort(_numbers([leaves])).round(2) for leaves in (*right, *got)]
    if all(map(np.array_equal, rounded[: len(right)], rounded[len(right) :])) and not any(
        np.array_equal(_numbers([one]), _numbers([other])) for one, other in zip(right, got, strict=True)
    ):
        yield "other_order", {}


def certain_part(exam: Exam, trials: Sequence[Trial]) -> Mistake | None:
    answered = [trial for trial in trials if trial.outcome.kind == "value"]
    wrong = [trial for trial in answered if not trial.is_right]
    if len(wrong) < 2 or is_idle(answered):
        return None

    def right_answer(trial: Trial) -> Any:
        """Without fractions that nobody needs to give."""
        first = options_of(trial.case.expected)[0]
        return first if (whole := in_whole_numbers(exam, trial, first)) is None else whole

    def traits_of(some: Sequence[Trial]) -> list[tuple[str, dict[str, str]]]:
        right = [_leaves(right_answer(trial)) for trial in some]
        return list(_traits(right, [_leaves(trial.outcome.value) for trial in some]))

    # A right answer is in no other order. But one with a fraction refutes that fractions are lost.
    throughout = [*traits_of(answered), ("other_order", {})]
    name, values = next((trait for trait in traits_of(wrong) if trait in throughout), ("", {}))
    return Mistake(f"general.{name}", values, is_whole=False) if name else None


def differs_at_the_end(trial: Trial) -> bool:
    """Whether the answer is the right sequence, cut short or drawn out."""
    got, expected = trial.outcome.value, options_of(trial.case.expected)[0]
    if not (isinstance(expected, list | str | bytes) and isinstance(got, type(expected))):
        return False
    ours, theirs = ([inline(item, 1000) for item in each] for each in (expected, got))
    if ours[-1:] == theirs[-1:]:  # Such as a closing marker.
        ours, theirs = ours[:-1], theirs[:-1]
    return len(ours) != len(theirs) and all(one == other for one, other in zip(ours, theirs, strict=False))


def wrong_region(exam: Exam, trials: Sequence[Trial]) -> str | None:
    """The one part of the result in which every wrong answer is wrong, if there is one."""
    wrong = [trial for trial in trials if trial.outcome.kind == "value" and not trial.is_right]
    if len(wrong) < 2:
        return None
    if all(differs_at_the_end(trial) for trial in wrong):
        return "ending" if any(len(trial.outcome.value) > 2 for trial in wrong) else None
    with suppress(*NOT_NUMBERS):
        pairs = [(as_numbers(options_of(t.case.expected)[0]), as_numbers(t.outcome.value)) for t in wrong]
        is_flat = all(right.ndim == 2 and right.shape == got.shape for right, got in pairs)
        for name, region in _REGIONS.items() if is_flat and any(min(a.shape) > 2 for a, _ in pairs) else ():
            for trial, (right, got) in zip(wrong, pairs, strict=True):
                patched = got.astype(np.result_type(right, got))
                patched[region] = right[region]
                if not agrees(exam.comparison, patched, trial.case.expected, trial.case.arguments):
                    break
            else:
                return name
    return None
