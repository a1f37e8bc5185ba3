"""One block to bits and back; a scan of many blocks to bytes and back."""

from collections.abc import Callable

import numpy as np

from grader import Inputs, equal, keeps, nudged, steady
from reference.jpeg.tracks.baseline_bits import Bits, Codes
from reference.jpeg.tracks.baseline_symbols import Symbols

from ..given.baseline.tables import HUFFMAN_TABLES
from ..given.comparisons.baseline import same_bits, same_block_and_position, same_bytes
from . import bits as bit_tasks
from . import guards
from . import symbols as symbol_tasks
from .bits import counts_of, noise, shuffled
from .declaring import built_on, check, coded, fixed, task
from .values import (
    UNIT_420,
    UNIT_444,
    UNIT_GREY,
    ac_values,
    full_or_empty,
    long_runs,
    of_size,
    short_runs,
    with_ac,
)

STANDARD = [(Bits.huffman_codes(*dc), Bits.huffman_codes(*ac)) for dc, ac in HUFFMAN_TABLES]
# Small enough to show in feedback, and unlike the standard's.
SMALL = [
    (
        Bits.huffman_codes(counts_of(0, 3, 1), dc_symbols),
        Bits.huffman_codes(counts_of(0, 3, 1, 1), ac_symbols),
    )
    for dc_symbols, ac_symbols in (
        ([0, 2, 1, 3], [0x00, 0x12, 0x01, 0xF0, 0xE1]),
        ([3, 0, 2, 1], [0x01, 0x00, 0x12, 0xE1, 0xF0]),
    )
]


def other_codes(rng: np.random.Generator, kind: int) -> tuple[Codes, Codes]:
    """Codes of the standard's lengths for other symbols. Every third kind has codes of one bit, EOB's too."""
    dc, ac = (shuffled(rng, table) for table in HUFFMAN_TABLES[kind % 3])
    if kind % 3 == 2:
        dc, ac = (counts_of(*[1] * 12), dc[1]), ([1, 1, *[0] * 7, 100, *[0] * 5, 60], sorted(ac[1], key=bool))
    return Bits.huffman_codes(*dc), Bits.huffman_codes(*ac)


def blocks_with(*draws: Callable[[np.random.Generator], list[list[int]]]) -> Inputs:
    def inputs(rng: np.random.Generator) -> list[tuple]:
        lists = [values for draw in draws for values in draw(rng)]
        return [([of_size(rng, i % 12), *values], *other_codes(rng, i)) for i, values in enumerate(lists)]

    return steady(inputs)


def every_symbol(rng: np.random.Generator) -> list[tuple]:
    """Each code of K.3 to K.6 at least once, so that no typo in a typed-in table goes unseen."""
    lists: list[list[int]] = [[]]
    for run in range(16):
        for size in range(1, 11):
            if len(lists[-1]) + run >= 62:
                lists.append([])
            lists[-1] += [*[0] * run, of_size(rng, size)]
    lists.append([*[0] * 20, 1])
    return [
        ([of_size(rng, index % 12), *with_ac(*values)], *map(dict, codes))
        for codes in STANDARD[:2]
        for index, values in enumerate(lists)
    ]


def turned(codes: Codes) -> dict[str, int]:
    return {code: symbol for symbol, code in codes.items()}


