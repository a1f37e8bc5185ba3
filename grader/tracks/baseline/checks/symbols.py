"""Run-length pairs, DC differences, amplitudes and AC symbols, and their inverses."""

from collections.abc import Callable, Mapping
from itertools import accumulate

import numpy as np

from grader import Inputs, equal, keeps, steady
from reference.jpeg.tracks.baseline_symbols import EOB, ZRL, Symbols

from ..given.comparisons.baseline import same_bits, same_symbols
from . import guards
from .declaring import built_on, check, coded, fixed, task
from .values import AC_EXAMPLES, UNIT_420, UNIT_444, UNIT_GREY, full_or_empty, long_runs, of_size, short_runs


def zigzag_lists(rng: np.random.Generator) -> list[tuple]:
    return [
        *[
            ([of_size(rng, 9), *rng.integers(-3, 4, count).tolist(), *[0] * (63 - count)],)
            for count in (8, 19, 0)
        ],
        ([0] * 64,),
    ]


def repeats(rng: np.random.Generator) -> list[tuple]:
    lists = [np.repeat(rng.integers(-3, 4, runs), rng.integers(2, 6, runs)).tolist() for runs in (1, 6, 30)]
    last = of_size(rng, 9)
    return [(values,) for values in (*lists, [last], [0, 0, last], [last] * 300)]


def dc_values(*layouts: list[int]) -> Inputs:
    return lambda rng: [(rng.integers(-1023, 1024, len(each)).tolist(), list(each)) for each in layouts]


def amplitudes(sign: int) -> Inputs:
    return lambda rng: [(sign * abs(of_size(rng, size)),) for size in range(1, 12)]


