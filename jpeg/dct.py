"""The two-dimensional discrete cosine transform. Test it with `python -m jpeg.dct`."""

import sys
from pathlib import Path

import numpy as np

if not __package__:  # Given: an editor's Run button, or a notebook, runs this file outside its package.
    __package__ = "jpeg"
    if "__file__" in globals():
        sys.path[0] = str(Path(__file__).resolve().parents[1])


class DiscreteCosineTransform:
    @classmethod
    def constant(cls, value: int, size: int) -> float:
        """The factor C(value) for blocks of side n = `size`. It is not marked on its own.

            C(0) = sqrt(1/n),   C(k) = sqrt(2/n) for k > 0

        Example: constant(0, 4) gives 0.5.
        """
        # Write your code here, in place of the next line.
        raise NotImplementedError("dct.forward dct.inverse")

    @classmethod
    def spatial_to_frequency(cls, spatial_domain: np.ndarray) -> np.ndarray:
        """Task dct.forward: the DCT of one block f.

            F(v,u) = C(v) C(u) sum_y sum_x f(y,x) cos((2y+1) v pi / 2n) cos((2x+1) u pi / 2n)

        spatial_domain: (n, n) float64, for any n.
        Returns: (n, n) floats, not rounded.
        Example: [[1, 2], [3, 4]] gives [[5, -1], [-2, 0]].
        """
        # Write your code here, in place of the next line.
        raise NotImplementedError("dct.forward")

    @classmethod
    def frequency_to_spatial(cls, frequency_domain: np.ndarray) -> np.ndarray:
        """Task dct.inverse: the block whose DCT is F.

            f(y,x) = sum_v sum_u C(v) C(u) F(v,u) cos((2y+1) v pi / 2n) cos((2x+1) u pi / 2n)

        frequency_domain: (n, n) float64, for any n.
        Returns: (n, n) floats, not rounded or clipped.
        Example: [[5, -1], [-2, 0]] gives [[1, 2], [3, 4]].
        """
        # Write your code here, in place of the next line.
        raise NotImplementedError("dct.inverse")


if __name__ == "__main__":
    from .support.selftest import check_script

    check_script(globals())
