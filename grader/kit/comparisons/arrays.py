"""Comparisons of numbers and arrays, in any numeric type, as arrays or nested lists."""

from collections.abc import Iterator
from typing import Any

import numpy as np

# Wide enough for float32 sums over a large block, far below any rounding to whole numbers.
FLOAT32_SLACK = 0.02
# So many values fit into a processor's cache.
_PIECE = 1 << 16


def as_numbers(value: Any) -> np.ndarray:
    """`value` as a float or complex array. Raises TypeError or ValueError if it is anything else."""
    array = np.asarray(value)
    if array.dtype.kind not in "biufc":
        raise TypeError("not numbers")
    return array.astype(complex if array.dtype.kind == "c" else float)


def in_pieces(*arrays: np.ndarray) -> Iterator[list[np.ndarray]]:
    """Matching flat pieces of arrays of one shape, as floats or complex numbers. There is at least one.

    Comparing a photograph piece by piece needs no copies of it, and can stop at the first wrong piece.
    """
    flat = [array.reshape(-1) for array in arrays]
    for start in range(0, max(flat[0].size, 1), _PIECE):
        yield [as_numbers(values[start : start + _PIECE]) for values in flat]


def gaps_between(given: np.ndarray, right: np.ndarray) -> np.ndarray:
    """How far off each value is. A NaN or an infinity is right where it is expected, and else far off."""
    with np.errstate(invalid="ignore"):
        gaps = np.abs(given - right)
    if np.isnan(gaps).any():
        is_same = (given == right) | (np.isnan(given) & np.isnan(right))
        gaps = np.where(is_same, 0, np.where(np.isnan(gaps), np.inf, gaps))
    return gaps


def within(got: Any, expected: Any, tolerance: float) -> bool:
    """Whether the shapes are equal, and no value is off by more than `tolerance`."""
    ours, theirs = np.asarray(expected), np.asarray(got)
    if ours.shape != theirs.shape:
        return False
    return all((np.abs(right - given) <= tolerance).all() for given, right in in_pieces(theirs, ours))


def equal(got: Any, expected: Any, arguments: tuple) -> bool:
    """A comparison for whole numbers, and for values that are only moved. They may be off by 0.001.

    Args:
        got: The student's answer: a number, an array or nested lists.
        expected: The right answer.
        arguments: The input. It is not used.
    """
    return within(got, expected, 1e-3)


def close(got: Any, expected: Any, arguments: tuple) -> bool:
    """A comparison for computed values of the size of pixels. They may be off by `FLOAT32_SLACK`.

    Args:
        got: The student's answer: a number, an array or nested lists.
        expected: The right answer.
        arguments: The input. It is not used.
    """
    return within(got, expected, FLOAT32_SLACK)


def _is_whole(value: Any) -> bool:
    return within(value, np.round(as_numbers(value)), 0)


def rounded(got: Any, expected: Any, arguments: tuple) -> bool:
    """A comparison for answers that must be whole numbers, each the nearest to the right value.

    Args:
        got: The student's answer: a number, an array or nested lists.
        expected: The right answer. A value that ends in .5 marks a tie, which may be rounded either way.
        arguments: The input. It is not used.
    """
    return _is_whole(got) and within(got, expected, 0.5)


def close_or_whole(got: Any, expected: Any, arguments: tuple) -> bool:
    """As `close`, but all values may instead be rounded up or down, as a JPEG file keeps its tables.

    Args:
        got: The student's answer: a number, an array or nested lists.
        expected: The right answer.
        arguments: The input. It is not used.
    """
    return within(got, expected, FLOAT32_SLACK) or (within(got, expected, 0.9999) and _is_whole(got))
