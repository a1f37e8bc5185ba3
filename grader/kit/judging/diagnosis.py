"""Recognises one mistake from the answers of a student's code. Where nothing fits, it does not guess.

A track declares each known mistake as a function that makes it. Code has that mistake if it gives the same
answers as that function. In this module, `outputs` are the function's answers to the `trials`' inputs.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .exam import Exam, Lesson, agrees, options_of
from .explanation import TOGETHER, UNKNOWN, Predictions
from .findings import Mistake, Trial, identical, is_idle, small_enough
from .size_patterns import size_pattern
from .traits import certain_part
from .value_patterns import value_pattern


def answers_as(exam: Exam, output: Any, trial: Trial) -> bool:
    """Whether the code answers as a mistake does. `output` is None where the mistake raises."""
    if output is None:
        return not trial.is_right
    got = trial.outcome.value
    return trial.outcome.kind == "value" and (
        agrees(exam.comparison, got, output, trial.case.arguments) or agrees(identical, got, output, ())
    )


def _own_answers(exam: Exam, outputs: Sequence[Any], trials: Sequence[Trial]) -> list[Trial]:
    """The wrong answers that equal the mistake's. Merely failing on the same input would prove nothing."""
    return [
        trial
        for output, trial in zip(outputs, trials, strict=False)
        if output is not None and not trial.is_right and answers_as(exam, output, trial)
    ]


def explains_all(exam: Exam, outputs: Sequence[Any], trials: Sequence[Trial]) -> bool:
    """Whether the code answers as the mistake does on every input, and is wrong on at least one."""
    pairs = zip(outputs, trials, strict=False)
    return all(answers_as(exam, *pair) for pair in pairs) and bool(_own_answers(exam, outputs, trials))


def explains_failures(exam: Exam, outputs: Sequence[Any], trials: Sequence[Trial]) -> bool:
    """Whether the code answers as the mistake does on every input that it gets wrong."""
    return all(
        trial.is_right or answers_as(exam, out, trial) for out, trial in zip(outputs, trials, strict=False)
    )


def _disagreements(exam: Exam, outputs: Sequence[Any], trials: Sequence[Trial]) -> int:
    """On how many inputs only one of the code and the mistake is right."""
    return sum(
        trial.is_right
        != agrees(exam.comparison, options_of(output)[0], trial.case.expected, trial.case.arguments)
        for output, trial in zip(outputs, trials, strict=False)
        if not answers_as(exam, output, trial)
    )


def is_refuted(exam: Exam, outputs: Sequence[Any], trials: Sequence[Trial]) -> bool:
    """Whether more answers speak against the mistake than for it. A few may come from a second fault."""
    return _disagreements(exam, outputs, trials) > len(_own_answers(exam, outputs, trials))


def confirmed(
    mistake: Mistake, exam: Exam, predictions: Predictions, graded: Sequence[Trial]
) -> Mistake | None:
    """Holds a known mistake, which was recognised on the examples, against the graded answers.

    They may refute it, or show that it is only one part of what is wrong.
    """
    if (mistake.id,) not in predictions:
        return mistake
    predict = predictions[mistake.id,]
    known = [(output, trial) for trial in graded if (output := predict(trial.case)) is not UNKNOWN]
    outputs, trials = [pair[0] for pair in known], [pair[1] for pair in known]
    if is_refuted(exam, outputs, trials):
        return None
    return mistake if explains_failures(exam, outputs, trials) else replace(mistake, is_whole=False)


def without_hidden(exam: Exam, trials: Sequence[Trial]) -> list[Trial]:
    """The trials whose sizes may be named in feedback."""
    hidden = {id(case) for group in exam.groups if group.is_hidden for case in group.cases}
    return [trial for trial in trials if id(trial.case) not in hidden]


def recognise(
    exam: Exam, lesson: Lesson, trials: Sequence[Trial], graded: Sequence[Trial] = ()
) -> Mistake | None:
    """The one known mistake or general pattern that fits the answers, if there is one.

    `trials` are public, and begin with the lesson's examples. A general pattern must hold for the `graded`
    trials too.
    """
    everything = [*small_enough(trials), *graded]
    if all(trial.is_right for trial in trials) or len(trials) < 2:
        return None
    with np.errstate(all="ignore"):
        for name, outputs in lesson.mistakes.items():
            if TOGETHER not in name and explains_all(exam, outputs, trials):
                return Mistake(name)
        if whole := value_pattern(exam, everything):
            # A number in its message comes from public inputs alone.
            public = value_pattern(exam, small_enough(trials)) if whole.values else whole
            return public if public and public.id == whole.id else None
        if is_idle(everything) and all(trial.outcome.kind == "value" for trial in everything):
            return None
        return size_pattern(without_hidden(exam, everything)) or certain_part(exam, everything)
