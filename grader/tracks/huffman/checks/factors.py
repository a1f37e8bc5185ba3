"""huffman.factors."""

from collections.abc import Callable
from itertools import pairwise
from math import isqrt

import numpy as np

from grader import Check, Inputs, Task, equal, keeps, steady
from reference.jpeg.dct import DiscreteCosineTransform
from reference.jpeg.jpeg import JPEG
from reference.jpeg.tracks import huffman_adaptive as adaptive
from reference.jpeg.tracks.huffman_adaptive import VARIANCE_LIMITS, choose_factors

from .symbols import shuffled

BANDS = list(pairwise((0, *VARIANCE_LIMITS, 9000)))
# Squaring the standard deviation is right too. On these limits no rounding error takes it below them.
EXACT_LIMITS = [
    limit
    for limit in VARIANCE_LIMITS
    if all(np.sqrt(kind(limit)) ** 2 >= limit for kind in (np.float32, np.float64))
]


def tiled(blocks: list[np.ndarray], rows: int) -> np.ndarray:
    n = len(blocks[0])
    return JPEG.blocks_to_image(np.array(blocks, np.uint8), (rows * n, len(blocks) // rows * n), n)


def block_in_band(rng: np.random.Generator, n: int, band: tuple[int, int]) -> np.ndarray:
    """Its variance is a tenth or more away from both limits."""
    while True:
        spread = np.sqrt(rng.uniform(*band))
        block = np.clip(rng.normal(rng.uniform(40, 215), spread, (n, n)), 0, 255).astype(np.uint8)
        if band[0] * 1.1 < block.var() < band[1] * 0.9:
            return block


def block_of_variance(rng: np.random.Generator, variance: float) -> np.ndarray:
    """8x8, from pairs of pixels on either side of a whole mean, so the variance is exact also in float32."""
    total = round(32 * variance)
    shares = rng.uniform(0.6, 1.4, 24)
    distances = np.sqrt(total * shares / shares.sum()).astype(int).tolist()
    while len(distances) < 32:
        distances.append(isqrt(total - sum(distance**2 for distance in distances)))
    return rng.integers(110, 146) + rng.permutation(np.outer((1, -1), distances).ravel()).reshape(8, 8)


def pictures(*layouts: tuple[int, int, int]) -> Inputs:
    """For each (n, rows, columns), a picture that has blocks of every band."""

    def picture(rng: np.random.Generator, n: int, rows: int, columns: int) -> tuple:
        bands = shuffled(rng, [BANDS[index % len(BANDS)] for index in range(rows * columns)])
        return tiled([block_in_band(rng, n, band) for band in bands], rows), n

    return lambda rng: [picture(rng, *layout) for layout in layouts]


def at_the_limits(rng: np.random.Generator) -> list[tuple]:
    variances = [0, *EXACT_LIMITS, *(limit + step for limit in VARIANCE_LIMITS for step in (-0.25, 0.25))]
    stripes = np.tile((0, 255), (8, 4))
    return [(tiled(shuffled(rng, [stripes, *(block_of_variance(rng, v) for v in variances)]), 1), 8)]


def reordered(rng: np.random.Generator, img: np.ndarray, n: int) -> tuple:
    """The same variances: the blocks change places, all but the first and the last."""
    first, *others, last = JPEG.image_to_blocks(img, n)
    return tiled([first, *shuffled(rng, others), last], len(img) // n), n


def examples(rng: np.random.Generator) -> list[tuple]:
    corners = [[[9, 9], [9, 9]], [[0, 200], [0, 200]], [[100, 140], [140, 100]], [[200, 110], [200, 110]]]
    return [
        (np.array([[9, 9, 0, 80], [9, 9, 0, 80]], np.uint8), 2),
        (np.array([[10, 30], [50, 70]], np.uint8), 2),
        (tiled([np.array(block) for block in corners], 2), 2),
        *pictures((4, 2, 3))(rng),
    ]


def choosing_by(measure: Callable[[np.ndarray], float], *, right: bool = False) -> Callable[..., list[float]]:
    return lambda img, n: [
        adaptive.FACTORS[np.digitize(measure(block), VARIANCE_LIMITS, right=right)]
        for block in JPEG.image_to_blocks(img, n).astype(float)
    ]


dct = DiscreteCosineTransform.spatial_to_frequency


def mistaken_factors(
    img: np.ndarray,
    n: int,
    *,
    measure: Callable = np.var,
    includes_limit: bool = False,
    by_column: bool = False,
) -> list[float]:
    return choosing_by(measure, right=includes_limit)(img.T if by_column else img, n)


FACTORS = Task(
    "huffman.factors",
    12,
    solution=choose_factors,
    comparison=equal,
    checks=(
        Check("huffman.square_pictures", 5, steady(pictures((8, 3, 3), (8, 5, 5)), reordered)),
        Check("huffman.other_shapes", 2, steady(pictures((8, 2, 5), (8, 7, 1)), reordered)),
        Check("huffman.other_block_sizes", 2, steady(pictures((2, 4, 4), (5, 3, 3), (12, 3, 3)), reordered)),
        Check("huffman.at_the_limits", 3, steady(at_the_limits, reordered)),
    ),
    examples=examples,
    mistakes={
        "huffman.variance_of_dct": keeps(0.4, mistaken_factors, measure=lambda block: dct(block - 128).var()),
        "huffman.variance_of_unshifted_dct": keeps(0.4, mistaken_factors, measure=lambda b: dct(b).var()),
        "huffman.standard_deviation": keeps(0, choosing_by(np.std)),
        "huffman.sample_variance": keeps(0.7, mistaken_factors, measure=lambda block: block.var(ddof=1)),
        "huffman.variance_not_divided": keeps(0.5, mistaken_factors, measure=lambda b: b.var() * b.size),
        "huffman.limit_included": keeps(0.8, mistaken_factors, includes_limit=True),
        "huffman.blocks_by_column": keeps(0.7, mistaken_factors, by_column=True),
    },
    stages=("blocks.split",),
    size_of=lambda img, n: n,
)
