"""Inputs whose values the seed picks, and whose structure it does not: a mistake then has one mark."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .task import Inputs

# A nudged magnitude stays within its run of this many whole numbers.
_RUN = 8


def laid_out(inputs: Inputs) -> list[tuple]:
    """The calls of `inputs`, the same under every seed."""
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
    """`value` with its numbers, at any depth, moved by a few units.

    Zeros, signs, fractions, equal values and their order stay, as do powers of two and the numbers before.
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
    """`inputs` as laid out once. The seed only reaches `vary(rng, *arguments)`, which gives the call."""
    return lambda rng: [vary(rng, *arguments) for arguments in laid_out(inputs)]


def joined(*parts: Inputs) -> Inputs:
    return lambda rng: [arguments for part in parts for arguments in part(rng)]
