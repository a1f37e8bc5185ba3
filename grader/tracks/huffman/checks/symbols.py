"""Random symbols, counts, code tables and messages."""

from collections.abc import Sequence

import numpy as np

from reference.jpeg.tracks.huffman import Symbol


def shuffled(rng: np.random.Generator, items: Sequence) -> list:
    return [items[index] for index in rng.permutation(len(items))]


def numbers(rng: np.random.Generator, size: int) -> list[Symbol]:
    """Different whole numbers of either sign, none of them 0."""
    return shuffled(rng, [*range(-size - 20, 0), *range(1, size + 20)])[:size]


def zigzag_symbols(rng: np.random.Generator, size: int) -> list[Symbol]:
    """0, "EOB" and other numbers, in any order."""
    return shuffled(rng, [0, "EOB", *numbers(rng, size - 2)])


def random_code(
    rng: np.random.Generator, symbols: Sequence[Symbol], *, deep: bool = False
) -> dict[Symbol, str]:
    """A full prefix code that follows no convention: leaves are split at random, or always a deepest one."""
    codes = ["0", "1"]
    while len(codes) < len(symbols):
        code = codes.pop(-int(rng.integers(1, 3)) if deep else int(rng.integers(len(codes))))
        codes += [code + "0", code + "1"]
    return dict(zip(symbols, shuffled(rng, codes), strict=False))


def message(rng: np.random.Generator, symbols: Sequence[Symbol], extra: int) -> list[Symbol]:
    """Every symbol once and `extra` more, in any order."""
    return shuffled(rng, [*symbols, *(symbols[index] for index in rng.integers(len(symbols), size=extra))])
