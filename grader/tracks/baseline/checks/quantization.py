"""The tables of a quality; a plane to quantized blocks and back."""

from collections.abc import Callable
from typing import Any

import numpy as np

from grader import FLOAT32_SLACK, Inputs, close, equal, joined, keeps, steady
from reference.jpeg.dct import DiscreteCosineTransform
from reference.jpeg.scanning import ZigzagScanning
from reference.jpeg.tracks.baseline_planes import Planes

from ...smooth_blocks import smooth_block
from ..given.baseline.tables import CHROMINANCE_TABLE, LUMINANCE_TABLE
from .colour import Size, plane
from .declaring import check, task

CORE_FORWARD = ("dct.forward", "zigzag.encode")
CORE_INVERSE = ("dct.inverse", "zigzag.decode")
# Row-by-row indices in zigzag order.
ZIGZAG = np.array(ZigzagScanning.encode(np.arange(1, 65).reshape(8, 8))[:-1]) - 1
MISTYPED_TABLE = np.where(LUMINANCE_TABLE == 58, 48, LUMINANCE_TABLE)


def qualities(low: int, high: int, *always: int) -> Inputs:
    return lambda rng: [
        (quality, is_chroma)
        for quality in (*rng.integers(low, high + 1, 4).tolist(), *always)
        for is_chroma in (False, True)
    ]


