"""The inputs and known mistakes of padding.pad and padding.size."""

from collections.abc import Callable

import numpy as np

from grader import Check, Inputs, Task, equal, joined, keeps, steady
from reference.main import get_padding, pad_right_and_bottom


def images(*settings: tuple[int, int, int, int, int]) -> Inputs:
    """Each setting is height, width, channels, pad_right, pad_bottom."""
    return lambda rng: [
        (rng.integers(1, 256, (height, width, channels), np.uint8), right, bottom)
        for height, width, channels, right, bottom in settings
    ]


def sides(*settings: tuple[int, bool, bool]) -> Inputs:
    """Each setting is the block size, and whether the height and the width are multiples of it already."""

    def draw(rng: np.random.Generator, n: int, *are_multiples: bool) -> tuple:
        # The two remainders differ from each other and from their paddings wherever n allows it.
        choices = [rest for rest in range(1, n) if 2 * rest != n] or [1]
        rests = rng.choice(choices, 2, replace=len(choices) < 2)
        lengths = (
            n * int(rng.integers(1, 4)) + int(0 if fits else rest)
            for fits, rest in zip(are_multiples, rests, strict=True)
        )
        return *lengths, n

    return lambda rng: [draw(rng, *setting) for setting in settings]


def larger(rng: np.random.Generator, height: int, width: int, n: int) -> tuple:
    more = n * int(rng.integers(40))
    return height + more, width + more, n


def padded(image: np.ndarray, rows: tuple[int, int], columns: tuple[int, int], **how: object) -> np.ndarray:
    return np.pad(image, (rows, columns, (0, 0)), **how)  # type: ignore[call-overload]


def pad_with(
    image: np.ndarray,
    right: int,
    bottom: int,
    *,
    swapped: bool = False,
    in_front: bool = False,
    mode: str = "constant",
    three_channels: bool = False,
) -> np.ndarray:
    """padding.pad, with a switch for each known mistake."""
    if swapped:
        right, bottom = bottom, right
    if three_channels:
        image = np.broadcast_to(image, (*image.shape[:2], 3))
    if in_front:
        return padded(image, (bottom, 0), (right, 0), mode=mode)
    return padded(image, (0, bottom), (0, right), mode=mode)


def size_with(
    height: int,
    width: int,
    n: int,
    *,
    swapped: bool = False,
    missing: Callable[[int, int], int] = lambda side, n: -side % n,
    block_size: int | None = None,
    adds_side: bool = False,
) -> tuple[int, ...]:
    """padding.size, with a switch for each known mistake."""
    lengths = (height, width) if swapped else (width, height)
    return tuple(missing(side, block_size or n) + (side if adds_side else 0) for side in lengths)


PAD = Task(
    "padding.pad",
    3,
    "main.py",
    "pad_right_and_bottom",
    solution=pad_right_and_bottom,
    comparison=equal,
    checks=(
        Check("colour_images", 1, images((5, 7, 3, 1, 3), (9, 4, 3, 4, 2), (6, 6, 3, 2, 2))),
        Check("no_padding", 1, images((4, 5, 3, 3, 0), (5, 4, 3, 0, 3), (3, 3, 3, 0, 0))),
        Check("other_channels", 1, images((3, 5, 1, 2, 1), (4, 2, 4, 1, 3), (1, 1, 3, 29, 29))),
    ),
    examples=images((1, 1, 3, 1, 0), (1, 2, 3, 0, 1), (1, 1, 1, 1, 0), (2, 1, 3, 1, 2), (1, 1, 3, 0, 0)),
    mistakes={
        "padding.swapped": keeps(0.6, pad_with, swapped=True),
        "padding.wrong_side": keeps(0.5, pad_with, in_front=True),
        "padding.not_zero": keeps(0.5, pad_with, mode="edge"),
        "padding.three_channels": keeps(0.7, pad_with, three_channels=True),
    },
    bans=("numpy_pad",),
)

SIZE = Task(
    "padding.size",
    3,
    "main.py",
    "get_padding",
    solution=get_padding,
    comparison=equal,
    checks=(
        Check("size_8", 1, steady(sides(*[(8, False, False)] * 4), larger)),
        Check("no_padding", 1, steady(sides((8, True, False), (8, False, True), (8, True, True)), larger)),
        Check(
            "other_sizes",
            1,
            joined(
                steady(sides((2, False, False), (5, False, False), (30, False, False)), larger),
                lambda rng: [(7, 13, 30)],
            ),
        ),
    ),
    examples=lambda rng: [(16, 21, 8), (10, 21, 8), (7, 9, 5), (6, 4, 2), (3, 10, 30)],
    mistakes={
        "padding.swapped": keeps(0.6, size_with, swapped=True),
        "padding.whole_block": keeps(0.7, size_with, missing=lambda side, n: n - side % n),
        "padding.remainder": keeps(0.25, size_with, missing=lambda side, n: side % n),
        "padding.fixed_eight": keeps(0.5, size_with, block_size=8),
        "padding.new_size": keeps(0.5, size_with, adds_side=True),
    },
    size_of=lambda height, width, n: n,
    script_receiver="pad_right_and_bottom",
)
