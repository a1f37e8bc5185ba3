"""blocks.split and blocks.join."""

from collections.abc import Callable

import numpy as np

from grader.course.drawing import steady
from grader.course.task import Check, Inputs, Task, keeps
from grader.kit.comparisons.arrays import equal
from reference.jpeg.jpeg import JPEG

split, join = JPEG.image_to_blocks, JPEG.blocks_to_image
# Block size, rows of blocks, columns of blocks.
Grid = tuple[int, int, int]


def images(*grids: Grid) -> Inputs:
    return lambda rng: [
        (rng.integers(0, 256, (rows * n, columns * n), np.uint8), n) for n, rows, columns in grids
    ]


def example_images(rng: np.random.Generator) -> list[tuple]:
    shapes = (((2, 4), 2), ((4, 4), 2), ((4, 6), 2), ((6, 3), 3), ((6, 6), 3))
    return [(np.arange(1, h * w + 1, dtype=np.uint8).reshape(h, w), n) for (h, w), n in shapes]


def as_blocks(inputs: Inputs) -> Inputs:
    return lambda rng: [(split(image, n).astype(float), image.shape, n) for image, n in inputs(rng)]


def large_and_flat_images(rng: np.random.Generator) -> list[tuple]:
    flat = np.array([[0, 255], [255, 0]], np.uint8).repeat(8, axis=0).repeat(8, axis=1)
    return [*images((8, 34, 2), (8, 2, 33))(rng), (flat, 8)]


def any_values(rng: np.random.Generator) -> list[tuple]:
    return [
        (rng.integers(-3000, 5000, (4, 8, 8)) / 10, (16, 16), 8),
        (rng.integers(-900, 900, (1, 8, 8)), (8, 8), 8),
    ]


def checks(form: Callable[[Inputs], Inputs]) -> tuple[Check, ...]:
    return (
        Check("square_8", 2, form(images((8, 2, 2), (8, 3, 3), (8, 1, 1)))),
        Check("not_square", 2, form(images((8, 2, 3), (8, 4, 2), (8, 1, 3), (8, 3, 1)))),
        Check(
            "other_sizes",
            1,
            form(steady(images((1, 3, 3), (2, 17, 17), (3, 3, 3), (5, 2, 2), (9, 2, 2), (30, 2, 2)))),
        ),
    )


SPLIT = Task(
    "blocks.split",
    6,
    "jpeg/jpeg.py",
    "JPEG.image_to_blocks",
    solution=split,
    comparison=equal,
    checks=(*checks(lambda inputs: inputs), Check("large_image", 1, large_and_flat_images)),
    examples=example_images,
    mistakes={
        "blocks.column_order": keeps(0.6, lambda image, n: split(image.T, n).swapaxes(1, 2)),
        "blocks.bare_reshape": keeps(0, lambda image, n: image.reshape(-1, n, n)),
        "blocks.grid_shape": keeps(0.8, lambda image, n: split(image, n).reshape(len(image) // n, -1, n, n)),
        "blocks.loses_edge": keeps(
            0.6, lambda image, n: split(image[:-n, :-n], n) if min(image.shape) > n else None
        ),
        "blocks.swapped_sides": keeps(0.6, lambda image, n: split(image.reshape(image.shape[::-1]), n)),
    },
    size_of=lambda image, n: n,
    size_arguments=(1,),
)

JOIN = Task(
    "blocks.join",
    6,
    "jpeg/jpeg.py",
    "JPEG.blocks_to_image",
    solution=join,
    comparison=equal,
    checks=(*checks(as_blocks), Check("any_values", 1, any_values)),
    examples=lambda rng: [
        *as_blocks(example_images)(rng),
        (np.array([[[-3.75, 0.25], [127.75, 300]]]), (2, 2), 2),
    ],
    mistakes={
        "blocks.column_order": keeps(
            0.6, lambda blocks, size, n: join(blocks.swapaxes(1, 2), size[::-1], n).T
        ),
        "blocks.bare_reshape": keeps(0, lambda blocks, size, n: blocks.reshape(size)),
        "blocks.swapped_sides": keeps(0.6, lambda blocks, size, n: join(blocks, size[::-1], n)),
    },
    size_of=lambda blocks, size, n: n,
    size_arguments=(1, 2),
)
