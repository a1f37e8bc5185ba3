"""Finds where a wrong answer differs from the right one. The text and the drawings both start from this."""

import math
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from functools import cached_property
from itertools import zip_longest
from typing import Any

import numpy as np

from .exam import Exam, agrees
from .findings import Trial, in_whole_numbers
from .showing import USUAL_DECIMALS, inline, nearest_option

# Comparisons do not state their tolerance, so these usual ones are tried on them, widest first.
_TOLERANCES = (0.5, 0.02, 1e-3)
# A gap below this share of the largest value is floating-point noise.
_NOISE = 2e-6
# Aligning takes time that grows with the square of the length. Longer lists are compared by position.
_LONGEST_ALIGNED = 400
_MOST_PARTS = 20
_COLLECTIONS = (list, tuple, dict, np.ndarray)

# A position in the right list and the matching one in the student's. None stands for a gap.
Match = tuple[int | None, int | None]


def numbers_in(value: Any) -> np.ndarray | None:
    """Return `value` as an array with at least one number, or None if it is anything else."""
    if not isinstance(value, list | tuple | np.ndarray):
        return None
    try:
        array = np.asarray(value)
    except (ValueError, TypeError, OverflowError):
        return None
    return array if array.dtype.kind in "biufc" and array.size and array.ndim else None


def grid_in(value: Any) -> np.ndarray | None:
    """Return `value` as an array if it has rows and columns. A list of pairs does not count."""
    if isinstance(value, tuple) or (isinstance(value, list) and value and isinstance(value[0], tuple)):
        return None
    array = numbers_in(value)
    return array if array is not None and array.ndim > 1 else None


def largest(array: np.ndarray) -> float:
    """Return the largest finite absolute value, or 0."""
    sizes = np.abs(as_floats(array))
    return float(np.max(sizes, initial=0, where=np.isfinite(sizes)))


def as_floats(array: np.ndarray) -> np.ndarray:
    """Return an array in which subtraction cannot wrap round."""
    return array.astype(complex if array.dtype.kind == "c" else float, copy=False)


def items_of(value: Any) -> list[Any] | None:
    """Return the items of a list, the lines of a text of several lines, or the characters of one line."""
    if isinstance(value, np.ndarray):
        return list(value) if value.ndim else None
    if isinstance(value, str) and "\n" in value:
        return value.splitlines(keepends=True)
    return list(value) if isinstance(value, list | tuple | str | bytes) else None


@dataclass(frozen=True, eq=False)
class Difference:
    """A right value beside the student's: their whole answers, or one part of each."""

    expected: Any
    got: Any
    # How the part is reached from the whole answer, such as "[2]". Empty for the whole answer.
    path: str = ""
    # Two numbers that are this close count as the same.
    tolerance: float = 0.0

    @cached_property
    def wrong_cells(self) -> np.ndarray | None:
        """For two arrays of one shape, an array that is True where they differ. Otherwise None."""
        ours, theirs = numbers_in(self.expected), numbers_in(self.got)
        if ours is None or theirs is None or ours.shape != theirs.shape:
            return None
        tolerance = self.tolerance or _NOISE * largest(ours)
        with np.errstate(all="ignore"):
            return ~np.isclose(as_floats(theirs), as_floats(ours), rtol=0, atol=tolerance, equal_nan=True)

    @cached_property
    def first_wrong_cell(self) -> tuple[int, ...] | None:
        """The index of the first True in `wrong_cells`, if there is one."""
        wrong = self.wrong_cells
        if wrong is None or not wrong.any():
            return None
        return tuple(map(int, np.unravel_index(np.argmax(wrong), wrong.shape)))

    @cached_property
    def decimals(self) -> int:
        """How many decimal places it takes to see the first difference."""
        try:
            at = self.first_wrong_cell or ()
            gap = abs(complex(np.asarray(self.expected)[at]) - complex(np.asarray(self.got)[at]))
            return 1 - math.floor(math.log10(gap)) if gap < 1e-3 else USUAL_DECIMALS
        except (ValueError, TypeError, OverflowError):  # Not numbers, or no gap.
            return USUAL_DECIMALS

    def aligned(self) -> list[tuple[Match, bool]]:
        """Pair the items of two lists or texts, and say of each pair whether its items differ.

        Where the student left an item out or added one, a gap lets the items after it line up again.
        """
        ours, theirs = self._keys(self.expected), self._keys(self.got)

        def judged(matches: list[Match]) -> list[tuple[Match, bool]]:
            return [((i, j), i is None or j is None or ours[i] != theirs[j]) for i, j in matches]

        by_position = judged(list(zip_longest(range(len(ours)), range(len(theirs)))))
        if self.wrong_cells is not None and self.wrong_cells.ndim == 1:
            by_position = [((i, i), bool(wrong)) for i, wrong in enumerate(self.wrong_cells)]
        if max(len(ours), len(theirs)) > _LONGEST_ALIGNED:
            return by_position
        blocks = SequenceMatcher(None, ours, theirs, autojunk=False).get_opcodes()
        with_gaps = judged([m for _, a, b, c, d in blocks for m in zip_longest(range(a, b), range(c, d))])
        # Gaps are harder to read than swapped values, so they must explain clearly more.
        is_clearer = 1.5 * sum(wrong for _, wrong in with_gaps) < sum(wrong for _, wrong in by_position)
        return with_gaps if is_clearer else by_position

    def _keys(self, value: Any) -> list[str]:
        return [
            repr(item) if isinstance(item, str) else inline(item, decimals=self.decimals)
            for item in items_of(value) or []
        ]


