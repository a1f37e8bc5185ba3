"""Padding, and the experiment for your report. Run it with `python main.py`; `--help` lists the options."""

import sys

import numpy as np


def get_padding(height: int, width: int, block_size: int) -> tuple[int, int]:
    """Task padding.size: the least padding that makes both sides multiples of `block_size`.

    Returns: (pad_right, pad_bottom), the numbers of columns and of rows to add.
    Example: height 16 and width 21 with block size 8 give (3, 0).
    """
    # Write your code here, in place of the next line.
    raise NotImplementedError("padding.size")


def pad_right_and_bottom(image: np.ndarray, pad_right: int, pad_bottom: int) -> np.ndarray:
    """Task padding.pad: add columns of zeros on the right and rows of zeros below, without np.pad.

    image: (H, W, C) uint8, for any number of channels C.
    Returns: (H + pad_bottom, W + pad_right, C) array.
    Example: [[[7]]] with pad_right 1 and pad_bottom 0 gives [[[7], [0]]].
    """
    # Write your code here, in place of the next line.
    raise NotImplementedError("padding.pad")


if __name__ == "__main__":
    from jpeg.support.experiment import run_experiment

    sys.exit(run_experiment(get_padding, pad_right_and_bottom))
