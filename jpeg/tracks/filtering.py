"""Filtering through the spectrum. Test it with `python -m jpeg.tracks.filtering`.

Use np.fft here: your own dft would take hours on a photograph. The masks are at hand as
filtering_masks.notch(...) and so on.
"""

import sys
from pathlib import Path

import numpy as np

if not __package__:  # Given: an editor's Run button, or a notebook, runs this file outside its package.
    __package__ = "jpeg.tracks"
    if "__file__" in globals():
        sys.path[0] = str(Path(__file__).resolve().parents[2])

from . import filtering_masks


def apply_mask(image: np.ndarray, mask: np.ndarray) -> np.ndarray:
    """Task filtering.apply_mask: multiply the image's centred spectrum by `mask`, and transform back.

    image: (M, N) float64; M and N may be odd or even.
    mask: (M, N) float64. Its [M // 2, N // 2] multiplies F(0,0).
    Returns: (M, N) floats: the real part, with its sign, not rounded or clipped.
    Example: [[1, 2, 6]] with the mask [[1, 0, 1]] gives [[-2, -1, 3]].
    """
    # Write your code here, in place of the next line.
    raise NotImplementedError("filtering.apply_mask")


def apply_kernel(image: np.ndarray, kernel: np.ndarray) -> np.ndarray:
    """Task filtering.apply_kernel: convolve f with the kernel k by multiplying their spectra.

        g(y,x) = sum_a sum_b k(a,b) f((y - a + m // 2) mod M, (x - b + n // 2) mod N)

    This is convolution, not correlation. The image wraps round at its borders, and does not move:
    one bright pixel becomes a copy of the kernel, centred on that pixel.

    image: (M, N) float64.
    kernel: (m, n) float64; m and n are odd and may differ, m <= M and n <= N. Use it as it is.
    Returns: (M, N) floats: the real part, with its sign, not rounded or clipped.
    Example: [[1, 0, 0, 0]] with the kernel [[1, 2, 3]] gives [[2, 3, 0, 1]].
    """
    # Write your code here, in place of the next line.
    raise NotImplementedError("filtering.apply_kernel")


def remove_noise(image: np.ndarray) -> np.ndarray:
    """Task filtering.remove_noise: find the periodic noise of each colour channel, and take it out.

    Each channel has one to three waves of its own. In the channel's centred spectrum a wave is one
    point and its mirror image, at D > min(M, N) / 8 and not in the outermost rows or columns.
    At those points |F| is above 10 M N; everywhere else that far out it is below 5 M N.

    Any method is right if it raises the PSNR against the clean picture by 10 dB or more. The test
    pictures are only 12 to 19 pixels a side and full of detail, so a blur, a whole ring or a notch
    larger than 3 x 3 takes too much of them.

    image: (M, N, 3) float64. The noise takes some values outside 0..255.
    Returns: (M, N, 3) numbers; you may round them and clip them to 0..255.
    Example: a channel 100 + 30 cos(2 pi 4 x / N) gives 100 everywhere.
    """
    # Write your code here, in place of the next line.
    raise NotImplementedError("filtering.remove_noise")


if __name__ == "__main__":
    from ..support.selftest import check_script

    check_script(globals())
