"""The comparison of a task that names none."""

from collections.abc import Callable, Collection
from numbers import Number
from typing import Any

import numpy as np

from .arrays import gaps_between, in_pieces

# What some dozen operations in float32 lose, as a share of the largest value that they work with.
_FLOAT32_NOISE = 2e-6
# Long sums lose more, but that never excuses a difference that shows in the second decimal.
_SUM_NOISE, _MOST_SUM_NOISE = 1e-5, 0.01
# A small answer may carry the noise of values near 1, as long as its first three digits are right.
_FIRST_DIGITS = 1e-3
# How far from a whole number a float may be that stands for it.
_NEARLY_WHOLE = 1e-3
# From here on, every float32 is a whole number.
_WHOLE_FLOAT32 = 2**23
# A right value that is this much smaller than those beside it is a zero with float64's noise.
FLOAT64_NOISE = 1e-12


def by_value(got: Any, expected: Any, arguments: tuple) -> bool:
    """The default comparison: as `==` at any depth, but floats may be off by the noise of float32.

    That tolerance follows the size of the right answer: about two millionths of its largest value, and at
    most a thousandth of it. Lists, tuples and arrays may stand for each other.

    Args:
        got: The student's answer.
        expected: The right answer.
        arguments: The input. It is not used.
    """
    return _same(got, expected, largest_float(expected))


def largest_float(value: Any) -> float:
    """The largest finite magnitude among the value's floats, at any depth; 0 if it has none."""
    if isinstance(value, dict):
        value = [*value, *value.values()]
    if isinstance(value, list | tuple | set | frozenset):
        return max(map(largest_float, value), default=0.0)
    if isinstance(value, float | complex):
        return abs(value) if abs(value) < np.inf else 0.0
    if isinstance(value, np.ndarray) and value.dtype.kind in "fc":
        sizes = (np.max(np.abs(piece), initial=0, where=np.isfinite(piece)) for (piece,) in in_pieces(value))
        return float(max(sizes))
    return 0.0


def _same(got: Any, expected: Any, scale: float) -> bool:
    """`scale` is the size of the values among which `expected` stands."""

    def same_field(theirs: Any, ours: Any) -> bool:
        # The fields of a tuple or dict are different quantities, so each has its own size.
        own_scale = largest_float(ours)
        return _same(theirs, ours, own_scale if own_scale > FLOAT64_NOISE * scale else scale)

    if isinstance(expected, np.ndarray):
        return _near(np.asarray(got), expected, scale)
    if isinstance(expected, list | tuple):
        if not isinstance(got, list | tuple | np.ndarray) or len(got) != len(expected):
            return False
        if isinstance(expected, tuple):
            return all(map(same_field, got, expected))
        if expected and all(type(item) is float for item in expected):
            return _near(np.asarray(got), np.asarray(expected), scale)
        return all(_same(theirs, ours, scale) for theirs, ours in zip(got, expected, strict=True))
    if isinstance(expected, dict) and isinstance(got, dict):
        if got.keys() == expected.keys():
            return all(same_field(got[key], value) for key, value in expected.items())
        return largest_float(list(expected)) > 0 and _pair_off(got.items(), expected.items(), same_field)
    if isinstance(expected, set | frozenset) and isinstance(got, set | frozenset):
        return got == expected or (scale > 0 and _pair_off(got, expected, same_field))
    if isinstance(got, np.ndarray | np.generic):
        return got.ndim == 0 and _same(got.item(), expected, scale)
    if isinstance(got, int) and isinstance(expected, int):
        return got == expected  # They may have more digits than a float.
    if isinstance(got, Number) and isinstance(expected, Number):
        return _near(_as_array(got), _as_array(expected), scale)
    return bool(got == expected)


def _pair_off(got: Collection, expected: Collection, same: Callable[[Any, Any], bool]) -> bool:
    """Whether each expected item has a partner of its own among those that were got."""
    if len(got) != len(expected):
        return False
    # Partners mostly sort alike, so each is found early.
    unpaired = sorted(got, key=repr)
    for ours in sorted(expected, key=repr):
        partner = next((index for index, theirs in enumerate(unpaired) if same(theirs, ours)), None)
        if partner is None:
            return False
        del unpaired[partner]
    return True


def _as_array(number: Any) -> np.ndarray:
    is_huge = isinstance(number, int) and abs(number) >= 2**63
    return np.asarray(number, float if is_huge else None)


def _near(got: np.ndarray, expected: np.ndarray, scale: float) -> bool:
    if got.shape != expected.shape:
        return got.size == expected.size == 0 and got.shape[0] == expected.shape[0]
    if expected.dtype.kind in "biu":
        return all(
            (np.abs(given - right) <= _NEARLY_WHOLE).all() for given, right in in_pieces(got, expected)
        )
    largest = largest_float(expected)
    # A small value among large ones carries their noise.
    noise = max(_FLOAT32_NOISE * largest, min(_FLOAT32_NOISE, _FIRST_DIGITS * (scale or 1)))
    most = max(_NEARLY_WHOLE, FLOAT64_NOISE * largest) if _is_rounded(got, largest) else np.inf
    for given, right in in_pieces(got, expected):
        allowed = np.fmin(noise + np.fmin(_SUM_NOISE * np.abs(right), _MOST_SUM_NOISE), most)
        if not (gaps_between(given, right) <= allowed).all():
            return False
    return True


def _is_rounded(got: np.ndarray, largest: float) -> bool:
    """Whether the answer holds only whole numbers, and float32 does not explain that."""
    if got.dtype.kind in "biu":
        return True
    if got.dtype != np.float64 or largest >= _WHOLE_FLOAT32:
        return False
    return all((piece == np.round(piece)).all() for (piece,) in in_pieces(got))
