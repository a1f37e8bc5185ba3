"""The inputs and known mistakes of the task quantization."""

from collections.abc import Callable, Iterable
from functools import cache

import cv2
import numpy as np

from grader import AnyOf, Check, Inputs, Task, close_or_whole, keeps
from reference.jpeg.jpeg import JPEG

TABLE = JPEG.QUANTIZATION_MATRIX
INTERPOLATIONS = (
    cv2.INTER_LINEAR,
    cv2.INTER_NEAREST,
    cv2.INTER_CUBIC,
    cv2.INTER_AREA,
    cv2.INTER_LANCZOS4,
    cv2.INTER_LINEAR_EXACT,
    cv2.INTER_NEAREST_EXACT,
)


def distinct(tables: Iterable[np.ndarray]) -> tuple[np.ndarray, ...]:
    first_of_each: dict[bytes, np.ndarray] = {}
    for table in tables:
        first_of_each.setdefault((np.round(table.astype(float), 3) + 0.0).tobytes(), table)
    return tuple(first_of_each.values())


def resized(table: np.ndarray, n: int) -> list[np.ndarray]:
    return [cv2.resize(table, (n, n), interpolation=method) for method in INTERPOLATIONS]


@cache
def right_tables(n: int, scale: float) -> tuple[np.ndarray, ...]:
    """Every table that the task allows: any interpolation, of floats or of whole numbers."""
    exact = JPEG.get_quantization_matrix(8, scale)
    tables = (
        resized(exact, n) + resized(exact.astype(np.uint8), n) + resized(np.round(exact).astype(np.uint8), n)
    )
    # Cubic interpolation overshoots, so clipping once more is right too.
    return distinct([*tables, *(np.clip(table, 1, 255) for table in tables)])


def settings(*sizes: int) -> Inputs:
    # No scale reaches the lower bound: the course's own skeleton clips at 0, and is right.
    return lambda rng: [(n, scale) for n in sizes for scale in (1, int(rng.integers(5, 11)))]


def scales(rng: np.random.Generator) -> list[tuple]:
    fractions = (int(rng.integers(4, 7)) / 8, int(rng.integers(1, 4)) + 0.5)
    return [
        (8, scale) for scale in (int(rng.integers(3, 5)), 5, 10, *fractions, int(rng.integers(26, 250)), 1)
    ]


def any_interpolation(
    table_of: Callable[[float], np.ndarray], after: Callable = lambda table, scale: table
) -> Callable:
    return lambda n, scale: AnyOf(distinct(after(table, scale) for table in resized(table_of(scale), n)))


def clipped(table: np.ndarray) -> np.ndarray:
    return np.clip(table, 1, 255)


def unchanged(table: np.ndarray) -> np.ndarray:
    return table


def table_with(
    n: int,
    scale: float,
    *,
    scaled: Callable[[float], np.ndarray] = lambda scale: TABLE * scale,
    limit: Callable[[np.ndarray], np.ndarray] = clipped,
    resize: Callable[[np.ndarray, int], np.ndarray] | None = None,
    limit_last: Callable[[np.ndarray], np.ndarray] = unchanged,
) -> AnyOf:
    """The table under every right interpolation, with a switch for each known mistake."""
    if resize:
        return AnyOf((limit_last(resize(limit(scaled(scale)), n)),))
    tables = any_interpolation(lambda scale: limit(scaled(scale)), lambda table, scale: limit_last(table))
    return tables(n, scale)


QUANTIZATION = Task(
    "quantization",
    6,
    "jpeg/jpeg.py",
    "JPEG.get_quantization_matrix",
    solution=JPEG.get_quantization_matrix,
    accepted=lambda n, scale: AnyOf(right_tables(n, scale)),
    comparison=close_or_whole,
    checks=(
        # With scale 2 nothing is clipped, yet the table alone is no answer.
        Check("unclipped_scales", 2, lambda rng: [(8, 1), (8, 2)]),
        Check("other_scales", 2, scales),
        Check("smaller_sizes", 1, settings(2, 3, 4, 7)),
        Check("larger_sizes", 1, settings(9, 16, 30)),
    ),
    examples=lambda rng: [(2, 1), (2, 5), (3, 10), (4, 2.5), (8, 1), (8, 5)],
    mistakes={
        "quantization.ignores_scale": keeps(0.25, table_with, scaled=lambda scale: TABLE),
        "quantization.no_clip": keeps(0.6, table_with, limit=unchanged),
        "quantization.divides": keeps(0.5, table_with, scaled=lambda scale: TABLE / scale),
        "quantization.overflow": keeps(
            0.7, table_with, limit=lambda table: table.astype(int).astype(np.uint8)
        ),
        "quantization.whole_scale": keeps(0.8, table_with, scaled=lambda scale: TABLE * int(scale)),
        "quantization.clips_last": keeps(0.8, table_with, limit=unchanged, limit_last=clipped),
        "quantization.no_resize": keeps(0.5, table_with, resize=lambda table, n: table),
        "quantization.crops": keeps(0.4, table_with, resize=lambda table, n: table[:n, :n]),
        "quantization.np_resize": keeps(0.4, table_with, resize=lambda table, n: np.resize(table, (n, n))),
    },
    size_of=lambda n, scale: n,
    size_arguments=(0,),
)
