"""Comparisons of code tables, bits, symbols and measures."""

from itertools import pairwise
from typing import Any

import numpy as np

from grader.kit.comparisons.arrays import as_numbers, within


def is_bits(value: Any) -> bool:
    return isinstance(value, str) and value != "" and set(value) <= {"0", "1"}


def is_prefix_code(table: Any) -> bool:
    # In sorted order, a code that begins another also begins the next one.
    return all(map(is_bits, table.values())) and not any(
        second.startswith(first) for first, second in pairwise(sorted(table.values()))
    )


def as_good_a_code(got: Any, expected: Any, arguments: tuple) -> bool:
    """The same symbols in as many bits, and a prefix code if `expected` is one (a mistake's need not be)."""
    (counts,) = arguments
    return (
        got.keys() == expected.keys()
        and all(isinstance(code, str) for code in got.values())
        and is_prefix_code(got) == is_prefix_code(expected)
        and sum(counts[symbol] * (len(got[symbol]) - len(code)) for symbol, code in expected.items()) == 0
    )


def same_bits(got: Any, expected: Any, arguments: tuple) -> bool:
    return isinstance(got, type(expected)) and got == expected


def same_symbols(got: Any, expected: Any, arguments: tuple) -> bool:
    return isinstance(got, list | tuple | np.ndarray) and list(got) == list(expected)


def same_decibels(got: Any, expected: Any, arguments: tuple) -> bool:
    return within(got, expected, 1e-3) or as_numbers(got).tolist() == expected == float("inf")


def same_rate(got: Any, expected: Any, arguments: tuple) -> bool:
    """Wide enough for float32, yet one bit more or less shows."""
    return within(got, expected, 1e-6 * expected)
