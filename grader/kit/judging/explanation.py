"""Finds up to three mistakes that together give a student's answers.

A hypothesis is some of the task's known mistakes, with some general changes on top. The search starts from
one wrong answer, and lists the hypotheses that give that answer. Further wrong answers then narrow the list.
Of those that remain, the one with the fewest mistakes is chosen.

A hypothesis may hold on some checks only. That is the case when there is one more fault, such as a table that
fits one block size alone.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import islice
from typing import Any

import numpy as np

from .changes import (
    ARRANGEMENTS,
    NumberChange,
    come_close,
    effective_changes,
    in_right_form,
    likely_number_changes,
    shows_work,
    with_changes,
)
from .contents import end_marker, numbers_in, sample_of, with_numbers
from .exam import Case, Exam, Lesson, agrees, options_of
from .findings import NOT_NUMBERS, Trial, identical

# What a prediction gives for an input whose answer was not stored.
UNKNOWN = object()
# By the ids of one to three known mistakes: what code that makes them answers to a case. None is an error.
Predictions = Mapping[tuple[str, ...], Callable[[Case], Any]]
# Joins those ids in the keys of `Lesson.mistakes`.
TOGETHER = " + "

_MOST_MISTAKES = 3
# So many values must be explained before chance is ruled out. A hypothesis that fits only in part needs more,
# and so does one with several general changes, since those can be bent to fit.
_TELLING_IF_WHOLE, _TELLING_IF_PART = 4, 8
# In a hypothesis that fits only in part, each mistake must show in so many answers.
_FEWEST_SHOWING = 3
# The rest bound the work, which is otherwise a few thousand comparisons for each wrong answer.
_MOST_STARTS = 3
_MOST_OPTIONS_FOR_COMBINATIONS = 4
_SAMPLE_SIZE = 64


@dataclass(frozen=True)
class Explanation:
    """Mistakes that together give the student's answers, on all inputs or on some."""

    mistakes: tuple[str, ...]
    is_whole: bool
    # The trials that were judged. Each counts as right here if the mistakes give its answer. There are none
    # where the answers only resemble those of the mistake.
    excused: tuple[Trial, ...] = field(default=(), compare=False, repr=False)
    # Which of the mistakes can be seen in a trial's answer. Empty if they do not give that answer.
    visible_in: Callable[[Trial], set[str]] = field(default=lambda trial: set(), compare=False, repr=False)


@dataclass(frozen=True)
class _Hypothesis:
    known: tuple[str, ...] = ()
    arrangement: str | None = None
    changes: tuple[NumberChange, ...] = ()
    # The changes of form that are undone in the student's answers first.
    forms: tuple[str, ...] = ()

    @property
    def ids(self) -> tuple[str, ...]:
        arrangement = [self.arrangement] if self.arrangement else []
        return (*self.known, *arrangement, *(change.id for change in self.changes), *self.forms)

    def without(self, mistake: str) -> "_Hypothesis":
        return _Hypothesis(
            tuple(name for name in self.known if name != mistake),
            None if self.arrangement == mistake else self.arrangement,
            tuple(change for change in self.changes if change.id != mistake),
            () if mistake in self.forms else self.forms,
        )


