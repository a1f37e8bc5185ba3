"""padding.pad and padding.size."""

import numpy as np

from grader.course.drawing import joined, steady
from grader.course.task import Check, Inputs, Task, keeps
from grader.kit.comparisons.arrays import equal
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
        "padding.swapped": keeps(
            0.6, lambda image, right, bottom: pad_right_and_bottom(image, bottom, right)
        ),
        "padding.wrong_side": keeps(0.5, lambda image, right, bottom: padded(image, (bottom, 0), (right, 0))),
        "padding.not_zero": keeps(
            0.5, lambda image, right, bottom: padded(image, (0, bottom), (0, right), mode="edge")
        ),
        "padding.three_channels": keeps(
            0.7,
            lambda image, right, bottom: pad_right_and_bottom(
                np.broadcast_to(image, (*image.shape[:2], 3)), right, bottom
            ),
        ),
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
        "padding.swapped": keeps(0.6, lambda height, width, n: get_padding(width, height, n)),
        "padding.whole_block": keeps(0.7, lambda height, width, n: (n - width % n, n - height % n)),
        "padding.remainder": keeps(0.25, lambda height, width, n: (width % n, height % n)),
        "padding.fixed_eight": keeps(0.5, lambda height, width, n: get_padding(height, width, 8)),
        "padding.new_size": keeps(
            0.5, lambda height, width, n: np.add(get_padding(height, width, n), (width, height))
        ),
    },
    size_of=lambda height, width, n: n,
    script_receiver="pad_right_and_bottom",
)
