"""Reads the numbers and texts inside an answer, whether it is an array, a nested list or a dict."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

# No float holds a larger whole number.
_LARGEST = 10**300


def _is_number(value: Any) -> bool:
    if isinstance(value, int):
        return -_LARGEST < value < _LARGEST
    return isinstance(value, float | complex | np.number | np.bool_)


def is_numeric_array(value: Any) -> bool:
    """Whether `value` is a numpy array of numbers or booleans."""
    return isinstance(value, np.ndarray) and value.dtype.kind in "biufc"


def is_picture(value: Any) -> bool:
    """Whether `value` could be pixels. Only then do hints about the range 0..255 make sense."""
    return is_numeric_array(value) and value.ndim >= 2 and value.dtype.kind in "iuf"


def parts_of(value: Any) -> Iterator[Any]:
    """The single values in an answer, in reading order. An array of numbers stays one part."""
    if isinstance(value, np.ndarray) and not is_numeric_array(value):
        value = value.tolist()
    if isinstance(value, dict):
        value = list(value.values())
    if not isinstance(value, list | tuple):
        yield value
        return
    for item in value:
        if type(item) in (int, float, str):  # Most items are, and a call for each is slow.
            yield item
        else:
            yield from parts_of(item)


def numbers_in(value: Any) -> np.ndarray:
    """All numbers of an answer, in reading order, as one row of floats or complex numbers."""
    if is_numeric_array(value):
        return value.ravel().astype(complex if value.dtype.kind == "c" else float, copy=False)
    numbers: list[Any] = []
    for part in parts_of(value):
        if type(part) is float or _is_number(part):
            numbers.append(part * 1.0)
        elif is_numeric_array(part):
            numbers += numbers_in(part).tolist()
    return np.array(numbers)


def texts_in(value: Any) -> list[str]:
    """All strings of an answer, in reading order."""
    return [part for part in parts_of(value) if isinstance(part, str)]


def _last_text(answer: Any) -> str | None:
    if not isinstance(answer, list) or not answer:
        return None
    *others, last = answer
    if isinstance(last, str):
        return last if all(map(_is_number, others)) else None
    return _last_text(last)


def end_marker(answers: Sequence[Any]) -> str | None:
    """The text, such as "EOB", that ends each of these lists of numbers, or the last list in each."""
    markers = set(map(_last_text, answers))
    return markers.pop() if len(markers) == 1 else None


def with_numbers(value: Any, numbers: np.ndarray) -> Any:
    """`value` with these numbers in place of its own. It undoes `numbers_in`."""
    used = 0

    def refill(part: Any) -> Any:
        nonlocal used
        if is_numeric_array(part):
            used += part.size
            return numbers[used - part.size : used].reshape(part.shape)
        if _is_number(part):
            used += 1
            return numbers[used - 1].item()
        if isinstance(part, dict):
            return {key: refill(item) for key, item in part.items()}
        if isinstance(part, tuple):
            return tuple(map(refill, part))
        return list(map(refill, part)) if isinstance(part, list) else part

    return refill(value)


def sample_of(numbers: np.ndarray, size: int) -> np.ndarray:
    """From `size` to a few times as many of these numbers, evenly spread. Of fewer, it is all of them."""
    # A step of 7k + 1 keeps the sample from following one column of a picture.
    return numbers[:: 7 * (len(numbers) // (7 * size)) + 1]
