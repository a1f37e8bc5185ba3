"""Colour planes and their quantized blocks. Test them with `python -m jpeg.tracks.baseline_planes`."""

import sys
from pathlib import Path

import numpy as np

if not __package__:  # Given: an editor's Run button, or a notebook, runs this file outside its package.
    __package__ = "jpeg.tracks"
    if "__file__" in globals():
        sys.path[0] = str(Path(__file__).resolve().parents[2])

from ..dct import DiscreteCosineTransform
from ..scanning import ZigzagScanning
from ..support.baseline.tables import CHROMINANCE_TABLE, LUMINANCE_TABLE


class Planes:
    @classmethod
    def to_ycbcr(cls, rgb: np.ndarray) -> np.ndarray:
        """Task baseline.to_ycbcr: split colour into brightness Y and two colour differences.

            Y  =  0.299    R + 0.587    G + 0.114    B
            Cb = -0.168736 R - 0.331264 G + 0.5      B + 128
            Cr =  0.5      R - 0.418688 G - 0.081312 B + 128

        rgb: (H, W, 3) uint8, in the order R, G, B.
        Returns: (H, W, 3) uint8 in the order Y, Cb, Cr, rounded to the nearest and clipped to 0..255.
        Example: [[[200, 0, 0]]] gives [[[60, 94, 228]]].
        """
        # BEGIN SOLUTION baseline.to_ycbcr
        weights = np.array([[0.299, 0.587, 0.114], [-0.168736, -0.331264, 0.5], [0.5, -0.418688, -0.081312]])
        return np.clip(np.round(rgb @ weights.T + (0, 128, 128)), 0, 255).astype(np.uint8)
        # END SOLUTION

    @classmethod
    def to_rgb(cls, ycbcr: np.ndarray) -> np.ndarray:
        """Task baseline.to_rgb: the inverse of to_ycbcr.

            R = Y                       + 1.402    (Cr - 128)
            G = Y - 0.344136 (Cb - 128) - 0.714136 (Cr - 128)
            B = Y + 1.772    (Cb - 128)

        ycbcr: (H, W, 3) float64, in the order Y, Cb, Cr.
        Returns: (H, W, 3) uint8 in the order R, G, B, rounded to the nearest and clipped to 0..255.
        Example: [[[100, 128, 255]]] gives [[[255, 9, 100]]].
        """
        # BEGIN SOLUTION baseline.to_rgb
        weights = np.array([[1, 0, 1.402], [1, -0.344136, -0.714136], [1, 1.772, 0]])
        return np.clip(np.round((ycbcr - np.array([0, 128, 128])) @ weights.T), 0, 255).astype(np.uint8)
        # END SOLUTION

    @classmethod
    def subsample(cls, plane: np.ndarray) -> np.ndarray:
        """Task baseline.subsample: the mean of each 2x2 square. Where a side is odd, repeat its last line.

        plane: (H, W) uint8, of any size from 1x1.
        Returns: (ceil(H/2), ceil(W/2)) floats, not rounded.
        Example: [[1, 2, 7], [3, 4, 9]] gives [[2.5, 8]].
        """
        # BEGIN SOLUTION baseline.subsample
        even = np.pad(plane, [(0, side % 2) for side in np.shape(plane)], "edge").astype(float)
        return (even[::2, ::2] + even[::2, 1::2] + even[1::2, ::2] + even[1::2, 1::2]) / 4
        # END SOLUTION

    @classmethod
    def upsample(cls, plane: np.ndarray, size: tuple[int, int]) -> np.ndarray:
        """Task baseline.upsample: copy each value to a 2x2 square, then cut off what lies outside `size`.

        plane: (ceil(H/2), ceil(W/2)) float64.
        size: (H, W).
        Returns: (H, W) floats, not rounded or interpolated.
        Example: [[2.5, 8]] with size (2, 3) gives [[2.5, 2.5, 8], [2.5, 2.5, 8]].
        """
        # BEGIN SOLUTION baseline.upsample
        return np.repeat(np.repeat(plane, 2, axis=0), 2, axis=1)[: size[0], : size[1]]
        # END SOLUTION

    @classmethod
    def quality_table(cls, quality: int, is_chroma: bool) -> np.ndarray:
        """Task baseline.quality_table: a table T of the standard, scaled in whole numbers as libjpeg does.

            S = 5000 // quality if quality < 50, else 200 - 2 quality
            Q = (T S + 50) // 100, clipped to 1..255

        quality: a whole number, 1 to 100.
        is_chroma: True for T = CHROMINANCE_TABLE (Cb and Cr), False for T = LUMINANCE_TABLE (Y).
            Both are (8, 8) numpy arrays of ints, not in zigzag order.
        Returns: (8, 8) whole numbers.
        Example: for quality 75 and False the first row is 8 6 5 8 12 20 26 31.
        """
        # BEGIN SOLUTION baseline.quality_table
        percent = 5000 // quality if quality < 50 else 200 - 2 * quality
        table = CHROMINANCE_TABLE if is_chroma else LUMINANCE_TABLE
        return np.clip((table * percent + 50) // 100, 1, 255)
        # END SOLUTION

    @classmethod
    def quantize(cls, plane: np.ndarray, table: np.ndarray) -> np.ndarray:
        """Task baseline.quantize: one plane as quantized 8x8 blocks.

            repeat the last row and column up to multiples of 8 -> for each block:
            subtract 128 -> DCT -> round(F / table) -> zigzag

        DiscreteCosineTransform and ZigzagScanning take one block at a time.

        plane: (H, W), of any size from 1x1: uint8, or float64 with fractions, which count.
        table: (8, 8) whole numbers.
        Returns: (ceil(H/8), ceil(W/8), 64) whole numbers: all 64 values of each block, without "EOB".
        Example: [[160]] with a table of 16s gives [[[16, 0, 0, ... 0]]].
        """
        # BEGIN SOLUTION baseline.quantize
        shifted = np.pad(plane, [(0, -side % 8) for side in np.shape(plane)], "edge") - 128.0
        grid = np.zeros((shifted.shape[0] // 8, shifted.shape[1] // 8, 64), int)
        for row, column in np.ndindex(grid.shape[:2]):
            block = shifted[8 * row : 8 * row + 8, 8 * column : 8 * column + 8]
            quantized = np.round(np.divide(DiscreteCosineTransform.spatial_to_frequency(block), table))
            values = ZigzagScanning.encode(quantized.astype(int))[:-1]
            grid[row, column, : len(values)] = values
        return grid
        # END SOLUTION

    @classmethod
    def dequantize(cls, grid: np.ndarray, table: np.ndarray, size: tuple[int, int]) -> np.ndarray:
        """Task baseline.dequantize: the plane that quantize's blocks stand for.

            for each block: inverse zigzag -> x table -> inverse DCT -> add 128;
            then join -> cut to `size` -> clip to 0..255

        ZigzagScanning.decode takes one list at a time, which must end in "EOB".

        grid: (ceil(H/8), ceil(W/8), 64) array of whole numbers.
        table: (8, 8) whole numbers.
        size: (H, W).
        Returns: (H, W) floats, clipped but not rounded.
        Example: [[[16, 0, 0, ... 0]]] with a table of 16s and size (1, 2) gives [[160, 160]].
        """
        # BEGIN SOLUTION baseline.dequantize
        plane = np.zeros((8 * grid.shape[0], 8 * grid.shape[1]))
        for row, column in np.ndindex(grid.shape[:2]):
            quantized = ZigzagScanning.decode([*grid[row, column].tolist(), "EOB"], 8)
            block = DiscreteCosineTransform.frequency_to_spatial(np.asarray(quantized, float) * table)
            plane[8 * row : 8 * row + 8, 8 * column : 8 * column + 8] = block
        return np.clip(plane[: size[0], : size[1]] + 128, 0, 255)
        # END SOLUTION


if __name__ == "__main__":
    from ..support.selftest import check_script

    check_script(globals())
