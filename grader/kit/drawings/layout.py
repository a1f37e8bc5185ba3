"""Where the parts of a grid go. The SVG and the PNG renderer share these positions."""

import math
from collections.abc import Iterator

from .model import Panel

# Blue and orange can be told apart with every common kind of colour blindness.
BLUE, ORANGE = (47, 127, 230), (240, 140, 20)
# Text stays readable on the deepest colour, on a light page and on a dark one.
DEEPEST_TINT = 0.55
# All in pixels. The margin holds the row and column numbers.
MARGIN = 18
_CELL_HEIGHT = 24
_CELL_WITH_ARROWS = 46
_CHARACTER_WIDTH = 7

Point = tuple[int, int]


class GridLayout:
    """The size of a panel's cells and of the whole grid, in pixels."""

    def __init__(self, panel: Panel) -> None:
        self.panel, self.rows = panel, panel.rows
        self.columns = max(map(len, self.rows))
        longest = max(len(label) for row in self.rows for label in row)
        self.cell_height = _CELL_WITH_ARROWS if panel.arrows else _CELL_HEIGHT
        self.cell_width = max(self.cell_height, longest * _CHARACTER_WIDTH + 8)
        self.left = max(MARGIN, len(str(panel.corner[0] + len(self.rows))) * _CHARACTER_WIDTH + 4)
        self.width = self.left + self.columns * self.cell_width + 2
        self.height = MARGIN + len(self.rows) * self.cell_height + 2

    def top_left(self, row: int, column: int) -> Point:
        """The (x, y) of a cell's corner."""
        return self.left + column * self.cell_width, MARGIN + row * self.cell_height

    def centre(self, row: int, column: int) -> Point:
        """The (x, y) of a cell's middle."""
        x, y = self.top_left(row, column)
        return x + self.cell_width // 2, y + self.cell_height // 2

    def cells(self) -> Iterator[tuple[int, int, str]]:
        """The row, column and label of each cell."""
        for row, labels in enumerate(self.rows):
            for column, label in enumerate(labels):
                yield row, column, label

    def indices(self) -> Iterator[tuple[Point, str]]:
        """The row and column numbers in the margin, each with its middle."""
        for row in range(len(self.rows)):
            yield (self.left // 2, self.centre(row, 0)[1]), str(self.panel.corner[0] + row)
        for column in range(self.columns):
            yield (self.centre(0, column)[0], MARGIN // 2), str(self.panel.corner[1] + column)

    def arrow_lines(self) -> Iterator[list[Point]]:
        """Each arrow as one line through five points: the tail, the tip, a barb, the tip, the other barb."""
        for from_row, from_column, to_row, to_column in self.panel.arrows:
            start, end = self.centre(from_row, from_column), self.centre(to_row, to_column)
            angle = math.atan2(end[1] - start[1], end[0] - start[0])
            # Both ends stop short of the labels.
            tail, tip = _moved(start, angle, 11), _moved(end, angle, -11)
            yield [tail, tip, _moved(tip, angle + 0.5, -7), tip, _moved(tip, angle - 0.5, -7)]


def _moved(point: Point, angle: float, distance: float) -> Point:
    return round(point[0] + distance * math.cos(angle)), round(point[1] + distance * math.sin(angle))
