"""The discrete Fourier transform. Test it with `python -m jpeg.tracks.filtering_dft`."""

import sys
from pathlib import Path

import numpy as np

if not __package__:  # Given: an editor's Run button, or a notebook, runs this file outside its package.
    __package__ = "jpeg.tracks"
    if "__file__" in globals():
        sys.path[0] = str(Path(__file__).resolve().parents[2])


def dft(image: np.ndarray) -> np.ndarray:
    """Task filtering.dft: the 2-D DFT of f from its definition, without np.fft.

        F(v,u) = sum_y sum_x f(y,x) exp(-2 pi i (v y / M + u x / N))

    image: (M, N) float64, small enough for four nested loops. M and N may differ.
    Returns: (M, N) complex numbers, not divided by anything and not centred: F(0,0) is at [0, 0].
    Example: [[1, 2, 3, 4]] gives [[10, -2+2j, -2, -2-2j]].
    """
    # Write your code here, in place of the next line.
    raise NotImplementedError("filtering.dft")


def inverse_dft(spectrum: np.ndarray) -> np.ndarray:
    """Task filtering.inverse_dft: the array whose DFT is F, without np.fft.

        f(y,x) = 1 / (M N) sum_v sum_u F(v,u) exp(+2 pi i (v y / M + u x / N))

    spectrum: (M, N) complex128, not centred. It need not come from a real image.
    Returns: (M, N) complex numbers. Keep the imaginary part.
    Example: [[4, 4j]] gives [[2+2j, 2-2j]].
    """
    # Write your code here, in place of the next line.
    raise NotImplementedError("filtering.inverse_dft")


if __name__ == "__main__":
    from ..support.selftest import check_script

    check_script(globals())
