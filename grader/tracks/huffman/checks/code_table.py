"""huffman.table."""

from collections.abc import Callable, Iterable

import numpy as np

from grader import Check, Task, keeps, steady
from reference.jpeg.tracks.huffman import Symbol, build_code_table

from ..given.comparisons.huffman import as_good_a_code
from .symbols import numbers, shuffled, zigzag_symbols

Counts = dict[Symbol, int]
Table = dict[Symbol, str]
Group = tuple[int, list[Symbol]]


def counted(symbols: list[Symbol], counts: Iterable) -> tuple[Counts]:
    return (dict(zip(symbols, map(int, counts), strict=True)),)


def different_counts(rng: np.random.Generator) -> list[tuple]:
    return [
        counted(numbers(rng, size), rng.choice(10**6, size, replace=False) + 1)
        for size in (4, 5, 6, 8, 11, 17, 26)
    ]


def equal_counts(rng: np.random.Generator) -> list[tuple]:
    return [
        counted(zigzag_symbols(rng, size), rng.integers(1, most + 1, size))
        for size, most in ((3, 1), (4, 1), (7, 1), (6, 3), (12, 4), (30, 6))
    ]


def few_symbols(rng: np.random.Generator) -> list[tuple]:
    alphabets: list[list[Symbol]] = [
        numbers(rng, 1),
        [0],
        ["EOB"],
        zigzag_symbols(rng, 2),
        zigzag_symbols(rng, 3),
    ]
    return [
        counted(symbols, rng.permutation(len(symbols)) * 1000 + rng.integers(2, 99)) for symbols in alphabets
    ]


def picture_counts(rng: np.random.Generator) -> list[tuple]:
    """Steep, as a picture's are: the last has codes of more than 16 bits."""
    falling = 60_000 / np.arange(1, 151) ** rng.uniform(1.8, 2.2)
    doubling = 2 ** np.arange(20) * rng.uniform(1, 1.4, 20)
    return [counted(zigzag_symbols(rng, len(c)), shuffled(rng, c.tolist())) for c in (falling, doubling)]


def examples(rng: np.random.Generator) -> list[tuple]:
    # In each, one symbol gets a single bit, so the codes reversed are no prefix code, whoever built them.
    return [
        ({7: 3},),
        ({"A": 5, "B": 1, "C": 6, "D": 3},),
        ({0: 9, 4: 2, "EOB": 2},),
        ({1: 17, 0: 99, -1: 7, 2: 6, -2: 15, 3: 8},),
        ({2: 6, -1: 7, 1: 8, 0: 70, -2: 9, 5: 20},),
    ]


def merging(arrange: Callable[[list[Group]], list[Group]]) -> Callable:
    """Merges the first two groups again and again. `arrange` gets the groups with the newest first."""

    def build(counts: Counts) -> Table:
        codes = dict.fromkeys(counts, "")
        groups = sorted(((count, [symbol]) for symbol, count in counts.items()), key=lambda group: group[0])
        while len(groups) > 1:
            pair = groups[:2]
            for bit, (_, symbols) in enumerate(pair):
                codes.update({symbol: f"{bit}{codes[symbol]}" for symbol in symbols})
            groups = arrange([(pair[0][0] + pair[1][0], pair[0][1] + pair[1][1]), *groups[2:]])
        return {symbol: code or "0" for symbol, code in codes.items()}

    return build


def fixed_length(counts: Counts) -> Table:
    width = max(1, (len(counts) - 1).bit_length())
    return {symbol: f"{index:0{width}b}" for index, symbol in enumerate(counts)}


def mistaken_table(
    counts: Counts, *, build: Callable = build_code_table, sign: int = 1, order: int = 1, lone_code: str = "0"
) -> Table:
    if len(counts) == 1:
        return dict.fromkeys(counts, lone_code)
    table = build({symbol: sign * count for symbol, count in counts.items()})
    return {symbol: code[::order] for symbol, code in table.items()}


TABLE = Task(
    "huffman.table",
    20,
    solution=build_code_table,
    comparison=as_good_a_code,
    checks=(
        Check("huffman.different_counts", 8, steady(different_counts)),
        Check("huffman.equal_counts", 4, steady(equal_counts)),
        Check("huffman.few_symbols", 3, steady(few_symbols)),
        Check("huffman.picture_counts", 5, steady(picture_counts)),
    ),
    examples=examples,
    mistakes={
        "huffman.empty_code": keeps(0.8, mistaken_table, lone_code=""),
        "huffman.reversed_codes": keeps(0.7, mistaken_table, order=-1),
        "huffman.commonest_first": keeps(0.4, mistaken_table, sign=-1),
        "huffman.merged_stays_first": keeps(0.25, mistaken_table, build=merging(lambda groups: groups)),
        "huffman.merged_goes_last": keeps(0.25, mistaken_table, build=merging(lambda g: g[1:] + g[:1])),
        "huffman.fixed_length": keeps(0.1, fixed_length),
    },
    bans=("entropy_coders",),
)
