"""Takes what the track's functions return, in any right form, or names the task whose answer is unusable."""

import reprlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from grader.kit.comparisons.arrays import as_numbers
from grader.kit.errors import UserError

from ..comparisons.huffman import is_bits, is_prefix_code
from .huffman_file import BLOCK_SIZE, LEVELS, MAX_CODE_LENGTH, MAX_SYMBOL


@contextmanager
def _reading(task: str, answer: Any, wanted: str, **values: object) -> Iterator[None]:
    try:
        yield
    except (TypeError, ValueError, LookupError, ArithmeticError, AttributeError):
        raise UserError(f"huffman.wants_{wanted}", task=task, got=reprlib.repr(answer), **values) from None


def _require(condition: Any) -> None:
    if not condition:
        raise ValueError


def as_levels(answer: Any, factors: tuple[float, ...], blocks: int) -> list[int]:
    """The position of each block's factor among `factors`."""
    with _reading("huffman.factors", answer, "factors", count=blocks):
        chosen = as_numbers(answer)
        _require(chosen.shape == (blocks,))
        matches = np.isclose(chosen[:, None], factors[:LEVELS], atol=1e-3)
        _require(matches.any(axis=1).all())
        return matches.argmax(axis=1).tolist()


def as_symbols(answer: Any, blocks: int, task: str) -> list[int | str]:
    """A flat list of Python ints and "EOB"."""
    with _reading(task, answer, "symbols", count=blocks):
        plain: dict[Any, int | str] = {number: int(number) for number in set(answer) - {"EOB"}}
        _require(all(number == whole and abs(number) <= MAX_SYMBOL for number, whole in plain.items()))
        symbols = list(map({**plain, "EOB": "EOB"}.__getitem__, answer))
        ends = np.flatnonzero(np.array(symbols, object) == "EOB")
        _require(len(ends) == blocks and symbols[-1] == "EOB")
        _require(np.diff(ends, prepend=-1).max() <= BLOCK_SIZE**2 + 1)
        return symbols


def as_table(answer: Any, symbols: Collection[int | str]) -> dict[int | str, str]:
    with _reading("huffman.table", answer, "table"):
        table = {symbol: answer[symbol] for symbol in symbols}
        _require(is_prefix_code(table) and max(map(len, table.values())) <= MAX_CODE_LENGTH)
        return table


def as_bits(answer: Any) -> str:
    with _reading("huffman.encode", answer, "bits"):
        _require(is_bits(answer))
        return str(answer)


def as_number(answer: Any, task: str) -> float:
    with _reading(task, answer, "number"):
        number = float(as_numbers(answer).item())
        _require(not np.isnan(number))
        return number
