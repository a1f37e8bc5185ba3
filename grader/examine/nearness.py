"""Measures how near wrong answers are to the right ones, for any task and with no list of mistakes.

There are several measures, since code can be nearly right in several ways: most inputs come out right, most
values are in their place, the values are right but misplaced, or they follow the right ones up and down.

Work that deserves nothing is often near too. A blurred picture is much like the input, for example. So each
measure counts only by how far it exceeds its baseline: the best that an echo of an argument, a constant
answer or chance would get.
"""

import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from statistics import fmean
from typing import Any

import numpy as np

from ..kit.catalogue import Catalogue
from ..kit.judging.changes import in_right_form, shows_work
from ..kit.judging.contents import is_numeric_array, numbers_in, parts_of, sample_of
from ..kit.judging.exam import Case, CaseGroup, Exam, agrees, options_of
from ..kit.judging.findings import Trial, identical
from ..kit.judging.showing import nearest_option

# A value is in its place if it is this near, as a part of the spread of the right values.
_TOLERANCE = 0.02
# Fewer values than this are alike by chance too often.
_FEWEST_VALUES, _FEWEST_FOR_CORRELATION = 3, 8
# A picture is judged by a sample of about this many values.
_MOST_VALUES = 2048
# Where the baseline gets more than this, too little is left to tell work from no work.
_HIGHEST_BASELINE = 0.85
# Chance reaches this degree now and then, so less counts as none.
_LEAST_DEGREE = 0.15
# A text is compared as a number of its own, far above all real ones.
_FIRST_TEXT_CODE = 1e30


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
        return say(f"near.{self.measure}", percent=percent, title=say(self.check) if self.check else "")


def _items(value: Any) -> Any:
    """A text as its words or letters, and a set or a dict as a list in a fixed order."""
    if isinstance(value, str | bytes):
        words = value.split() if isinstance(value, str) else []
        return words if len(words) > 1 else list(value)
    if isinstance(value, set | frozenset):
        return sorted(value, key=repr)
    return sorted(value.items(), key=repr) if isinstance(value, dict) else value


def _codes(value: Any) -> np.ndarray:
    """All values as one row of numbers."""
    codes: list[Any] = []
    for part in parts_of(value):
        if is_numeric_array(part) and part is value:
            return numbers_in(part)
        if type(part) is float or (type(part) is int and abs(part) < _FIRST_TEXT_CODE):
            codes.append(part)
        elif (numbers := numbers_in(part)).size:
            codes += numbers.tolist()
        elif not isinstance(part, int):
            codes.append(_FIRST_TEXT_CODE * (1 + zlib.crc32(ascii(part).encode())))
    return np.array(codes, complex if any(isinstance(code, complex) for code in codes) else float)


