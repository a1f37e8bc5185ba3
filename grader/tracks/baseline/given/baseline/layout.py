"""Where each block stands in the scan.

The scan covers the picture unit by unit, row by row. In 4:2:0 a unit is 16x16 pixels: four Y blocks, then
one of Cb and one of Cr. In 4:4:4 it is one block of each, and in a grey file one block of Y.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .errors import JpegError

MAX_SIDE = 65500  # Other programs open nothing longer.
MAX_PIXELS = 4096 * 4096


def check_size(height: int, width: int) -> None:
    if max(height, width) > MAX_SIDE or height * width > MAX_PIXELS:
        raise JpegError("too_large", width=width, height=height, side=MAX_SIDE, pixels=MAX_PIXELS)


def _parts(length: int, part: int) -> int:
    return (length + part - 1) // part


@dataclass(frozen=True)
class Layout:
    size: tuple[int, int]
    # How many blocks of each component lie along a unit's side: (2, 1, 1), (1, 1, 1) or (1,).
    factors: tuple[int, ...]

    @property
    def units(self) -> tuple[int, int]:
        """Rows and columns of units."""
        return _parts(self.size[0], 8 * self.factors[0]), _parts(self.size[1], 8 * self.factors[0])

    @property
    def unit(self) -> list[int]:
        """The component of each block of one unit."""
        return [component for component, factor in enumerate(self.factors) for _ in range(factor * factor)]

    def plane_size(self, component: int) -> tuple[int, int]:
        step = self.factors[0] // self.factors[component]
        return _parts(self.size[0], step), _parts(self.size[1], step)

    def places(self, component: int) -> np.ndarray:
        """(rows, columns): the index in the scan of each block of a component's plane."""
        factor, (height, width) = self.factors[component], self.plane_size(component)
        row, column = np.indices((_parts(height, 8), _parts(width, 8)))
        unit = row // factor * self.units[1] + column // factor
        return unit * len(self.unit) + self.unit.index(component) + row % factor * factor + column % factor


def interleave(grids: Sequence[Any]) -> tuple[list[list[int]], list[int]]:
    """Put the quantized blocks of Y, Cb and Cr, each (rows, columns, 64), in the order of a 4:2:0 scan.

    Returns: the blocks as lists of 64 ints, and the component (0, 1 or 2) of each.
    """
    shapes = [np.shape(grid) for grid in grids]
    if len(shapes) != 3 or len(shapes[0]) != 3:
        raise JpegError("grids", shapes=shapes)
    layout = Layout((8 * shapes[0][0], 8 * shapes[0][1]), (2, 1, 1))
    places = [layout.places(component) for component in range(3)]
    if shapes != [(*where.shape, 64) for where in places]:
        raise JpegError("grids", shapes=shapes)
    components = layout.unit * (layout.units[0] * layout.units[1])
    blocks, is_filler = np.zeros((len(components), 64), int), np.ones(len(components), bool)
    for grid, where in zip(grids, places, strict=True):
        blocks[where], is_filler[where] = np.rint(grid), False
    # A unit may reach past the picture. Blocks there are never shown, so they get the cheapest content.
    for index in np.flatnonzero(is_filler):
        blocks[index, 0] = blocks[index - 1, 0]
    return blocks.tolist(), components
