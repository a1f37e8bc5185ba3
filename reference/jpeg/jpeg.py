"""Quantization, blocks, residuals and the codec. Test them with `python -m jpeg.jpeg`."""

import sys

# BEGIN SOLUTION
from itertools import zip_longest

# END SOLUTION
from pathlib import Path

import cv2
import numpy as np

if not __package__:  # Given: an editor's Run button, or a notebook, runs this file outside its package.
    __package__ = "jpeg"
    if "__file__" in globals():
        sys.path[0] = str(Path(__file__).resolve().parents[1])

from .dct import DiscreteCosineTransform
from .scanning import ZigzagScanning


# BEGIN SOLUTION
def _neighbour(index: int, columns: int) -> int:
    """The block to the left; in the first column, the block above."""
    return index - 1 if index % columns else index - columns


def _pairs(first: list, second: list) -> zip_longest:
    return zip_longest(first[:-1], second[:-1], fillvalue=0)


# END SOLUTION
class JPEG:
    # The luminance table of the JPEG standard (ITU-T T.81, table K.1).
    QUANTIZATION_MATRIX = np.array(
        [
            [16, 11, 10, 16, 24, 40, 51, 61],
            [12, 12, 14, 19, 26, 58, 60, 55],
            [14, 13, 16, 24, 40, 57, 69, 56],
            [14, 17, 22, 29, 51, 87, 80, 62],
            [18, 22, 37, 56, 68, 109, 103, 77],
            [24, 35, 55, 64, 81, 104, 113, 92],
            [49, 64, 78, 87, 103, 121, 120, 101],
            [72, 92, 95, 98, 112, 100, 103, 99],
        ],
        dtype=np.float64,
    )

    @classmethod
    def get_quantization_matrix(cls, block_size: int, quantization_scale: float) -> np.ndarray:
        """Task quantization: the table Q that a block's DCT is divided by.

            QUANTIZATION_MATRIX x scale, then clipped to 1..255, then cv2.resize to n x n

        block_size: n. Any interpolation of cv2.resize will do.
        quantization_scale: a positive number, not always a whole one.
        Returns: (n, n) array.
        Example: for n = 8 and scale 5 the first row is 80 55 50 80 120 200 255 255.
        """
        # BEGIN SOLUTION quantization
        table = np.clip(cls.QUANTIZATION_MATRIX * quantization_scale, 1, 255)
        return cv2.resize(table, (block_size, block_size))
        # END SOLUTION

    @classmethod
    def image_to_blocks(cls, img: np.ndarray, block_size: int) -> np.ndarray:
        """Task blocks.split: cut one channel into blocks, row by row from the top left.

        img: (H, W) uint8. H and W are multiples of n = `block_size`, and may differ.
        Returns: (N, n, n) array, with N = (H/n) x (W/n).
        Example: [[1, 2, 3, 4], [5, 6, 7, 8]] with n = 2 gives [[[1, 2], [5, 6]], [[3, 4], [7, 8]]].
        """
        # BEGIN SOLUTION blocks.split
        height, width = img.shape
        grid = img.reshape(height // block_size, block_size, width // block_size, block_size)
        return grid.swapaxes(1, 2).reshape(-1, block_size, block_size)
        # END SOLUTION

    @classmethod
    def blocks_to_image(cls, blocks: np.ndarray, img_size: tuple[int, int], block_size: int) -> np.ndarray:
        """Task blocks.join: the inverse of image_to_blocks.

        blocks: (N, n, n) array, with n = `block_size`.
        img_size: (H, W) in pixels.
        Returns: (H, W) array. Values stay as they are, also fractions and those outside 0..255.
        Example: [[[1, 2], [5, 6]], [[3, 4], [7, 8]]] with size (2, 4) gives [[1, 2, 3, 4], [5, 6, 7, 8]].
        """
        # BEGIN SOLUTION blocks.join
        height, width = img_size
        grid = np.reshape(blocks, (height // block_size, width // block_size, block_size, block_size))
        return grid.swapaxes(1, 2).reshape(height, width)
        # END SOLUTION

    @classmethod
    def get_residual(cls, compressed_blocks: list, img_shape: tuple[int, int], block_size: int) -> list:
        """Task residual.forward: each block's whole zigzag list minus its neighbour's.

            neighbour = the block to the left; in the first column, the block above

        The first block stays as it is. Extend the shorter of two lists with zeros.

        compressed_blocks: N zigzag lists, row by row, each ending in "EOB".
        img_shape: (H, W) in pixels, so a row has W / `block_size` blocks.
        Returns: N lists, each ending in "EOB". Zeros just before it may be kept or dropped.
        Example: [[5, 2, "EOB"], [7, "EOB"]] with shape (2, 4) and n = 2
            gives [[5, 2, "EOB"], [2, -2, "EOB"]].
        """
        # BEGIN SOLUTION residual.forward
        columns = img_shape[1] // block_size
        residuals = [list(compressed_blocks[0])]
        for index in range(1, len(compressed_blocks)):
            pairs = _pairs(compressed_blocks[index], compressed_blocks[_neighbour(index, columns)])
            residuals.append([*(own - other for own, other in pairs), "EOB"])
        return residuals
        # END SOLUTION

    @classmethod
    def get_inverse_residual(cls, residuals: list, img_shape: tuple[int, int], block_size: int) -> list:
        """Task residual.inverse: the inverse of get_residual.

        residuals: N lists, row by row, each ending in "EOB".
        img_shape: (H, W) in pixels, so a row has W / `block_size` blocks.
        Returns: N zigzag lists, each ending in "EOB". Zeros just before it may be kept or dropped.
        Example: [[5, 2, "EOB"], [2, -2, "EOB"]] with shape (2, 4) and n = 2
            gives [[5, 2, "EOB"], [7, "EOB"]].
        """
        # BEGIN SOLUTION residual.inverse
        columns = img_shape[1] // block_size
        blocks = [list(residuals[0])]
        for index in range(1, len(residuals)):
            pairs = _pairs(residuals[index], blocks[_neighbour(index, columns)])
            values = [own + other for own, other in pairs]
            while values and values[-1] == 0:
                values.pop()
            blocks.append([*values, "EOB"])
        return blocks
        # END SOLUTION

    @classmethod
    def encode(cls, img: np.ndarray, block_size: int, quantization_scale: float = 1) -> list:
        """Task codec.encode: compress one channel with the stages you wrote.

            blocks -> subtract 128 -> DCT -> round(F / Q) -> zigzag -> residual

        img: (H, W) uint8. H and W are multiples of n = `block_size`.
        Returns: N residual lists, as get_residual gives them.
        Example: an 8x8 image with every pixel 160, with n = 8, gives [[16, "EOB"]].
        """
        # BEGIN SOLUTION codec.encode
        table = cls.get_quantization_matrix(block_size, quantization_scale)
        blocks = cls.image_to_blocks(img, block_size) - 128.0
        quantized = np.round(DiscreteCosineTransform.spatial_to_frequency(blocks) / table).astype(int)
        return cls.get_residual([ZigzagScanning.encode(block) for block in quantized], img.shape, block_size)
        # END SOLUTION

    @classmethod
    def decode(
        cls, compressed_img: list, img_size: tuple[int, int], block_size: int, quantization_scale: float = 1
    ) -> np.ndarray:
        """Task codec.decode: rebuild one channel with the stages you wrote.

            inverse residual -> inverse zigzag -> x Q -> inverse DCT -> add 128 -> join -> round, clip

        compressed_img: N residual lists, as encode gives them.
        img_size: (H, W) in pixels.
        Returns: (H, W) uint8.
        Example: [[16, "EOB"]] with size (8, 8) and n = 8 gives an image with every pixel 160.
        """
        # BEGIN SOLUTION codec.decode
        table = cls.get_quantization_matrix(block_size, quantization_scale)
        lists = cls.get_inverse_residual(compressed_img, img_size, block_size)
        quantized = np.array([ZigzagScanning.decode(values, block_size) for values in lists])
        blocks = DiscreteCosineTransform.frequency_to_spatial(quantized * table) + 128
        return np.clip(np.round(cls.blocks_to_image(blocks, img_size, block_size)), 0, 255).astype(np.uint8)
        # END SOLUTION


if __name__ == "__main__":
    from .support.selftest import check_script

    check_script(globals())
