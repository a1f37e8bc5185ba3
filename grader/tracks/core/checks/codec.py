"""The inputs and known mistakes of codec.encode and codec.decode."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from grader import AnyOf, Check, Inputs, Task, keeps, laid_out, rounded
from reference.jpeg.jpeg import JPEG

from ...smooth_blocks import smooth_block
from ..given.comparisons.zigzag_lists import same_residuals
from . import dct, residual, zigzag
from .blocks import join, split
from .quantization import distinct, right_tables

# How far a value must be from a rounding tie for float32 to round it as float64 does.
CLEARANCE = 0.01
# Two right DCTs in float64 differ by less than this.
FLOAT_NOISE = 1e-9
# Block size, rows of blocks, columns of blocks, and the scale unless it is left to its default.
Setting = tuple[int, int, int] | tuple[int, int, int, float]


@cache
def tables(n: int, scale: float = 1) -> np.ndarray:
    allowed = right_tables(n, scale)
    return np.array(distinct([*allowed, *map(np.round, allowed)]), float)


def _is_clear(quotients: np.ndarray, steps: np.ndarray) -> bool:
    return bool((np.abs(quotients % 1 - 0.5) * steps > CLEARANCE).all())


def clear_block(rng: np.random.Generator, overshoots: bool, n: int, scale: float = 1) -> np.ndarray:
    """Noise on a slope, with no coefficient near a tie under any right table.

    Decoded, it `overshoots` both black and white, or else neither, so a missing clip costs one check alone.
    """
    steps, contrast = tables(n, scale), 110 if overshoots else 25
    while True:
        slope = np.tensordot(rng.uniform(-3, 3, 2) / n, np.indices((n, n)) - (n - 1) / 2, 1)
        block = np.clip(128 + contrast * (rng.normal() + slope + rng.normal(0, 1, (n, n))), 0, 255).round()
        quotients = dct.forward(block - 128) / steps
        decoded = dct.inverse(np.round(quotients) * steps) + 128
        beyond = [(decoded[0] < -1).any(), (decoded[0] > 256).any()]
        fits = all(beyond) if overshoots else 0 <= decoded.min() <= decoded.max() <= 255
        if fits and _is_clear(quotients, steps):
            return block.astype(np.uint8)


def images(*settings: Setting, overshoots: bool = False) -> Inputs:
    def draw(rng: np.random.Generator, n: int, rows: int, columns: int, *scale: float) -> tuple:
        blocks = np.array([clear_block(rng, overshoots, n, *scale) for _ in range(rows * columns)])
        return join(blocks, (rows * n, columns * n), n), n, *scale

    return lambda rng: [draw(rng, *setting) for setting in settings]


def with_a_seeded_block(inputs: Inputs) -> Inputs:
    """The last picture is at scale 1, and the seed picks its last block."""

    def draw(rng: np.random.Generator) -> list[tuple]:
        calls = laid_out(inputs)
        image, n = calls[-1][:2]
        while True:
            block = image[-n:, -n:] = smooth_block(rng, tables(n)[0])
            if _is_clear(dct.forward(block - 128) / tables(n), tables(n)):
                return calls

    return draw


def extreme_images(rng: np.random.Generator) -> list[tuple]:
    # An odd level would put the DC value on a tie.
    levels = np.array([[128, 0], [254, 2 * rng.integers(10, 60)]], np.uint8)
    flat = levels.repeat(8, axis=0).repeat(8, axis=1)
    # At the small scale, black and white quantize to values that a byte cannot hold.
    return [
        (flat, 8, 1),
        (flat[:8], 8, 0.25),
        (flat[8:], 8, 0.25),
        # These decode to exactly 256 and -1.
        (np.full((8, 8), 255, np.uint8), 8, 2),
        (np.zeros((8, 8), np.uint8), 8, 1.5),
        *laid_out(images((8, 1, 1, 1), overshoots=True)),
    ]


def nearest_step(frequencies: np.ndarray, table: np.ndarray) -> np.ndarray:
    return np.round(frequencies / table)


def encodings(
    shift: Callable = lambda blocks: blocks - 128.0,
    quantize: Callable = nearest_step,
    predict: Callable = residual.forward,
    uses_scale: bool = True,
) -> Callable:
    """The encoder under every right table, with a switch for each step that students get wrong."""

    def encode(image: np.ndarray, n: int, scale: float = 1) -> AnyOf:
        frequencies = dct.forward(shift(split(image, n)))
        results = distinct(quantize(frequencies, table) for table in tables(n, scale if uses_scale else 1))
        whole = (blocks.astype(int) if (blocks % 1 == 0).all() else blocks for blocks in results)
        return AnyOf(tuple(predict([zigzag.encode(b) for b in blocks], image.shape, n) for blocks in whole))

    return encode


def encode_with(*arguments: Any, quantize: Callable = nearest_step, **switches: Any) -> AnyOf | None:
    """`encodings` as a family of mistakes. It gives None where float noise decides the answer.

    That happens when a flat picture's quotients are whole numbers, and their fractions are cut off.
    """
    is_noisy_by_table = []

    def watched(frequencies: np.ndarray, table: np.ndarray) -> np.ndarray:
        below, above = (quantize(frequencies + noise, table) for noise in (-FLOAT_NOISE, FLOAT_NOISE))
        is_noisy_by_table.append((above - below > 0.5).any())
        return quantize(frequencies, table)

    answers = encodings(quantize=watched, **switches)(*arguments)
    return None if is_noisy_by_table[0] else answers


def to_pixels(values: np.ndarray) -> np.ndarray:
    """Rounded and clipped. A tie stays a half, which the comparison lets go either way."""
    is_tie = np.abs(values % 1 - 0.5) < CLEARANCE
    return np.clip(np.where(is_tie, np.floor(values) + 0.5, np.round(values)), 0, 255)


def decodings(
    unpredict: Callable = residual.inverse,
    dequantize: Callable = np.multiply,
    finish: Callable = lambda values: to_pixels(values + 128),
    uses_scale: bool = True,
) -> Callable:
    """The decoder under every right table, with a switch for each step that students get wrong."""

    def decode(residuals: list, size: tuple[int, int], n: int, scale: float = 1) -> AnyOf:
        quantized = np.array([zigzag.decode(values, n) for values in unpredict(residuals, size, n)])
        steps = tables(n, scale if uses_scale else 1)
        results = (finish(join(dct.inverse(dequantize(quantized, table)), size, n)) for table in steps)
        return AnyOf(distinct(image.astype(np.float16) for image in results))

    return decode


def decode_with(
    *arguments: Any,
    shift: int = 128,
    whole: Callable = np.round,
    limit: Callable = lambda values: np.clip(values, 0, 255),
    **switches: Any,
) -> AnyOf:
    """`decodings` as a family of mistakes. A pixel that float noise decides is a half, as in `to_pixels`."""

    def finish(values: np.ndarray) -> np.ndarray:
        below, above = (limit(whole(values + shift + noise)) for noise in (-CLEARANCE, CLEARANCE))
        return np.where(above - below == 1, below + 0.5, limit(whole(values + shift)))

    return decodings(finish=finish, **switches)(*arguments)


def as_residuals(inputs: Inputs) -> Inputs:
    return lambda rng: [(JPEG.encode(image, *rest), image.shape, *rest) for image, *rest in inputs(rng)]


def checks(form: Callable[[Inputs], Inputs]) -> tuple[Check, ...]:
    # Four nested loops take 25 ms a block at n = 8, so the images are a few blocks each.
    def pictures(*settings: Setting) -> Inputs:
        return form(with_a_seeded_block(images(*settings)))

    return (
        Check("square_8", 2, pictures((8, 2, 2, 1))),
        Check("not_square", 1, pictures((8, 2, 3, 1), (8, 2, 1, 1))),
        Check("codec_scales", 1, pictures((8, 1, 1, 5), (8, 1, 1, 10), (8, 1, 1, 2.5), (8, 1, 1))),
        Check(
            "other_sizes", 1, pictures((2, 3, 3, 1), (3, 2, 2, 1), (5, 2, 2, 1), (10, 1, 1, 1), (9, 2, 2, 1))
        ),
        Check("extreme_images", 1, form(extreme_images)),
    )


def examples(rng: np.random.Generator) -> list[tuple]:
    usual = images((2, 1, 1, 1), (2, 1, 2, 1), (2, 2, 3, 2), (8, 1, 1, 1))
    return [*usual(rng), *images((3, 1, 1, 1), overshoots=True)(rng)]


ENCODE = Task(
    "codec.encode",
    6,
    "jpeg/jpeg.py",
    "JPEG.encode",
    solution=JPEG.encode,
    accepted=encodings(),
    comparison=same_residuals,
    checks=checks(lambda inputs: inputs),
    examples=examples,
    mistakes={
        "codec.no_shift": keeps(0.5, encode_with, shift=lambda blocks: blocks),
        "codec.shift_127": keeps(0.8, encode_with, shift=lambda blocks: blocks - 127.0),
        "codec.uint8_shift": keeps(0.6, encode_with, shift=lambda blocks: blocks - np.uint8(128)),
        "codec.truncates": keeps(0.7, encode_with, quantize=lambda f, table: np.trunc(f / table)),
        "codec.floors": keeps(0.6, encode_with, quantize=np.floor_divide),
        "codec.no_rounding": keeps(0.5, encode_with, quantize=np.divide),
        "codec.no_table": keeps(0.4, encode_with, quantize=lambda f, table: np.round(f)),
        "codec.ignores_scale": keeps(0.5, encode_with, uses_scale=False),
        "codec.no_residual": keeps(0.4, encode_with, predict=lambda lists, shape, n: lists),
        "residual.swapped_sides": keeps(
            0.6, encode_with, predict=lambda lists, shape, n: residual.forward(lists, shape[::-1], n)
        ),
    },
    bans=("fourier",),
    stages=(
        "dct.forward",
        "zigzag.encode",
        "zigzag.decode",
        "quantization",
        "blocks.split",
        "residual.forward",
    ),
    size_of=lambda image, n, scale=1: n,
    size_arguments=(1,),
)

DECODE = Task(
    "codec.decode",
    6,
    "jpeg/jpeg.py",
    "JPEG.decode",
    solution=JPEG.decode,
    accepted=decodings(),
    comparison=rounded,
    checks=checks(as_residuals),
    examples=as_residuals(examples),
    mistakes={
        "codec.no_unshift": keeps(0.5, decode_with, shift=0),
        "codec.wraps": keeps(0.7, decode_with, limit=lambda values: values % 256),
        "codec.no_clip": keeps(0.7, decode_with, limit=lambda values: values),
        "codec.truncates": keeps(0.7, decode_with, whole=np.trunc),
        "codec.no_table": keeps(0.4, decode_with, dequantize=lambda quantized, table: quantized),
        "codec.divides_again": keeps(0.5, decode_with, dequantize=np.divide),
        "codec.ignores_scale": keeps(0.5, decode_with, uses_scale=False),
        "codec.no_residual": keeps(0.4, decode_with, unpredict=lambda lists, size, n: lists),
    },
    bans=("fourier",),
    stages=(
        "dct.inverse",
        "zigzag.encode",
        "zigzag.decode",
        "quantization",
        "blocks.join",
        "residual.inverse",
    ),
    size_of=lambda residuals, size, n, scale=1: n,
    size_arguments=(1, 2),
)
