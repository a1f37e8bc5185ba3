"""Four ways to measure how alike one answer is to the right one. Each goes from 0 to 1."""

import zlib
from collections import Counter
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from ..kit.judging.contents import is_numeric_array, numbers_in, parts_of, sample_of

# A value is in its place if it is this near, as a part of the spread of the right values.
_TOLERANCE = 0.02
# Fewer values than this are alike by chance too often.
_FEWEST_VALUES, _FEWEST_FOR_CORRELATION = 3, 8
# A picture is judged by a sample of about this many values. Measures that need all values skip larger ones.
SAMPLE_SIZE, _MOST_UNSAMPLED = 2048, 20_000
# A text is compared as a number of its own, far above all real ones.
_FIRST_TEXT_CODE = 1e30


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


class AnswerPair:
    """An answer beside the right one. A measure gives None where it does not apply to the right answer.

    Args:
        got: The answer that is judged.
        right: The right answer.
        counts_all: Count every value. By default the commonest right value is left out, such as the zeros of
            a padding, since any code gets that one right. Very short answers are then left out too.
        forgives_extras: Values beyond those of the right answer do not lower a measure.
    """

    def __init__(self, got: Any, right: Any, counts_all: bool = False, forgives_extras: bool = False) -> None:
        got, right = _items(got), _items(right)
        self._counts_all, self._forgives_extras = counts_all, forgives_extras
        self._fewest = 1 if counts_all else _FEWEST_VALUES
        theirs, ours = _codes(got), _codes(right)
        total = self._total(len(theirs), len(ours))
        # Only copies of small parts are kept, so that the memory of a photograph is freed.
        self._theirs, self._ours = theirs[: _MOST_UNSAMPLED + 1].copy(), ours[: _MOST_UNSAMPLED + 1].copy()
        self._sample = sample_of(ours, SAMPLE_SIZE).copy()
        theirs, ours = _side_by_side(got, right)
        self._aligned = sample_of(theirs, SAMPLE_SIZE).copy(), sample_of(ours, SAMPLE_SIZE).copy()
        # The part of the values that have a counterpart in the other answer.
        self._overlap = len(ours) / total

    def _total(self, theirs: int, ours: int) -> int:
        return max(0 if self._forgives_extras else theirs, ours, 1)

    @cached_property
    def _tolerance(self) -> float:
        numbers = np.sort(self._sample[np.abs(self._sample) < _FIRST_TEXT_CODE].real)
        # The extreme values are left out, or one large value would let all the others pass.
        margin = len(numbers) // 20
        return _TOLERANCE * float(numbers[-1 - margin] - numbers[margin]) if len(numbers) else 0

    @cached_property
    def _commonest(self) -> complex:
        """NaN if all values count, or if none stands out."""
        if self._counts_all:
            return np.nan
        values, counts = np.unique(np.round(self._sample, 6), return_counts=True)
        return values[counts.argmax()] if counts.max() > max(2, counts.sum() / 8) else np.nan

    def _is_informative(self, values: np.ndarray) -> np.ndarray:
        return ~(np.abs(values - self._commonest) <= self._tolerance)

    def in_place(self, by_chance: bool = False) -> float | None:
        """The part of the values that are in their place. `by_chance` first moves them all elsewhere."""
        if len(self._ours) < self._fewest or not self._is_informative(self._sample).any():
            return None
        theirs, ours = self._aligned
        if by_chance:
            theirs = np.roll(theirs, len(theirs) // 3 + 1)
        counted = self._is_informative(ours) | self._is_informative(theirs)
        is_near = np.abs(theirs - ours) <= self._tolerance
        return float(is_near[counted].mean()) * self._overlap if counted.any() else 0

    @cached_property
    def _rows(self) -> tuple[np.ndarray, np.ndarray] | None:
        """The informative values of both answers, rounded so that they can be counted."""
        if not self._fewest <= len(self._ours) <= _MOST_UNSAMPLED:
            return None
        rows = [values[self._is_informative(values)] for values in (self._theirs, self._ours)]
        if not self._counts_all and np.count_nonzero(np.abs(rows[1]) >= _FIRST_TEXT_CODE) < len(rows[1]) / 2:
            rows = [row[np.abs(row) < _FIRST_TEXT_CODE] for row in rows]  # Such as end markers.
        theirs, ours = (np.round(row, 2) for row in rows)
        return (theirs, ours) if len(np.unique(ours)) >= self._fewest else None

    def _in_common(self, theirs: list, ours: list) -> float:
        return (Counter(theirs) & Counter(ours)).total() / self._total(len(theirs), len(ours))

    def in_order(self, by_chance: bool = False) -> float | None:
        """The part of the values that the right value follows. It survives a lost or an extra value."""
        if self._rows is None:
            return None
        theirs, ours = (row.tolist() for row in self._rows)
        if by_chance:
            theirs = theirs[::3] + theirs[2::3] + theirs[1::3]
        return self._in_common(list(pairwise(theirs)), list(pairwise(ours)))

    def anywhere(self, by_chance: bool = False) -> float | None:
        """1 if the answer has just the right values in some order, and otherwise 0."""
        if self._rows is None:
            return None
        theirs, ours = self._rows
        return 0 if by_chance else float(np.array_equal(np.sort(theirs), np.sort(ours)))

    def correlated(self, by_chance: bool = False) -> float | None:
        """The square of the correlation with the right values. `by_chance` first sorts the answer's values.

        Sorted values share a mere slope with the right ones, which takes no work to get.
        """
        if len(self._ours) < _FEWEST_FOR_CORRELATION:
            return None
        theirs, ours = self._aligned
        are_numbers = (np.abs(theirs) < _FIRST_TEXT_CODE) & (np.abs(ours) < _FIRST_TEXT_CODE)
        if are_numbers.sum() < _FEWEST_FOR_CORRELATION:
            return 0
        theirs, ours = (values[are_numbers] - values[are_numbers].mean() for values in (theirs, ours))
        # The square root keeps a few large values from deciding it.
        theirs, ours = (values / np.sqrt(np.abs(values) + 1e-12) for values in (theirs, ours))
        if by_chance:
            theirs = np.sort(theirs)
        correlation = (np.vdot(theirs, ours) / (np.linalg.norm(theirs) * np.linalg.norm(ours))).real
        is_counted = correlation > 0 or (by_chance and correlation < 0)
        return float(correlation**2) * self._overlap if is_counted else 0
