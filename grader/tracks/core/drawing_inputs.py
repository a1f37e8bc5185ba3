"""The core tasks' own drawings, each with the public inputs from which it reads what the code does.

Use them as `Task(..., **ZIGZAG_ENCODE)`. The first input on which the code goes wrong is drawn.
"""

from typing import Any

import numpy as np

from .given.comparisons import core_drawings

_ZIGZAG_SIDES = (4, 5, 8)
# Height, width and block size. An image has at most 256 pixels, so that all can differ in uint8.
_IMAGES = ((4, 6, 2), (6, 4, 2), (16, 16, 8))
# No sum or difference of two of these equals a third, so a residual shows which two it was made of.
_FIRST_VALUES = (101, 347, 709, 163, 557, 929, 239, 821, 431, 997, 613, 283)
# A block of side 8 would take 64 calls of up to 4,096 steps each, which is too slow for a class.
_BASIS_SIDE = 4


def _counting(height: int, width: int) -> np.ndarray:
    return np.arange(height * width).reshape(height, width)


def _numbered_blocks(count: int, n: int) -> np.ndarray:
    return np.arange(1.0, count + 1).repeat(n * n).reshape(count, n, n)


_IMPULSES = [(100.0 * (_counting(_BASIS_SIDE, _BASIS_SIDE) == at),) for at in range(_BASIS_SIDE**2)]
_GRIDS = [([[value, "EOB"] for value in _FIRST_VALUES], (3 * n, 4 * n), n) for n in (8, 2)]

DCT_FORWARD: dict[str, Any] = {"draw": core_drawings.forward_basis, "draw_inputs": _IMPULSES}
DCT_INVERSE: dict[str, Any] = {"draw": core_drawings.inverse_basis, "draw_inputs": _IMPULSES}
ZIGZAG_ENCODE: dict[str, Any] = {
    "draw": core_drawings.zigzag_read,
    "draw_inputs": [(_counting(n, n) + 1,) for n in _ZIGZAG_SIDES],
}
ZIGZAG_DECODE: dict[str, Any] = {
    "draw": core_drawings.zigzag_written,
    "draw_inputs": [([*range(1, n * n + 1), "EOB"], n) for n in _ZIGZAG_SIDES],
}
BLOCKS_SPLIT: dict[str, Any] = {
    "draw": core_drawings.blocks_cut,
    "draw_inputs": [(_counting(height, width).astype(np.uint8), n) for height, width, n in _IMAGES],
}
BLOCKS_JOIN: dict[str, Any] = {
    "draw": core_drawings.blocks_placed,
    "draw_inputs": [(_numbered_blocks(h * w // n**2, n), (h, w), n) for h, w, n in _IMAGES],
}
RESIDUAL_FORWARD: dict[str, Any] = {"draw": core_drawings.neighbours_subtracted, "draw_inputs": _GRIDS}
RESIDUAL_INVERSE: dict[str, Any] = {"draw": core_drawings.neighbours_added, "draw_inputs": _GRIDS}
