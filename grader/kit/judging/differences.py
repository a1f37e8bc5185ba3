"""Finds where a wrong answer differs from the right one. The text and the drawings both start from this."""

import math
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from functools import cached_property
from itertools import zip_longest
from typing import Any

import numpy as np

from ..comparisons.thresholds import Tolerance
from .exam import Exam, agrees
from .findings import Trial, in_whole_numbers
from .showing import USUAL_DECIMALS, inline, nearest_option

# Most comparisons do not state their tolerance, so these usual ones are tried on them, widest first.
_TOLERANCES = (1, 0.5, 0.02, 1e-3)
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
    if array.dtype.kind in "biu":
        return max(float(array.max(initial=0)), -float(array.min(initial=0)))
    sizes = np.abs(as_floats(array))
    return float(np.max(sizes, initial=0, where=np.isfinite(sizes)))


def as_floats(array: np.ndarray) -> np.ndarray:
    """Return an array in which subtraction cannot wrap round."""
    return array.astype(complex if array.dtype.kind == "c" else float, copy=False)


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
    def gaps(self) -> np.ndarray | None:
        """For two arrays of one shape, how far apart each two values are. Otherwise None."""
        ours, theirs = numbers_in(self.expected), numbers_in(self.got)
        if ours is None or theirs is None or ours.shape != theirs.shape:
            return None
        with np.errstate(all="ignore"):
            gaps = np.abs(as_floats(theirs) - ours)
        if (undefined := np.isnan(gaps)).any():  # Either side is NaN, or both are infinite.
            is_same = (theirs == ours) | (np.isnan(theirs) & np.isnan(ours))
            gaps[undefined] = np.where(is_same, 0, np.inf)[undefined]
        return gaps

    @cached_property
    def wrong_cells(self) -> np.ndarray | None:
        """For two arrays of one shape, an array that is True where they differ. Otherwise None."""
        if self.gaps is None:
            return None
        wrong = self.gaps > (self.tolerance or _NOISE * largest(np.asarray(self.expected)))
        # A strict comparison may reject what looks like noise, such as 1 too many in a billion.
        return wrong if wrong.any() or self.path else self.gaps > 0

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

    @property
    def items(self) -> tuple[list[Any], list[Any]] | None:
        """The items of two lists, the lines of two texts, or the characters of two lines. Otherwise None."""
        sides = self.expected, self.got
        if all(isinstance(side, str) for side in sides) and self.is_lines:
            return self.expected.splitlines(keepends=True), self.got.splitlines(keepends=True)
        for kind in (str, bytes, list | tuple | np.ndarray):
            if all(isinstance(side, kind) and getattr(side, "ndim", 1) for side in sides):
                return list(self.expected), list(self.got)
        return None

    def aligned(self) -> list[tuple[Match, bool]]:
        """Pair the items of two lists or texts, and say of each pair whether its items differ.

        Where the student left an item out or added one, a gap lets the items after it line up again.
        """
        ours, theirs = map(self._keys, self.items or ([], []))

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
        return with_gaps if is_clearer or self.is_lines else by_position

    @property
    def is_lines(self) -> bool:
        """Whether the right value is a text of several lines."""
        return isinstance(self.expected, str) and "\n" in self.expected

    def _keys(self, items: list[Any]) -> list[str]:
        return [
            repr(item) if isinstance(item, str) else inline(item, decimals=self.decimals) for item in items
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
    if difference.gaps is None or difference.wrong_cells is None:
        return difference
    stated = exam.comparison.absolute if isinstance(exam.comparison, Tolerance) else 0
    all_wrong = np.count_nonzero(difference.wrong_cells)
    for tolerance in (stated,) if stated else _TOLERANCES:
        is_far = difference.gaps > tolerance
        if 0 < np.count_nonzero(is_far) < all_wrong:
            with_small_gaps = np.where(is_far, expected, got)
            if agrees(exam.comparison, with_small_gaps, trial.case.expected, arguments):
                return replace(difference, tolerance=tolerance)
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
