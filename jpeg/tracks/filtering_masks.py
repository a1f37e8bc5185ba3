"""Masks for a centred spectrum. Test it with `python -m jpeg.tracks.filtering_masks`.

Every function takes shape = (M, N), the numbers of rows and of columns, odd or even, and returns an
(M, N) array of floats. A mask is 1 where a frequency passes and 0 where it is removed.
"""

import sys
from pathlib import Path

import numpy as np

if not __package__:  # Given: an editor's Run button, or a notebook, runs this file outside its package.
    __package__ = "jpeg.tracks"
    if "__file__" in globals():
        sys.path[0] = str(Path(__file__).resolve().parents[2])


def distances(shape: tuple[int, int]) -> np.ndarray:
    """Task filtering.distances: how far each place is from the centre (M // 2, N // 2).

        D(v,u) = sqrt((v - M // 2)^2 + (u - N // 2)^2)

    Example: shape (1, 4) gives [[2, 1, 0, 1]].
    """
    # Write your code here, in place of the next line.
    raise NotImplementedError("filtering.distances")


def ideal_low_pass(shape: tuple[int, int], cutoff: float) -> np.ndarray:
    """Task filtering.ideal_low: 1 where D <= cutoff, else 0.

    cutoff: 0 or more, not always a whole number.
    Example: shape (1, 4) with cutoff 1 gives [[0, 1, 1, 1]].
    """
    # Write your code here, in place of the next line.
    raise NotImplementedError("filtering.ideal_low")


def ideal_high_pass(shape: tuple[int, int], cutoff: float) -> np.ndarray:
    """Task filtering.ideal_high: 1 where D > cutoff, else 0.

    cutoff: 0 or more, not always a whole number.
    Example: shape (1, 4) with cutoff 1 gives [[1, 0, 0, 0]].
    """
    # Write your code here, in place of the next line.
    raise NotImplementedError("filtering.ideal_high")


def gaussian_low_pass(shape: tuple[int, int], cutoff: float) -> np.ndarray:
    """Task filtering.gaussian_low: a bell that is 1 at the centre.

        H(v,u) = exp(-D(v,u)^2 / (2 cutoff^2))

    cutoff: above 0.
    Example: shape (1, 4) with cutoff 2 gives about [[0.607, 0.882, 1, 0.882]].
    """
    # Write your code here, in place of the next line.
    raise NotImplementedError("filtering.gaussian_low")


def gaussian_high_pass(shape: tuple[int, int], cutoff: float) -> np.ndarray:
    """Task filtering.gaussian_high: all that the Gaussian low-pass removes.

        H(v,u) = 1 - exp(-D(v,u)^2 / (2 cutoff^2))

    cutoff: above 0.
    Example: shape (1, 4) with cutoff 2 gives about [[0.393, 0.118, 0, 0.118]].
    """
    # Write your code here, in place of the next line.
    raise NotImplementedError("filtering.gaussian_high")


def band_reject(shape: tuple[int, int], low: float, high: float) -> np.ndarray:
    """Task filtering.band_reject: 0 where low <= D <= high, else 1. Both ends belong to the band.

    low, high: 0 <= low <= high, not always whole numbers.
    Example: shape (1, 7) with low 1 and high 2 gives [[1, 0, 0, 1, 0, 0, 1]].
    """
    # Write your code here, in place of the next line.
    raise NotImplementedError("filtering.band_reject")


def notch(shape: tuple[int, int], row: int, column: int, reach: int) -> np.ndarray:
    """Task filtering.notch: 0 in a box and in its mirror image through the centre, else 1.

    The box is every (v, u) with |v - row| <= reach and |u - column| <= reach, so its side is
    2 reach + 1. The mirror image of (v, u) is (2 (M // 2) - v, 2 (N // 2) - u).

    row, column: indices into the mask, counted from its top left corner.
    reach: 0 or more. Both boxes lie wholly inside the mask; they may overlap.
    Example: shape (1, 6) with row 0, column 1 and reach 0 gives [[1, 0, 1, 1, 1, 0]].
    """
    # Write your code here, in place of the next line.
    raise NotImplementedError("filtering.notch")


if __name__ == "__main__":
    from ..support.selftest import check_script

    check_script(globals())