def _is_nested(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 1 and len(value) > 0
    return (
        isinstance(value, list | tuple) and len(value) > 0 and isinstance(value[0], list | tuple | np.ndarray)
    )


def _side_by_side(got: Any, right: Any) -> tuple[np.ndarray, np.ndarray]:
    """The values at the places that both answers have."""
    if is_numeric_array(got) and is_numeric_array(right) and got.ndim == right.ndim:
        common = tuple(slice(min(sides)) for sides in zip(got.shape, right.shape, strict=True))
        return numbers_in(np.asarray(got[common])), numbers_in(np.asarray(right[common]))
    if _is_nested(got) and _is_nested(right):
        pairs = [_side_by_side(theirs, ours) for theirs, ours in zip(got, right, strict=False)]
        return np.concatenate([pair[0] for pair in pairs]), np.concatenate([pair[1] for pair in pairs])
    theirs, ours = _codes(got), _codes(right)
    return theirs[: len(ours)], ours[: len(theirs)]


def _thinned(values: np.ndarray) -> np.ndarray:
    return sample_of(values, _MOST_VALUES)


class _Pair:
    """An answer beside the right one. Each measure goes from 0 to 1, or is None where it does not apply."""

    def __init__(self, got: Any, right: Any, counts_all: bool = False) -> None:
        """Unless it `counts_all`, the commonest right value is left out, and short answers are not judged."""
        self._got, self._right, self._counts_all = _items(got), _items(right), counts_all
        self._fewest = 1 if counts_all else _FEWEST_VALUES
        self._theirs, self._ours = _codes(self._got), _codes(self._right)
        theirs, ours = _side_by_side(self._got, self._right)
        self._aligned = _thinned(theirs), _thinned(ours)
        # The part of the larger answer that has a counterpart in the other.
        self._overlap = len(ours) / max(len(self._theirs), len(self._ours), 1)

    @cached_property
    def _tolerance(self) -> float:
        sample = _thinned(self._ours)
        sample = np.sort(sample[np.abs(sample) < _FIRST_TEXT_CODE].real)
        # The extreme values are left out, or one large value would let all the others pass.
        margin = len(sample) // 20
        return _TOLERANCE * float(sample[-1 - margin] - sample[margin]) if len(sample) else 0

    @cached_property
    def _commonest(self) -> complex:
        """Such as the zeros of a padding, which any code gets right. NaN if no value stands out."""
        if self._counts_all:
            return np.nan
        values, counts = np.unique(np.round(_thinned(self._ours), 6), return_counts=True)
        return values[counts.argmax()] if counts.max() > max(2, counts.sum() / 8) else np.nan

    def _is_informative(self, values: np.ndarray) -> np.ndarray:
        return ~(np.abs(values - self._commonest) <= self._tolerance)

    def in_place(self, shift: int = 0) -> float | None:
        """The part of the values that are in their place. With a `shift`, that is what chance gets."""
        if len(self._ours) < self._fewest or not self._is_informative(_thinned(self._ours)).any():
            return None
        theirs, ours = self._aligned
        theirs = np.roll(theirs, shift * (len(theirs) // 3 + 1))
        counted = self._is_informative(ours) | self._is_informative(theirs)
        is_near = np.abs(theirs - ours) <= self._tolerance
        return float(is_near[counted].mean()) * self._overlap if counted.any() else 0

    @cached_property
    def _tokens(self) -> tuple[list, list] | None:
        if not self._fewest <= len(self._ours) <= 8 * _MOST_VALUES or len(self._theirs) > 16 * _MOST_VALUES:
            return None
        theirs, ours = (values[self._is_informative(values)] for values in (self._theirs, self._ours))
        return np.round(theirs, 2).tolist(), np.round(ours, 2).tolist()

    def anywhere(self) -> float | None:
        """The part of the right values that the answer has, wherever they stand."""
        return self._in_common(*self._tokens) if self._tokens else None

    def neighbours(self) -> float | None:
        """The part of the pairs of neighbouring values that are neighbours in the answer too."""
        if self._tokens is None:
            return None
        return self._in_common(*([frozenset(pair) for pair in pairwise(row)] for row in self._tokens))

    def correlated(self) -> float | None:
        """The square of the correlation with the right values."""
        if len(self._ours) < _FEWEST_FOR_CORRELATION:
            return None
        theirs, ours = self._aligned
        are_numbers = (np.abs(theirs) < _FIRST_TEXT_CODE) & (np.abs(ours) < _FIRST_TEXT_CODE)
        if are_numbers.sum() < _FEWEST_FOR_CORRELATION:
            return 0
        theirs, ours = (values[are_numbers] - values[are_numbers].mean() for values in (theirs, ours))
        # A few large values must not decide it.
        theirs, ours = (values / np.sqrt(np.abs(values) + 1e-12) for values in (theirs, ours))
        correlation = (np.vdot(theirs, ours) / (np.linalg.norm(theirs) * np.linalg.norm(ours))).real
        return float(correlation**2) * self._overlap if correlation > 0 else 0

    def _in_common(self, theirs: list, ours: list) -> float | None:
        if len(ours) < self._fewest:
            return None
        return (Counter(theirs) & Counter(ours)).total() / max(len(theirs), len(ours))


_MEASURES: dict[str, Callable[[_Pair], float | None]] = {
    "in_place": _Pair.in_place,
    "neighbours": _Pair.neighbours,
    "anywhere": _Pair.anywhere,
    "correlated": _Pair.correlated,
}
# Values in the wrong places, or only in step with the right ones, are weaker signs of sound code.
_WEIGHTS = {"in_place": 1, "neighbours": 0.9, "anywhere": 0.6, "correlated": 0.8}


def _gain(amount: float, baseline: float) -> float:
    """How much of the way from the baseline to 1 the amount has come."""
    return 0 if baseline > _HIGHEST_BASELINE else max(amount - baseline, 0) / (1 - baseline)


def _right_answer(case: Case) -> Any:
    return options_of(case.expected)[0]


def _inputs_right(exam: Exam, trials: Sequence[Trial]) -> Nearness:
    """How many inputs come out right, beyond those that one constant or an echo gets right."""
    cases = [trial.case for trial in trials]
    small = [case for case in cases if case.bulk_with_answer <= _MOST_VALUES]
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
        self.trial = trial
        right = _right_answer(trial.case)
        self._own: _Pair | None = None
        self._compared: tuple[Any, Any] | None = None
        if trial.outcome.kind == "value" and not trial.is_right:
            got = in_right_form(trial.outcome, right)[0]
            if not any(
                agrees(identical, got, stock, ()) for stock in (*trial.case.arguments, *stock_answers)
            ):
                self._compared = got, nearest_option(trial.case.expected, got)
                self._own = _Pair(*self._compared)
        constant = _right_answer(other) if other else None
        echoes = [each for each in trial.case.arguments if not isinstance(each, int | float)]
        self._baselines = [_Pair(value, right) for value in (constant, *echoes)]

    def plain_amount(self, name: str) -> float:
        """The student's amount with every value counted, as the feedback states it."""
        if self.trial.is_right:
            return 1
        return (_MEASURES[name](_Pair(*self._compared, counts_all=True)) or 0) if self._compared else 0

    def amounts(self, name: str) -> list[float] | None:
        """The student's amount, and then each baseline's. None if the measure does not apply."""
        measure = _MEASURES[name]
        baselines = [measure(pair) for pair in self._baselines]
        if baselines[0] is None:
            return None
        own = 1 if self.trial.is_right else self._own and measure(self._own)
        chance = self._own.in_place(shift=1) if self._own and name == "in_place" else 0
        return [amount or 0 for amount in (own, chance, *baselines)]


def _nearness_in_check(group: CaseGroup, judged: Sequence[_Judged]) -> Nearness:
    degrees = dict.fromkeys(_MEASURES, 0.0)
    for name in _MEASURES:
        if rows := [row for each in judged if (row := each.amounts(name))]:
            amount, *baselines = (fmean(column) for column in zip(*rows, strict=False))
            degrees[name] = _WEIGHTS[name] * _gain(amount, max(baselines))
    best = max(degrees, key=lambda name: degrees[name])
    return Nearness(degrees[best], best, group.title, fmean(each.plain_amount(best) for each in judged))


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
    best = max((nearness for _, nearness in failed), key=lambda each: each.degree, default=None)
    if best and best.degree >= _LEAST_DEGREE:
        total = sum(group.weight for group in exam.groups)
        average = 1 - sum(group.weight * (1 - nearness.degree) for group, nearness in failed) / total
        # The best check shows what the code can do, and the average how often it does that.
        degree = (best.degree + average) / 2
        nearest = nearest if nearest.degree > degree else replace(best, degree=degree)
    return nearest if nearest.degree >= _LEAST_DEGREE else None
