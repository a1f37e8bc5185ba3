"""zigzag.encode and zigzag.decode."""

from collections.abc import Callable

import numpy as np

from grader.course.drawing import joined, nudged, steady
from grader.course.task import Check, Inputs, Task, keeps
from grader.kit.comparisons.arrays import equal
from reference.jpeg.scanning import ZigzagScanning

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
    return [*first, (zigzag_list(rng, 14, reach=10), 4), (zigzag_list(rng, 20, reach=10), 8)]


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
        "zigzag.first_step_down": keeps(0.7, lambda block: encode(block.T)),
        "zigzag.row_by_row": keeps(0.1, lambda block: ended(block.ravel().tolist())),
        "zigzag.always_down": keeps(
            0.4, lambda block: ended(block.ravel()[one_way_order(len(block), True)].tolist())
        ),
        "zigzag.always_up": keeps(
            0.4, lambda block: ended(block.ravel()[one_way_order(len(block), False)].tolist())
        ),
        "zigzag.keeps_zeros": keeps(0.6, lambda block: [*whole_scan(block), EOB]),
        "zigzag.drops_all_zeros": keeps(0.5, lambda block: [value for value in encode(block) if value != 0]),
        "zigzag.stops_at_zero": keeps(
            0.4, lambda block: ended(whole_scan(block)[: [*whole_scan(block), 0].index(0)])
        ),
        "zigzag.no_eob": keeps(0.8, lambda block: encode(block)[:-1]),
        "zigzag.no_eob_when_full": keeps(0.8, lambda block: encode(block)[: block.size]),
        "zigzag.zero_block": keeps(0.8, lambda block: encode(block) if block.any() else [0, EOB]),
        "zigzag.loses_last": keeps(0.7, lambda block: [*encode(block)[:-2], EOB]),
        "zigzag.upper_half": keeps(
            0.5, lambda block: ended(whole_scan(block)[: (block.size + len(block)) // 2])
        ),
        "zigzag.as_text": keeps(0.7, lambda block: [str(value) for value in encode(block)]),
    },
    size_of=len,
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
        "zigzag.first_step_down": keeps(0.7, lambda values, n: decode(values, n).T),
        "zigzag.row_by_row": keeps(0.1, lambda values, n: placed(values, n, np.arange(n * n))),
        "zigzag.always_down": keeps(0.4, lambda values, n: placed(values, n, one_way_order(n, True))),
        "zigzag.always_up": keeps(0.4, lambda values, n: placed(values, n, one_way_order(n, False))),
        "zigzag.loses_last": keeps(0.7, lambda values, n: decode([*values[:-2], EOB], n)),
        "zigzag.upper_half": keeps(0.5, lambda values, n: decode([*values[:-1][: (n * n + n) // 2], EOB], n)),
        "zigzag.int8": keeps(0.8, lambda values, n: (decode(values, n) + 128) % 256 - 128),
    },
    size_of=lambda values, n: n,
    size_arguments=(1,),
)
