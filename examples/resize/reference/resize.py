"""Resizing by nearest neighbour and by bilinear interpolation."""

import numpy as np


class Resizer:
    """Resizes `image`, which is (H, W) or (H, W, 3) uint8, to `shape`, which is (new height, new width)."""

    def __init__(self, image: np.ndarray, shape: tuple[int, int]) -> None:
        self.image = image
        self.shape = shape

    def positions(self, axis: int) -> np.ndarray:
        """Where each new row (axis 0) or column (axis 1) lies in the old image, as floats.

        From N to n pixels, pixel i lies at (i + 0.5) * N / n - 0.5, clipped to 0..N-1.
        From 4 to 2 pixels that gives [0.5, 2.5].
        """
        # BEGIN SOLUTION
        old, new = self.image.shape[axis], self.shape[axis]
        return np.clip((np.arange(new) + 0.5) * old / new - 0.5, 0, old - 1)
        # END SOLUTION

    def nearest(self) -> np.ndarray:
        """The new image, in which each pixel is the old pixel nearest to its position."""
        # BEGIN SOLUTION
        rows, columns = (np.round(self.positions(axis)).astype(int) for axis in (0, 1))
        return self.image[rows][:, columns]
        # END SOLUTION

    def bilinear(self) -> np.ndarray:
        """The new image, in which each pixel is a weighted mean of the four old pixels round its position.

        It may be rounded or not.
        """
        # BEGIN SOLUTION
        result = self.image.astype(float)
        for axis in (0, 1):
            positions = self.positions(axis)
            before = np.floor(positions).astype(int)
            after = np.minimum(before + 1, len(result) - 1)
            weight = (positions - before).reshape(-1, *[1] * (result.ndim - 1))
            # Swapping the axes twice brings them back.
            result = ((1 - weight) * result[before] + weight * result[after]).swapaxes(0, 1)
        return result
        # END SOLUTION
