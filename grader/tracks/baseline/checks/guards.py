"""A stand-in runs in the grader, on a student's arguments. These refuse those that would fill its memory."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np

_MOST_VALUES = 20_000


def guarded(solution: Callable[..., Any], is_sound: Callable[..., bool]) -> Callable[..., Any]:
    @wraps(solution)
    def answer(*arguments: Any) -> Any:
        if not is_sound(*arguments):
            raise ValueError("no JPEG file has such values")
        return solution(*arguments)

    return answer


def short_runs(pairs: list) -> bool:
    return sum(abs(int(count)) for _, count in pairs) <= _MOST_VALUES


def plain_numbers(values: list, components: list) -> bool:
    return all(np.ndim(value) == 0 for value in values)


def runs_of_four_bits(symbols: list) -> bool:
    return all(run <= 15 for run, _, _ in symbols)


def short_codes(values: list, *tables: dict) -> bool:
    return all(len(code) <= 16 for table in tables for code in table.values())


def sound_scan(content: Any, components: list, codes: list) -> bool:
    """`content` is the blocks, or their bytes."""
    is_flat = isinstance(content, bytes) or plain_numbers([block[0] for block in content], components)
    return is_flat and 64 * len(components) <= _MOST_VALUES and all(short_codes([], *pair) for pair in codes)
