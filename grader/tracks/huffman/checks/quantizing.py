"""huffman.quantize and huffman.restore."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import cycle, islice

import numpy as np

from grader import Check, Inputs, Task, equal, keeps, steady
from reference.jpeg.dct import DiscreteCosineTransform
from reference.jpeg.jpeg import JPEG
from reference.jpeg.scanning import ZigzagScanning
from reference.jpeg.tracks.huffman_adaptive import FACTORS, choose_factors, image_to_symbols, symbols_to_image

from ...smooth_blocks import smooth_block
from ..given.comparisons.huffman import same_symbols
from .factors import tiled
from .symbols import shuffled

dct = DiscreteCosineTransform.spatial_to_frequency
inverse_dct = DiscreteCosineTransform.frequency_to_spatial
# How far a coefficient or pixel stays from a rounding tie: far more than float32 is off by.
TIE_MARGIN = 0.004
# Two right DCTs in float64 differ by far less than this.
FLOAT_NOISE = 1e-6

DrawBlock = Callable[[np.random.Generator, int], np.ndarray]


def noise(rng: np.random.Generator, n: int) -> np.ndarray:
    return np.clip(rng.normal(rng.uniform(60, 195), rng.uniform(25, 70), (n, n)), 0, 255).round()


def flat(rng: np.random.Generator, n: int) -> np.ndarray:
    return np.full((n, n), float(rng.integers(256)))


def mid_grey(rng: np.random.Generator, n: int) -> np.ndarray:
    """Its zigzag list is "EOB" alone."""
    return np.full((n, n), 128.0)


def black_and_white(rng: np.random.Generator, n: int) -> np.ndarray:
    """Decoded, it leaves 0..255 on both sides."""
    return rng.integers(0, 2, (n, n)) * 255.0


def edge(rng: np.random.Generator, n: int) -> np.ndarray:
    """Its coefficient (0, 1) outweighs even a step above 255."""
    return np.tile(np.where(np.arange(n) < n // 2, rng.integers(20), rng.integers(236, 256)), (n, 1)) * 1.0


def whole_matrix(rng: np.random.Generator, n: int) -> np.ndarray:
    return rng.integers(3, 40, (n, n)) * 1.0


def fractional_matrix(rng: np.random.Generator, n: int) -> np.ndarray:
    return rng.integers(12, 160, (n, n)) / 4


def coarse_matrix(rng: np.random.Generator, n: int) -> np.ndarray:
    matrix = whole_matrix(rng, n)
    matrix[0, 1] = rng.integers(230, 256)
    return matrix


def distance_to_a_tie(block: np.ndarray, steps: np.ndarray) -> float:
    ratios = dct(block - 128.0) / steps
    pixels = inverse_dct(ratios.round() * steps)
    return min((abs(ratios % 1 - 0.5) * steps).min(), abs(pixels % 1 - 0.5).min())


def clear_of_ties(rng: np.random.Generator, draw: DrawBlock, steps: np.ndarray) -> np.ndarray:
    while True:
        block = draw(rng, len(steps))
        if distance_to_a_tie(block, steps) > TIE_MARGIN:
            return block


def pictures(
    *layouts: tuple[int, int, int],
    draw_matrix: DrawBlock = fractional_matrix,
    factors: tuple[float, ...] = FACTORS,
    kinds: tuple[DrawBlock, ...] = (noise,),
) -> Inputs:
    """For each (n, rows, columns), a picture with its table and factors. Kinds and factors take turns."""

    def arguments(rng: np.random.Generator, n: int, rows: int, columns: int) -> tuple:
        matrix = draw_matrix(rng, n)
        chosen, draws = (
            shuffled(rng, list(islice(cycle(items), rows * columns))) for items in (factors, kinds)
        )
        blocks = [
            clear_of_ties(rng, draw, matrix * factor) for draw, factor in zip(draws, chosen, strict=True)
        ]
        return tiled(blocks, rows), matrix, chosen

    return lambda rng: [arguments(rng, *layout) for layout in layouts]


def with_a_seeded_block(
    rng: np.random.Generator, img: np.ndarray, matrix: np.ndarray, factors: list
) -> tuple:
    if (n := len(matrix)) >= 8:
        steps = matrix * factors[-1]
        img[-n:, -n:] = clear_of_ties(rng, lambda rng, n: smooth_block(rng, steps), steps)
    return img, matrix, factors


def examples(rng: np.random.Generator) -> list[tuple]:
    def example(pixels: list, matrix: list, factors: list) -> tuple:
        return np.array(pixels, np.uint8), np.array(matrix, float), factors

    return [
        example([[160, 160, 160, 160], [160, 160, 160, 160]], [[16, 16], [16, 16]], [1.0, 2.0]),
        example([[201, 0, 255, 0], [12, 190, 0, 255]], [[5, 7], [9, 241]], [1.22, 2.22]),
        example([[255, 9], [250, 77], [100, 63], [8, 181]], [[3, 11], [13, 6]], [1.83, 1.12]),
    ]


def quantized(inputs: Inputs) -> Inputs:
    return lambda rng: [
        (image_to_symbols(img, matrix, factors), matrix, factors, img.shape)
        for img, matrix, factors in inputs(rng)
    ]


def checks(prepare: Callable[[Inputs], Inputs]) -> tuple[Check, ...]:
    plain = pictures((8, 2, 2), draw_matrix=whole_matrix, factors=(1.0,))
    kinds = (flat, mid_grey, mid_grey, black_and_white, edge, noise)
    special = pictures((8, 2, 3), (8, 3, 2), draw_matrix=coarse_matrix, factors=FACTORS[:3], kinds=kinds)
    return (
        Check("huffman.plain_factors", 3, prepare(steady(plain, with_a_seeded_block))),
        Check("huffman.adaptive_factors", 5, prepare(steady(pictures((8, 3, 3)), with_a_seeded_block))),
        Check("huffman.special_blocks", 3, prepare(steady(special, with_a_seeded_block))),
        Check(
            "huffman.other_block_sizes",
            3,
            prepare(steady(pictures((2, 3, 4), (5, 3, 1), (10, 1, 2)), with_a_seeded_block)),
        ),
    )


@dataclass(frozen=True)
class Codec:
    """Both directions, with a switch for each part that students get wrong."""

    steps: Callable[[np.ndarray, list[float]], np.ndarray] = lambda matrix, factors: np.multiply.outer(
        factors, matrix
    )
    # As a uint8, it makes dark pixels wrap round.
    shift: float | np.uint8 = 128.0
    whole: Callable[[np.ndarray], np.ndarray] = np.round
    to_byte: Callable[[np.ndarray], np.ndarray] = lambda pixels: np.clip(pixels, 0, 255)
    is_nested: bool = False

    def _quotients(self, img: np.ndarray, matrix: np.ndarray, factors: list[float]) -> np.ndarray:
        blocks = JPEG.image_to_blocks(img, len(matrix)) - self.shift
        return dct(blocks.astype(float)) / self.steps(matrix, factors)

    def lists(self, img: np.ndarray, matrix: np.ndarray, factors: list[float]) -> list[list]:
        blocks = self.whole(self._quotients(img, matrix, factors)).astype(int)
        return [ZigzagScanning.encode(block) for block in blocks]

    def quantize(self, img: np.ndarray, matrix: np.ndarray, factors: list[float]) -> list | None:
        """None where float noise decides the answer, as when a flat block's whole quotient is truncated."""
        quotients = self._quotients(img, matrix, factors)
        if (self.whole(quotients - FLOAT_NOISE) != self.whole(quotients + FLOAT_NOISE)).any():
            return None
        lists = self.lists(img, matrix, factors)
        return lists if self.is_nested else [symbol for values in lists for symbol in values]

    def restore(
        self, symbols: list, matrix: np.ndarray, factors: list[float], size: tuple[int, int]
    ) -> np.ndarray:
        ends = [index + 1 for index, symbol in enumerate(symbols) if symbol == "EOB"]
        blocks = [
            ZigzagScanning.decode(symbols[a:b], len(matrix)) for a, b in zip([0, *ends], ends, strict=False)
        ]
        pixels = inverse_dct(np.array(blocks) * self.steps(matrix, factors)) + self.shift
        return self.to_byte(self.whole(JPEG.blocks_to_image(pixels, size, len(matrix)))).astype(np.uint8)


