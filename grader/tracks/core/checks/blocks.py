"""The inputs and known mistakes of blocks.split and blocks.join."""

from collections.abc import Callable

import numpy as np

from grader import Check, Inputs, Task, equal, keeps, steady
from reference.jpeg.jpeg import JPEG

from .. import drawing_inputs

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
    return [*images((8, 34, 2), (8, 2, 33))(rng), (flat, 8), *images((4, 3, 5))(rng)]


def any_values(rng: np.random.Generator) -> list[tuple]:
    return [
        (rng.integers(-3000, 5000, (4, 8, 8)) / 10, (16, 16), 8),
        (rng.integers(-900, 900, (1, 8, 8)), (8, 8), 8),
        (rng.integers(-3000, 5000, (4, 4, 4)) / 10, (8, 8), 4),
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


def split_with(
    image: np.ndarray,
    n: int,
    *,
    cut: Callable = split,
    swaps_sides: bool = False,
    loses_edge: bool = False,
    as_grid: bool = False,
) -> np.ndarray:
    """blocks.split, with a switch for each known mistake."""
    if swaps_sides:
        image = image.reshape(image.shape[::-1])
    if loses_edge:
        image = image[:-n, :-n]
    if not image.size:
        raise ValueError("no block is left")
    blocks = cut(image, n)
    return blocks.reshape(len(image) // n, -1, n, n) if as_grid else blocks


def join_with(
    blocks: np.ndarray, size: tuple[int, int], n: int, *, place: Callable = join, swaps_sides: bool = False
) -> np.ndarray:
    """blocks.join, with a switch for each known mistake."""
    return place(blocks, size[::-1] if swaps_sides else size, n)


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
        "blocks.column_order": keeps(0.6, split_with, cut=lambda image, n: split(image.T, n).swapaxes(1, 2)),
        "blocks.bare_reshape": keeps(0, split_with, cut=lambda image, n: image.reshape(-1, n, n)),
        "blocks.grid_shape": keeps(0.8, split_with, as_grid=True),
        "blocks.loses_edge": keeps(0.6, split_with, loses_edge=True),
        "blocks.swapped_sides": keeps(0.6, split_with, swaps_sides=True),
    },
    size_of=lambda image, n: n,
    size_arguments=(1,),
    **drawing_inputs.BLOCKS_SPLIT,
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
            0.6, join_with, place=lambda blocks, size, n: join(blocks.swapaxes(1, 2), size[::-1], n).T
        ),
        "blocks.bare_reshape": keeps(0, join_with, place=lambda blocks, size, n: blocks.reshape(size)),
        "blocks.swapped_sides": keeps(0.6, join_with, swaps_sides=True),
    },
    size_of=lambda blocks, size, n: n,
    size_arguments=(1, 2),
    **drawing_inputs.BLOCKS_JOIN,
)
