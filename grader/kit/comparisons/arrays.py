"""Comparisons of numbers and arrays, in any numeric type, as arrays or nested lists."""

from typing import Any

import numpy as np

# Wide enough for float32 sums over a large block, far below any rounding to whole numbers.
FLOAT32_SLACK = 0.02


def as_numbers(value: Any) -> np.ndarray:
    """`value` as a float or complex array. Raises TypeError or ValueError if it is anything else."""
    array = np.asarray(value)
    if array.dtype.kind not in "biufc":
        raise TypeError("not numbers")
    return array.astype(complex if array.dtype.kind == "c" else float)


def within(got: Any, expected: Any, tolerance: float) -> bool:
    ours, theirs = as_numbers(expected), as_numbers(got)
    return ours.shape == theirs.shape and bool((np.abs(ours - theirs) <= tolerance).all())


def equal(got: Any, expected: Any, arguments: tuple) -> bool:
    """For whole numbers, and for values that are only moved."""
    return within(got, expected, 1e-3)


def close(got: Any, expected: Any, arguments: tuple) -> bool:
    """For computed values the size of pixels."""
    return within(got, expected, FLOAT32_SLACK)


def _is_whole(value: Any) -> bool:
    return within(value, np.round(as_numbers(value)), 0)


def rounded(got: Any, expected: Any, arguments: tuple) -> bool:
    """For whole numbers. A half in `expected` marks a tie, which may go either way."""
    return _is_whole(got) and within(got, expected, 0.5)


def close_or_whole(got: Any, expected: Any, arguments: tuple) -> bool:
    """For tables, which may also be kept as whole numbers, as a JPEG file keeps them."""
    return within(got, expected, FLOAT32_SLACK) or (within(got, expected, 0.9999) and _is_whole(got))