def size_limits(rng: np.random.Generator) -> list[tuple]:
    limits = [value for size in range(1, 12) for value in (2**size // 2, 2**size - 1)]
    return [(0,), *[(sign * value,) for value in limits for sign in (1, -1)], (of_size(rng, 7),)]


def singly(draw: Callable[[np.random.Generator], list]) -> Inputs:
    return lambda rng: [(each,) for each in draw(rng)]


def negatives_as(spell: Callable[[int, int], int]) -> Callable[[int], str]:
    """encode_amplitude with another rule for value < 0; `spell` is given the value and its size."""

    def encode(value: int) -> str:
        size = value.bit_length()
        return f"{spell(value, size):0{size}b}" if value < 0 else Symbols.encode_amplitude(value)

    return encode


def with_zrl(
    values: list[int], covers: int = 16, most: int = 9, at_end: bool = False, has_eob: bool | None = None
) -> list[tuple]:
    """encode_ac with at most `most` ZRLs in a row, each taken to cover so many zeros."""
    symbols, zeros = [], 0
    for value in values:
        if value:
            bits, count = Symbols.encode_amplitude(value), min(most, max(0, (zeros - 16) // covers + 1))
            symbols += [*[ZRL] * count, (zeros - covers * count, len(bits), bits)]
        zeros = 0 if value else zeros + 1
    if at_end:
        symbols += [ZRL] * (zeros // 16)
    if has_eob is None:
        has_eob = zeros > 0
    return [*symbols, EOB] if has_eob else symbols


def differences_of_differences(values: list[int], components: list[int]) -> list[int]:
    previous, differences = [0, 0, 0], []
    for value, component in zip(values, components, strict=True):
        previous[component] = value - previous[component]
        differences.append(previous[component])
    return differences


def without_zero_tail(symbols: list[tuple]) -> list[int]:
    return np.trim_zeros(Symbols.decode_ac(symbols), "b")


def mistaken_runs(
    values: list[int], *, only_zeros: bool = False, loses_last: bool = False, order: int = 1
) -> list:
    pairs = []
    for value, count in Symbols.encode_runs(values):
        pairs += [(value, 1)] * count if value and only_zeros else [(value, count)]
    return [pair[::order] for pair in (pairs[:-1] if loses_last else pairs)]


def mistaken_amplitude(
    value: int, *, encode: Callable = Symbols.encode_amplitude, zero: str = "", strips_zeros: bool = False
) -> str:
    if value == 0:
        return zero
    return f"{int(encode(value), 2):b}" if strips_zeros else encode(value)


def mistaken_values(symbols: list[tuple], *, zrl: tuple = ZRL, decode: Callable = Symbols.decode_ac) -> list:
    return decode([zrl if symbol == ZRL else symbol for symbol in symbols])


RUN_INPUTS = {"zero_tail": steady(zigzag_lists), "repeats": steady(repeats)}
DC_INPUTS = {
    "one_component": steady(dc_values(UNIT_GREY * 9, UNIT_GREY, UNIT_GREY * 4)),
    "three_components": steady(dc_values(UNIT_420 * 3, UNIT_444 * 4, UNIT_420)),
}
AMPLITUDE_INPUTS = {
    "positive": steady(amplitudes(1)),
    "negative": steady(amplitudes(-1)),
    "size_limits": steady(size_limits),
}
AC_INPUTS = {
    "short_runs": steady(singly(short_runs)),
    "long_runs": steady(singly(long_runs)),
    "full_or_empty": steady(singly(full_or_empty)),
}


def checks(inputs: Mapping[str, Inputs], encode: Callable | None = None) -> list:
    return [check(title, 1, coded(each, encode) if encode else each) for title, each in inputs.items()]


RUN_EXAMPLES = fixed(([-7, 6, 6, 0, 0, 0],), ([2, 0, 2],), ([-7, 6, 3, 0, -5, 1, 0, -1, 2, *[0] * 55],))
DC_EXAMPLES = fixed(([50, 53, 49], [0, 0, 0]), ([50, 53, 9, 51, 7], [0, 0, 1, 0, 1]), ([4, 6, 1], [0, 1, 2]))
AMPLITUDE_EXAMPLES = fixed((7,), (-5,), (0,), (-1,), (4,), (-12,))
AC_CALLS = fixed(*[(values,) for values in AC_EXAMPLES])

ENCODE_RUNS = task(
    "encode_runs",
    3,
    Symbols.encode_runs,
    equal,
    *checks(RUN_INPUTS),
    examples=RUN_EXAMPLES,
    mistakes={
        "last_run_lost": keeps(0.6, mistaken_runs, loses_last=True),
        "count_first": keeps(0.6, mistaken_runs, order=-1),
        "only_zero_runs": keeps(0.4, mistaken_runs, only_zeros=True),
    },
)

DECODE_RUNS = task(
    "decode_runs",
    2,
    guards.guarded(Symbols.decode_runs, guards.short_runs),
    equal,
    *checks(RUN_INPUTS, Symbols.encode_runs),
    examples=coded(RUN_EXAMPLES, Symbols.encode_runs),
    mistakes={"count_first": keeps(0.6, lambda pairs: Symbols.decode_runs([pair[::-1] for pair in pairs]))},
)

ENCODE_DC = task(
    "encode_dc",
    3,
    guards.guarded(Symbols.encode_dc, guards.plain_numbers),
    equal,
    *checks(DC_INPUTS),
    examples=DC_EXAMPLES,
    mistakes={
        "one_predictor": keeps(0.5, lambda values, components: np.diff(values, prepend=0).tolist()),
        "difference_of_difference": keeps(0.5, differences_of_differences),
    },
)

DECODE_DC = task(
    "decode_dc",
    3,
    guards.guarded(Symbols.decode_dc, guards.plain_numbers),
    equal,
    *checks(DC_INPUTS, Symbols.encode_dc),
    examples=coded(DC_EXAMPLES, Symbols.encode_dc),
    mistakes={"one_predictor": keeps(0.5, lambda differences, components: list(accumulate(differences)))},
)

ENCODE_AMPLITUDE = task(
    "encode_amplitude",
    3,
    Symbols.encode_amplitude,
    same_bits,
    *checks(AMPLITUDE_INPUTS),
    examples=AMPLITUDE_EXAMPLES,
    mistakes={
        "twos_complement": keeps(
            0.6, mistaken_amplitude, encode=negatives_as(lambda value, size: value + 2**size)
        ),
        "sign_lost": keeps(0.4, mistaken_amplitude, encode=negatives_as(lambda value, size: -value)),
        "zero_has_a_bit": keeps(0.8, mistaken_amplitude, zero="0"),
        "leading_zeros_lost": keeps(0.5, mistaken_amplitude, strips_zeros=True),
    },
)

DECODE_AMPLITUDE = task(
    "decode_amplitude",
    3,
    Symbols.decode_amplitude,
    equal,
    *checks(AMPLITUDE_INPUTS, Symbols.encode_amplitude),
    examples=coded(AMPLITUDE_EXAMPLES, Symbols.encode_amplitude),
    mistakes={
        "twos_complement": keeps(0.6, lambda bits: Symbols.decode_amplitude(bits) - bits.startswith("0")),
        "never_negative": keeps(0.4, lambda bits: int(bits or "0", 2)),
    },
)

ENCODE_AC = task(
    "encode_ac",
    7,
    Symbols.encode_ac,
    same_symbols,
    *checks(AC_INPUTS),
    examples=AC_CALLS,
    mistakes={
        "no_zrl": keeps(0.5, with_zrl, most=0),
        "one_zrl": keeps(0.7, with_zrl, most=1),
        "zrl_is_fifteen": keeps(0.6, with_zrl, covers=15),
        "zrl_before_eob": keeps(0.7, with_zrl, at_end=True),
        "always_eob": keeps(0.8, with_zrl, has_eob=True),
        "never_eob": keeps(0.7, with_zrl, has_eob=False),
    },
    stages=built_on(ENCODE_RUNS, ENCODE_AMPLITUDE),
)

DECODE_AC = task(
    "decode_ac",
    5,
    guards.guarded(Symbols.decode_ac, guards.runs_of_four_bits),
    equal,
    *checks(AC_INPUTS, Symbols.encode_ac),
    examples=coded(AC_CALLS, Symbols.encode_ac),
    mistakes={
        "zrl_is_fifteen": keeps(0.6, mistaken_values, zrl=(14, 0, "")),
        "zero_tail_missing": keeps(0.6, mistaken_values, decode=without_zero_tail),
    },
    stages=built_on(DECODE_RUNS, DECODE_AMPLITUDE),
)

TASKS = (
    ENCODE_RUNS,
    DECODE_RUNS,
    ENCODE_DC,
    DECODE_DC,
    ENCODE_AMPLITUDE,
    DECODE_AMPLITUDE,
    ENCODE_AC,
    DECODE_AC,
)
