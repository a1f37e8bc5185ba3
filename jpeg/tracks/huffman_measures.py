"""How good and how small a compressed picture is. Test it with `python -m jpeg.tracks.huffman_measures`."""

import sys
from pathlib import Path

import numpy as np

if not __package__:  # Given: an editor's Run button, or a notebook, runs this file outside its package.
    __package__ = "jpeg.tracks"
    if "__file__" in globals():
        sys.path[0] = str(Path(__file__).resolve().parents[2])


def psnr(original: np.ndarray, decoded: np.ndarray) -> float:
    """Task huffman.psnr: the peak signal-to-noise ratio, in dB.

        PSNR = 10 log10(255^2 / MSE),   MSE = the mean of (original - decoded)^2 over all pixels

    original, decoded: (H, W) uint8.
    Returns: a number, not rounded; float("inf") if the two are the same.
    Example: [[0, 100]] and [[51, 49]] have MSE 2601 and give 13.9794...
    """
    # Write your code here, in place of the next line.
    raise NotImplementedError("huffman.psnr")


def bits_per_pixel(
    bits: str, table: dict[int | str, str], factors: list[float], img_size: tuple[int, int]
) -> float:
    """Task huffman.bpp: the size of all that the decoder needs, in bits, divided by H x W.

        the header                    192 bits
        each entry of `table`         16 bits for the symbol, 8 for the code's length, and the code itself
        each entry of `factors`       3 bits
        the coded symbols             the length of `bits`

    Do not round up to whole bytes.

    bits: a string of "0" and "1".
    table: from symbol to code.
    factors: one for each block, or an empty list if the picture was quantized without them.
    img_size: (H, W) in pixels.
    Returns: a number, not rounded.
    Example: "001", {5: "0", "EOB": "1"}, [2.5] and (8, 8) give (192 + 50 + 3 + 3) / 64 = 3.875.
    """
    # Write your code here, in place of the next line.
    raise NotImplementedError("huffman.bpp")


if __name__ == "__main__":
    from ..support.selftest import check_script

    check_script(globals())