@cache
def _family(direction: Callable) -> Callable:
    """One function for all mistakes of a direction, so that they can be made together."""
    return lambda *arguments, **switches: direction(Codec(**switches), *arguments)


def shared_mistakes(direction: Callable) -> dict[str, Callable]:
    """`direction` is Codec.quantize or Codec.restore."""
    codec, outer = _family(direction), np.multiply.outer
    return {
        "huffman.factors_ignored": keeps(0.3, codec, steps=lambda q, f: outer(np.ones(len(f)), q)),
        "huffman.factors_inverted": keeps(0.6, codec, steps=lambda q, f: outer(np.reciprocal(f), q)),
        "huffman.factors_pile_up": keeps(0.6, codec, steps=lambda q, f: outer(np.cumprod(f), q)),
        "huffman.first_factor_only": keeps(0.5, codec, steps=lambda q, f: outer(f[:1] * len(f), q)),
        "huffman.steps_rounded": keeps(0.7, codec, steps=lambda q, f: outer(f, q).round()),
        "huffman.steps_clipped": keeps(0.8, codec, steps=lambda q, f: outer(f, q).clip(1, 255)),
        "huffman.no_level_shift": keeps(0.5, codec, shift=0),
        "huffman.truncated": keeps(0.7, codec, whole=lambda values: np.trunc(values.round(6))),
    }


