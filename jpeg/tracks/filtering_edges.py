"""Edge detection. Test it with `python -m jpeg.tracks.filtering_edges`.

Your convolution is at hand as filtering.apply_kernel(image, kernel).
"""

import sys
from pathlib import Path

import numpy as np

if not __package__:  # Given: an editor's Run button, or a notebook, runs this file outside its package.
    __package__ = "jpeg.tracks"
    if "__file__" in globals():
        sys.path[0] = str(Path(__file__).resolve().parents[2])

from . import filtering

NO_EDGE, WEAK, STRONG = 0, 1, 2


def smooth(image: np.ndarray) -> np.ndarray:
    """Task filtering.smooth: convolve with the 5 x 5 Gaussian, wrapping round as apply_kernel does.

        2  4  5  4  2
        4  9 12  9  4
        5 12 15 12  5    divided by 159
        4  9 12  9  4
        2  4  5  4  2

    image: (M, N) float64, at least 5 x 5.
    Returns: (M, N) floats, not rounded.
    Example: a 5 x 5 image of zeros with 159 in the middle gives the table above.
    """
    # Write your code here, in place of the next line.
    raise NotImplementedError("filtering.smooth")


def gradient_magnitude(image: np.ndarray) -> np.ndarray:
    """Task filtering.gradient: the strength of the Sobel gradient, scaled to 0..255. Do not smooth here.

        -1 0 1          -1 -2 -1
        -2 0 2  (gx)     0  0  0  (gy)      g = sqrt(gx^2 + gy^2),   result = 255 g / max(g)
        -1 0 1           1  2  1

    gx and gy are the image convolved with each kernel, wrapping round as apply_kernel does.
    If max(g) is below 0.01, the image is flat and g is only rounding error: return zeros.

    image: (M, N) float64, at least 3 x 3.
    Returns: (M, N) floats, not rounded.
    Example: three rows of [0, 1, 5] give three rows of [204, 255, 51].
    """
    # Write your code here, in place of the next line.
    raise NotImplementedError("filtering.gradient")


def double_threshold(magnitude: np.ndarray, low: float, high: float) -> np.ndarray:
    """Task filtering.threshold: STRONG (2) from `high` up, WEAK (1) from `low` up, else NO_EDGE (0).

    magnitude: (M, N) float64 in 0..255. A value equal to a threshold has reached it.
    low, high: 0 < low < high.
    Returns: (M, N) whole numbers 0, 1 and 2.
    Example: [[29, 30, 59, 60]] with low 30 and high 60 gives [[0, 1, 1, 2]].
    """
    # Write your code here, in place of the next line.
    raise NotImplementedError("filtering.threshold")


def hysteresis(labels: np.ndarray) -> np.ndarray:
    """Task filtering.hysteresis: keep the strong pixels, and the weak ones that are chained to one.

    A chain is weak pixels, however many, each touching the next by a side or a corner (8 neighbours).
    Pixels on the border count like any other, and chains do not wrap round it.

    labels: (M, N) integers NO_EDGE (0), WEAK (1) and STRONG (2).
    Returns: (M, N), 1 for an edge and 0 elsewhere.
    Example: [[1, 1, 2, 0, 1]] gives [[1, 1, 1, 0, 0]].
    """
    # Write your code here, in place of the next line.
    raise NotImplementedError("filtering.hysteresis")


def find_edges(image: np.ndarray, low: float = 30, high: float = 60) -> np.ndarray:
    """Task filtering.edges: the four steps above, in their order. The edges are not thinned.

    image: (M, N) float64, at least 5 x 5.
    low, high: the thresholds of double_threshold.
    Returns: (M, N), 1 for an edge and 0 elsewhere.
    Example: five rows of [0, 0, 0, 90, 0, 0, 0] give five rows of [1, 1, 1, 0, 1, 1, 1].
    """
    # Write your code here, in place of the next line.
    raise NotImplementedError("filtering.edges")


if __name__ == "__main__":
    from ..support.selftest import check_script

    check_script(globals())
