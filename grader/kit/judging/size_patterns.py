"""Recognises failures that go with the input's size or shape.

A pattern is claimed only if the inputs that would refute it were tried, and its message says what was tried.
"""

from collections.abc import Sequence

import numpy as np

from .exam import Case
from .findings import Mistake, Trial

# At smaller sizes, much code is right by luck.
_TELLING_SIZE = 4


def _is_often_tried(size: int, trials: Sequence[Trial]) -> bool:
    """Code that is right now and then has some size whose two inputs both pass."""
    return sum(trial.case.size == size for trial in trials) > 2


def _of_sizes(trials: Sequence[Trial]) -> Mistake | None:
    """Right at one block size, at small sizes, or at even sizes."""
    sizes_tried = sorted({t.case.size for t in trials if t.case.size and t.case.size > 1})
    shares = {n: np.mean([t.is_right for t in trials if t.case.size == n]) for n in sizes_tried}
    # A sparse input may come out right at any size.
    right, wrong = [n for n in shares if shares[n] == 1], [n for n in shares if shares[n] <= 0.5]
    if not right or len(wrong) < 2 or len(right + wrong) < len(shares) or right[-1] < _TELLING_SIZE:
        return None
    sizes = {"right": ", ".join(map(str, right)), "wrong": ", ".join(map(str, wrong))}
    if len(right) == 1 and wrong[0] < right[0] < wrong[-1] and _is_often_tried(right[0], trials):
        return Mistake("general.one_size", sizes)
    if len(right) > 1 and right[-1] < wrong[0]:
        return Mistake("general.small_sizes", sizes)
    goes_with_parity = all(n % 2 == 0 for n in right) and all(n % 2 == 1 for n in wrong)
    if wrong[0] < right[-1] and len(right) > 1 and goes_with_parity:
        return Mistake("general.even_sizes", sizes)
    return None


def _sides(case: Case) -> tuple[int, ...] | None:
    """The height and width of an input: a pair of whole numbers in it, or else its first array's shape."""
    sizes = [each for each in case.arguments if isinstance(each, tuple) and len(each) == 2]
    shapes = sizes or [np.shape(each) for each in case.arguments[:1] if isinstance(each, np.ndarray)]
    is_shape = shapes and len(shapes[0]) > 1 and all(isinstance(side, int) for side in shapes[0])
    return shapes[0][:2] if is_shape else None


def _of_shapes(trials: Sequence[Trial]) -> Mistake | None:
    shaped = [(sides, trial.is_right) for trial in trials if (sides := _sides(trial.case))]
    squares = [(sides[0], is_right) for sides, is_right in shaped if sides[0] == sides[1]]
    wrong = [sides for sides, is_right in shaped if sides[0] != sides[1] and not is_right]
    oblongs = len(shaped) - len(squares)
    # Halving an odd side fails on odd squares and on many oblongs, and swapped sides on even oblongs too.
    is_probed = {side % 2 for side, _ in squares if side > 2} == {0, 1} and any(
        height % 2 == width % 2 == 0 for height, width in wrong
    )
    # A few oblong inputs come out right by luck, such as a single row.
    if is_probed and all(is_right for _, is_right in squares) and len(wrong) >= max(3, oblongs / 2):
        return Mistake("general.only_square", {"wrong": str(len(wrong)), "tried": str(oblongs)})
    return None


def size_pattern(trials: Sequence[Trial]) -> Mistake | None:
    """Such as "right only for squares" or "right only at size 8", if these trials show that clearly."""
    return _of_shapes(trials) or _of_sizes(trials)