def guessing_factors(
    symbols: list, matrix: np.ndarray, factors: list[float], size: tuple[int, int]
) -> np.ndarray:
    """A decoder that wants the original image, and makes do with a plain decoding."""
    plain = symbols_to_image(symbols, matrix, [1.0] * len(factors), size)
    return symbols_to_image(symbols, matrix, choose_factors(plain, len(matrix)), size)


QUANTIZE = Task(
    "huffman.quantize",
    14,
    solution=image_to_symbols,
    comparison=same_symbols,
    checks=checks(lambda inputs: inputs),
    examples=examples,
    mistakes={
        **shared_mistakes(Codec.quantize),
        "huffman.nested_lists": keeps(0.8, _family(Codec.quantize), is_nested=True),
        "huffman.shift_in_uint8": keeps(0.6, _family(Codec.quantize), shift=np.uint8(128)),
        "huffman.factors_chosen_again": keeps(
            0.5, lambda img, q, _: image_to_symbols(img, q, choose_factors(img, len(q)))
        ),
    },
    bans=("fourier",),
    stages=("blocks.split", "dct.forward", "zigzag.encode"),
    size_of=lambda img, matrix, factors: len(matrix),
)

RESTORE = Task(
    "huffman.restore",
    14,
    solution=symbols_to_image,
    comparison=equal,
    checks=checks(quantized),
    examples=quantized(examples),
    mistakes={
        **shared_mistakes(Codec.restore),
        "huffman.pixels_wrap": keeps(0.7, _family(Codec.restore), to_byte=lambda pixels: pixels % 256),
        "huffman.factors_guessed": keeps(0.4, guessing_factors),
    },
    bans=("fourier",),
    stages=("zigzag.decode", "dct.inverse", "blocks.join"),
    size_of=lambda symbols, matrix, factors, size: len(matrix),
)