def within_bits(inputs: Inputs, *, before: int, after: int) -> Inputs:
    """decode_block's arguments, with up to `before` other bits before the block and `after` behind it."""

    def embed(rng: np.random.Generator, values: list[int], dc: Codes, ac: Codes) -> tuple:
        start = noise(rng, int(rng.integers(before // 2, before + 1)))
        bits = start + Bits.encode_block(values, dc, ac) + noise(rng, after)
        return bits, len(start), turned(dc), turned(ac)

    return lambda rng: [embed(rng, *arguments) for arguments in inputs(rng)]


def scans(*layouts: list[int]) -> Inputs:
    def draw(rng: np.random.Generator, components: list[int]) -> tuple:
        blocks = [[of_size(rng, 9), *ac_values(rng, rng.integers(0, 9, rng.integers(4)))] for _ in components]
        blocks[0][1:] = ac_values(rng, (1, 60))
        return blocks, list(components), [other_codes(rng, kind) for kind in sorted(set(components))]

    def inputs(rng: np.random.Generator) -> list[tuple]:
        calls = [draw(rng, components) for components in layouts]
        # One scan ends with its last byte, and one leaves seven bits of it unused.
        for unused in (0, 7):
            while -len("".join(block_bits(*(call := draw(rng, layouts[0]))))) % 8 != unused:
                pass
            calls.append(call)
        return calls

    # Other AC values of the same sizes leave every block as many bits.
    return steady(inputs, lambda rng, blocks, *rest: ([[b[0], *nudged(rng, b[1:])] for b in blocks], *rest))


def block_bits(
    blocks: list, components: list[int], codes: list, differences: list | None = None
) -> list[str]:
    firsts = differences or Symbols.encode_dc([block[0] for block in blocks], components)
    return [
        Bits.encode_block([first, *block[1:]], *codes[component])
        for first, block, component in zip(firsts, blocks, components, strict=True)
    ]


def mistaken_scan(
    blocks: list,
    components: list[int],
    codes: list,
    *,
    keeps_dc: bool = False,
    packs_each_block: bool = False,
    has_one_pair: bool = False,
) -> bytes:
    firsts = [block[0] for block in blocks] if keeps_dc else None
    bits = block_bits(blocks, components, codes[:1] * 3 if has_one_pair else codes, firsts)
    return b"".join(map(Bits.pack, bits)) if packs_each_block else Bits.pack("".join(bits))


def with_differences(data: bytes, components: list[int], codes: list) -> list[list[int]]:
    blocks = Bits.decode_scan(data, components, codes)
    firsts = Symbols.encode_dc([block[0] for block in blocks], components)
    return [[first, *block[1:]] for first, block in zip(firsts, blocks, strict=True)]


def only_codes(values: list[int], dc_codes: Codes, ac_codes: Codes) -> str:
    ac = "".join(ac_codes[16 * run + size] for run, size, _ in Symbols.encode_ac(values[1:]))
    return dc_codes[values[0].bit_length()] + ac


def length_for_position(bits: str, position: int, *symbols: dict[str, int]) -> tuple:
    return Bits.decode_block(bits[position:], 0, *symbols)


BLOCK_EXAMPLES = fixed(
    ([3, *with_ac(-1)], *SMALL[0]),
    ([0, *with_ac(0, 2, 1)], *SMALL[1]),
    ([-5, *with_ac(*[0] * 62, 1)], *SMALL[0]),
)
SCAN_EXAMPLES = fixed(
    ([[3, *with_ac()], [3, *with_ac()]], [0, 0], SMALL[:1]),
    ([[2, *with_ac(1)], [-1, *with_ac()], [5, *with_ac(0, -2)]], [0, 1, 0], SMALL),
)
SCAN_INPUTS = {
    "one_component": scans(UNIT_GREY * 3, UNIT_GREY),
    "three_components": scans(UNIT_444 * 2, UNIT_420 * 2),
}

ENCODE_BLOCK = task(
    "encode_block",
    4,
    guards.guarded(Bits.encode_block, guards.short_codes),
    same_bits,
    check("every_symbol", 1, steady(every_symbol)),
    check("other_codes", 1, blocks_with(short_runs, long_runs, full_or_empty)),
    examples=BLOCK_EXAMPLES,
    mistakes={
        "typed_table": keeps(0.5, lambda values, dc, ac: Bits.encode_block(values, *STANDARD[0])),
        "typed_ac_table": keeps(0.5, lambda values, dc, ac: Bits.encode_block(values, dc, STANDARD[0][1])),
        "no_amplitudes": keeps(0.4, only_codes),
    },
    stages=built_on(symbol_tasks.ENCODE_AC, bit_tasks.HUFFMAN_CODES),
)

DECODE_BLOCK = task(
    "decode_block",
    6,
    Bits.decode_block,
    same_block_and_position,
    check("block_alone", 2, within_bits(blocks_with(short_runs, long_runs), before=0, after=0)),
    check("block_among_others", 2, within_bits(blocks_with(short_runs, short_runs), before=40, after=40)),
    check("full_or_empty", 1, within_bits(blocks_with(full_or_empty), before=0, after=40)),
    check("every_symbol", 1, within_bits(steady(every_symbol), before=0, after=0)),
    examples=within_bits(BLOCK_EXAMPLES, before=4, after=3),
    mistakes={"length_for_position": keeps(0.7, length_for_position)},
    stages=built_on(symbol_tasks.DECODE_AC),
)

ENCODE_SCAN = task(
    "encode_scan",
    3,
    guards.guarded(Bits.encode_scan, guards.sound_scan),
    same_bytes,
    *symbol_tasks.checks(SCAN_INPUTS),
    examples=SCAN_EXAMPLES,
    mistakes={
        "no_dc_differences": keeps(0.5, mistaken_scan, keeps_dc=True),
        "packed_by_block": keeps(0.5, mistaken_scan, packs_each_block=True),
        "one_pair_of_codes": keeps(0.5, mistaken_scan, has_one_pair=True),
    },
    stages=built_on(symbol_tasks.ENCODE_DC, ENCODE_BLOCK, bit_tasks.PACK),
)

DECODE_SCAN = task(
    "decode_scan",
    4,
    guards.guarded(Bits.decode_scan, guards.sound_scan),
    equal,
    *symbol_tasks.checks(SCAN_INPUTS, Bits.encode_scan),
    examples=coded(SCAN_EXAMPLES, Bits.encode_scan),
    mistakes={"differences_kept": keeps(0.5, with_differences)},
    stages=built_on(symbol_tasks.DECODE_DC, DECODE_BLOCK, bit_tasks.UNPACK),
)

TASKS = (ENCODE_BLOCK, DECODE_BLOCK, ENCODE_SCAN, DECODE_SCAN)
