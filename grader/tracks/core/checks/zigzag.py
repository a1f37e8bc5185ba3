"""The inputs and known mistakes of zigzag.encode and zigzag.decode."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from grader import Check, Inputs, Task, equal, joined, keeps, nudged, steady
from reference.jpeg.scanning import ZigzagScanning

from .. import drawing_inputs
from ..given.comparisons.zigzag_lists import same_list

encode, decode = ZigzagScanning.encode, ZigzagScanning.decode
EOB = "EOB"
# Large blocks give such values. It also ends in repeats.
BEYOND_FLOAT16 = (3809, -2051, 2, 2, 0, 2, EOB)


def zigzag_list(rng: np.random.Generator, length: int, zeros: float = 0.25, reach: int = 99) -> list:
    """`length` values, of which about that share are zero, but never the first or last."""
    values = rng.integers(1, reach, length) * rng.choice([-1, 1], length)
    values[1:-1] *= rng.random(len(values[1:-1])) >= zeros
    return [*values.tolist(), EOB]


def lists(*sizes: int) -> Inputs:
    """For each size a full block without zeros, which shows the whole path, and a usual one."""
    return lambda rng: [
        (values, n)
        for n in sizes
        for values in (
            zigzag_list(rng, n * n, zeros=0),
            zigzag_list(rng, int(rng.integers(n, n * n // 2 + 2))),
        )
    ]


def special_lists(rng: np.random.Generator) -> list[tuple]:
    last_only = [*[0] * 63, *zigzag_list(rng, 1)]
    cancelling = [*zigzag_list(rng, 3)[:-1], 0, 7, -7, EOB]
    large = [*zigzag_list(rng, 9, zeros=0, reach=1000)[:-1], -1000, 1000, 1, -1, EOB]
    return [
        (values, 8) for values in ([EOB], zigzag_list(rng, 1), last_only, [0, 0, 1, EOB], cancelling, large)
    ]


def special_lists_to_decode(rng: np.random.Generator) -> list[tuple]:
    # An inverse residual may leave zeros at the end.
    return [*special_lists(rng), ([*zigzag_list(rng, 5)[:-1], 0, 0, EOB], 8), ([*[0] * 64, EOB], 8)]


def example_lists(rng: np.random.Generator) -> list[tuple]:
    first = [
        ([5, 0, 3, -1, EOB], 3),
        ([EOB], 2),
        ([4, -2, 7, 1, EOB], 2),
        ([300, -200, 0, 6, 2, 9, 8, -3, EOB], 3),
    ]
    larger = [(zigzag_list(rng, 14, reach=10), 4), (zigzag_list(rng, 20, reach=10), 8)]
    return [*first, ([0, 0, 3, 1, EOB], 3), *larger]


def as_blocks(inputs: Inputs) -> Inputs:
    """Every other block is float, as np.round leaves it."""
    return lambda rng: [
        (decode(values, n).astype(float if index % 2 else int),)
        for index, (values, n) in enumerate(inputs(rng))
    ]


def varied(rng: np.random.Generator, values: list, n: int) -> tuple:
    """Nudged, but the last value is chosen so that no ending of the list adds up to 0 by chance."""
    *before, last = nudged(rng, values[:-1])
    while not np.cumsum([last, *before[::-1]]).all():
        last += 1 if last > 0 else -1
    return [*before, last, EOB], n


def checks(form: Callable[[Inputs], Inputs], special: Inputs) -> tuple[Check, ...]:
    return (
        Check("size_8", 4, form(steady(lists(8, 8), varied))),
        Check("special_lists", 2, form(joined(steady(special), lambda rng: [(list(BEYOND_FLOAT16), 8)]))),
        Check("smaller_sizes", 2, form(steady(lists(1, 2, 3, 4, 5, 7), varied))),
        Check("larger_sizes", 2, form(steady(lists(9, 16, 30), varied))),
    )


def whole_scan(block: np.ndarray) -> list:
    values = encode(block)[:-1]
    return values + [0] * (block.size - len(values))


def ended(values: list) -> list:
    return [*np.trim_zeros(values, "b"), EOB]


def one_way_order(n: int, downwards: bool) -> np.ndarray:
    row, column = np.indices((n, n)).reshape(2, -1)
    return np.lexsort((row if downwards else column, row + column))


def placed(values: list, n: int, order: np.ndarray) -> np.ndarray:
    block = np.zeros(n * n)
    block[order[: len(values) - 1]] = values[:-1]
    return block.reshape(n, n)


@cache
def zigzag_order(n: int) -> np.ndarray:
    """The flat index of each value along the right path."""
    return np.array(whole_scan(np.arange(n * n).reshape(n, n)))


def mirrored_order(n: int) -> np.ndarray:
    row, column = np.divmod(zigzag_order(n), n)
    return column * n + row


def up_to_first_zero(values: list) -> list:
    return values[: [*values, 0].index(0)]


def up_to_last_positive(values: list) -> list:
    return values[: max((index + 1 for index, value in enumerate(values) if value > 0), default=0)]


def encode_with(
    block: np.ndarray,
    *,
    order: Callable[[int], np.ndarray] = zigzag_order,
    length: Callable[[int], int] = lambda n: n * n,
    trim: Callable[[list], list] = lambda values: ended(values)[:-1],
    loses_last: bool = False,
    for_zero_block: tuple = (),
    ending: Callable[[bool], list] = lambda is_full: [EOB],
    as_text: bool = False,
) -> list:
    """zigzag.encode, with a switch for each known mistake."""
    n = len(block)
    values = trim(block.ravel()[order(n)[: length(n)]].tolist())
    if loses_last:
        values = values[:-1]
    values = [*(values if block.any() else values or for_zero_block), *ending(len(values) == n * n)]
    return [str(value) for value in values] if as_text else values


def decode_with(
    values: list,
    n: int,
    *,
    order: Callable[[int], np.ndarray] = zigzag_order,
    length: Callable[[int], int] = lambda n: n * n,
    loses_last: bool = False,
    in_int8: bool = False,
) -> np.ndarray:
    """zigzag.decode, with a switch for each known mistake."""
    kept = values[: -2 if loses_last else -1][: length(n)]
    block = placed([*kept, EOB], n, order(n))
    return (block + 128) % 256 - 128 if in_int8 else block


def path_mistakes(family: Callable) -> dict[str, Callable]:
    """The mistakes that are made in either direction."""
    return {
        "zigzag.first_step_down": keeps(0.7, family, order=mirrored_order),
        "zigzag.row_by_row": keeps(0.1, family, order=lambda n: np.arange(n * n)),
        "zigzag.always_down": keeps(0.4, family, order=partial(one_way_order, downwards=True)),
        "zigzag.always_up": keeps(0.4, family, order=partial(one_way_order, downwards=False)),
        "zigzag.loses_last": keeps(0.7, family, loses_last=True),
        "zigzag.upper_half": keeps(0.5, family, length=lambda n: (n * n + n) // 2),
        "zigzag.misses_corner": keeps(0.75, family, length=lambda n: n * n - 1),
    }


ENCODE = Task(
    "zigzag.encode",
    10,
    "jpeg/scanning.py",
    "ZigzagScanning.encode",
    solution=encode,
    comparison=same_list,
    checks=checks(as_blocks, special_lists),
    examples=as_blocks(example_lists),
    mistakes={
        **path_mistakes(encode_with),
        "zigzag.keeps_zeros": keeps(0.6, encode_with, trim=list),
        "zigzag.drops_all_zeros": keeps(0.5, encode_with, trim=lambda values: list(filter(None, values))),
        "zigzag.stops_at_zero": keeps(0.4, encode_with, trim=up_to_first_zero),
        "zigzag.trims_both_ends": keeps(0.75, encode_with, trim=lambda values: list(np.trim_zeros(values))),
        "zigzag.trims_negatives": keeps(0.7, encode_with, trim=up_to_last_positive),
        "zigzag.no_eob": keeps(0.8, encode_with, ending=lambda is_full: []),
        "zigzag.no_eob_when_full": keeps(0.8, encode_with, ending=lambda is_full: [] if is_full else [EOB]),
        "zigzag.zero_block": keeps(0.8, encode_with, for_zero_block=(0,)),
        "zigzag.as_text": keeps(0.7, encode_with, as_text=True),
    },
    size_of=len,
    **drawing_inputs.ZIGZAG_ENCODE,
)

DECODE = Task(
    "zigzag.decode",
    10,
    "jpeg/scanning.py",
    "ZigzagScanning.decode",
    solution=decode,
    comparison=equal,
    checks=checks(lambda inputs: inputs, special_lists_to_decode),
    examples=example_lists,
    mistakes={
        **path_mistakes(decode_with),
        "zigzag.gathers": keeps(0.5, decode_with, order=lambda n: np.argsort(zigzag_order(n))),
        "zigzag.int8": keeps(0.8, decode_with, in_int8=True),
    },
    size_of=lambda values, n: n,
    size_arguments=(1,),
    **drawing_inputs.ZIGZAG_DECODE,
)
