"""huffman.encode and huffman.decode."""

from collections.abc import Callable
from itertools import takewhile

import numpy as np

from grader import Check, Inputs, Task, keeps, nudged, steady
from reference.jpeg.tracks.huffman import Symbol, decode_bits, encode_symbols

from ..given.comparisons.huffman import same_bits, same_symbols
from .symbols import message, numbers, random_code, shuffled, zigzag_symbols


def short_messages(rng: np.random.Generator) -> list[tuple]:
    alphabets = [numbers(rng, size) for size in (3, 4, 6, 9)]
    return [(message(rng, symbols, 12), random_code(rng, symbols)) for symbols in alphabets]


def few_symbols(rng: np.random.Generator) -> list[tuple]:
    (alone,), pair, many = numbers(rng, 1), numbers(rng, 2), numbers(rng, 7)
    return [
        ([alone] * int(rng.integers(2, 30)), {alone: "0"}),
        (["EOB"] * int(rng.integers(2, 30)), {"EOB": "1"}),
        (message(rng, pair, 9), random_code(rng, pair)),
        (many[3:4], random_code(rng, many)),
    ]


def picture_symbols(rng: np.random.Generator) -> list[tuple]:
    wide, deep = zigzag_symbols(rng, 60), zigzag_symbols(rng, 22)
    return [
        ([*message(rng, wide, 1500), "EOB"], random_code(rng, wide)),
        (["EOB", "EOB", 0, *message(rng, deep, 40), "EOB"], random_code(rng, deep, deep=True)),
    ]


def examples(rng: np.random.Generator) -> list[tuple]:
    return [
        ([0, 7, "EOB", 0], {0: "0", 7: "10", "EOB": "11"}),
        ([3, 3, 3], {3: "0"}),
        ([-2, "EOB", 1, 0, 0, -2, "EOB"], {"EOB": "001", 1: "01", 0: "1", -2: "000"}),
    ]


def reworded(rng: np.random.Generator, *call: object) -> tuple:
    """Other numbers, in another order. 0, "EOB" and the message's two ends stay where they are."""
    symbols, table = nudged(rng, call)
    free = [index for index in range(2, len(symbols) - 2) if symbols[index] not in (0, "EOB")]
    source = dict(zip(free, shuffled(rng, free), strict=True))
    return [symbols[source.get(index, index)] for index in range(len(symbols))], table


def encoded(messages: Inputs) -> Inputs:
    return lambda rng: [(encode_symbols(symbols, table), table) for symbols, table in messages(rng)]


def checks(prepare: Callable[[Inputs], Inputs]) -> tuple[Check, ...]:
    return (
        Check("huffman.short_messages", 3, prepare(steady(short_messages, reworded))),
        Check("huffman.few_symbols", 2, prepare(steady(few_symbols, reworded))),
        Check("huffman.picture_symbols", 3, prepare(steady(picture_symbols, reworded))),
    )


def up_to_first_end(symbols: list[Symbol]) -> list[Symbol]:
    return symbols[: symbols.index("EOB") + 1] if "EOB" in symbols else symbols


def without(unwanted: Symbol, symbols: list[Symbol]) -> list[Symbol]:
    return [symbol for symbol in symbols if symbol != unwanted]


def mistaken_bits(
    symbols: list[Symbol],
    table: dict,
    *,
    cut: Callable = list,
    skips_eob: bool = False,
    join: Callable = "".join,
) -> str | list[str]:
    kept = without("EOB", cut(symbols)) if skips_eob else cut(symbols)
    return join([table[symbol] for symbol in kept])


def mistaken_symbols(
    bits: str,
    table: dict,
    *,
    cut: Callable = list,
    skips_zero: bool = False,
    skips_eob: bool = False,
    as_text: bool = False,
) -> list:
    symbols = cut(decode_bits(bits, table))
    if skips_zero:
        symbols = without(0, symbols)
    if skips_eob:
        symbols = without("EOB", symbols)
    return list(map(str, symbols)) if as_text else symbols


ENCODE = Task(
    "huffman.encode",
    8,
    solution=encode_symbols,
    comparison=same_bits,
    checks=checks(lambda messages: messages),
    examples=examples,
    mistakes={
        "huffman.list_of_codes": keeps(0.8, mistaken_bits, join=list),
        "huffman.separators": keeps(0.8, mistaken_bits, join=" ".join),
        "huffman.eob_dropped": keeps(0.6, mistaken_bits, skips_eob=True),
        "huffman.first_block_only": keeps(0.4, mistaken_bits, cut=up_to_first_end),
    },
    bans=("entropy_coders",),
)

DECODE = Task(
    "huffman.decode",
    14,
    solution=decode_bits,
    comparison=same_symbols,
    checks=checks(encoded),
    examples=encoded(examples),
    mistakes={
        "huffman.last_symbol_lost": keeps(0.7, mistaken_symbols, cut=lambda symbols: symbols[:-1]),
        "huffman.zero_lost": keeps(0.6, mistaken_symbols, skips_zero=True),
        "huffman.zero_stalls": keeps(
            0.5, mistaken_symbols, cut=lambda symbols: list(takewhile(bool, symbols))
        ),
        "huffman.eob_dropped": keeps(0.6, mistaken_symbols, skips_eob=True),
        "huffman.first_block_only": keeps(0.4, mistaken_symbols, cut=up_to_first_end),
        "huffman.first_symbol_only": keeps(0, lambda bits, table: decode_bits(bits, table)[:1]),
        "huffman.symbols_as_text": keeps(0.7, mistaken_symbols, as_text=True),
    },
    bans=("entropy_coders",),
)
