"""Picks a small two-dimensional window of an array, round the place that a student should look at."""

from dataclasses import dataclass

import numpy as np

# Grey with alpha, RGB and RGBA.
_MOST_CHANNELS = 4


def has_channels(shape: tuple[int, ...]) -> bool:
    """Say whether an array of this shape is a picture (H, W, C), and not a stack of blocks (N, n, n)."""
    return len(shape) == 3 and shape[2] <= _MOST_CHANNELS and (shape[1] != shape[2] or shape[2] == 1)


def span(length: int, position: int, most: int) -> slice:
    """Return at most `most` positions out of `length`, which start a little before `position`."""
    start = max(0, min(position - most // 4, length - most))
    return slice(start, min(length, start + most))


@dataclass(frozen=True)
class ArrayWindow:
    """An index that cuts rows and columns out of an array of two or more dimensions."""

    shape: tuple[int, ...]
    index: tuple[int | slice, ...]

    @classmethod
    def around(
        cls, shape: tuple[int, ...], cell: tuple[int, ...] | None, rows: int, columns: int
    ) -> "ArrayWindow":
        """Return the window of at most that size which holds `cell`, or else the top left one."""
        if cell is None or len(cell) != len(shape):
            cell = (0,) * len(shape)
        index: list[int | slice] = [min(at, length - 1) for at, length in zip(cell, shape, strict=True)]
        row_axis = 0 if has_channels(shape) else len(shape) - 2
        for axis, most in ((row_axis, rows), (row_axis + 1, columns)):
            index[axis] = span(shape[axis], cell[axis], most)
        return cls(shape, tuple(index))

    def of(self, array: np.ndarray) -> np.ndarray:
        """Return the window's cells."""
        return array[self.index]

    @property
    def corner(self) -> tuple[int, int]:
        """The row and column of the window's top left cell."""
        row, column = (part.start for part in self.index if isinstance(part, slice))
        return row, column

    def __str__(self) -> str:
        """The index as a student would type it, such as "[0:4, 2:6]". Empty for the whole array."""
        parts = [
            str(part)
            if isinstance(part, int)
            else ":"
            if part == slice(0, length)
            else f"{part.start}:{part.stop}"
            for part, length in zip(self.index, self.shape, strict=True)
        ]
        if not has_channels(self.shape):
            while parts and parts[-1] == ":":
                parts.pop()
        return f"[{', '.join(parts)}]" if parts else ""
