"""Finds the known mistake that gives most of the values in a student's answers, though no answer exactly.

That happens when a known mistake comes with a second, small fault that nobody has named. Without this, such
code would look like nonsense, since its answers are neither the mistake's nor near the right ones.
"""

from collections.abc import Sequence
from functools import partial
from statistics import fmean

import numpy as np

from .changes import ARRANGEMENTS, in_right_form, shows_work
from .contents import numbers_in, sample_of
from .exam import options_of
from .explanation import UNKNOWN, Explanation, Predictions
from .findings import NOT_NUMBERS, Trial

# The mistake must give this part of the values, and this much more of them than the right answers do.
_LEAST_PART, _LEAST_LEAD = 0.65, 0.4
# An answer with fewer different values agrees with a mistake by chance too often.
_FEWEST_DISTINCT = 6
# A few inputs of each size are enough, and each costs a run of the mistake.
_MOST_TRIALS, _SAMPLE_SIZE = 8, 512


def _agreement(predictions: Predictions, mistake: str | None, trial: Trial) -> float | None:
    """The part of the student's values, zeros aside, that the mistake gives. None if that is not known.

    `mistake` is a known one, a general change of arrangement, or None for the right answer.
    """
    predicted = (
        predictions[mistake,](trial.case) if mistake and (mistake,) in predictions else trial.case.expected
    )
    if predicted is UNKNOWN or predicted is None:
        return None
    option = options_of(predicted)[0]
    try:
        ours = numbers_in(ARRANGEMENTS[mistake](option) if mistake in ARRANGEMENTS else option)
    except NOT_NUMBERS:
        return 0
    theirs = numbers_in(in_right_form(trial.outcome, option)[0])
    overlap = min(len(ours), len(theirs)) / max(len(ours), len(theirs), 1)
    ours, theirs = (sample_of(row[: min(len(ours), len(theirs))], _SAMPLE_SIZE) for row in (ours, theirs))
    # Whole numbers may have been rounded.
    tolerance = 0.5 if np.array_equal(theirs, np.round(theirs)) else 1e-3 * np.abs(theirs)
    counted = (np.abs(ours) > tolerance) | (np.abs(theirs) > tolerance)
    return float((np.abs(ours - theirs) <= tolerance)[counted].mean()) * overlap if counted.any() else 0


def _is_telling(trial: Trial) -> bool:
    if trial.is_right or trial.outcome.kind != "value":
        return False
    return len(np.unique(sample_of(numbers_in(trial.outcome.value), _SAMPLE_SIZE))) >= _FEWEST_DISTINCT


def _visible_in(predictions: Predictions, mistake: str, trial: Trial) -> set[str]:
    if trial.outcome.kind != "value":
        return set()
    with np.errstate(all="ignore"):
        part, right = (_agreement(predictions, name, trial) or 0 for name in (mistake, None))
    return {mistake} if part >= 0.5 and part > right else set()


def resembled_mistake(predictions: Predictions, trials: Sequence[Trial]) -> Explanation | None:
    """A partial explanation by the one mistake that the wrong answers clearly resemble, if there is one."""
    with np.errstate(all="ignore"):
        telling = sorted(filter(_is_telling, trials), key=lambda trial: trial.case.bulk)[:_MOST_TRIALS]
        if len(telling) < 2 or not shows_work(trials):
            return None

        def mean_agreement(mistake: str | None) -> float:
            parts = [
                part for trial in telling if (part := _agreement(predictions, mistake, trial)) is not None
            ]
            return fmean(parts) if len(parts) > 1 else 0

        mistakes = [*(names[0] for names in predictions if len(names) == 1), *ARRANGEMENTS]
        best = max(mistakes, key=mean_agreement)
        if mean_agreement(best) < max(_LEAST_PART, mean_agreement(None) + _LEAST_LEAD):
            return None
    return Explanation((best,), is_whole=False, visible_in=partial(_visible_in, predictions, best))
