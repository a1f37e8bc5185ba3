"""Chains the student's functions: a grey picture to a .huff file, and back."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter

import numpy as np

from grader.tracks.core.given.answers import as_picture
from reference.jpeg.jpeg import JPEG
from reference.jpeg.tracks import huffman, huffman_adaptive, huffman_measures

from . import huffman_file
from .huffman_answers import as_bits, as_levels, as_number, as_symbols, as_table
from .huffman_file import BLOCK_SIZE, HuffmanFile, block_grid


@dataclass(frozen=True)
class Trial:
    """One picture, written to a file and read back."""

    file: HuffmanFile
    decoded: np.ndarray
    seconds: float
    file_bytes: int
    psnr: float
    bpp: float


def factors_of(levels: list[int]) -> list[float]:
    return [huffman_adaptive.FACTORS[level] for level in levels]


def compress(picture: np.ndarray, scale: float, adaptive: bool) -> HuffmanFile:
    rows, columns = block_grid(picture.shape)
    # Repeated edge pixels cost fewer bits than a step down to black.
    padded = np.pad(picture, (0, BLOCK_SIZE), "edge")[: rows * BLOCK_SIZE, : columns * BLOCK_SIZE]
    blocks, levels = rows * columns, []
    if adaptive:
        chosen = huffman_adaptive.choose_factors(padded.copy(), BLOCK_SIZE)
        levels = as_levels(chosen, huffman_adaptive.FACTORS, blocks)
    answer = huffman_adaptive.image_to_symbols(
        padded.copy(), _matrix(scale), factors_of(levels) or [1.0] * blocks
    )
    symbols = as_symbols(answer, blocks, "huffman.quantize")
    counts = Counter(symbols)
    table = as_table(huffman.build_code_table(dict(counts)), counts)
    bits = as_bits(huffman.encode_symbols(symbols, dict(table)))
    return HuffmanFile((picture.shape[0], picture.shape[1]), scale, table, levels, bits)


def decompress(file: HuffmanFile) -> np.ndarray:
    rows, columns = block_grid(file.shape)
    blocks, padded_shape = rows * columns, (rows * BLOCK_SIZE, columns * BLOCK_SIZE)
    symbols = as_symbols(huffman.decode_bits(file.bits, dict(file.table)), blocks, "huffman.decode")
    factors = factors_of(file.levels) or [1.0] * blocks
    answer = huffman_adaptive.symbols_to_image(symbols, _matrix(file.scale), factors, padded_shape)
    return as_picture(answer, padded_shape, "huffman.restore")[: file.shape[0], : file.shape[1]]


def round_trip(picture: np.ndarray, scale: float, adaptive: bool, path: Path) -> Trial:
    """The decoder gets the file at `path` and nothing else."""
    start = perf_counter()
    file_bytes = path.write_bytes(huffman_file.to_bytes(compress(picture, scale, adaptive)))
    file = huffman_file.load(path)
    decoded = decompress(file)
    seconds = perf_counter() - start
    psnr = huffman_measures.psnr(picture.copy(), decoded.copy())
    bpp = huffman_measures.bits_per_pixel(file.bits, dict(file.table), factors_of(file.levels), file.shape)
    return Trial(
        file, decoded, seconds, file_bytes, as_number(psnr, "huffman.psnr"), as_number(bpp, "huffman.bpp")
    )


def psnr_at(bpp: float, trials: Iterable[Trial]) -> float | None:
    """On the straight lines through the trials, as they are plotted; None where those do not reach."""
    curve = sorted((trial.bpp, trial.psnr) for trial in trials if math.isfinite(trial.psnr))
    if not curve or not curve[0][0] <= bpp <= curve[-1][0]:
        return None
    sizes, qualities = zip(*curve, strict=True)
    return float(np.interp(bpp, sizes, qualities))


def _matrix(scale: float) -> np.ndarray:
    return np.array(JPEG.get_quantization_matrix(BLOCK_SIZE, scale), float)
