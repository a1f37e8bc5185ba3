"""Otsu's threshold."""

import numpy as np


def histogram(image: np.ndarray) -> np.ndarray:
    """How many pixels have each level. `image` is (H, W) uint8; the result is (256,) whole numbers."""
    # BEGIN SOLUTION
    return np.array([np.count_nonzero(image == level) for level in range(256)])
    # END SOLUTION


def threshold(counts: np.ndarray) -> int:
    """The level t with the largest w0 * w1 * (m0 - m1) ** 2. Where several have it, any of them.

    Class 0 holds the levels up to and including t, and class 1 the rest. w is a class's number of pixels, and
    m its mean level. `counts` is a histogram with at least two levels in use. Skip a t with an empty class.
    """
    # BEGIN SOLUTION
    below, level_sum = np.cumsum(counts, dtype=float), np.cumsum(counts * np.arange(256.0))
    above = below[-1] - below
    spread = (level_sum * below[-1] - level_sum[-1] * below) ** 2 / np.maximum(below * above, 1)
    return int(np.argmax(spread))
    # END SOLUTION


def binarize(image: np.ndarray) -> np.ndarray:
    """(H, W): 255 where a pixel is above the picture's threshold, and 0 elsewhere."""
    # BEGIN SOLUTION
    return np.where(image > threshold(histogram(image)), 255, 0).astype(np.uint8)
    # END SOLUTION
