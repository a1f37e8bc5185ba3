"""A drawing as plain data. All of its text is already in the student's language."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Panel:
    """One part of a drawing: a grid of short labels, a table of longer texts, or a picture."""

    title: str
    # Rows are separated by line feeds, and cells by tabs. One string loads much faster than a list a row.
    cells: str = ""
    # A cell with this number gets the deepest orange, and one with its negative the deepest blue.
    # With 0, no cell is coloured.
    scale: float = 0.0
    # The (row, column) of each cell that is outlined as wrong.
    marked: tuple[tuple[int, int], ...] = ()
    # Each arrow is (from row, from column, to row, to column).
    arrows: tuple[tuple[int, int, int, int], ...] = ()
    # The index of the top left cell, where the grid is a window on a larger array.
    corner: tuple[int, int] = (0, 0)
    # In a table, the first row and the first column are headings.
    is_table: bool = False
    # A picture in place of cells: a PNG file in base64, and its width on the page in pixels.
    png: str = ""
    width: int = 0

    @property
    def rows(self) -> list[list[str]]:
        """The cells' labels, row by row."""
        return [row.split("\t") for row in self.cells.split("\n")]

    def tint_of(self, label: str) -> float:
        """Return the colour of a cell, from -1 (deepest blue) through 0 (none) to 1 (deepest orange)."""
        try:
            share = float(label) / self.scale
        except (ValueError, ZeroDivisionError):
            return 0.0
        return max(-1.0, min(1.0, share)) if share == share else 0.0  # NaN is not equal to itself.


@dataclass(frozen=True)
class Drawing:
    """Panels that stand side by side under one title."""

    title: str
    # Says in words what the panels show. It is the text alternative, and is shown to everyone.
    description: str
    panels: tuple[Panel, ...]
    # Explains the colours and marks.
    legend: str = ""


@dataclass(frozen=True)
class Detail:
    """How much a drawing may show: the longest side of a grid of numbers, and of a picture."""

    cells: int
    pixels: int


def cells_where(mask: np.ndarray) -> tuple[tuple[int, int], ...]:
    """Return the (row, column) of each True in `mask`, for `Panel.marked`."""
    return tuple((int(row), int(column)) for row, column in np.argwhere(mask))


def as_cells(rows: Iterable[Iterable[object]]) -> str:
    """Join labels for `Panel.cells`. A tab or line feed within a label is written as in Python."""
    return "\n".join(
        "\t".join(str(label).replace("\t", "\\t").replace("\n", "\\n") for label in row) for row in rows
    )
