"""Zigzag scanning of a quantized block. Test it with `python -m jpeg.scanning`."""

import sys
from pathlib import Path

import numpy as np

if not __package__:  # Given: an editor's Run button, or a notebook, runs this file outside its package.
    __package__ = "jpeg"
    if "__file__" in globals():
        sys.path[0] = str(Path(__file__).resolve().parents[1])


class ZigzagScanning:
    @classmethod
    def encode(cls, quantized_values: np.ndarray) -> list:
        """Task zigzag.encode: read a block in zigzag order.

            (row, column) = (0,0) (0,1) (1,0) (2,0) (1,1) (0,2) (0,3) ...

        quantized_values: (n, n) whole numbers, for any n.
        Returns: a list of the values without the zeros at its end, always followed by "EOB".
        Example: [[5, 0, 0], [3, 0, 0], [-1, 0, 0]] gives [5, 0, 3, -1, "EOB"].
        """
        # Write your code here, in place of the next line.
        raise NotImplementedError("zigzag.encode")

    @classmethod
    def decode(cls, encoded_values: list, block_size: int) -> np.ndarray:
        """Task zigzag.decode: put the values back along the zigzag path; the rest is 0.

        encoded_values: at most n*n whole numbers, then "EOB".
        block_size: n.
        Returns: (n, n) array.
        Example: [5, 0, 3, -1, "EOB"] with n = 3 gives [[5, 0, 0], [3, 0, 0], [-1, 0, 0]].
        """
        # Write your code here, in place of the next line.
        raise NotImplementedError("zigzag.decode")


if __name__ == "__main__":
    from .support.selftest import check_script

    check_script(globals())