def scaled(
    quality: int,
    is_chroma: bool,
    *,
    luminance: np.ndarray = LUMINANCE_TABLE,
    divide: Callable = np.floor_divide,
    half: int = 50,
    limits: tuple = (1, 255),
    chrominance: np.ndarray = CHROMINANCE_TABLE,
) -> np.ndarray:
    """The scaled table, with a switch for each part that students get wrong."""
    percent = divide(5000, quality) if quality < 50 else 200 - 2 * quality
    return np.clip(((chrominance if is_chroma else luminance) * percent + half) // 100, *limits)


def ratios(values: np.ndarray, table: np.ndarray, *, fill: str = "edge", shift: int = 128) -> np.ndarray:
    """F / table for each block, (rows, columns, 8, 8), before rounding."""
    padded = np.pad(values, [(0, -side % 8) for side in values.shape], fill)  # type: ignore[call-overload]
    blocks = padded.reshape(len(padded) // 8, 8, padded.shape[1] // 8, 8).swapaxes(1, 2)
    return DiscreteCosineTransform.spatial_to_frequency(blocks - float(shift)) / table


def clear_of_ties(values: np.ndarray, table: np.ndarray) -> bool:
    """Whether coefficients that are off by float32's errors still round the same way."""
    exact = ratios(values, table)
    return bool((np.abs(exact % 1 - 0.5) > FLOAT32_SLACK / table).all())


def in_zigzag_order(blocks: np.ndarray) -> np.ndarray:
    return blocks.reshape(*blocks.shape[:2], 64)[..., ZIGZAG].astype(int)


def any_table(rng: np.random.Generator) -> np.ndarray:
    return rng.integers(5, 40, (8, 8))


def planes_with_tables(*sizes: Size, flat: bool = False, dtype: type = float) -> Inputs:
    def draw(rng: np.random.Generator, size: Size) -> tuple:
        while True:
            values: np.ndarray = plane(rng, size).astype(dtype)
            table = any_table(rng)
            if flat:
                # The first blocks are nothing but zeros, and nothing but a DC value.
                values[:8, :8], values[:8, 8:16] = 128, values[0, 8]
            if clear_of_ties(values, table):
                return values, table

    return lambda rng: [draw(rng, size) for size in sizes]


def with_a_seeded_block(rng: np.random.Generator, values: np.ndarray, table: np.ndarray) -> tuple:
    """It is the last whole block of a plane that has more than one block's pixels."""
    bottom, right = (side // 8 * 8 for side in values.shape)
    while bottom and right and values.size > 64:
        values[bottom - 8 : bottom, right - 8 : right] = smooth_block(rng, table)
        if clear_of_ties(values, table):
            break
    return values, table


def smooth_planes(rng: np.random.Generator) -> list[tuple]:
    return [(smooth_block(rng, LUMINANCE_TABLE), LUMINANCE_TABLE.copy())]


def with_seeded_values(rng: np.random.Generator, grid: np.ndarray, table: np.ndarray, size: Size) -> tuple:
    """The lowest frequencies move away from 0, too little to leave 0..255 where the plane did not."""
    grid[..., :3] += np.sign(grid[..., :3]) * rng.integers(2, size=(*grid.shape[:2], 3))
    return grid, table + np.pad(rng.integers(3, size=(2, 2)), (0, 6)), size


def grids(*sizes: Size, contrast: float = 0.6) -> Inputs:
    def draw(rng: np.random.Generator, size: Size) -> tuple:
        values, table = (plane(rng, size) - 128) * contrast + 128, any_table(rng)
        grid = Planes.quantize(values, table)
        # Blocks of photographs end in zeros, and some are nothing else.
        grid[0, 1:, rng.integers(5, 40) :] = 0
        grid[1:, 1:2] = 0
        return grid, table, size

    return lambda rng: [draw(rng, size) for size in sizes]


def rebuilt(grid: np.ndarray, table: np.ndarray, *, shift: int = 128) -> np.ndarray:
    """The plane before it is cut and clipped."""
    blocks = grid[..., np.argsort(ZIGZAG)].reshape(*grid.shape[:2], 8, 8)
    pixels = DiscreteCosineTransform.frequency_to_spatial(blocks * table) + shift
    return pixels.swapaxes(1, 2).reshape(8 * len(grid), -1)


def mistaken_grid(
    values: np.ndarray,
    table: np.ndarray,
    *,
    whole: Callable = np.round,
    fill: str = "edge",
    shift: Any = 128.0,
    is_zigzag: bool = True,
) -> np.ndarray:
    """`fill` is a mode of `np.pad`, or "drop". A `shift` of type uint8 makes dark pixels wrap round."""
    padded = np.pad(
        values, [(0, -side % 8) for side in values.shape], "constant" if fill == "constant" else "edge"
    )
    exact = ratios(padded - shift, table, shift=0)
    grid = in_zigzag_order(whole(exact))
    if fill == "drop":
        grid = grid[: len(values) // 8, : values.shape[1] // 8]
    return grid if is_zigzag else grid[..., np.argsort(ZIGZAG)]


def mistaken_plane(
    grid: np.ndarray,
    table: np.ndarray,
    size: Size,
    *,
    is_cut: bool = True,
    is_clipped: bool = True,
    shift: int = 128,
    uses_table: bool = True,
) -> np.ndarray:
    values = rebuilt(grid, table if uses_table else np.ones((8, 8)), shift=shift)
    if is_cut:
        values = values[: size[0], : size[1]]
    return np.clip(values, 0, 255) if is_clipped else values


QUALITY_TABLE = task(
    "quality_table",
    4,
    Planes.quality_table,
    equal,
    check("high_qualities", 2, qualities(51, 95, 50, 51, 75)),
    check("low_qualities", 1, qualities(24, 48, 30, 40, 41, 49)),
    check("extreme_qualities", 1, qualities(2, 20, 1, 13, 19, 99, 100)),
    examples=lambda rng: [(50, False), (75, True), (30, False), (100, False), (10, True)],
    mistakes={
        "table_48_for_58": keeps(0.8, scaled, luminance=MISTYPED_TABLE),
        "one_table": keeps(0.5, scaled, chrominance=LUMINANCE_TABLE),
        "scale_not_whole": keeps(0.8, scaled, divide=np.divide),
        "table_truncated": keeps(0.7, scaled, half=0),
        "table_not_clipped": keeps(0.6, scaled, limits=(0, 10**6)),
        "table_zero": keeps(0.8, scaled, limits=(0, 255)),
    },
)

QUANTIZE = task(
    "quantize",
    7,
    Planes.quantize,
    equal,
    check("one_block", 1, joined(steady(planes_with_tables((8, 8)), with_a_seeded_block), smooth_planes)),
    check(
        "uint8_planes", 1, steady(planes_with_tables((8, 8), (16, 8), dtype=np.uint8), with_a_seeded_block)
    ),
    check("whole_blocks", 2, steady(planes_with_tables((16, 24), (16, 16), flat=True), with_a_seeded_block)),
    check(
        "edge_blocks",
        3,
        steady(planes_with_tables((1, 1), (9, 8), (8, 13), (11, 18), (27, 3), (2, 26)), with_a_seeded_block),
    ),
    examples=lambda rng: [
        (np.array([[163.5]]), np.full((8, 8), 16)),
        (np.array([[52]], np.uint8), np.full((8, 8), 16)),
        *planes_with_tables((8, 8), (8, 11))(rng),
    ],
    mistakes={
        "coefficients_truncated": keeps(0.7, mistaken_grid, whole=np.trunc),
        "coefficients_floored": keeps(0.6, mistaken_grid, whole=lambda exact: np.floor(exact + 1e-9)),
        "edge_blocks_dropped": keeps(0.5, mistaken_grid, fill="drop"),
        "edge_zeros": keeps(0.6, mistaken_grid, fill="constant"),
        "no_level_shift": keeps(0.5, mistaken_grid, shift=0.0),
        "shift_wraps": keeps(0.6, mistaken_grid, shift=np.uint8(128)),
        "no_zigzag": keeps(0.5, mistaken_grid, is_zigzag=False),
    },
    bans=("fourier",),
    stages=CORE_FORWARD,
)

DEQUANTIZE = task(
    "dequantize",
    6,
    Planes.dequantize,
    close,
    check("whole_blocks", 3, steady(grids((8, 8), (16, 24), (16, 16)), with_seeded_values)),
    check(
        "edge_blocks",
        2,
        steady(grids((1, 1), (9, 8), (8, 13), (11, 18), (27, 3), (2, 26)), with_seeded_values),
    ),
    check("overshoot", 1, steady(grids((8, 16), (8, 8), contrast=1.5), with_seeded_values)),
    examples=lambda rng: [
        (np.array([[[17, *[0] * 63]]]), np.full((8, 8), 15), (1, 2)),
        *grids((3, 4), contrast=1.5)(rng),
        *grids((8, 11), contrast=1.5)(rng),
    ],
    mistakes={
        "not_cut": keeps(0.6, mistaken_plane, is_cut=False),
        "plane_not_clipped": keeps(0.7, mistaken_plane, is_clipped=False),
        "level_shift_kept": keeps(0.5, mistaken_plane, shift=0),
        "table_not_applied": keeps(0.4, mistaken_plane, uses_table=False),
    },
    bans=("fourier",),
    stages=CORE_INVERSE,
)

TASKS = (QUALITY_TABLE, QUANTIZE, DEQUANTIZE)