def whole_difference(exam: Exam, trial: Trial) -> Difference:
    """Set the student's answer to one input beside the right answer that is nearest to it."""
    got, arguments = trial.outcome.value, trial.case.arguments
    expected = nearest_option(trial.case.expected, got)
    # A stored answer such as 2.5 can mean "2 or 3". Show the one that the student could have given.
    if not agrees(exam.comparison, expected, expected, arguments):
        whole = in_whole_numbers(exam, trial, expected)
        expected = expected if whole is None else whole
    difference = Difference(expected, got)
    if difference.first_wrong_cell is None:
        return difference
    for tolerance in _TOLERANCES:
        tolerant = replace(difference, tolerance=tolerance)
        if tolerant.wrong_cells is not None and tolerant.wrong_cells.any():
            with_small_gaps = np.where(tolerant.wrong_cells, expected, got)
            if agrees(exam.comparison, with_small_gaps, trial.case.expected, arguments):
                return tolerant
    return difference


def differing_parts(exam: Exam, whole: Difference) -> list[Difference]:
    """Split an answer that holds lists or arrays into those of them that differ. Others stay whole."""
    expected, got = whole.expected, whole.got
    if grid_in(expected) is not None and (isinstance(expected, np.ndarray) or whole.wrong_cells is not None):
        return [whole]
    if isinstance(expected, dict) and isinstance(got, dict) and expected.keys() == got.keys():
        keys = list(expected)
    elif isinstance(expected, list | tuple) and isinstance(got, list | tuple) and len(expected) == len(got):
        keys = list(range(len(expected)))
    else:
        return [whole]
    if not any(_is_worth_a_look(expected[key]) for key in keys):
        return [whole]
    parts: list[Difference] = []
    for key in keys:
        part = Difference(expected[key], got[key], f"{whole.path}[{inline(key)}]")
        if len(parts) < _MOST_PARTS and _differs(exam, part):
            parts += differing_parts(exam, part)
    return parts or [whole]


def _is_worth_a_look(item: Any) -> bool:
    """A short tuple, such as (run, value), reads better as one item of its list."""
    if isinstance(item, tuple):
        return any(map(_is_worth_a_look, item))
    return isinstance(item, _COLLECTIONS) or (isinstance(item, str) and "\n" in item)


def _differs(exam: Exam, part: Difference) -> bool:
    # The task's comparison may allow more than equality, such as zeros at the end of a list.
    if agrees(exam.comparison, [part.got], [part.expected], ()):
        return False
    if part.wrong_cells is not None:
        return bool(part.wrong_cells.any())
    if isinstance(part.expected, str) and isinstance(part.got, str):
        return part.expected != part.got
    return inline(part.expected, 1000, part.decimals) != inline(part.got, 1000, part.decimals)
