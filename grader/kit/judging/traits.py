"""Says what is certain about wrong answers that no mistake explains, such as "no value is negative"."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ..comparisons.arrays import as_numbers
from .contents import end_marker, is_picture, numbers_in, texts_in
from .exam import Exam, agrees, options_of
from .findings import NOT_NUMBERS, Mistake, Trial, in_whole_numbers, is_idle
from .showing import inline

# Parts of a two-dimensional result, as indices.
_REGIONS: dict[str, list[Any]] = {
    "first_value": [np.s_[0, 0]],
    "last_value": [np.s_[-1, -1]],
    "first_row": [np.s_[0]],
    "first_column": [np.s_[:, 0]],
    "last_row": [np.s_[-1]],
    "last_column": [np.s_[:, -1]],
    "first_edges": [np.s_[0], np.s_[:, 0]],
    "last_edges": [np.s_[-1], np.s_[:, -1]],
    "border": [np.s_[0], np.s_[-1], np.s_[:, 0], np.s_[:, -1]],
}
# A trait of the numbers needs so many different values, and so many right values that contradict it.
_FEWEST_DISTINCT, _FEWEST_AGAINST = 8, 4
# Traits are read from the start of a picture. Those that say "all" or "none" still see every value.
_SAMPLE_SIZE = 20_000


def _right_answer(exam: Exam, trial: Trial) -> Any:
    """Without fractions that nobody needs to give."""
    first = options_of(trial.case.expected)[0]
    whole = in_whole_numbers(exam, trial, first)
    return first if whole is None else whole


def _real_numbers(answers: Sequence[Any]) -> np.ndarray:
    rows = (numbers_in(answer) for answer in answers)
    return np.concatenate([np.empty(0), *(row for row in rows if not np.iscomplexobj(row))])


def _is_reordered(right: Any, got: Any) -> bool:
    ours, theirs = _real_numbers([right]), _real_numbers([got])
    if ours.shape != theirs.shape or np.allclose(ours, theirs, atol=0.01):
        return False
    return np.array_equal(np.sort(ours).round(2), np.sort(theirs).round(2))


def _traits(exam: Exam, trials: Sequence[Trial], is_proof: bool) -> Iterator[tuple[str, dict[str, str]]]:
    """The traits of these answers. Without `is_proof`, one value is enough to show a trait."""
    right, got = [_right_answer(exam, trial) for trial in trials], [trial.outcome.value for trial in trials]
    ours, theirs = _real_numbers(right), _real_numbers(got)
    texts = [text for answer in got for text in texts_in(answer)]
    if ours.size and not theirs.size and any(text.lstrip("-")[:1].isdigit() for text in texts):
        yield "as_text", {}
    if (ending := end_marker(right)) and ending not in texts and theirs.size:
        yield "no_ending", {"ending": inline(ending)}
    if np.isfinite(ours).all() and not np.isfinite(theirs).all():
        yield "not_finite", {}
    if len(np.unique(theirs[:_SAMPLE_SIZE])) < (_FEWEST_DISTINCT if is_proof else 1):
        return
    fewest = _FEWEST_AGAINST if is_proof else 1
    lacks_negatives = (ours < -1).sum() >= fewest and theirs.min() >= 0
    lacks_large = (ours > 256).sum() >= fewest and theirs.max() <= 255
    lacks_both = lacks_negatives and lacks_large
    if (lacks_both if is_proof else lacks_negatives or lacks_large) and all(map(is_picture, right)):
        yield "in_bytes", {}
    if lacks_negatives:
        yield "never_negative", {}
    fractions = (np.abs(ours - ours.round()) > 0.1).sum()
    if fractions >= (2 * fewest if is_proof else 1) and (theirs == theirs.round()).all():
        yield "no_fractions", {}
    if all(map(_is_reordered, right, got)):
        yield "other_order", {}


def certain_part(exam: Exam, trials: Sequence[Trial]) -> Mistake | None:
    """A trait that every answer has and that no right answer could have, as one part of what is wrong."""
    answered = [trial for trial in trials if trial.outcome.kind == "value"]
    wrong = [trial for trial in answered if not trial.is_right]
    if len(wrong) < 2 or is_idle(answered):
        return None
    # A right answer is in no other order. But one with a fraction refutes that fractions are lost.
    throughout = [*_traits(exam, answered, True), ("other_order", {})]
    name, values = next((trait for trait in _traits(exam, wrong, True) if trait in throughout), ("", {}))
    return Mistake(f"general.{name}", values, is_whole=False) if name else None


def shows_trait(exam: Exam, trial: Trial, mistake: Mistake) -> bool:
    """Whether a trait that `certain_part` found can be seen in this one answer."""
    if trial.outcome.kind != "value":
        return False
    return any(f"general.{name}" == mistake.id for name, _ in _traits(exam, [trial], False))


def differs_at_the_end(trial: Trial) -> bool:
    """Whether the answer is the right sequence, cut short or drawn out."""
    got, expected = trial.outcome.value, options_of(trial.case.expected)[0]
    if not (isinstance(expected, list | str | bytes) and isinstance(got, type(expected))):
        return False
    ours, theirs = ([inline(item, 1000) for item in each] for each in (expected, got))
    if ours[-1:] == theirs[-1:]:  # Such as a closing marker.
        ours, theirs = ours[:-1], theirs[:-1]
    return len(ours) != len(theirs) and all(one == other for one, other in zip(ours, theirs, strict=False))


def _is_right_outside(exam: Exam, trial: Trial, region: list[Any]) -> bool:
    right, got = as_numbers(options_of(trial.case.expected)[0]), as_numbers(trial.outcome.value)
    if right.ndim != 2 or right.shape != got.shape:
        return False
    patched = got.astype(np.result_type(right, got))
    for index in region:
        patched[index] = right[index]
    return agrees(exam.comparison, patched, trial.case.expected, trial.case.arguments)


def _has_varied_inside(trial: Trial) -> bool:
    inside = as_numbers(options_of(trial.case.expected)[0])[1:-1, 1:-1]
    return inside.size > 0 and bool((inside != inside.flat[0]).any())


def wrong_region(exam: Exam, trials: Sequence[Trial]) -> str | None:
    """The one part of the result in which every wrong answer is wrong. None if a call gave no answer."""
    wrong = [trial for trial in trials if not trial.is_right]
    if len(wrong) < 2 or any(trial.outcome.kind != "value" for trial in wrong) or is_idle(trials):
        return None
    if all(differs_at_the_end(trial) for trial in wrong):
        return "ending" if any(len(trial.outcome.value) > 2 for trial in wrong) else None
    with suppress(*NOT_NUMBERS):
        if any(map(_has_varied_inside, wrong)):
            for name, region in _REGIONS.items():
                if all(_is_right_outside(exam, trial, region) for trial in wrong):
                    return name
    return None
