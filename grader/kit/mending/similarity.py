"""Measures how much a wrong answer is like the right one. The search follows the edits that raise this.

It only steers, and earns no points. So it may be generous: any sign of progress counts, such as right
values in a wrong order, or values that are all too large by one factor.
"""

import math
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from operator import eq, mul
from typing import Any

import numpy as np

# Thousands of answers are measured in one search, and the first values tell enough.
_MOST_VALUES, _MOST_MEASURED = 400, 100
_MOST_ITEMS = 8
# Beside right values in their places, what each other sign of progress counts for at its best.
_FOR_A_PATTERN, _FOR_CORRELATION = 0.75, 0.6
# The part of the measure that is for the right shape or length.
_FOR_THE_FORM = 0.1
# Larger numbers are treated as names: they can be equal, but not near.
_LARGEST_NUMBER = 1e15


def flat(value: Any) -> list:
    """The first values of an answer in one list, rounded so that the noise of floating point is gone."""
    if isinstance(value, np.ndarray):
        values = value.ravel()[:_MOST_VALUES]
        with np.errstate(all="ignore"):
            return (values.round(3) if value.dtype.kind in "fc" else values).tolist()
    if isinstance(value, dict):
        return flat([*value, *value.values()])
    if isinstance(value, list | tuple):
        return [part for item in value[:_MOST_VALUES] for part in flat(item)]
    if isinstance(value, str | bytes):
        return list(value)
    return [round(value, 3) if type(value) is float else value]


def values_of(answer: Any) -> list:
    """As `flat`, but a word in a list stays one value, and a complex number becomes two."""
    if isinstance(answer, np.ndarray):
        first = answer.ravel()[:_MOST_VALUES]
        return flat(np.stack([first.real, first.imag], -1) if first.dtype.kind == "c" else first)
    if isinstance(answer, list | tuple):
        values: list = []
        for item in answer[:_MOST_VALUES]:
            values += [item] if type(item) in (int, str) else values_of(item)
        return values
    if isinstance(answer, set | frozenset):
        return values_of(sorted(answer, key=repr))
    return flat(answer)


def _form(answer: Any) -> tuple | None:
    """The shape of an array, and the length of a list or a text. None for a single value."""
    if isinstance(answer, np.ndarray):
        return answer.shape
    if isinstance(answer, list | tuple) and answer and all(type(row) is list for row in answer):
        return len(answer), len(answer[0])
    return (len(answer),) if isinstance(answer, list | tuple | str | bytes | dict | set) else None


def _is_number(value: Any) -> bool:
    return type(value) in (int, float, bool) and abs(value) < _LARGEST_NUMBER


def _in_common(values: Iterable, counts: dict) -> int:
    """How many of the values are among those that `counts` counts, each used once."""
    left, found = dict(counts), 0
    for value in values:
        if left.get(value):
            left[value] -= 1
            found += 1
    return found


def _repeats(values: list) -> int:
    """How many of the values equal an earlier one."""
    return len(values) - len(set(values))


def _correlation(pairs: list[tuple[float, float]]) -> float:
    """Near 1 where one side is the other, scaled and shifted. A few values often correlate by chance."""
    count = len(pairs)
    if count < 3:
        return 0
    ones, others = zip(*pairs, strict=True)
    sum_of_ones, sum_of_others = sum(ones), sum(others)
    together = sum(map(mul, ones, others)) - sum_of_ones * sum_of_others / count
    spreads = (math.hypot(*ones) ** 2 - sum_of_ones**2 / count) * (
        math.hypot(*others) ** 2 - sum_of_others**2 / count
    )
    return min(together**2 / spreads, 1) ** (1 + 16 / count) if spreads > 1e-6 else 0


class Likeness:
    """Compares answers with one right answer."""

    def __init__(self, expected: Any, echoes: Iterable = ()) -> None:
        """`echoes` are answers that take no work, such as the task's arguments."""
        self._form = _form(expected)
        self._wanted = values_of(expected)[:_MOST_MEASURED]
        self._counts = Counter(self._wanted)
        self._neighbours = Counter(pairwise(self._wanted))
        numbers = [value for value in self._wanted if _is_number(value)]
        # A value counts as half near when it is off by a tenth of the typical size.
        self._near = max(1, math.hypot(*numbers) / math.sqrt(len(numbers) or 1)) / 10
        # Lists of different lengths are compared one by one, or a short one would shift all that follow.
        is_ragged = isinstance(expected, list) and bool(expected) and all(type(i) is list for i in expected)
        self._parts = [Likeness(item) for item in expected[:_MOST_ITEMS]] if is_ragged else []
        zeros = [np.zeros(expected.shape)] if isinstance(expected, np.ndarray) else []
        self._for_no_work = max(map(self._measured, [*echoes, *zeros]), default=0)

    def of(self, answer: Any) -> float:
        """From 0, for nothing in common, to nearly 1, for the same values in the same form."""
        return self._discounted(self._measured(answer))

    @property
    def of_no_work(self) -> float:
        """The likeness of the best echo, or of zeros."""
        return self._discounted(self._for_no_work)

    def _discounted(self, likeness: float) -> float:
        """Many edits only make the code hand back its input, or zeros. What those reach counts half."""
        return (likeness - min(likeness, self._for_no_work) / 2) / (1 - self._for_no_work / 2)

    def _measured(self, answer: Any) -> float:
        form = _form(answer)
        if self._parts and form and self._form and isinstance(answer, list | tuple | np.ndarray):
            of_values = sum(part._measured(item) for part, item in zip(self._parts, answer, strict=False))
            of_values, is_same_form = of_values / len(self._parts), form[0] == self._form[0]
        else:
            of_values, is_same_form = self._of_values(values_of(answer)[:_MOST_MEASURED]), form == self._form
        return (1 - _FOR_THE_FORM) * of_values + (_FOR_THE_FORM if is_same_form else 0)

    def _of_values(self, values: list) -> float:
        count = max(len(values), len(self._wanted), 1)
        side_by_side = list(zip(values, self._wanted, strict=False))
        numbers = [pair for pair in side_by_side if _is_number(pair[0]) and _is_number(pair[1])]
        in_place = sum(map(eq, values, self._wanted))
        words_in_place = in_place - sum(one == other for one, other in numbers)
        ratios = [round(math.log(abs(one / other)), 2) for one, other in numbers if one and other]
        differences = [round(one - other, 2) for one, other in numbers]
        near = words_in_place + sum(self._near / (self._near + abs(each)) for each in differences)
        anywhere = _in_common(values, self._counts)
        patterns = (
            # The right values anywhere, and next to their right neighbours.
            anywhere / count,
            _in_common(pairwise(values), self._neighbours) / max(count - 1, 1),
            # Values that are off by a common factor, by a common amount, or by little.
            _repeats(ratios) / max(count - 1, 1),
            _repeats(differences) / max(count - 1, 1),
            near / count,
        )
        signs = (
            in_place / count,
            *(_FOR_A_PATTERN * pattern for pattern in patterns),
            _FOR_CORRELATION * _correlation(numbers) * len(numbers) / count,
        )
        # One clear sign means more than several faint ones.
        return (max(signs) + sum(signs) / len(signs)) / 2