class _Answer:
    """A student's answer to one input, with what the search asks about it many times."""

    def __init__(self, trial: Trial) -> None:
        self.trial, self.right = trial, options_of(trial.case.expected)[0]
        self.has_value = trial.outcome.kind == "value"
        self._numbers: dict[tuple[str, ...], np.ndarray] = {}

    @cached_property
    def reformed(self) -> tuple[Any, list[str]]:
        return in_right_form(self.trial.outcome, self.right)

    def value(self, forms: tuple[str, ...]) -> Any:
        is_allowed = forms and set(self.reformed[1]) <= set(forms)
        return self.reformed[0] if is_allowed else self.trial.outcome.value

    def numbers(self, forms: tuple[str, ...]) -> np.ndarray:
        if forms not in self._numbers:
            self._numbers[forms] = numbers_in(self.value(forms))
        return self._numbers[forms]

    def aimed_at(self, predicted: Any) -> Any:
        """Of several possible answers, the one that the student's follows most closely.

        General changes are tried on that one alone. Made to any other, they would fit only by coincidence.
        """
        options = options_of(predicted)
        if len(options) == 1:
            return options[0]
        got = self.numbers(())

        def correlation(option: Any) -> float:
            right = numbers_in(option)
            if right.shape != got.shape or right.size < 2:
                return -1
            pair = np.array([sample_of(numbers.real, _SAMPLE_SIZE) for numbers in (right, got)])
            return float(np.nan_to_num(np.corrcoef(pair)[0, 1]))

        return max(options, key=correlation)

    @cached_property
    def evidence(self) -> int:
        """How many of its values differ from its commonest one. A single value counts as one."""
        value = self.reformed[0]
        numbers = sample_of(numbers_in(value), 100 * _SAMPLE_SIZE)
        if not numbers.size:
            return max(len(value) - 1, 1) if isinstance(value, str | bytes | list | tuple) else 1
        return max(int(numbers.size - np.unique(numbers, return_counts=True)[1].max()), 1)


def stored_predictions(lesson: Lesson) -> Predictions:
    """The predictions that the self-tests have: answers to the public examples, and to no other input."""
    position = {id(case): index for index, case in enumerate(lesson.examples)}

    def predict(outputs: Sequence[Any], case: Case) -> Any:
        index = position.get(id(case), len(outputs))
        return outputs[index] if index < len(outputs) else UNKNOWN

    return {tuple(key.split(TOGETHER)): partial(predict, outputs) for key, outputs in lesson.mistakes.items()}


