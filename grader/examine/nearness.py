"""Measures how near wrong answers are to the right ones, for any task and with no list of mistakes.

There are several measures, since code can be nearly right in several ways: most inputs come out right, most
values are in their place, the values are right but misplaced, or they follow the right ones up and down.

Work that deserves nothing is often near too. A blurred picture is much like the input, for example. So each
measure counts only by how far it exceeds its baseline: the best that an echo of an argument, a constant
answer or chance would get.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any

import numpy as np

from ..kit.catalogue import Catalogue
from ..kit.judging.changes import in_right_form, shows_work
from ..kit.judging.contents import numbers_in
from ..kit.judging.exam import Case, CaseGroup, Exam, agrees, options_of
from ..kit.judging.findings import Trial, identical
from ..kit.judging.showing import nearest_option
from .answer_measures import SAMPLE_SIZE, AnswerPair

# Chance reaches this degree now and then, so less counts as none.
_LEAST_DEGREE = 0.18


@dataclass(frozen=True)
class _Measure:
    of: Callable[..., float | None]
    # Values in the wrong places, or only in step with the right ones, are weaker signs of sound code.
    weight: float
    # Where a baseline gets more than this, too little is left to tell work from no work.
    highest_baseline: float = 0.85


_MEASURES = {
    # A blurred photograph has nearly all values close to its input's, but enough values for the rest to tell.
    "in_place": _Measure(AnswerPair.in_place, 1, highest_baseline=0.97),
    "in_order": _Measure(AnswerPair.in_order, 0.9),
    "anywhere": _Measure(AnswerPair.anywhere, 0.5),
    "correlated": _Measure(AnswerPair.correlated, 0.7),
}


@dataclass(frozen=True)
class Nearness:
    """How near a task's answers are to the right ones, by the measure that favours them most."""

    # From 0, for no nearer than the baseline, to 1.
    degree: float
    # The message "near.<measure>" says what is right, with the numbers below.
    measure: str
    # The key of the title of the check that the numbers are about. Empty if they are about the whole task.
    check: str = ""
    # What the measure found, from 0 to 1, with every value counted and no baseline subtracted.
    amount: float = 0

    def in_words(self, say: Catalogue) -> str:
        """One sentence on what is right. Its figure is rounded down, so that it stays true."""
        percent = 5 * int(self.amount * 20 + 1e-9)
        for_all = f"near.all.{self.measure}"
        key = for_all if percent == 100 and for_all in say else f"near.{self.measure}"
        return say(key, percent=percent, title=say(self.check) if self.check else "")


def _gain(amount: float, baseline: float, highest: float = _Measure.highest_baseline) -> float:
    """How much of the way from the baseline to 1 the amount has come."""
    return 0 if baseline > highest else max(amount - baseline, 0) / (1 - baseline)


def _right_answer(case: Case) -> Any:
    return options_of(case.expected)[0]


def _inputs_right(exam: Exam, trials: Sequence[Trial]) -> Nearness:
    """How many inputs come out right, beyond those that one constant or an echo gets right."""
    cases = [trial.case for trial in trials]
    small = [case for case in cases if case.bulk_with_answer <= SAMPLE_SIZE]
    counts = [0]
    for constant in (trial.outcome.value for trial in trials if trial.is_right):
        counts.append(sum(agrees(identical, constant, _right_answer(case), ()) for case in small))
    for position in range(min(len(case.arguments) for case in cases)):
        echoes = ((case.arguments[position], case) for case in cases)
        counts.append(sum(agrees(exam.comparison, echo, c.expected, c.arguments) for echo, c in echoes))
    amount = sum(trial.is_right for trial in trials) / len(trials)
    return Nearness(_gain(amount, max(counts) / len(trials)), "inputs", "", amount)


