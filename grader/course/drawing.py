"""Helps a track to draw inputs so that a mistake gets the same mark under every seed."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .task import Inputs

# A nudged magnitude stays within its run of this many whole numbers.
_RUN = 8


def laid_out(inputs: Inputs) -> list[tuple]:
    """Draws the inputs once, so that they are the same under every seed. Students can then see them.

    Args:
        inputs: A function that draws a list of argument tuples from a random generator.
    """
    return list(inputs(np.random.default_rng(1)))


def _magnitudes(value: Any) -> Iterator[float]:
    if isinstance(value, np.ndarray):
        yield from set(np.abs(value).ravel().tolist())
    elif isinstance(value, list | tuple | dict):
        for item in value.items() if isinstance(value, dict) else value:
            yield from [abs(item)] if type(item) is int else _magnitudes(item)
    elif isinstance(value, int | float):
        yield abs(value)


def _moved(value: Any, shift_of: dict[int, int]) -> Any:
    if isinstance(value, np.ndarray):
        items = value.ravel().tolist()
        moved = {item: _moved(item, shift_of) for item in set(items)}
        return np.array([*map(moved.get, items)], value.dtype).reshape(value.shape)
    if isinstance(value, dict):
        return dict(_moved(list(value.items()), shift_of))
    if isinstance(value, list | tuple):
        return type(value)([_moved(item, shift_of) for item in value])
    if isinstance(value, int | float):
        return value + (shift_of[int(value)] if value > 0 else -shift_of[int(-value)])
    return value


def nudged(rng: np.random.Generator, value: Any) -> Any:
    """Returns `value` with each of its numbers moved by a few units.

    What a mistake may depend on stays: zeros, signs, fractional parts, which values are equal, and their
    order. So do powers of two and the numbers just below them, such as 255 and 256.

    Args:
        rng: The random generator that decides the moves.
        value: A number, an array, or lists, tuples and dicts of those.
    """
    used = np.array(sorted(set(map(int, _magnitudes(value)))), np.int64)
    runs = np.array(sorted(set(used // _RUN)), np.int64)[:, np.newaxis] * _RUN + np.arange(_RUN)
    is_pinned = (runs & (runs - 1) == 0) | (runs & (runs + 1) == 0)
    moves = np.isin(runs, used) & ~is_pinned
    ranks = (rng.random(runs.shape) + is_pinned).argsort(axis=1).argsort(axis=1)
    shifts = np.zeros_like(runs)
    shifts[moves] = runs[ranks < moves.sum(axis=1, keepdims=True)] - runs[moves]
    return _moved(value, dict(zip(runs.ravel().tolist(), shifts.ravel().tolist(), strict=True)))


def _first_nudged(rng: np.random.Generator, first: Any, *others: Any) -> tuple:
    return nudged(rng, first), *others


def steady(inputs: Inputs, vary: Callable[..., tuple] = _first_nudged) -> Inputs:
    """Inputs whose structure is the same under every seed, while their values differ.

    A mistake that shows only on a tie or a zero then gets the same mark whatever the course's seed, and a
    table of the self-tests' answers still earns nothing.

    Args:
        inputs: A function that draws a list of argument tuples. It is drawn once, as by `laid_out`.
        vary: A function `(rng, *arguments)` that returns the arguments of the call. Only it gets the seed.
            By default the first argument is `nudged`.
    """
    return lambda rng: [vary(rng, *arguments) for arguments in laid_out(inputs)]


def joined(*parts: Inputs) -> Inputs:
    """The inputs of several functions, one after the other.

    Args:
        *parts: Functions that each draw a list of argument tuples from a random generator.
    """
    return lambda rng: [arguments for part in parts for arguments in part(rng)]