class _MistakeSearch:
    def __init__(self, exam: Exam, predictions: Predictions, trials: Sequence[Trial]) -> None:
        self._exam, self._predictions = exam, predictions
        self._answers = [_Answer(trial) for trial in trials]
        self._wrong = [answer for answer in self._answers if answer.has_value and not answer.trial.is_right]

    def _predicted(self, known: tuple[str, ...], case: Case) -> Any:
        if not known:
            return case.expected
        return self._predictions[known](case) if known in self._predictions else UNKNOWN

    def _gives(self, hypothesis: _Hypothesis, option: Any, answer: _Answer) -> bool:
        """Whether the hypothesis's general changes turn the predicted `option` into the student's answer."""
        got = answer.value(hypothesis.forms)
        try:
            if hypothesis.arrangement:
                option = ARRANGEMENTS[hypothesis.arrangement](option)
                # A lenient comparison, such as one by PSNR, could accept values that were never moved.
                if not (
                    hypothesis.changes or come_close((), numbers_in(option), answer.numbers(hypothesis.forms))
                ):
                    return False
            if hypothesis.changes:
                changed = with_changes(
                    hypothesis.changes, numbers_in(option), answer.numbers(hypothesis.forms)
                )
                option = with_numbers(option, changed)
        except NOT_NUMBERS:
            return False
        arguments = answer.trial.case.arguments
        return agrees(self._exam.comparison, got, option, arguments) or agrees(identical, got, option, ())

    def _is_own(self, hypothesis: _Hypothesis, answer: _Answer) -> bool:
        """Whether the hypothesis predicts this very answer."""
        predicted = self._predicted(hypothesis.known, answer.trial.case)
        if predicted is UNKNOWN or predicted is None or not answer.has_value:
            return False
        is_changed = hypothesis.changes or hypothesis.arrangement
        options = [answer.aimed_at(predicted)] if is_changed else options_of(predicted)
        return any(self._gives(hypothesis, option, answer) for option in options)

    def _allows(self, hypothesis: _Hypothesis, answer: _Answer) -> bool:
        """Whether the answer does not speak against the hypothesis."""
        predicted = self._predicted(hypothesis.known, answer.trial.case)
        return predicted is UNKNOWN or predicted is None or self._is_own(hypothesis, answer)

    def _on_top_of(self, start: _Hypothesis, option: Any, answer: _Answer) -> Iterator[_Hypothesis]:
        """`start` with each sequence of changes of numbers that turns `option` into the student's answer."""
        if self._is_own(start, answer):
            yield start
        room = _MOST_MISTAKES - len(start.ids)
        if not room:
            return
        right = numbers_in(ARRANGEMENTS[start.arrangement](option) if start.arrangement else option)
        got = answer.numbers(start.forms)
        if right.size != got.size:  # A task may accept a list with or without its last zeros.
            right, got = right[right != 0], got[got != 0]
        if right.size != got.size or not got.size:
            return
        right, got = sample_of(right, _SAMPLE_SIZE), sample_of(got, _SAMPLE_SIZE)
        for changes in likely_number_changes(right, got, answer.right, room):
            hypothesis = replace(start, changes=changes)
            if self._gives(hypothesis, option, answer):
                yield hypothesis

    def _hypotheses_for(self, answer: _Answer) -> list[_Hypothesis]:
        """All that give this answer, the simplest first. A known mistake comes before a general change."""
        case = answer.trial.case
        found: list[_Hypothesis] = []
        has_few_options = len(options_of(case.expected)) <= _MOST_OPTIONS_FOR_COMBINATIONS
        for known in [(), *(names for names in self._predictions if has_few_options or len(names) == 1)]:
            predicted = self._predicted(known, case)
            if predicted is UNKNOWN or predicted is None:
                continue
            starts = [
                _Hypothesis(known, arrangement, (), forms)
                for forms in dict.fromkeys([(), tuple(answer.reformed[1])])
                for arrangement in (None, *ARRANGEMENTS)
            ]
            option = answer.aimed_at(predicted)
            for start in (each for each in starts if len(each.ids) <= _MOST_MISTAKES):
                with suppress(*NOT_NUMBERS):
                    found += self._on_top_of(start, option, answer)
        if _Hypothesis() in found:  # The values are right, so it is their type that the task refuses.
            return []
        return sorted(dict.fromkeys(found), key=lambda each: (len(each.ids), -len(each.known)))

    def _narrowed(self, hypotheses: list[_Hypothesis]) -> _Hypothesis:
        """The simplest of those that give the most wrong answers, as far as a greedy search finds it."""
        explained: list[_Answer] = []
        for answer in self._wrong:
            if self._allows(hypotheses[0], answer):
                explained.append(answer)
                continue
            better = [each for each in hypotheses if self._is_own(each, answer)]
            better = [each for each in better if all(self._allows(each, other) for other in explained[:3])]
            if better:
                hypotheses = better
        return hypotheses[0]

    def _visible_in(self, hypothesis: _Hypothesis, trial: Trial) -> set[str]:
        answer = _Answer(trial)
        with np.errstate(all="ignore"):
            if trial.is_right or not self._is_own(hypothesis, answer):
                return set()
            return {name for name in hypothesis.ids if not self._is_own(hypothesis.without(name), answer)}

    def _has_no_idle_change(self, hypothesis: _Hypothesis, own: Sequence[_Answer]) -> bool:
        """Whether each change of numbers really alters some answer that the hypothesis explains."""
        idle = {change.id for change in hypothesis.changes}
        for answer in own:
            if idle:
                predicted = answer.aimed_at(self._predicted(hypothesis.known, answer.trial.case))
                if hypothesis.arrangement:
                    predicted = ARRANGEMENTS[hypothesis.arrangement](predicted)
                got = answer.numbers(hypothesis.forms)
                idle -= effective_changes(hypothesis.changes, numbers_in(predicted), got)
        return not idle

    def _seen_too_rarely(self, hypothesis: _Hypothesis, own: Sequence[_Answer]) -> str | None:
        """A mistake that shows in so few answers that another fault could have given them by coincidence."""
        for name in hypothesis.ids:
            simpler = hypothesis.without(name)
            showing = (answer for answer in own if not self._is_own(simpler, answer))
            if len(list(islice(showing, _FEWEST_SHOWING))) < _FEWEST_SHOWING:
                return name
        return None

    def _judged(self, hypothesis: _Hypothesis) -> Explanation | None:
        """The explanation, if the evidence for the hypothesis is strong enough."""
        excused = [
            replace(answer.trial, is_right=self._allows(hypothesis, answer))
            for answer in self._answers
            if self._predicted(hypothesis.known, answer.trial.case) is not UNKNOWN
        ]
        is_whole = all(trial.is_right for trial in excused)
        own = [answer for answer in self._wrong if self._is_own(hypothesis, answer)]
        if not is_whole and (doubtful := self._seen_too_rarely(hypothesis, own)):
            simpler = hypothesis.without(doubtful)
            return self._judged(simpler) if simpler.ids else None
        general_changes = len(hypothesis.ids) - len(hypothesis.known) - len(hypothesis.forms)
        needed = (_TELLING_IF_WHOLE if is_whole else _TELLING_IF_PART) * max(general_changes, 1) ** 2
        if sum(answer.evidence for answer in own) < needed:
            return None
        # Right answers where the mistakes would give wrong ones show that the code does something else.
        contradicting = [a for a in self._answers if a.trial.is_right and not self._allows(hypothesis, a)]
        if 2 * len(contradicting) > len(own) or not self._has_no_idle_change(hypothesis, own):
            return None
        # A last text that changes with the input is a part of the answer, and no marker.
        if "general.no_ending" in hypothesis.forms and not end_marker([each.right for each in self._answers]):
            return None
        own_cases = {id(answer.trial.case) for answer in own}
        explains_a_check = any(
            is_right and not own_cases.isdisjoint(map(id, group.cases))
            for group, is_right in zip(self._exam.groups, right_checks(self._exam, excused), strict=True)
        )
        if not (is_whole or explains_a_check or 2 * len(own) >= len(self._wrong)):
            return None
        return Explanation(hypothesis.ids, is_whole, tuple(excused), partial(self._visible_in, hypothesis))

    def _starts(self) -> list[_Answer]:
        """A telling wrong answer from each check and from the examples, those of weighty checks first."""
        check_of = {id(case): index for index, group in enumerate(self._exam.groups) for case in group.cases}
        best: dict[int | None, _Answer] = {}
        for answer in sorted(self._wrong, key=_unfitness_as_start):
            best.setdefault(check_of.get(id(answer.trial.case)), answer)
        example = [best.pop(None)] if None in best else []
        by_weight = sorted(best.items(), key=lambda item: -self._exam.groups[item[0] or 0].weight)
        starts = [answer for _, answer in by_weight]
        return [*starts[:1], *example, *starts[1:]][:_MOST_STARTS]

    def explanation(self) -> Explanation | None:
        """The whole explanation that is found first, or else the one that explains the most answers."""
        best: Explanation | None = None
        for start in self._starts():
            if best and best.visible_in(start.trial):
                continue
            hypotheses = self._hypotheses_for(start)
            found = self._judged(self._narrowed(hypotheses)) if hypotheses else None
            if found and found.is_whole:
                return found
            if found and (not best or _count_right(found.excused) > _count_right(best.excused)):
                best = found
        return best


def _unfitness_as_start(answer: _Answer) -> tuple[bool, int, int]:
    """A start should rule out chance, and be quick to predict."""
    case = answer.trial.case
    return answer.evidence < _TELLING_IF_PART, len(options_of(case.expected)), max(case.bulk_with_answer, 64)


def _count_right(trials: Sequence[Trial]) -> int:
    return sum(trial.is_right for trial in trials)


def right_checks(exam: Exam, trials: Sequence[Trial]) -> tuple[bool, ...]:
    """For each check, whether it was tried and every trial of it is right."""
    results = {id(trial.case): trial.is_right for trial in trials}
    tried = ([results[id(case)] for case in group.cases if id(case) in results] for group in exam.groups)
    return tuple(bool(outcomes) and all(outcomes) for outcomes in tried)


def explain(exam: Exam, predictions: Predictions, trials: Sequence[Trial]) -> Explanation | None:
    """The mistakes that give the answers of these trials, or None if no hypothesis is convincing."""
    with np.errstate(all="ignore"):
        return _MistakeSearch(exam, predictions, trials).explanation() if shows_work(trials) else None
