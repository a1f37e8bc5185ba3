"""Adaptive quantization. Test it with `python -m jpeg.tracks.huffman_adaptive`."""

import sys
from pathlib import Path

import numpy as np

if not __package__:  # Given: an editor's Run button, or a notebook, runs this file outside its package.
    __package__ = "jpeg.tracks"
    if "__file__" in globals():
        sys.path[0] = str(Path(__file__).resolve().parents[2])

from ..dct import DiscreteCosineTransform
from ..jpeg import JPEG
from ..scanning import ZigzagScanning

VARIANCE_LIMITS = (500, 1000, 2000, 3000, 4500)
FACTORS = (2.5, 2.22, 1.83, 1.5, 1.22, 1.12)


def choose_factors(img: np.ndarray, block_size: int) -> list[float]:
    """Task huffman.factors: a factor for each block, from the variance of its pixels.

        variance = the mean of (pixel - the block's mean)^2, so the sum is divided by n x n

        variance below   500   1000   2000   3000   4500   otherwise
        factor           2.5   2.22   1.83   1.5    1.22   1.12

    A variance of exactly 500 is not below 500.

    img: (H, W) uint8. H and W are multiples of n = `block_size`, and may differ.
    Returns: a flat list of N factors, row by row, as JPEG.image_to_blocks orders the blocks.
    Example: [[9, 9, 0, 80], [9, 9, 0, 80]] with n = 2 has variances 0 and 1600, and gives [2.5, 1.83].
    """
    # Write your code here, in place of the next line.
    raise NotImplementedError("huffman.factors")


def image_to_symbols(
    img: np.ndarray, quantization_matrix: np.ndarray, factors: list[float]
) -> list[int | str]:
    """Task huffman.quantize: the zigzag values of a whole picture, each block with its own factor.

        blocks -> subtract 128 -> DCT -> round(F / (Q x factor)) -> zigzag -> one list

    Q x factor is neither rounded nor clipped. An exact half may round either way.

    img: (H, W) uint8. H and W are multiples of n, and may differ.
    quantization_matrix: Q, (n, n) float64, for any n.
    factors: N positive numbers, row by row. Use them as given: plain quantization passes all ones.
    Returns: one flat list: the blocks' zigzag lists one after another, each with its "EOB".
    Example: an 8x16 image with every pixel 160, Q all 16 and factors [1, 2] give [16, "EOB", 8, "EOB"].
    """
    # Write your code here, in place of the next line.
    raise NotImplementedError("huffman.quantize")


def symbols_to_image(
    symbols: list[int | str], quantization_matrix: np.ndarray, factors: list[float], img_size: tuple[int, int]
) -> np.ndarray:
    """Task huffman.restore: the picture, from nothing but what a file can hold.

        cut after each "EOB" -> inverse zigzag -> x Q x factor -> inverse DCT
        -> add 128 -> join -> round, clip

    symbols: one flat list with N "EOB"s, as image_to_symbols gives it. A block may be "EOB" alone.
    quantization_matrix: Q, (n, n) float64, for any n. Q x factor is neither rounded nor clipped.
    factors: the N numbers that the encoder used.
    img_size: (H, W) in pixels, multiples of n.
    Returns: (H, W) uint8.
    Example: [16, "EOB", 8, "EOB"], an 8x8 Q all 16, factors [1, 2] and size (8, 16) give every pixel 160.
    """
    # Write your code here, in place of the next line.
    raise NotImplementedError("huffman.restore")


if __name__ == "__main__":
    from ..support.selftest import check_script

    check_script(globals())
