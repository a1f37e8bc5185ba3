"""Huffman codes from a table's counts; bits to bytes and back."""

from collections.abc import Callable

import numpy as np

from grader import Inputs, keeps, nudged, steady
from reference.jpeg.tracks.baseline_bits import Bits

from ..given.baseline.tables import HUFFMAN_TABLES, HuffmanTable
from ..given.comparisons.baseline import same_bits, same_bytes, same_codes
from .declaring import check, coded, fixed, task


def counts_of(*first: int) -> list[int]:
    return [*first, *[0] * (16 - len(first))]


def shuffled(rng: np.random.Generator, table: HuffmanTable) -> HuffmanTable:
    return list(table[0]), rng.permutation(table[1]).tolist()


def standard_tables(rng: np.random.Generator) -> list[tuple]:
    tables = [(list(counts), list(symbols)) for pair in HUFFMAN_TABLES[:2] for counts, symbols in pair]
    return [*tables, shuffled(rng, tables[0])]


def other_tables(rng: np.random.Generator) -> list[tuple]:
    def draw(lengths: list[int]) -> HuffmanTable:
        counts, free = counts_of(), 1
        for length in range(1, 17):
            free *= 2
            # The code of nothing but 1s is never given out.
            counts[length - 1] = int(rng.integers(1, min(free, 9))) if length in lengths else 0
            free -= counts[length - 1]
        return counts, rng.permutation(256)[: sum(counts)].tolist()

    return [draw(lengths) for lengths in ([1], [1, 2, 3], [3, 4, 7], [2, 5, 6, 12, 16], [*range(1, 17)])]


def noise(rng: np.random.Generator, length: int) -> str:
    """Bits in which no byte is 00 or FF, even when it is filled up."""
    bits = rng.integers(0, 2, length)
    bits[::8], bits[3::8] = 0, 1
    return "".join(map(str, bits))


def whole_bytes(rng: np.random.Generator) -> list[tuple]:
    high = f"{rng.integers(128, 255):08b}"
    return [(noise(rng, 8),), (high + noise(rng, 64) + high,), ("0" * 16 + high + "0" * 8,)]


def partial_bytes(rng: np.random.Generator) -> list[tuple]:
    return [(noise(rng, length),) for length in (1, 7, 9, 18, 27, 44, 61, 150)]


def stuffed_bytes(rng: np.random.Generator) -> list[tuple]:
    ones, zeros = "1" * 8, "0" * 8
    return [
        (ones + noise(rng, 16),),
        (noise(rng, 8) + ones * 3 + noise(rng, 8) + ones,),
        (ones + zeros * 2 + noise(rng, 8) + ones + zeros,),
        # The 1s that fill the last byte make it FF.
        (noise(rng, 16) + "111",),
        # Eight 1s across two bytes are no FF, and neither are eight 1s and eight 0s.
        ("0000" + ones + "0000" + noise(rng, 8) + "0000" + ones + zeros + "0001",),
    ]


def packed(
    bits: str, *, fill: str = "1", stuffing: bytes = b"\xff\x00", order: int = 1, change: Callable = str
) -> bytes:
    """pack, with a switch for each part that students get wrong."""
    bits = change(bits)
    groups = [bits[start : start + 8] for start in range(0, len(bits), 8)]
    values = [int((group + fill * (8 - len(group)))[::order], 2) for group in groups]
    return bytes(values).replace(b"\xff", stuffing)


def unpacked(data: bytes, *, stuffing: tuple[bytes, bytes] = (b"\xff\x00", b"\xff"), width: int = 8) -> str:
    return "".join(f"{byte:0{width}b}" for byte in data.replace(*stuffing))


def mistaken_codes(
    counts: list[int],
    symbols: list[int],
    *,
    build: Callable = Bits.huffman_codes,
    arrange: Callable = list,
    spell: Callable = str,
    is_reversed: bool = False,
) -> dict:
    codes = {symbol: spell(code) for symbol, code in build(counts, arrange(symbols)).items()}
    return {code: symbol for symbol, code in codes.items()} if is_reversed else codes


def doubled_once(counts: list[int], symbols: list[int]) -> dict[int, str]:
    """Appends one zero where the length grows, however much it grows."""
    lengths = [length for length, count in enumerate(counts, 1) for _ in range(count)]
    codes, code = {}, 0
    for index, symbol in enumerate(symbols):
        code <<= index > 0 and lengths[index] > lengths[index - 1]
        codes[symbol], code = f"{code:0{lengths[index]}b}", code + 1
    return codes


BIT_INPUTS: dict[str, Inputs] = {
    "whole_bytes": whole_bytes,
    "partial_bytes": partial_bytes,
    "stuffed_bytes": stuffed_bytes,
}
BIT_EXAMPLES = fixed(("01000001",), ("11111111010",), ("0000000000000110",), ("00010010111",))

HUFFMAN_CODES = task(
    "huffman_codes",
    5,
    Bits.huffman_codes,
    same_codes,
    check("standard_tables", 3, standard_tables),
    check(
        "other_tables", 2, steady(other_tables, lambda rng, counts, symbols: (counts, nudged(rng, symbols)))
    ),
    examples=fixed((counts_of(1, 1), [4, 0]), (counts_of(0, 2, 0, 1), [5, 3, 9]), HUFFMAN_TABLES[0][0]),
    mistakes={
        "symbols_sorted": keeps(0.6, mistaken_codes, arrange=sorted),
        "empty_length_skipped": keeps(0.6, mistaken_codes, build=doubled_once),
        "leading_zeros_lost": keeps(0.5, mistaken_codes, spell=lambda code: f"{int(code, 2):b}"),
        "codes_reversed": keeps(0.7, mistaken_codes, is_reversed=True),
    },
)

PACK = task(
    "pack",
    4,
    Bits.pack,
    same_bytes,
    *[check(title, 1, inputs) for title, inputs in BIT_INPUTS.items()],
    examples=BIT_EXAMPLES,
    mistakes={
        "bits_as_text": keeps(0, lambda bits: bits.encode("ascii")),
        "no_stuffing": keeps(0.5, packed, stuffing=b"\xff"),
        "filled_with_zeros": keeps(0.8, packed, fill="0"),
        "last_byte_not_filled": keeps(0.6, packed, fill=""),
        "last_bits_lost": keeps(0.5, packed, change=lambda bits: bits[: len(bits) // 8 * 8]),
        "lowest_bit_first": keeps(0.5, packed, order=-1),
        "extra_byte": keeps(0.8, packed, change=lambda bits: bits + "1"),
    },
)

UNPACK = task(
    "unpack",
    3,
    Bits.unpack,
    same_bits,
    check("whole_bytes", 1, coded(whole_bytes, Bits.pack)),
    check("stuffed_bytes", 1, coded(stuffed_bytes, Bits.pack)),
    examples=coded(BIT_EXAMPLES, Bits.pack),
    mistakes={
        "stuffing_kept": keeps(0.5, unpacked, stuffing=(b"", b"")),
        "every_zero_dropped": keeps(0.5, unpacked, stuffing=(b"\x00", b"")),
        "leading_zeros_lost": keeps(0.5, unpacked, width=1),
    },
)

TASKS = (HUFFMAN_CODES, PACK, UNPACK)