class _Judged:
    """One trial, with what the student's answer and each baseline get on each measure."""

    def __init__(self, trial: Trial, other: Case | None, stock_answers: Sequence[Any]) -> None:
        self._is_right, arguments = trial.is_right, trial.case.arguments
        right = _right_answer(trial.case)
        # The student's wrong answer and the right one. None where there is no answer that took work.
        self._answers: tuple[Any, Any] | None = None
        if trial.outcome.kind == "value" and not trial.is_right:
            got = in_right_form(trial.outcome, right)[0]
            if not any(agrees(identical, got, stock, ()) for stock in (*arguments, *stock_answers)):
                self._answers = got, nearest_option(trial.case.expected, got)
        self._own = AnswerPair(*self._answers) if self._answers else None
        echoes = [argument for argument in arguments if not isinstance(argument, int | float)]
        # An echo is also tried as one row, since a reshape takes no work either.
        idle_answers = [_right_answer(other) if other else None, *echoes, *map(numbers_in, echoes)]
        self._baselines = [AnswerPair(answer, right, forgives_extras=True) for answer in idle_answers]

    def plain_amount(self, measure: _Measure) -> float:
        """The student's amount with every value counted, as the feedback states it."""
        if self._answers is None:
            return float(self._is_right)
        return measure.of(AnswerPair(*self._answers, counts_all=True)) or 0

    def amounts(self, measure: _Measure) -> list[float] | None:
        """The student's amount, and then each baseline's. None if the measure does not apply."""
        baselines = [measure.of(pair) for pair in self._baselines]
        if baselines[0] is None:
            return None
        own, chance = float(self._is_right), 0.0
        if self._own:
            own, chance = measure.of(self._own) or 0, measure.of(self._own, by_chance=True) or 0
        return [own, chance, *(amount or 0 for amount in baselines)]


def _degree(measure: _Measure, judged: Sequence[_Judged]) -> float:
    rows = [row for each in judged if (row := each.amounts(measure))]
    if not rows:
        return 0
    amount, *baselines = (fmean(column) for column in zip(*rows, strict=False))
    return measure.weight * _gain(amount, max(baselines), measure.highest_baseline)


def _nearness_in_check(group: CaseGroup, judged: Sequence[_Judged]) -> Nearness:
    degrees = {name: _degree(measure, judged) for name, measure in _MEASURES.items()}
    # Correlation is easily high, and says the least. It counts only where no other measure finds anything.
    best = max(
        degrees, key=lambda name: (degrees[name] >= _LEAST_DEGREE, name != "correlated", degrees[name])
    )
    amount = fmean(each.plain_amount(_MEASURES[best]) for each in judged)
    # Where the plain figure is small, the sentence would praise nothing.
    return Nearness(degrees[best] if amount >= _LEAST_DEGREE else 0, best, group.title, amount)


def _stock_answers(trial: Trial, trials: Sequence[Trial], public: Sequence[Case]) -> list[Any]:
    """Answers that take no work: a public example's, or the code's own for an input with another answer."""
    own = [
        other.outcome.value
        for other in trials
        if other is not trial and other.case.size == trial.case.size and other.outcome.kind == "value"
    ]
    return [*own, *(_right_answer(case) for case in public if case is not trial.case)]


def _failed_checks(
    exam: Exam, trials: Sequence[Trial], public: Sequence[Case]
) -> Iterator[tuple[CaseGroup, Nearness]]:
    by_case = {id(trial.case): trial for trial in trials}
    for group in exam.groups:
        own = [by_case[id(case)] for case in group.cases if id(case) in by_case]
        if not own:
            yield group, Nearness(0, "inputs")
        elif not all(trial.is_right for trial in own):
            # The right answer to the check's next input is what a constant would return.
            others = [trial.case for trial in own[1:] + own[:1]] if own[1:] else [None]
            judged = [
                _Judged(trial, other, _stock_answers(trial, trials, public))
                for trial, other in zip(own, others, strict=True)
            ]
            yield group, _nearness_in_check(group, judged)


def nearness_of(exam: Exam, trials: Sequence[Trial], public: Sequence[Case] = ()) -> Nearness | None:
    """How near the answers are, or None if they are no nearer than work that deserves nothing.

    Args:
        exam: The task.
        trials: The code's answers to the task's checks.
        public: The public examples. A wrong answer that is a copy of one of theirs counts for nothing.
    """
    with np.errstate(all="ignore"):
        if not shows_work(trials):
            return None
        nearest = _inputs_right(exam, trials)
        failed = list(_failed_checks(exam, trials, public))
    found = [nearness for _, nearness in failed if nearness.degree >= _LEAST_DEGREE]
    best = max(found, key=lambda each: (each.measure != "correlated", each.degree), default=None)
    if best:
        total = sum(group.weight for group in exam.groups)
        average = 1 - sum(group.weight * (1 - nearness.degree) for group, nearness in failed) / total
        # The best check shows what the code can do, and the average how often it does that.
        degree = (best.degree + average) / 2
        nearest = nearest if nearest.degree > degree else replace(best, degree=degree)
    return nearest if nearest.degree >= _LEAST_DEGREE else None
