"""Comparisons of the baseline track: pictures, bit strings, symbols, codes and bytes."""

from typing import Any

import numpy as np

from grader.kit.comparisons.arrays import as_numbers, equal, within


def same_picture(got: Any, expected: Any, arguments: tuple) -> bool:
    """Whole numbers in 0..255. Decoders may round at different steps, but none leans to one side."""
    pixels = as_numbers(got)
    if not (within(pixels, expected, 2) and within(pixels, np.clip(np.round(pixels), 0, 255), 0)):
        return False
    return bool(np.abs((pixels - as_numbers(expected)).mean(axis=(0, 1))).max() <= 0.3)


def same_bits(got: Any, expected: Any, arguments: tuple) -> bool:
    return isinstance(got, str) and got == expected


def same_bytes(got: Any, expected: Any, arguments: tuple) -> bool:
    """As bytes, or as the numbers 0..255 in a list or an array."""
    return equal(list(got), list(expected), arguments)


def same_symbols(got: Any, expected: Any, arguments: tuple) -> bool:
    return [tuple(symbol) for symbol in got] == [tuple(symbol) for symbol in expected]


def same_codes(got: Any, expected: Any, arguments: tuple) -> bool:
    return isinstance(got, dict) and got == expected


def same_block_and_position(got: Any, expected: Any, arguments: tuple) -> bool:
    values, position = got
    return equal(values, expected[0], arguments) and equal(position, expected[1], arguments)
