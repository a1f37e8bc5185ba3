"""The comparison of a task that names none."""

from numbers import Number
from typing import Any

import numpy as np

from .arrays import as_numbers


def by_value(got: Any, expected: Any, arguments: tuple) -> bool:
    """As `==`, at any depth, but numbers may be off by float32's noise, and an array may stand for a list."""
    if isinstance(expected, np.ndarray):
        return _near(as_numbers(got), expected)
    if isinstance(expected, list | tuple):
        is_same_kind = isinstance(got, list if isinstance(expected, list) else tuple)
        if not (is_same_kind or isinstance(got, np.ndarray)) or len(got) != len(expected):
            return False
        return all(by_value(theirs, ours, ()) for theirs, ours in zip(got, expected, strict=True))
    if isinstance(expected, dict):
        is_alike = isinstance(got, dict) and got.keys() == expected.keys()
        return is_alike and all(by_value(got[key], value, ()) for key, value in expected.items())
    if isinstance(got, np.ndarray | np.generic):
        return got.ndim == 0 and by_value(got.item(), expected, ())
    if isinstance(got, int) and isinstance(expected, int):
        return got == expected  # They may have more digits than a float.
    if isinstance(got, Number) and isinstance(expected, Number):
        return _near(as_numbers(got), np.asarray(expected, float if _is_huge(expected) else None))
    return bool(got == expected)


def _is_huge(number: Any) -> bool:
    return isinstance(number, int) and abs(number) >= 2**63


def _near(got: np.ndarray, expected: np.ndarray) -> bool:
    if got.shape != expected.shape:
        return got.size == expected.size == 0 and got.shape[0] == expected.shape[0]
    if expected.dtype.kind in "biu":
        return bool(np.allclose(got, expected, rtol=0, atol=1e-3))
    # A small value among large ones carries their noise.
    scale = np.max(np.abs(expected), initial=1, where=np.isfinite(expected))
    return bool(np.allclose(got, expected, rtol=1e-5, atol=2e-6 * float(scale), equal_nan=True))
