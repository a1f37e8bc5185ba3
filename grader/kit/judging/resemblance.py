"""Finds the known mistake that gives most of the wrong values in a student's answers, but not all.

That happens when a known mistake comes with a second, small fault that nobody has named. Without this, such
code would look like nonsense, since its answers are neither the mistake's nor near the right ones.
"""

from collections.abc import Sequence
from functools import partial
from statistics import fmean

import numpy as np

from .changes import ARRANGEMENTS, shows_work
from .contents import numbers_in, sample_of
from .exam import options_of
from .explanation import UNKNOWN, Explanation, Predictions
from .findings import NOT_NUMBERS, Trial

# The mistake must give this part of the wrong values.
_LEAST_PART = 0.6
# An answer with fewer different values agrees with a mistake by chance too often.
_FEWEST_DISTINCT = 6
# A few small inputs are enough, and each costs a run of every mistake.
_MOST_TRIALS, _SAMPLE_SIZE = 8, 512


def _part_given(predictions: Predictions, mistake: str, trial: Trial) -> float | None:
    """The part of the student's wrong values that the mistake gives. None if that is not known.

    `mistake` is a known one, or a general change of arrangement. A zero is no evidence for it, since many
    faults leave zeros behind.
    """
    right = options_of(trial.case.expected)[0]
    try:
        is_known = (mistake,) in predictions
        predicted = predictions[mistake,](trial.case) if is_known else ARRANGEMENTS[mistake](right)
    except NOT_NUMBERS:
        return 0
    if predicted is UNKNOWN or predicted is None or trial.outcome.kind != "value":
        return None
    rows = [numbers_in(each) for each in (trial.outcome.value, options_of(predicted)[0], right)]
    length = max(map(len, rows))
    got, mistaken, right = (sample_of(np.pad(row, (0, length - len(row))), _SAMPLE_SIZE) for row in rows)
    # Whole numbers may have been rounded.
    tolerance = 0.5 if np.array_equal(got, np.round(got)) else 1e-3 * np.abs(got)
    is_wrong = np.abs(got - right) > tolerance
    is_given = (np.abs(got - mistaken) <= tolerance) & (got != 0)
    return float(is_given[is_wrong].mean()) if is_wrong.any() else None


def _is_telling(trial: Trial) -> bool:
    if trial.is_right or trial.outcome.kind != "value":
        return False
    return len(np.unique(sample_of(numbers_in(trial.outcome.value), _SAMPLE_SIZE))) >= _FEWEST_DISTINCT


def _visible_in(predictions: Predictions, mistake: str, trial: Trial) -> set[str]:
    with np.errstate(all="ignore"):
        return {mistake} if (_part_given(predictions, mistake, trial) or 0) >= _LEAST_PART else set()


def resembled_mistake(predictions: Predictions, trials: Sequence[Trial]) -> Explanation | None:
    """A partial explanation by the one mistake that the wrong answers clearly resemble, if there is one."""
    telling = sorted(filter(_is_telling, trials), key=lambda trial: trial.case.bulk)[:_MOST_TRIALS]

    def mean_part(mistake: str) -> float:
        parts = [part for trial in telling if (part := _part_given(predictions, mistake, trial)) is not None]
        return fmean(parts) if len(parts) > 1 else 0

    with np.errstate(all="ignore"):
        best = max([*(names[0] for names in predictions if len(names) == 1), *ARRANGEMENTS], key=mean_part)
        if mean_part(best) < _LEAST_PART or not shows_work(trials):
            return None
    return Explanation((best,), is_whole=False, visible_in=partial(_visible_in, predictions, best))
