"""Measures how much a wrong answer is like the right one. The search follows the edits that raise this.

It only steers, and earns no points. So it may be generous: any sign of progress counts, such as right
values in a wrong order, or values that are all too large by one factor.
"""

import math
from collections import Counter
from itertools import pairwise
from typing import Any

import numpy as np

# Thousands of answers are measured in one search, and the first values tell enough.
_MOST_VALUES = 400
_MOST_ITEMS = 8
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


def _values(answer: Any) -> list:
    """As `flat`, but a word in a list stays one value, and a complex number becomes two."""
    if isinstance(answer, np.ndarray):
        first = answer.ravel()[:_MOST_VALUES]
        return flat(np.stack([first.real, first.imag], -1) if first.dtype.kind == "c" else first)
    if isinstance(answer, list | tuple):
        values: list = []
        for item in answer[:_MOST_VALUES]:
            values += [item] if type(item) in (int, str) else _values(item)
        return values
    if isinstance(answer, set | frozenset):
        return _values(sorted(answer, key=repr))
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


def _correlation(pairs: list[tuple[float, float]]) -> float:
    """The squared correlation. It is 1 where one side is the other, scaled and shifted."""
    if len(pairs) < 3:
        return 0
    means = [sum(side) / len(pairs) for side in zip(*pairs, strict=True)]
    centred = [(one - means[0], other - means[1]) for one, other in pairs]
    spreads = sum(one * one for one, _ in centred) * sum(other * other for _, other in centred)
    return sum(one * other for one, other in centred) ** 2 / spreads if spreads > 1e-12 else 0


class Likeness:
    """Compares answers with one right answer."""

    def __init__(self, expected: Any) -> None:
        self._form = _form(expected)
        self._wanted = _values(expected)[:_MOST_VALUES]
        self._counts = Counter(self._wanted)
        self._neighbours = Counter(pairwise(self._wanted))
        numbers = [value for value in self._wanted if _is_number(value)]
        self._scale = max(1, math.hypot(*numbers) / math.sqrt(len(numbers) or 1))
        # Lists of different lengths are compared one by one, or a short one would shift all that follow.
        is_ragged = isinstance(expected, list) and bool(expected) and all(type(i) is list for i in expected)
        self._parts = [Likeness(item) for item in expected[:_MOST_ITEMS]] if is_ragged else []

    def of(self, answer: Any) -> float:
        """From 0, for nothing in common, to 1, for the same values in the same form."""
        if self._parts and isinstance(answer, list | tuple | np.ndarray) and (form := _form(answer)):
            of_parts = sum(part.of(item) for part, item in zip(self._parts, answer, strict=False))
            is_as_long = self._form is not None and form[0] == self._form[0]
            return (0.9 * of_parts / len(self._parts)) + (0.1 if is_as_long else 0)
        values = _values(answer)[:_MOST_VALUES]
        count = max(len(values), len(self._wanted), 1)
        side_by_side = list(zip(values, self._wanted, strict=False))
        numbers = [pair for pair in side_by_side if _is_number(pair[0]) and _is_number(pair[1])]
        equal_words = sum(one == other for one, other in side_by_side if not _is_number(other))
        ratios = Counter(f"{one / other:.3g}" for one, other in numbers if one and other)
        both_zero = sum(not one and not other for one, other in numbers)
        shares = (
            _form(answer) == self._form,
            # The right values in their places, anywhere, and next to their right neighbours.
            sum(one == other for one, other in side_by_side) / count,
            (Counter(values) & self._counts).total() / count,
            (Counter(pairwise(values)) & self._neighbours).total() / max(count - 1, 1),
            # Values that are near the right ones, and those that are off by one common factor.
            (equal_words + sum(1 / (1 + 10 * abs(one - other) / self._scale) for one, other in numbers))
            / count,
            (equal_words + both_zero + max(ratios.values(), default=0)) / count,
            _correlation(numbers) * len(side_by_side) / count,
        )
        return sum(shares) / len(shares)
