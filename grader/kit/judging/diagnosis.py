"""Recognises a mistake from what the code does. It says nothing rather than guess."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .exam import Case, Exam, Lesson, agrees, options_of
from .findings import Mistake, Trial, identical, is_idle
from .size_patterns import size_pattern
from .traits import certain_part
from .value_patterns import value_pattern

# An answer with this many values is not a mistake's by chance.
_TELLING = 8


def answers_as(exam: Exam, output: Any, trial: Trial) -> bool:
    """Whether the code answers as a mistake does. `output` is None where the mistake raises."""
    if output is None:
        return not trial.is_right
    got = trial.outcome.value
    return trial.outcome.kind == "value" and (
        agrees(exam.comparison, got, output, trial.case.arguments) or agrees(identical, got, output, ())
    )


def _own_answers(exam: Exam, outputs: Sequence[Any], trials: Sequence[Trial]) -> list[Trial]:
    """Failing where the mistake would fail proves nothing: a wrong answer has to be its very own."""
    return [
        trial
        for output, trial in zip(outputs, trials, strict=False)
        if output is not None and not trial.is_right and answers_as(exam, output, trial)
    ]


def explains_all(exam: Exam, outputs: Sequence[Any], trials: Sequence[Trial]) -> bool:
    pairs = zip(outputs, trials, strict=False)
    return all(answers_as(exam, *pair) for pair in pairs) and bool(_own_answers(exam, outputs, trials))


def explains_failures(exam: Exam, outputs: Sequence[Any], trials: Sequence[Trial]) -> bool:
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
    """Of a mistake that fits every example. A few odd answers are a second fault, in some corner."""
    return _disagreements(exam, outputs, trials) > len(_own_answers(exam, outputs, trials))


def _named_part(exam: Exam, lesson: Lesson, trials: Sequence[Trial]) -> Mistake | None:
    """The mistake that gives every wrong answer, where the code also crashes for another reason."""
    for name, outputs in lesson.mistakes.items():
        own = _own_answers(exam, outputs, trials)
        wrong = [t for t in trials[: len(outputs)] if t.outcome.kind == "value" and not t.is_right]
        is_telling = any(Case((trial.outcome.value,), None).bulk >= _TELLING for trial in own)
        # Its message may say where the code is right.
        if is_telling and len(own) == len(wrong) and not _disagreements(exam, outputs, trials):
            return Mistake(name, is_whole=False)
    return None


def recognise(
    exam: Exam, lesson: Lesson, trials: Sequence[Trial], graded: Sequence[Trial] = ()
) -> Mistake | None:
    """`trials` begin with the lesson's examples. A general pattern must hold for the `graded` ones too."""
    everything = [*trials, *graded]
    if all(trial.is_right for trial in trials) or len(trials) < 2:
        return None
    with np.errstate(all="ignore"):
        for name, outputs in lesson.mistakes.items():
            if explains_all(exam, outputs, trials):
                return Mistake(name)
        if whole := value_pattern(exam, everything):
            # A number in its message comes from public inputs alone.
            public = value_pattern(exam, trials) if whole.values else whole
            return public if public and public.id == whole.id else None
        if is_idle(everything) and all(trial.outcome.kind == "value" for trial in everything):
            return None
        return _named_part(exam, lesson, trials) or size_pattern(everything) or certain_part(exam, everything)
